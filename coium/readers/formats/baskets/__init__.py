"""Plain baskets: one transaction a line, and no utilities."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterable
from decimal import Decimal

import numpy as np

from coium.arrays import Int64s
from coium.database import Database
from coium.errors import InputError
from coium.readers.entries import Entries, assemble
from coium.readers.formats.baskets.checks import check_baskets, warn_of_numbered_comments
from coium.readers.lookups import unit_profits
from coium.readers.messages import log
from coium.readers.options import Options
from coium.readers.sources import delimited, integers
from coium.readers.sources.comments import split_comments
from coium.readers.sources.decoding import Text
from coium.readers.sources.rows import Record, Sheet
from coium.readers.tables.column import Column, ColumnBuilder, Locator, number
from coium.readers.tables.labels import as_label, warn_of_case, with_names
from coium.readers.tables.table import Table

_TO_SPACES = bytes.maketrans(delimited.SEPARATORS.encode(), b" " * len(delimited.SEPARATORS))


def read_baskets(text: Text, options: Options) -> Database:
    if options.input_format is None:
        warn_of_numbered_comments(text)
    text, names = split_comments(text)
    lines, codes = split_lines(text, options.separator)
    db = _database(text.name, delimited.split(text, " ").place, lines, codes, options)
    return with_names(db, names) if names else db


def split_lines(text: Text, separator: str | None) -> tuple[Int64s, Column[str]]:
    """The fields of all lines that are not empty, and the line of each."""
    spaced = text.data.replace(separator.encode(), b" ") if separator else text.data.translate(_TO_SPACES)
    # Under a separator that the user gave, a space is part of an item.
    splits_items = separator not in (None, " ") and b" " in text.data
    tokens = None if splits_items or b":" in spaced else integers.scan(spaced)
    if tokens is not None:
        return np.cumsum(tokens == integers.LINE_END)[tokens >= 0] + 1, number(tokens[tokens >= 0]).map(str)
    if not separator and not spaced.translate(None, b"0123456789 \n"):
        text = Text(text.name, spaced)
    separator = separator or _commonest_separator(text)
    if separator == " ":
        text = Text(text.name, text.data.replace(b"\t", b" "))
    return _entries(delimited.split(text, separator).records())


def read_basket_rows(sheet: Sheet, options: Options) -> Database:
    return _database(sheet.name, sheet.place, *_entries(sheet.records()), options)


def read_basket_table(table: Table, options: Options) -> Database:
    """A DataFrame whose cells are items, as `pandas.DataFrame` makes from a list of baskets."""
    columns = list(table.columns(range(table.index_columns, len(table.header))))
    if not columns:
        raise InputError(f"{table.name}: holds no transactions")
    codes = Column.joined([column.map(as_label) for column in columns])
    rows, filled = np.tile(np.arange(len(columns[0])), len(columns)), codes.where(bool)
    return _database(table.name, table.place, rows[filled], codes.take(filled), options)


def _commonest_separator(text: Text) -> str:
    """Spaces separate items only where nothing else does, since names have spaces in them."""
    unquoted = re.sub(rb'"[^"\n]*"', b"", text.data)
    counts = {separator: unquoted.count(separator.encode()) for separator in delimited.SEPARATORS}
    return max(counts, key=counts.__getitem__) if any(counts.values()) else " "


def _entries(records: Iterable[Record]) -> tuple[Int64s, Column[str]]:
    lines, lengths, builder = array("q"), array("q"), ColumnBuilder()
    for line, cells in records:
        lines.append(line)
        lengths.append(len(cells))
        builder.extend(cells)
    codes = builder.finish().map(as_label)
    filled = codes.where(bool)
    return np.repeat(lines, lengths)[filled], codes.take(filled)


def _database(name: str, place: Locator, lines: Int64s, codes: Column[str], options: Options) -> Database:
    baskets = number(lines)
    entries = Entries(name, len(baskets.values), baskets.positions, codes, lambda e: place(lines[e]))
    if options.input_format is None:
        check_baskets(entries)
    if options.profits is None:
        db = assemble(entries, Column.constant(Decimal(1), len(codes)), options)
        log.info("%s: plain baskets with no utilities, so each item counts as 1", name)
    else:
        db = assemble(entries, unit_profits(entries, options), options)
    warn_of_case(name, db.codes)
    return db
