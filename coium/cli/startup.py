"""What the command does to start sooner, when it has the process to itself."""

from __future__ import annotations

import atexit
import gc
import os
import sys
from importlib import import_module


def start_lean() -> None:
    """Set up the process, and import Numba without the optional packages that it would bring along."""
    atexit.register(gc.freeze)  # a last collection of Numba's objects would be a fifth of a short run
    gc.set_threshold(500_000)  # imports make many objects and no garbage
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # no matrix is multiplied, and idle BLAS threads spin
    unused = {"coverage", "scipy"} | (set() if os.path.exists(".numba_config.yaml") else {"yaml"})
    hidden = unused - sys.modules.keys()
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        import_module("numba")
    finally:
        for name in hidden:
            del sys.modules[name]
