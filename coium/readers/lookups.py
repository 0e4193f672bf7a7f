"""Second tables that give each item code a value: its unit profit (--profits) or its name (--names)."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from coium.errors import InputError
from coium.readers import sources
from coium.readers.entries import Entries
from coium.readers.messages import counted, listed, log, quoted, warn
from coium.readers.options import Options, is_file
from coium.readers.sources.comments import split_comments
from coium.readers.sources.delimited import TextSheet
from coium.readers.tables.column import Column, Locator
from coium.readers.tables.headers import extent, find_header, key, likeness, role_of
from coium.readers.tables.labels import as_field, as_label, commonest_names
from coium.readers.tables.numbers import Field, is_number, parse_numbers, proven_mark, times
from coium.readers.tables.rows import ListedSheet, RowSheet
from coium.readers.tables.sheet import Sheet
from coium.readers.tables.table import Table


class _Lookup(NamedTuple):
    name: str
    codes: Column[str]
    values: Column[Field]
    place: Locator
    usual_mark: str | None


def with_lookups(entries: Entries, options: Options) -> Entries:
    if options.profits is not None:
        entries = replace(entries, amounts=times(entries.amounts, _unit_profits(entries, options)))
    if options.names is not None and not entries.has_name_column:
        entries = replace(entries, names={**entries.names, **_names(entries, options)})
    return entries


def read_profits(source: Any) -> dict[str, Decimal]:
    """A table of item and unit profit, by item code. Profits may be negative."""
    options = Options(losses=True)
    return _profits(_read(source, "profit", options), options, bool)


def _unit_profits(entries: Entries, options: Options) -> Column[Decimal]:
    """The unit profit of each entry's item. Items that were not sold may have any profit, or none."""
    lookup = _matched(_read(options.profits, "profit", options), entries)
    profits = _profits(lookup, options, set(entries.codes.values).__contains__)
    if (entry := entries.codes.first(lambda code: code not in profits)) is not None:
        missing = [code for code in dict.fromkeys(entries.codes.values) if code not in profits]
        raise InputError(
            f"{entries.place(entry)}: {lookup.name} has no profit for {counted(len(missing), 'item')}: "
            f"{listed(missing, 10)}"
        )
    return entries.codes.map(profits.__getitem__).merged()


def _profits(lookup: _Lookup, options: Options, is_wanted: Callable[[str], bool]) -> dict[str, Decimal]:
    _, codes, fields, place, usual_mark = lookup
    rows = (codes.where(is_wanted) & fields.where(as_label)).nonzero()[0]
    # Every number in the column is evidence of its decimal mark.
    decimal = options.decimal or proven_mark(fields)
    (values,) = parse_numbers(
        {"the profit": fields.take(rows)}, lambda at: place(rows[at]), decimal, usual_mark
    )
    profits: dict[str, Decimal] = {}
    for row, code, profit in zip(rows.tolist(), codes.take(rows).tolist(), values.tolist(), strict=True):
        if profit < 0 and not options.losses:
            raise InputError(
                f"{place(row)}: item {quoted(code)} has the negative profit {profit}; "
                "to keep negative utilities, pass --losses"
            )
        if profits.setdefault(code, profit) != profit:
            raise InputError(
                f"{place(row)}: item {quoted(code)} has two profits, {profits[code]} and {profit}"
            )
    return profits


def _names(entries: Entries, options: Options) -> dict[str, str]:
    if isinstance(options.names, str) and not is_file(options.names):
        raise InputError(f"{entries.name}: --names {quoted(options.names)} is neither a column nor a file")
    lookup = _matched(_read(options.names, "name", options), entries)
    names = commonest_names(lookup.codes, lookup.values.map(as_label))
    if missing := [code for code in dict.fromkeys(entries.codes.values) if code not in names]:
        warn(f"{lookup.name}: has no name for {counted(len(missing), 'item')}: {listed(missing, 5)}")
    return names


def _matched(lookup: _Lookup, entries: Entries) -> _Lookup:
    """A program that took the codes for numbers may have written 7 as 7.0."""
    unmatched = set(entries.codes.values).difference(lookup.codes.values)
    codes = lookup.codes.map(
        lambda code: code[:-2] if code.endswith(".0") and code[:-2] in unmatched else code
    )
    return lookup._replace(codes=codes)


