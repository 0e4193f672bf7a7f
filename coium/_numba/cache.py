"""The disk cache of compiled kernels. It never serves stale or damaged code, and never stops a run."""

from __future__ import annotations

import hashlib
import logging
import pickle
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding as llvm
from numba.core.caching import CompileResultCacheImpl, NullCache
from numba.core.serialize import dumps

from coium.dependencies import content_hash, imported_files

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache(NullCache):
    """One file per compiled form of a kernel, named by a hash of all that the machine code depends on.

    Numba's own cache watches only the kernel's file, and so misses a change to a step elsewhere. It also
    trusts what it reads. Here a file starts with a checksum, so one that is cut, damaged or still being
    written is merely absent.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._numba_cache: Any = None
        try:
            self._sources = _source_hash(function.__code__.co_filename, function.__globals__["__package__"])
            self._numba_cache = CompileResultCacheImpl(function)
        except (RuntimeError, OSError):  # no source file, or no folder that can be written to
            pass

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would first set up its runtime, which no kernel calls: a fifth of a short run.
        if self._numba_cache and (stored := _read(self._path(signature, context.codegen()))):
            reduced, bitcode = pickle.loads(stored)
            compiled = self._numba_cache.rebuild(context, reduced)
            compiled.library._get_module_for_linking = partial(llvm.parse_bitcode, bitcode)
            return compiled
        _warn_once("Compiling for this machine (up to half a minute, the first time only)")
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if self._numba_cache is None:
            _warn_unkept("no folder for it can be written to")
        elif self._numba_cache.check_cachable(compiled):
            path = self._path(signature, compiled.codegen)
            try:
                _write(path, dumps(_quick_to_load(self._numba_cache.reduce(compiled), compiled)))
            except OSError as error:
                _warn_unkept(error.strerror)

    def _path(self, signature: Any, codegen: Any) -> Path:
        arguments = tuple(getattr(signature, "args", signature))
        key = self._sources, arguments, codegen.magic_tuple(), numba.__version__, numba.config.BOUNDSCHECK
        name = f"{self._numba_cache.filename_base}.{hashlib.sha256(repr(key).encode()).hexdigest()[:20]}.nbc"
        return Path(self._numba_cache.locator.get_cache_path(), name)


def _quick_to_load(reduced: Any, compiled: Any) -> tuple[Any, bytes]:
    """Numba's form of a kernel without the two parts that are slow to load, and apart from it the bitcode.

    Only compiling a caller needs the bitcode, so a stub defines the names that Python calls. And each step
    declares an environment of Python objects, which next to none of them reads.
    """
    (name, kind, (machine_code, bitcode)), *rest, environments = reduced
    code = compiled.library.get_llvm_str()
    used = tuple(each for each in environments if code.count(each.env_name) > 1)
    entries = compiled.fndesc.llvm_func_name, compiled.fndesc.llvm_cpython_wrapper_name
    stub = llvm.parse_assembly("\n".join(f'@"{entry}" = global i8 0' for entry in entries))
    return ((name, kind, (machine_code, stub.as_bitcode())), *rest, used), bitcode


@cache
def _source_hash(file: str, package: str | None) -> str:
    return content_hash(imported_files(Path(file), package or ""))


def _read(path: Path) -> bytes | None:
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    return content if hashlib.sha256(content).digest() == checksum else None


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.unlink(missing_ok=True)  # a damaged file may be read-only, or another user's
    path.write_bytes(hashlib.sha256(content).digest() + content)


def _warn_unkept(reason: str | None) -> None:
    _warn_once(
        f"The compiled code cannot be kept ({reason}), so the next run will compile again. "
        "Set NUMBA_CACHE_DIR to a folder that has room and can be written to"
    )


@cache
def _warn_once(message: str) -> None:
    logging.getLogger("coium").warning(message)
