"""The decorators that compile coium's kernels."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.core.registry import cpu_target
from numba.core.typing.templates import infer_global

from coium._numba.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_STEPS: list[Any] = []  # Numba holds them only weakly


def kernel(function: Function) -> Function:
    """Compile an entry point: called from Python, cached on disk, and run without the GIL.

    It may neither allocate nor return arrays, and so counts no references.
    """
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        dispatcher._cache = KernelCache(function)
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


def import_compiler() -> None:
    """Make now the imports that Numba would make when it first compiles or loads a function."""
    cpu_target.target_context.refresh()
