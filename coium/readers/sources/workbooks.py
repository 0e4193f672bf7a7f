"""Spreadsheets (.xlsx, .xlsb, .xls and .ods), through python-calamine."""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from coium.errors import InputError
from coium.readers.messages import listed, log, quoted
from coium.readers.options import Options
from coium.readers.sources.files import File, check_size
from coium.readers.sources.xlsx import shown_values
from coium.readers.tables.headers import best_likeness, key
from coium.readers.tables.labels import as_field
from coium.readers.tables.rows import ListedSheet, Record


def open_sheets(file: File, options: Options) -> list[ListedSheet]:
    """The sheets that are asked for, or else the only one with data, or the only one with a header."""
    check_size(file.name, file.size, held=True)
    data = file.seekable().read()
    with _damage_reported(file.name):
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    titles = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]

    @cache
    def sheet(title: str) -> ListedSheet:
        name = f"{file.name}, sheet {quoted(title)}"
        with _damage_reported(name):
            shown = shown_values(name, data, title)
            return ListedSheet(name, list(_records(book.get_sheet_by_name(title), shown)))

    if wanted := options.each("sheet"):
        return [sheet(title) for title in dict.fromkeys(_find(file.name, titles, name) for name in wanted)]
    titles = [title for title in titles if sheet(title).sample]
    if not titles:
        raise InputError(f"{file.name}: holds no transactions")
    if len(titles) > 1:
        named = options.headers
        merits = {title: best_likeness(sheet(title).sample, named) for title in titles}
        # A sheet that lacks a column or two may still hold sales, but a price list has two roles at most.
        likely = [
            title for title, (found, roles) in merits.items() if (found == len(named) if named else roles > 2)
        ]
        if len(likely) != 1:
            raise InputError(
                f"{file.name}: has the sheets {listed(titles)}; choose one with --sheet, "
                "or repeat it for several"
            )
        titles = likely
        log.info("%s: using the sheet %s (--sheet)", file.name, quoted(titles[0]))
    return [sheet(titles[0])]


def _find(name: str, titles: list[str], wanted: str) -> str:
    by_number = {str(number): title for number, title in enumerate(titles, 1)}
    choices = by_number | {key(title): title for title in titles}
    if wanted not in titles and key(wanted) not in choices:
        raise InputError(f"{name}: no sheet is called {quoted(wanted)} (--sheet); it has {listed(titles)}")
    return wanted if wanted in titles else choices[key(wanted)]


@contextmanager
def _damage_reported(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise InputError(f"{name}: the workbook has a password; save a copy without one") from None
    except BaseException as error:  # a panic of calamine's Rust code is no Exception
        raise InputError(f"{name}: the workbook is damaged ({quoted(error)})") from None


def _records(sheet: Any, shown: dict[tuple[int, int], str]) -> Iterator[Record]:
    rows = sheet.to_python(skip_empty_area=False)
    for (row, column), text in shown.items():
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = text
    # A merged cell belongs to every row that it spans, but only to its first column.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for below in rows[top + 1 : bottom + 1]:
            if left < len(below):
                below[left] = rows[top][left]
    field = lru_cache(maxsize=1 << 16, typed=True)(as_field)
    for number, values in enumerate(rows, 1):
        if any(type(value) is not str or value.strip() for value in values):
            values[:] = [value if type(value) is str else field(value) for value in values]
            yield number, values
