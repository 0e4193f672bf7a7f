"""Notes, warnings and errors on standard error. Any of them may quote the input, so all are escaped."""

from __future__ import annotations

import logging
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from coium.errors import InputWarning
from coium.output.text import printable


def say(message: str) -> None:
    """Tell the user. If nobody can hear, the results still matter."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(printable(message), file=sys.stderr, flush=True)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


@contextmanager
def library_messages() -> Iterator[None]:
    """Show the library's notes and warnings as plain lines."""
    logger, handler = logging.getLogger("coium"), _Notes()
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = lambda message, *origin, **details: say(f"coium: warning: {message}")
            yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


def discard_output() -> None:
    """Python flushes standard output at exit, which fails or blocks again if the reader is the trouble."""
    if sys.stdout is sys.__stdout__:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
