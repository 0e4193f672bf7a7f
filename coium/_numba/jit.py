"""The decorators that compile coium's kernels."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.core import entrypoints, event
from numba.core.registry import cpu_target
from numba.core.typing.templates import infer_global

from coium._numba.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


class _Steps(event.Listener):
    """Tells Numba of the steps when it starts to compile. A run on cached kernels never pays for them.

    Numba's `register_jitable` would compile a function anew for each kind of caller.
    """

    def __init__(self) -> None:
        self.waiting: list[tuple[Callable[..., Any], bool]] = []
        self._known: list[Any] = []  # Numba holds them only weakly
        event.register("numba:compile", self)

    def on_start(self, _: object) -> None:
        entrypoints.init_all()
        while self.waiting:
            function, inline = self.waiting.pop()
            self._known.append(numba.njit(forceinline=inline, no_cpython_wrapper=True, **_OPTIONS)(function))
            infer_global(function, numba.typeof(self._known[-1]))

    def on_end(self, _: object) -> None:
        pass


_STEPS = _Steps()


def kernel(function: Function) -> Function:
    """Compile an entry point: called from Python, cached on disk, and run without the GIL.

    It may neither allocate nor return arrays, and so counts no references.
    """
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        dispatcher._cache = KernelCache(function)
        dispatcher._compilation_chain_init_hook = lambda: None  # it scans all installed packages; see _Steps
    return dispatcher


def step(function: Function) -> Function:
    """Make a function callable from kernels, inlined.

    Called from Python it stays plain Python.
    """
    _STEPS.waiting.append((function, True))
    return function


def outlined_step(function: Function) -> Function:
    """A `step` that stays a call, so that its loops have the registers to themselves."""
    _STEPS.waiting.append((function, False))
    return function


def import_compiler() -> None:
    """Make now the imports that Numba would make when it first compiles or loads a function."""
    cpu_target.target_context.refresh()
