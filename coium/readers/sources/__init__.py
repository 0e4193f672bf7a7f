"""Where rows come from. Every source becomes a `Sheet`; libraries are imported only when needed."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

from coium.errors import InputError
from coium.readers.options import Options
from coium.readers.sources.decoding import decode
from coium.readers.sources.delimited import TextSheet
from coium.readers.sources.files import open_file, printable_name
from coium.readers.sources.objects import BasketSheet
from coium.readers.tables.sheet import Sheet


@contextmanager
def opened(source: Any, options: Options) -> Iterator[list[Sheet]]:
    """The sheets of whatever `read` was given. Files stay open until the context ends."""
    with ExitStack() as files:
        yield _sheets(source, options, files)


def is_pandas(value: object, kind: str) -> bool:
    """Whether a value is a "DataFrame" or a "Series", without importing pandas to find out."""
    return "pandas" in sys.modules and isinstance(value, getattr(sys.modules["pandas"], kind, ()))


def _is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def _is_table(source: object) -> bool:
    """A DataFrame of pandas or Polars, or a table of Arrow."""
    return is_pandas(source, "DataFrame") or (
        hasattr(source, "__arrow_c_stream__") and hasattr(source, "schema")
    )


def _is_single(source: object) -> bool:
    return _is_path(source) or _is_table(source) or hasattr(source, "read")


def _sheets(source: Any, options: Options, files: ExitStack) -> list[Sheet]:
    if _is_single(source):
        return _open(source, options, files)
    if not isinstance(source, Iterable) or isinstance(source, Mapping | bytes):
        raise InputError(
            f"cannot read a {type(source).__name__}; give a path, an open file, "
            "a DataFrame or a list of baskets"
        )
    parts = list(source)
    if not parts or not all(map(_is_single, parts)):
        return [BasketSheet(parts)]
    paths = [os.path.realpath(part) for part in parts if _is_path(part)]
    if twice := next((path for at, path in enumerate(paths) if path in paths[:at]), None):
        raise InputError(f"{printable_name(twice)}: given twice, which would count its rows twice")
    return [sheet for part in parts for sheet in _open(part, options, files)]


def _open(source: Any, options: Options, files: ExitStack) -> list[Sheet]:
    if _is_table(source) or (_is_path(source) and os.path.isdir(os.path.expanduser(source))):
        from coium.readers.sources import typed

        if _is_path(source):
            return [typed.parquet_folder(source)]
        return [typed.frame(source) if is_pandas(source, "DataFrame") else typed.arrow_table(source)]
    file = open_file(source, files, options.progress)
    if file.kind == "workbook":
        from coium.readers.sources.workbooks import open_sheets

        return [*open_sheets(file, options)]
    if options.sheet is not None:
        raise InputError(f"{file.name}: not a workbook, so --sheet does not apply")
    if file.kind == "parquet":
        from coium.readers.sources.typed import parquet_file

        return [parquet_file(file)]
    return [TextSheet(decode(file, options.encoding, options.prefers_utf8), options)]
