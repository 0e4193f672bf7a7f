"""Progress and warnings, on standard error."""

from __future__ import annotations

import logging
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from coium.output.text import printable


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return "\n".join(map(printable, super().format(record).splitlines()))


@contextmanager
def showing_messages(prefix: str = "") -> Iterator[None]:
    log = logging.getLogger("coium")
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_Formatter(f"{prefix}%(message)s"))
    level, handlers, propagate = log.level, log.handlers, log.propagate
    log.setLevel(logging.INFO)
    log.handlers, log.propagate = [handler], False
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: log.warning("Warning: %s", message)
            yield
    finally:
        log.setLevel(level)
        log.handlers, log.propagate = handlers, propagate
