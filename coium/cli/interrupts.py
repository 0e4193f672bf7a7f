"""End the process at Ctrl-C without raising KeyboardInterrupt.

Raised inside one of LLVM's callbacks or finalizers, that exception is printed and then ignored.
"""

from __future__ import annotations

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from coium.atomic import discard_drafts

INTERRUPTED = 130

_STDERR = 2


@contextmanager
def exiting_on_ctrl_c() -> Iterator[None]:
    """For the main thread. A process that was started deaf to Ctrl-C stays so."""
    before = signal.getsignal(signal.SIGINT)
    if before is signal.default_int_handler:
        signal.signal(signal.SIGINT, _exit)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _exit(number: int, frame: object) -> None:
    discard_drafts()
    # Not through sys.stderr, which the interrupted code may be using. A terminal's line holds "^C".
    with suppress(OSError):
        os.write(_STDERR, b"\n" * os.isatty(_STDERR) + b"coium: interrupted\n")
    os._exit(INTERRUPTED)
