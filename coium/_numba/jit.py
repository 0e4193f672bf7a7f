"""The decorators that compile coium's kernels, and a disk cache that never serves stale code."""

from __future__ import annotations

import hashlib
import logging
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.typing.templates import infer_global

Function = TypeVar("Function", bound=Callable[..., Any])

_IMPORT = re.compile(r"^(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.MULTILINE)
_INSTALL_ROOT = Path(__file__).parents[2]
_OWN_PACKAGES = ("coium", "baselines", "experiments")

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_STEPS: list[Any] = []  # Numba holds them only weakly


@cache
def _imported_files(source: Path) -> list[Path]:
    """The project's files that `source` imports at its top level."""
    modules = []
    for package, names, module in _IMPORT.findall(source.read_text(encoding="utf-8")):
        modules += [module or package, *(f"{package}.{name}" for name in re.findall(r"\w+", names))]
    own = (module.split(".") for module in modules if module.partition(".")[0] in _OWN_PACKAGES)
    files = (_INSTALL_ROOT.joinpath(*parts).with_suffix(".py") for parts in own)
    return [file for file in files if file.is_file()]


@cache
def _source_stamp(source: Path) -> str:
    """A hash of `source` and of every project file that it imports, directly or not."""
    files = [source]
    for file in files:
        files += [found for found in dict.fromkeys(_imported_files(file)) if found not in files]
    return hashlib.sha256(b"\0".join(file.read_bytes() for file in files)).hexdigest()


@cache
def _announce_compilation() -> None:
    logging.getLogger("coium").warning(
        "Compiling for this machine (up to half a minute, the first time only)"
    )


class _ImportAwareCache(FunctionCache):
    """Numba's own cache watches only the kernel's file, and so misses a change to a step elsewhere."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = _source_stamp(Path(function.__code__.co_filename))
        # The stamp is part of the name too: a stale index may name types that no longer unpickle.
        checked = ".checked" if numba.config.BOUNDSCHECK else ""
        base = f"{self._impl.filename_base}.{stamp[:12]}{checked}"
        self._cache_file = IndexDataCacheFile(self._cache_path, base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would first set up its runtime, which no kernel calls: a fifth of a short run.
        compiled = None
        with self._guard_against_spurious_io_errors():
            compiled = self._load_overload(signature, context)
        if compiled is None:
            _announce_compilation()
        return compiled


def kernel(function: Function) -> Function:
    """Compile an entry point: called from Python, cached on disk, and run without the GIL.

    It may neither allocate nor return arrays, and so counts no references.
    """
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        try:
            dispatcher._cache = _ImportAwareCache(function)
        except (RuntimeError, OSError):
            logging.getLogger("coium").debug("no writable cache folder for %s", function.__name__)
    return dispatcher


def step(function: Function) -> Function:
    """Make a function callable from kernels, inlined.

    Called from Python it stays plain Python.
    """
    return _register(function, forceinline=True)


def outlined_step(function: Function) -> Function:
    """A `step` that stays a call, so that its loops have the registers to themselves."""
    return _register(function, forceinline=False)


def _register(function: Function, forceinline: bool) -> Function:
    """Numba's `register_jitable` would compile the function anew for each kind of caller."""
    dispatcher = numba.njit(forceinline=forceinline, no_cpython_wrapper=True, **_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        _STEPS.append(dispatcher)
        infer_global(function, numba.typeof(dispatcher))
    return function
