"""What the command does to start sooner, when it has the process to itself."""

from __future__ import annotations

import atexit
import gc
import os
import sys
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# Of the packages that Numba imports, it does without the first, and needs the others only now and then.
_HIDDEN, _DEFERRED = ("coverage", "scipy"), ("importlib.metadata", "yaml")


class _Deferred(ModuleType):
    """Imports its module on first use. `importlib`'s lazy modules would load at Numba's import statement."""

    def __getattr__(self, name: str) -> Any:
        _withdraw(self.__name__, self)
        return getattr(import_module(self.__name__), name)


def start_lean() -> None:
    """Set up the process, and import Numba without the packages that it would bring along."""
    atexit.register(gc.freeze)  # a last collection of Numba's objects would be a fifth of a short run
    gc.set_threshold(500_000)  # imports make many objects and no garbage
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # no matrix is multiplied, and idle BLAS threads spin
    stand_ins: dict[str, Any] = dict.fromkeys(_HIDDEN)
    stand_ins |= {name: _Deferred(name) for name in _DEFERRED if find_spec(name)}
    sys.modules.update({name: stand_ins[name] for name in stand_ins.keys() - sys.modules.keys()})
    try:
        import_module("numba")
    finally:
        for name, stand_in in stand_ins.items():
            _withdraw(name, stand_in)


def _withdraw(name: str, stand_in: ModuleType | None) -> None:
    if sys.modules.get(name) is stand_in:
        sys.modules.pop(name, None)
