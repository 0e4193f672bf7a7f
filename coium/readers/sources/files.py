"""Get the bytes of a file, a stream or an archive, within the limits."""

from __future__ import annotations

import io
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from typing import IO, TYPE_CHECKING, Any

from coium.errors import InputError
from coium.readers import limits
from coium.readers.messages import listed, quoted

if TYPE_CHECKING:
    from zipfile import ZipFile

_COMPRESSORS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh\d1AY&SY", "lzma": rb"\xfd7zXZ\x00"}
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_PARQUET = b"PAR1\x15"
_MAX_NESTING = 3
_UNSUPPORTED = {
    b"\xd0\xcf\x11\xe0": "an old (.xls) or password-protected Excel file; save it as plain .xlsx or CSV",
    b"%PDF-": "a PDF document; export the data as CSV",
    b"\x28\xb5\x2f\xfd": "a Zstandard archive; unpack it first",
    b"7z\xbc\xaf": "a 7-Zip archive; unpack it first",
    b"Rar!\x1a": "a RAR archive; unpack it first",
}


@dataclass(frozen=True)
class Source:
    """Unpacked input. `kind` is "text", "excel" or "parquet"; `name` is what messages call it."""

    name: str
    data: bytes
    kind: str = "text"
    encoding: str | None = None  # known when the caller's stream had already decoded it


def is_pandas(value: object, kind: str) -> bool:
    """Whether a value is a "DataFrame" or a "Series", without importing pandas to find out."""
    return "pandas" in sys.modules and isinstance(value, getattr(sys.modules["pandas"], kind, ()))


def load(source: Any) -> Source:
    """Read a path, "-" or an open file, and unpack it. The content decides how, never the name."""
    if isinstance(source, str) and source == "-":
        if sys.stdin is None:
            raise InputError("standard input is closed")
        return _load_stream("standard input", getattr(sys.stdin, "buffer", sys.stdin))
    if hasattr(source, "read"):
        return _load_stream(_printable(str(getattr(source, "name", "the stream"))), source)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"cannot read a {type(source).__name__}; give a path, an open file or a DataFrame")
    name = _printable(os.fsdecode(source))
    try:
        with open(os.path.expanduser(source), "rb") as file:
            _check_size(name, os.fstat(file.fileno()).st_size)
            return _load_stream(name, file)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{name}: {getattr(error, 'strerror', None) or error}") from None


def _printable(name: str) -> str:
    return name if name and name.isprintable() else repr(name)


def _load_stream(name: str, stream: IO[Any]) -> Source:
    try:
        decoded = isinstance(stream.read(0), str)
        data = _drain(name, stream)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{name}: cannot be read ({error})") from None
    return Source(name, data, encoding="utf-8") if decoded else _unpack(name, data)


def _drain(name: str, stream: IO[Any], packed: IO[bytes] | None = None) -> bytes:
    """Read to the end, stopping as soon as a limit is passed. `packed` is what `stream` unpacks."""
    buffer = io.BytesIO()
    is_text, unbroken = True, 0
    while chunk := stream.read(limits.MIB):
        if isinstance(chunk, str):
            chunk = chunk.encode()
        if not buffer.tell():
            is_text = not chunk.startswith((*_ZIP, _PARQUET))
        buffer.write(chunk)
        _check_size(name, buffer.tell(), packed.tell() if packed else None)
        ends = [end for end in (chunk.find(b"\n"), chunk.find(b"\r")) if end >= 0]
        unbroken += min(ends, default=len(chunk))
        if is_text and unbroken > limits.MAX_LINE_BYTES:
            line = max(map(buffer.getvalue()[: -len(chunk)].count, b"\r\n")) + 1
            raise InputError(
                f"{name}, line {line}: longer than the limit of "
                f"{limits.MAX_LINE_BYTES // limits.MIB} MiB for one line"
            )
        if ends:
            unbroken = len(chunk) - 1 - max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
    return buffer.getvalue()


def _check_size(name: str, size: int, packed: int | None = None) -> None:
    if size > limits.MAX_BYTES:
        raise InputError(f"{name}: larger than the limit of {limits.MAX_BYTES // limits.MIB:,} MiB, unpacked")
    if packed is not None and size > max(limits.ANY_RATIO_BYTES, packed * limits.MAX_PACKING_RATIO):
        raise InputError(
            f"{name}: unpacks to more than the limit of {limits.MAX_PACKING_RATIO} times its size; "
            "if you trust it, unpack it first"
        )


def _unpack(name: str, data: bytes) -> Source:
    original_size = len(data)
    for _ in range(_MAX_NESTING + 1):
        packed = io.BytesIO(data)
        if module := next((module for module, magic in _COMPRESSORS.items() if re.match(magic, data)), None):
            with _damage_reported(name), import_module(module).open(packed) as stream:
                data = _drain(name, stream, packed)
            _check_size(name, len(data), original_size)
        elif data.startswith(_ZIP):
            with _damage_reported(name), import_module("zipfile").ZipFile(packed) as archive:
                # zipfile never yields more than the size that a member states.
                _check_size(name, sum(member.file_size for member in archive.infolist()), original_size)
                if "xl/workbook.xml" in archive.namelist():
                    return Source(name, data, "excel")
                with archive.open(_only_member(name, archive)) as stream:
                    data = _drain(name, stream)
        else:
            return _identify(name, data)
    raise InputError(f"{name}: archives are nested more than the limit of {_MAX_NESTING} deep")


@contextmanager
def _damage_reported(name: str) -> Iterator[None]:
    from lzma import LZMAError
    from zipfile import BadZipFile

    try:
        yield
    except InputError:
        raise
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error, LZMAError, BadZipFile) as error:
        raise InputError(f"{name}: the archive is damaged, cut short or locked ({quoted(error)})") from None


def _only_member(name: str, archive: ZipFile) -> str:
    """The one data file, apart from folders, notes and what macOS adds."""
    if {"content.xml", "xl/workbook.bin"} & set(archive.namelist()):
        raise InputError(f"{name}: an .ods or .xlsb spreadsheet; save it as .xlsx or CSV")
    files = [path for path in archive.namelist() if not re.search(r"(^|/)(\.[^./]|__MACOSX/)|/$", path)]
    files = [path for path in files if not re.search(r"(?i)(^|/)(readme|licen[cs]e)[^/]*$", path)] or files
    if len(files) != 1:
        held = f"several files ({listed(files, 10)}); unpack it and name one" if files else "no file"
        raise InputError(f"{name}: the archive holds {held}")
    return files[0]


def _identify(name: str, data: bytes) -> Source:
    for magic, what in _UNSUPPORTED.items():
        if data.startswith(magic):
            raise InputError(f"{name}: {what}")
    if data[257:262] == b"ustar" and b"\0" in data[:257]:
        raise InputError(f"{name}: a tar archive; unpack it first")
    return Source(name, data, "parquet" if data.startswith(_PARQUET) else "text")
