"""The bytes of a file, a stream or an archive, a chunk at a time and within the limits."""

from __future__ import annotations

import io
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from importlib import import_module
from itertools import chain
from typing import IO, TYPE_CHECKING, Any

from coium.errors import InputError
from coium.readers import limits
from coium.readers.messages import listed, quoted

if TYPE_CHECKING:
    from zipfile import ZipFile

# Python splits the first chunk of a table, and Arrow the later ones.
FIRST_CHUNK_BYTES = limits.MIB
CHUNK_BYTES = 8 * limits.MIB

_PROGRESS_BYTES = 32 * limits.MIB  # less is read before a bar could be seen
_COMPRESSORS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh\d1AY&SY", "lzma": rb"\xfd7zXZ\x00"}
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_KINDS = {b"PAR1\x15": "parquet", b"\xd0\xcf\x11\xe0": "workbook"}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_MAX_NESTING = 3
_UNSUPPORTED = {
    b"%PDF-": "a PDF document; export the data as CSV",
    b"\x28\xb5\x2f\xfd": "a Zstandard archive; unpack it first",
    b"7z\xbc\xaf": "a 7-Zip archive; unpack it first",
    b"Rar!\x1a": "a RAR archive; unpack it first",
}


@dataclass(frozen=True)
class File:
    """Unpacked input. `kind` is "text", "workbook" or "parquet"; `name` is what messages call it."""

    name: str
    chunks: Iterator[bytes]
    kind: str = "text"
    on_disk: IO[bytes] | None = None  # if it is a plain file, not packed
    size: int = 0  # if it is known
    is_decoded: bool = False  # the caller's stream gave text, which is now UTF-8

    def seekable(self) -> IO[bytes]:
        if self.on_disk:
            self.on_disk.seek(0)
            return self.on_disk
        held = io.BytesIO()
        for chunk in self.chunks:
            held.write(chunk)
            check_size(self.name, held.tell(), held=True)
        held.seek(0)
        return held


def printable_name(path: Any) -> str:
    name = os.fsdecode(path)
    return name if name and name.isprintable() else repr(name)


def check_size(name: str, size: int, held: bool = False, packed: int | None = None) -> None:
    if size > (limit := limits.MAX_HELD_BYTES if held else limits.MAX_BYTES):
        kind = " for input that is held in memory, as all but sales tables and matrices are" if held else ""
        raise InputError(f"{name}: larger than the limit of {limit // limits.MIB:,} MiB, unpacked{kind}")
    if packed is not None and size > max(limits.ANY_RATIO_BYTES, packed * limits.MAX_PACKING_RATIO):
        raise InputError(
            f"{name}: unpacks to more than the limit of {limits.MAX_PACKING_RATIO} times its size; "
            "if you trust it, unpack it first"
        )


def open_file(source: Any, files: ExitStack, progress: bool | None) -> File:
    """Open a path, "-" or a stream, and unpack it. The content decides how, never the name."""
    on_disk, size = None, 0
    if isinstance(source, str) and source == "-":
        if sys.stdin is None:
            raise InputError("standard input is closed")
        name, stream = "standard input", getattr(sys.stdin, "buffer", sys.stdin)
    elif hasattr(source, "read"):
        name, stream = printable_name(str(getattr(source, "name", "the stream"))), source
    else:
        name = printable_name(source)
        try:
            stream = files.enter_context(open(os.path.expanduser(source), "rb"))  # noqa: SIM115
        except (OSError, ValueError) as error:
            raise InputError(f"{name}: {getattr(error, 'strerror', None) or error}") from None
        check_size(name, size := os.fstat(stream.fileno()).st_size)
        on_disk = stream if size else None
    meter = _Meter(name, size, bool(sys.stderr and sys.stderr.isatty()) if progress is None else progress)
    files.callback(meter.close)
    with _reported(name, "cannot be read"):
        is_decoded = isinstance(stream.read(0), str)
    chunks = _chunks(name, stream, "cannot be read", meter.advance)
    if is_decoded:
        return File(name, chunks, is_decoded=True)
    return _unpacked(File(name, chunks, on_disk=on_disk, size=size), meter, files)


