"""What rows mean: a module for each input format.

To add a format, write a module here with these two functions, and list it in `options.FORMAT_OPTIONS`:

    recognises(sheet, options) -> bool     whether the top of a sheet has this format
    read(sheets, options) -> Entries       one or more such sheets, as entries

pairs.py is the shortest example.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType

from coium.errors import InputError
from coium.readers.entries import Entries
from coium.readers.messages import warn
from coium.readers.options import INPUT_FORMATS, Options
from coium.readers.sources.delimited import TextSheet
from coium.readers.tables.lists import are_lists
from coium.readers.tables.sheet import Sheet

_DOCUMENT = re.compile(rb'\s*(?:(?P<JSON>\{\s*["}]|\[\s*[\[{"\]]|\[\d)|<(?:[?!]|html|head|body|table))', re.I)


def read(sheets: Sequence[Sheet], options: Options) -> Entries:
    first, *others = (_format_of(sheet, options) for sheet in sheets)
    for sheet, other in zip(sheets[1:], others, strict=True):
        if other != first:
            raise InputError(
                f"{sheet.name}: looks like {other}, but {sheets[0].name} like {first}; "
                "files that are read together need one format, which --input-format can name"
            )
    options.check_format(first, f"{sheets[0].name}: ")
    return _module(first).read(sheets, options)


def _module(input_format: str) -> ModuleType:
    return import_module(f"{__name__}.{input_format}")


def _format_of(sheet: Sheet, options: Options) -> str:
    if isinstance(sheet, TextSheet):
        _check_for_documents(sheet, options)
    named = options.input_format or sheet.input_format
    return named or next(name for name in INPUT_FORMATS if _module(name).recognises(sheet, options))


def _check_for_documents(sheet: TextSheet, options: Options) -> None:
    head = sheet.text.head.data
    if b"@" in head and re.search(rb"(?im)^@attribute\s", head) and re.search(rb"(?im)^@data\s*$", head):
        raise InputError(f"{sheet.name}: an ARFF file, which is not an input format; export the data as CSV")
    if found := _DOCUMENT.match(head):
        if are_lists(sheet.top_lines) and not any(
            re.search(r'^\[\s*[\[{]|"\s*:', line) for line in sheet.top_lines
        ):
            return  # a basket on each line
        kind = "JSON" if found["JSON"] else "HTML or XML"
        cause = f"{sheet.name}: looks like {kind}, which is not an input format"
        if options.input_format is None:
            raise InputError(f"{cause}; export the data as CSV")
        warn(f"{cause}; it is read as {options.input_format} all the same")
