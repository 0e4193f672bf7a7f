"""Hear when Numba compiles or loads a kernel, so that a measurement can leave that time out."""

from __future__ import annotations

import time
from collections.abc import Callable

from numba.core import event


class CompilerWatch(event.Listener):
    """From its creation on, adds up the compiler's `seconds`, and tells "compiling" and "compiled"."""

    def __init__(self, tell: Callable[[str], None]) -> None:
        self.seconds = 0.0
        self._tell = tell
        self._depth = 0
        self._since = 0.0
        event.register("numba:compiler_lock", self)

    def on_start(self, _: object) -> None:
        self._depth += 1
        if self._depth == 1:
            self._since = time.perf_counter()
            self._tell("compiling")

    def on_end(self, _: object) -> None:
        self._depth -= 1
        if self._depth == 0:
            self.seconds += time.perf_counter() - self._since
            self._tell("compiled")