class _Meter:
    """Counts the bytes that are read from the source, and shows them if there are many."""

    def __init__(self, name: str, total: int, is_shown: bool) -> None:
        self.name, self.total, self.is_shown = name, total, is_shown
        self.done = 0
        self.bar: Any = None

    def advance(self, done: int) -> None:
        self.done = done
        if self.is_shown and max(done, self.total) > _PROGRESS_BYTES:
            from tqdm import tqdm

            if self.bar is None:
                title = f"Reading {os.path.basename(self.name)}"
                self.bar = tqdm(desc=title, total=self.total or None, unit="B", unit_scale=True, leave=False)
            self.bar.update(done - self.bar.n)
            if done == self.total:
                self.close()

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()


@contextmanager
def _reported(name: str, what: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        from lzma import LZMAError
        from zipfile import BadZipFile

        if isinstance(
            error, OSError | EOFError | ValueError | RuntimeError | zlib.error | LZMAError | BadZipFile
        ):
            raise InputError(f"{name}: {what} ({quoted(error)})") from None
        raise


def _chunks(name: str, stream: Any, failure: str, watch: Callable[[int], None]) -> Iterator[bytes]:
    size = 0
    with _reported(name, failure):
        while chunk := stream.read(CHUNK_BYTES if size else FIRST_CHUNK_BYTES):
            check_size(name, size := size + len(chunk))
            watch(size)
            yield chunk.encode() if isinstance(chunk, str) else chunk


class _ChunkReader(io.RawIOBase):
    """Chunks as the stream that a decompressor wants."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self._current = chunks, io.BytesIO()

    def readinto(self, buffer: Any) -> int:
        if not (size := self._current.readinto(buffer)):
            self._current = io.BytesIO(next(self._chunks, b""))
            size = self._current.readinto(buffer)
        return size


def _unpacked(file: File, meter: _Meter, files: ExitStack) -> File:
    name, damaged = file.name, "the archive is damaged, cut short or locked"

    def check_ratio(size: int) -> None:
        check_size(name, size, packed=meter.total or meter.done)

    for _ in range(_MAX_NESTING + 1):
        start = next(file.chunks, b"")
        file = File(name, chain([start], file.chunks), _kind(name, start), file.on_disk, file.size)
        if module := next((module for module, magic in _COMPRESSORS.items() if re.match(magic, start)), None):
            stream = files.enter_context(import_module(module).open(_ChunkReader(file.chunks)))
            file = File(name, _chunks(name, stream, damaged, check_ratio))
        elif start.startswith(_ZIP):
            with _reported(name, damaged):
                packed = file.seekable()
                archive = files.enter_context(import_module("zipfile").ZipFile(packed))
                # zipfile never yields more than the size that a member states.
                check_ratio(size := sum(member.file_size for member in archive.infolist()))
                if _WORKBOOK_PARTS.intersection(archive.namelist()):
                    return File(name, iter(()), "workbook", packed, size)
                stream = files.enter_context(archive.open(_only_member(name, archive)))
            meter.total = size
            file = File(name, _chunks(name, stream, damaged, meter.advance), size=size)
        else:
            return file
    raise InputError(f"{name}: archives are nested more than the limit of {_MAX_NESTING} deep")


def _only_member(name: str, archive: ZipFile) -> str:
    """The one data file, apart from folders, notes and what macOS adds."""
    files = [path for path in archive.namelist() if not re.search(r"(^|/)(\.[^./]|__MACOSX/)|/$", path)]
    files = [path for path in files if not re.search(r"(?i)(^|/)(readme|licen[cs]e)[^/]*$", path)] or files
    if len(files) != 1:
        held = f"several files ({listed(files, 10)}); unpack it and name them" if files else "no file"
        raise InputError(f"{name}: the archive holds {held}")
    return files[0]


def _kind(name: str, start: bytes) -> str:
    for magic, what in _UNSUPPORTED.items():
        if start.startswith(magic):
            raise InputError(f"{name}: {what}")
    if start[257:262] == b"ustar" and b"\0" in start[:257]:
        raise InputError(f"{name}: a tar archive; unpack it first")
    return next((kind for magic, kind in _KINDS.items() if start.startswith(magic)), "text")
