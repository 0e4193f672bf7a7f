"""Excel workbooks, through openpyxl."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

from coium.errors import InputError
from coium.readers.limits import MAX_EXCEL_GAPS, SAMPLE_ROWS
from coium.readers.messages import listed, log, quoted
from coium.readers.sources.files import Source
from coium.readers.sources.rows import Record, Sheet
from coium.readers.tables.headers import best_likeness, key
from coium.readers.tables.numbers import Field
from coium.readers.tables.table import as_field

_MAX_ROWS = 2**20  # Excel's own limit; openpyxl would count up to any row number that a file claims
_ZERO_PADDED = re.compile("00+")


def open_sheet(source: Source, wanted: str | None, named: Collection[str]) -> Sheet:
    """The sheet that is asked for, or else the only one with data, or the only one with a header."""
    try:
        import openpyxl
    except ImportError:
        raise InputError(f"{source.name}: reading Excel needs openpyxl: pip install 'coium[excel]'") from None
    with _damage_reported(source.name):
        book = openpyxl.load_workbook(
            io.BytesIO(source.data), read_only=True, data_only=True, keep_links=False
        )
    sheets = {}
    for worksheet in book.worksheets:
        name = f"{source.name}, sheet {quoted(worksheet.title)}"
        sheets[worksheet.title] = Sheet(name, partial(_records, name, worksheet))
    if wanted is not None:
        return sheets[_find(source.name, list(sheets), str(wanted))]
    titles = [title for title, sheet in sheets.items() if sheet.sample]
    if not titles:
        raise InputError(f"{source.name}: holds no transactions")
    if len(titles) > 1:
        merits = {title: best_likeness(sheets[title].sample, named) for title in titles}
        # A sheet that lacks a column or two may still hold sales, but a price list has two roles at most.
        likely = [
            title for title, (found, roles) in merits.items() if (found == len(named) if named else roles > 2)
        ]
        if len(likely) != 1:
            raise InputError(f"{source.name}: has the sheets {listed(titles)}; choose one with --sheet")
        titles = likely
        log.info("%s: using the sheet %s (--sheet)", source.name, quoted(titles[0]))
    return sheets[titles[0]]


def _find(name: str, titles: list[str], wanted: str) -> str:
    by_number = {str(number): title for number, title in enumerate(titles, 1)}
    choices = by_number | {key(title): title for title in titles}
    if wanted not in titles and key(wanted) not in choices:
        raise InputError(f"{name}: no sheet is called {quoted(wanted)} (--sheet); it has {listed(titles)}")
    return wanted if wanted in titles else choices[key(wanted)]


@contextmanager
def _damage_reported(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            yield
    except MemoryError:
        raise
    except Exception as error:  # openpyxl lets through whatever its XML and zip parsers raise
        raise InputError(f"{name}: the workbook is damaged ({quoted(error)})") from None


def _records(name: str, worksheet: Any) -> Iterator[Record]:
    worksheet.reset_dimensions()  # some programs state a size that leaves out rows
    rows = enumerate(worksheet.iter_rows(), 1)
    gaps = 0
    while True:
        with _damage_reported(name):
            batch = [(number, _cells(row)) for number, row in islice(rows, SAMPLE_ROWS)]
        if not batch:
            return
        if batch[-1][0] > _MAX_ROWS:
            raise InputError(f"{name}: has more rows than Excel's limit of {_MAX_ROWS:,}")
        gaps += sum(cells.count("") for _, cells in batch)
        if gaps > MAX_EXCEL_GAPS:
            raise InputError(f"{name}: has more than the limit of {MAX_EXCEL_GAPS:,} empty cells")
        yield from (record for record in batch if any(str(cell).strip() for cell in record[1] if cell != ""))


def _cells(row: tuple[Any, ...]) -> list[Field]:
    return ["" if cell.value is None else _cell(cell) for cell in row]


def _cell(cell: Any) -> Field:
    """The number 7 in the format 000 is the label 007 to whoever looks at the sheet."""
    if type(cell.value) is int and cell.value >= 0 and _ZERO_PADDED.fullmatch(cell.number_format):
        return str(cell.value).zfill(len(cell.number_format))
    return as_field(cell.value)
