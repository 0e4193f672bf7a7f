"""The profits table: what one unit of each item is worth."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from coium.errors import InputError
from coium.readers.entries import Entries
from coium.readers.messages import counted, listed, log, quoted
from coium.readers.options import Options
from coium.readers.sources import delimited
from coium.readers.sources.decoding import Text, decode, is_utf8
from coium.readers.sources.files import is_pandas, load
from coium.readers.sources.rows import Sheet
from coium.readers.sources.workbooks import open_sheet
from coium.readers.tables.column import Column, Locator
from coium.readers.tables.headers import extent, find_header, key, likeness, role_of
from coium.readers.tables.labels import as_label
from coium.readers.tables.numbers import Field, is_number, parse_numbers, proven_mark
from coium.readers.tables.table import Table, as_field, warn_of_split_decimals

_LAYOUT = "Give it two columns, the item and its unit profit."


def read_profits(source: Any) -> dict[str, Decimal]:
    """A table of item and unit profit, by item code. Profits may be negative."""
    return _profits(Options(profits=source, losses=True), bool)[1]


def _profits(options: Options, is_wanted: Callable[[str], bool]) -> tuple[str, dict[str, Decimal]]:
    name, items, cells, place, usual_mark = _read(options)
    codes = items.map(as_label)
    rows = (codes.where(is_wanted) & cells.where(lambda cell: str(cell).strip())).nonzero()[0]
    # Every number in the column is evidence of its decimal mark.
    decimal = options.decimal or proven_mark(cells)
    (values,) = parse_numbers(
        {"the profit": cells.take(rows)}, lambda at: place(rows[at]), decimal, usual_mark
    )
    profits: dict[str, Decimal] = {}
    for at, row in enumerate(rows.tolist()):
        code, profit = codes[row], values[at]
        if profit < 0 and not options.losses:
            raise InputError(
                f"{place(row)}: item {quoted(code)} has the negative profit {profit}; "
                "to keep negative utilities, pass --losses"
            )
        if profits.setdefault(code, profit) != profit:
            raise InputError(
                f"{place(row)}: item {quoted(code)} has two profits, {profits[code]} and {profit}"
            )
    return name, profits


def unit_profits(entries: Entries, options: Options) -> Column[Decimal]:
    """The unit profit of each entry's item. Items that were not sold may have any profit, or none."""
    name, profits = _profits(options, set(entries.codes.values).__contains__)
    if (entry := entries.codes.first(lambda code: code not in profits)) is not None:
        missing = [code for code in dict.fromkeys(entries.codes.values) if code not in profits]
        raise InputError(
            f"{entries.place(entry)}: {name} has no profit for {counted(len(missing), 'item')}: "
            f"{listed(missing, 10)}"
        )
    return entries.codes.map(profits.__getitem__)


def _read(options: Options) -> tuple[str, Column[Field], Column[Field], Locator, str | None]:
    given = options.profits
    if isinstance(given, Mapping) or is_pandas(given, "Series"):
        pairs = [(as_field(code), as_field(given_profit)) for code, given_profit in given.items()]
        codes, cells = (Column.of(pair[side] for pair in pairs) for side in (0, 1))
        return "the profits", codes, cells, lambda row: f"the profit of {quoted(pairs[row][0])}", "."
    table = _open(given, options)
    item_at, profit_at = _choose_columns(table, options)
    codes, cells = table.columns([item_at, profit_at])
    warn_of_split_decimals(table, profit_at)
    return table.name, codes, cells, table.place, table.usual_mark


def _open(given: Any, options: Options) -> Table:
    if is_pandas(given, "DataFrame"):
        from coium.readers.sources.typed import frame_table

        indexed = given.rename_axis(given.index.name or "item") if given.shape[1] == 1 else given
        return frame_table(indexed, "the profits")
    source = load(given)
    if source.kind == "parquet":
        from coium.readers.sources.typed import parquet_table

        return parquet_table(source)
    if source.kind == "excel":
        sheet = open_sheet(source, None, ())
    else:
        # --encoding is for the sales file too, which need not come from the same program.
        sheet = _split(decode(source, None if is_utf8(source.data) else options.encoding), options)
    if not sheet.sample:
        raise InputError(f"{sheet.name}: holds no profits")
    return _below_header(_upright(sheet))


def _split(text: Text, options: Options) -> Sheet:
    text, declared = delimited.without_declaration(text)
    found = delimited.find_separator(text, ())
    # --separator is for the sales file too, and lists such as "tea: 4" have none of the usual ones.
    for separator in (declared, options.separator, ":" if found == " " else None):
        if separator and separator.encode() in text.data:
            sheet = delimited.split(text, separator)
            if sum(len(row) > 1 for row in sheet.sample) * 2 > len(sheet.sample):
                return sheet
    return delimited.split(text, found)


def _upright(sheet: Sheet) -> Sheet:
    """Papers print the table on its side: a row of items over a row of profits."""
    if len(sheet.sample) != 2 or not 2 < extent(sheet.sample[0]) == extent(sheet.sample[1]):
        return sheet
    items, (corner, *profits) = sheet.sample
    is_profit_row = is_number(corner) or role_of(as_label(corner)) in ("price", "utility")
    if any(likeness(items, ())) or not is_profit_row or not all(is_number(cell) for cell in profits if cell):
        return sheet
    number = list(sheet.records())[1][0]
    return replace(sheet, records=lambda: ((number, pair) for pair in zip(*sheet.sample, strict=False)))


def _below_header(sheet: Sheet) -> Table:
    """Two columns need no header. If they have one, it is a row for an item that nobody bought."""
    header_at = find_header(sheet.sample, ())
    top = sheet.sample[header_at]
    filled = [at for at, cell in enumerate(top) if as_label(cell)]
    if len(filled) == 2 and is_number(top[filled[1]]):
        header = [{filled[0]: "item", filled[1]: "profit"}.get(at, "") for at in range(len(top))]
        return sheet.table(header_at - 1, header)
    return sheet.table(header_at)


def _choose_columns(table: Table, options: Options) -> list[int]:
    filled = [at for at in range(len(table.header)) if table.sampled(at)]
    if len(filled) > 2:
        filled = [at for at in filled if table.header[at]]  # without row numbers
    items = [
        at for at in filled if options.item is not None and key(table.header[at]) == key(str(options.item))
    ]
    items = items or table.with_role("item") or table.with_role("description")
    if len(filled) == 2:
        swapped = items == filled[1:] or role_of(table.header[filled[0]]) in ("price", "utility")
        return filled[::-1] if swapped else filled
    worths = [*table.with_role("utility"), *table.with_role("price")]
    worths = [at for at in worths if "profit" in key(table.header[at])] or worths
    if len(items) != 1 or len(worths) != 1:
        raise table.refuse("cannot tell which columns hold the item and its profit (--profits)", _LAYOUT)
    log.info("%s: using %s for each %s", table.name, *(quoted(table.header[at]) for at in (*worths, *items)))
    return [*items, *worths]
