"""One-hot and quantity matrices: a row per transaction and a column per item."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from coium.errors import InputError
from coium.readers.entries import Entries
from coium.readers.messages import log, quoted, warn
from coium.readers.options import Options
from coium.readers.tables.column import Column, combined, number
from coium.readers.tables.headers import MAIN_ROLES, key
from coium.readers.tables.labels import as_label
from coium.readers.tables.numbers import is_negative, parse_numbers, reading
from coium.readers.tables.shape import as_quantity, is_quantity
from coium.readers.tables.sheet import Sheet
from coium.readers.tables.sieve import Sieve
from coium.readers.tables.table import Table, joined

_INDEX_HEADERS = ("", "unnamed:0", "id", "index", "row", "#")
_TOTALS = ("total", "totals", "grandtotal", "sum", "all")


def recognises(sheet: Sheet, options: Options) -> bool:
    """Whether the first rows leave no doubt: only quantities, most items absent somewhere, and no roles."""
    if options.headers != options.each("transaction") or options.item_separator or not sheet.sample:
        return False
    if not (options.headers or sheet.is_table) or not (table := sheet.table(options.headers)).sample:
        return False
    items = _item_columns(table, _key_columns(table, options))
    if items and all(_is_boolean(table, at) for at in items):
        return True
    if not items or any(table.roles[at] in MAIN_ROLES for at in items):
        return False
    filled = [at for at in items if table.content(at).filled]
    if not filled or not all(table.content(at).is_mostly(is_quantity) for at in filled):
        return False
    counted, never_absent = set(), set()
    for at in items:
        fields = table.content(at).filled
        values = [reading(as_quantity(field)) for field in set(fields)]
        if any((value.point or value.comma or 0) > 1 for value in values):
            counted.add(at)
        if len(fields) == len(table.sample) and not any(value.is_zero for value in values):
            never_absent.add(at)
    # A number in every row may be an id, a date or an age.
    if any(_may_describe_rows(table, at, len(counted)) for at in counted & never_absent):
        return False
    return not counted or len(never_absent) * 2 <= len(items)


def _may_describe_rows(table: Table, at: int, counted_columns: int) -> bool:
    numbers = [reading(field).point or 0 for field in table.content(at).filled]
    ascending = len(numbers) > 2 and all(left < right for left, right in pairwise(numbers))
    return counted_columns == 1 or len(numbers) >= 10 or min(numbers) >= 1000 or (at == 0 and ascending)


def read(sheets: Sequence[Sheet], options: Options) -> Entries:
    table = joined([sheet.checked_table(options.headers) for sheet in sheets])
    keys = _key_columns(table, options)
    items = _without_totals(table, _item_columns(table, keys))
    _check_header(table, items)
    columns, place_of_row = table.columns([*keys, *items])
    size, rows, quantities = len(columns[0]), [], []
    for column in columns[len(keys) :]:
        column = column.map(as_quantity)
        rows.append(np.flatnonzero(column.where(lambda field: not reading(field).is_zero)))
        quantities.append(column.take(rows[-1]))
    codes = Column([table.header[at] for at in items], np.repeat(np.arange(len(items)), list(map(len, rows))))
    row_of, fields = np.concatenate(rows), Column.joined(quantities)

    def place(entry: int) -> str:
        return f"{place_of_row(int(row_of[entry]))}, column {quoted(codes[entry])}"

    sieve = Sieve(table.name, len(fields), place, "filled field")
    orders = [column.map(as_label).merged() for column in columns[: len(keys)]]
    left_out = np.zeros(size, bool)
    if options.transaction or (len(keys) == 1 and key(table.header[keys[0]]) not in _INDEX_HEADERS[:2]):
        transactions = combined(orders)
        for order in orders:
            left_out |= ~order.where(bool)
        sieve.drop(left_out[row_of], "with no transaction")
    else:  # row labels without a name need not be distinct, as after pandas.concat
        transactions = number(np.arange(size))
    if keys:
        left_out |= orders[0].where(lambda order: key(order) in _TOTALS)
        sieve.drop(left_out[row_of], "in a row of totals")
    if options.profits is not None or not options.losses:  # otherwise a field is a utility, and may be a loss
        advice = "; --losses keeps them" if options.profits is None else ""
        sieve.drop(fields.where(is_negative), f"negative (returns{advice})")

    kept = {"the quantity": fields.take(sieve.kept)}
    (amounts,) = parse_numbers(kept, sieve.place, options.decimal, table.usual_mark)
    transactions = transactions.take(~left_out)
    numbers = transactions.positions[(np.cumsum(~left_out) - 1)[row_of[sieve.kept]]]
    log.info(
        "%s: a matrix with a column per item%s; utility is each field%s",
        table.name,
        f" and transactions in {quoted(table.header[keys[0]])}" if keys and table.header[keys[0]] else "",
        "" if options.profits is None else " times the item's profit",
    )
    sieve.report()
    return Entries(
        table.name, len(transactions.values), numbers, codes.take(sieve.kept), amounts, sieve.place
    )


def _key_columns(table: Table, options: Options) -> list[int]:
    """The columns that identify rows, the transaction first."""
    if options.transaction is not None:
        return [table.find("transaction", name) for name in options.each("transaction")]
    if table.index_columns:
        return list(range(table.index_columns))
    if found := [at for at in table.with_role("transaction") if not _is_product(table, at)]:
        return found[:1]
    first = next((at for at, header in enumerate(table.header) if header or table.content(at).filled), None)
    if first is None:
        return []
    fields = table.content(first).filled
    is_text = not table.content(first).is_mostly(is_quantity) and len(fields) == len(set(fields)) > 0
    is_index = key(table.header[first]) in _INDEX_HEADERS and not _is_boolean(table, first)
    return [first] if is_text or is_index else []


def _is_boolean(table: Table, at: int) -> bool:
    fields = {str(field).strip().lower() for field in table.content(at).filled}
    return bool(fields) and fields <= {"true", "false"}


def _is_product(table: Table, at: int) -> bool:
    """Shops sell baskets and tickets too. Unlike an id, such a column is mostly absent, or only 0 and 1."""
    fields = [reading(as_quantity(field)) for field in table.content(at).filled]
    present = [field for field in fields if not field.is_zero]
    rows = len(table.sample)
    is_one_hot = rows > 2 and len(present) < rows and all(field.point == 1 for field in present)
    return _is_boolean(table, at) or is_one_hot or len(present) * 2 < rows


def _without_totals(table: Table, items: list[int]) -> list[int]:
    """A pivot table ends in a column of totals."""
    if len(items) < 2 or key(table.header[items[-1]]) not in _TOTALS:
        return items
    if all((reading(as_quantity(field)).point or 0) in (0, 1) for field in table.content(items[-1]).filled):
        return items
    warn(f"{table.name}: dropped the column {quoted(table.header[items[-1]])}, which holds totals")
    return items[:-1]


def _item_columns(table: Table, keys: list[int]) -> list[int]:
    """Without the empty columns, and the row numbers that `to_csv` writes before the transaction."""
    return [
        at
        for at, header in enumerate(table.header)
        if at not in keys
        and at >= table.index_columns
        and (header or table.content(at).filled)
        and not (at == 0 and key(header) in _INDEX_HEADERS[:2])
    ]


def _check_header(table: Table, items: list[int]) -> None:
    if not items:
        raise table.refuse("a matrix needs a column for each item")
    if roles := [at for at in items if table.roles[at] in MAIN_ROLES and not _is_product(table, at)]:
        warn(
            f"{table.name}: {quoted(table.header[roles[0]])} is read as an item, "
            "but is a header of sales tables; "
            "if this is one, pass --input-format sales"
        )
    for header, uses in Counter(table.header[at] for at in items).items():
        if not header:
            raise InputError(f"{table.name}: a column of the matrix has values but no item in its header")
        if uses > 1:
            raise InputError(f"{table.name}: the item {quoted(header)} heads {uses} columns of the matrix")
