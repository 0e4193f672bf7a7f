"""The peak of a miner's own allocations, the same under every version of NumPy.

From version 2.5, NumPy resizes an array through Python's raw allocator. tracemalloc watches that too, and
so for a moment counts the new block beside the old one. Where that happens, NumPy is given the same
`realloc` without the watcher. It still reports each array to tracemalloc by itself.
"""

from __future__ import annotations

import ctypes
import tracemalloc

import numpy as np

_PROBE_BYTES = 1 << 20
_RAW_DOMAIN = 0  # PYMEM_DOMAIN_RAW
_GET_HANDLER = 305  # the place of PyDataMem_GetHandler in NumPy's C API, which never changes


class _Allocator(ctypes.Structure):
    """Python's PyMemAllocatorEx and NumPy's PyDataMemAllocator alike."""

    _fields_ = [(name, ctypes.c_void_p) for name in ("context", "malloc", "calloc", "realloc", "free")]


class _Handler(ctypes.Structure):
    """NumPy's PyDataMem_Handler."""

    _fields_ = [("name", ctypes.c_char * 127), ("version", ctypes.c_uint8), ("allocator", _Allocator)]


def start_tracing() -> None:
    """For a process that ends with its run: the change to NumPy is not undone."""
    if _counts_resizing_twice():
        _resize_unwatched()
    tracemalloc.start()


def stop_tracing() -> int:
    """The peak in bytes."""
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _counts_resizing_twice() -> bool:
    tracemalloc.start()
    np.empty(_PROBE_BYTES, np.uint8).resize(_PROBE_BYTES + 1, refcheck=False)
    return stop_tracing() > 1.5 * _PROBE_BYTES


def _resize_unwatched() -> None:
    """Alters the default handler itself, because a new handler would hold for this thread only."""
    from numpy._core._multiarray_umath import _ARRAY_API  # type: ignore[import-not-found]

    content_of = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    functions = ctypes.cast(content_of(_ARRAY_API, None), ctypes.POINTER(ctypes.c_void_p))
    handler = ctypes.PYFUNCTYPE(ctypes.py_object)(functions[_GET_HANDLER])()
    numpys = _Handler.from_address(content_of(handler, b"mem_handler")).allocator
    pythons = _Allocator()
    ctypes.pythonapi.PyMem_GetAllocator(_RAW_DOMAIN, ctypes.byref(pythons))
    numpys.context, numpys.realloc = pythons.context, pythons.realloc