def _read(given: Any, what: str, options: Options) -> _Lookup:
    """`what` is "profit" or "name"."""
    if isinstance(given, Mapping) or sources.is_pandas(given, "Series"):
        pairs = [(as_label(as_field(code)), as_field(value)) for code, value in given.items()]
        codes, values = (Column.of(pair[side] for pair in pairs) for side in (0, 1))
        return _Lookup(
            f"the {what}s", codes, values, lambda row: f"the {what} of {quoted(pairs[row][0])}", "."
        )
    if sources.is_pandas(given, "DataFrame") and given.shape[1] == 1:
        given = given.rename_axis(given.index.name or "item")
    # --encoding is for the sales file too, which need not come from the same program.
    with sources.opened(given, Options(encoding=options.encoding, prefers_utf8=True)) as sheets:
        sheet = sheets[0]
        if isinstance(sheet, TextSheet):
            if what == "name" and b"@ITEM" in sheet.text.head.data:
                return _read(split_comments(sheet.name, sheet.text.whole())[1], what, options)
            sheet = _split(sheet, options.separator)
        if len(sheets) > 1 or not sheet.sample:
            raise InputError(f"{sheet.name}: holds no {what}s, or is not one table")
        table = _table(sheet, what)
        code_at, value_at = _choose_columns(table, what, options)
        (codes, values), place = table.columns([code_at, value_at])
    if what == "profit":
        table.warn_of_split_decimals(value_at)
    return _Lookup(table.name, codes.map(as_label), values, place, table.usual_mark)


def _split(sheet: TextSheet, given: str | None) -> TextSheet:
    """--separator is for the sales file too, and lists such as "tea: 4" have none of the usual ones."""
    for separator in filter(None, (given, ":" if sheet.separator == " " else None)):
        with suppress(InputError):
            other = sheet.split_at(separator)
            if sum(len(row) > 1 for row in other.sample) * 2 > len(other.sample):
                return other
    return sheet


def _table(sheet: Sheet, what: str) -> Table:
    """Two columns need no header. If they have one, it is a row for an item that nobody bought."""
    if not isinstance(sheet, RowSheet):
        return sheet.table(())
    if what == "profit":
        sheet = _upright(sheet)
    header_at = find_header(sheet.sample, ())
    top = [as_label(field) for field in sheet.sample[header_at]]
    filled = [at for at, label in enumerate(top) if label]
    if len(filled) == 2 and (is_number(top[filled[1]]) if what == "profit" else not any(map(role_of, top))):
        return sheet.below(
            header_at - 1, [{filled[0]: "item", filled[1]: what}.get(at, "") for at in range(len(top))]
        )
    return sheet.below(header_at, top)


def _upright(sheet: RowSheet) -> RowSheet:
    """Papers print the table on its side: a row of items over a row of profits."""
    if len(sheet.sample) != 2 or not 2 < extent(sheet.sample[0]) == extent(sheet.sample[1]):
        return sheet
    items, (corner, *profits) = sheet.sample
    is_profit_row = is_number(corner) or role_of(as_label(corner)) in ("price", "utility")
    if (
        any(likeness(items, ()))
        or not is_profit_row
        or not all(is_number(field) for field in profits if field)
    ):
        return sheet
    turned = ListedSheet(sheet.name, list(enumerate(zip(*sheet.sample, strict=False), 1)))
    turned.unit = "column"
    return turned


def _choose_columns(table: Table, what: str, options: Options) -> list[int]:
    filled = [at for at in range(len(table.header)) if table.content(at).filled]
    if len(filled) > 2:
        filled = [at for at in filled if table.header[at]]  # without row numbers
    keys = {at: key(table.header[at]) for at in filled}
    if what == "profit":
        values = [*table.with_role("utility"), *table.with_role("price")]
        values = [at for at in values if "profit" in key(table.header[at])] or values
    else:
        values = table.with_role("description") or [
            at for at in filled if keys[at] in ("name", "title", "label")
        ]
        values = [at for at in values if "name" in key(table.header[at])] or values
    items = [at for name in options.each("item") for at in table.called(name) if at in filled]
    items = items or table.with_role("item") or [at for at in filled if keys[at] in ("id", "code")]
    if what == "profit":
        items = items or table.with_role("description")
    if len(filled) == 2:
        is_swapped = values == filled[:1] or (what == "profit" and items == filled[1:])
        return filled[::-1] if is_swapped else filled
    if len(items) != 1 or len(values) != 1:
        raise table.refuse(
            f"cannot tell which columns hold the item and its {what} (--{what}s)",
            f"Give it two columns, the item and its {what}.",
        )
    log.info("%s: using %s for each %s", table.name, *(quoted(table.header[at]) for at in (*values, *items)))
    return [*items, *values]
