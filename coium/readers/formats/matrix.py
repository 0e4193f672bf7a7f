"""One-hot and quantity matrices: a row per transaction and a column per item."""

from __future__ import annotations

from collections import Counter
from decimal import Decimal
from itertools import pairwise

import numpy as np

from coium.database import Database
from coium.errors import InputError
from coium.readers.entries import Entries, assemble, times
from coium.readers.lookups import unit_profits
from coium.readers.messages import log, quoted, warn
from coium.readers.options import Options
from coium.readers.tables.column import Column
from coium.readers.tables.headers import key, role_of
from coium.readers.tables.labels import as_label, warn_of_case
from coium.readers.tables.numbers import Field, parse_numbers, reading
from coium.readers.tables.sieve import Sieve
from coium.readers.tables.table import Table

_WORDS = dict.fromkeys(["true", "t", "yes", "y", "x", "wahr", "vrai", "verdadero"], Decimal(1))
_WORDS |= dict.fromkeys(
    ["false", "f", "no", "n", "falsch", "faux", "falso", "", "?", "na", "nan"], Decimal(0)
)
_INDEX_HEADERS = ("", "unnamed:0", "id", "index", "row", "#")
_TOTALS = ("total", "totals", "grandtotal", "sum", "all")


def is_quantity(cell: Field) -> bool:
    return reading(_as_quantity(cell)).is_number


def is_matrix(table: Table, options: Options) -> bool:
    """Whether the first rows leave no doubt: only quantities, most items absent somewhere, and no roles."""
    if set(options.columns) - {"transaction"} or not table.sample:
        return False
    items = _item_columns(table, _key_columns(table, options))
    if items and all(_is_boolean(table, at) for at in items):
        return True
    if not items or any(role_of(table.header[at]) for at in items):
        return False
    filled = [at for at in items if table.sampled(at)]
    if not filled or not all(table.is_numeric(at, is_quantity) for at in filled):
        return False
    counted, never_absent = set(), set()
    for at in items:
        cells = table.sampled(at)
        values = [reading(_as_quantity(cell)) for cell in set(cells)]
        if any((value.point or value.comma or 0) > 1 for value in values):
            counted.add(at)
        if len(cells) == len(table.sample) and not any(value.is_zero for value in values):
            never_absent.add(at)
    # A number in every row may be an id, a date or an age.
    if any(_may_describe_rows(table, at, len(counted)) for at in counted & never_absent):
        return False
    return not counted or len(never_absent) * 2 <= len(items)


def _may_describe_rows(table: Table, at: int, counted_columns: int) -> bool:
    numbers = [reading(cell).point or 0 for cell in table.sampled(at)]
    ascending = len(numbers) > 2 and all(left < right for left, right in pairwise(numbers))
    return counted_columns == 1 or len(numbers) >= 10 or min(numbers) >= 1000 or (at == 0 and ascending)


def read_matrix(table: Table, options: Options) -> Database:
    keys = _key_columns(table, options)
    items = _without_totals(table, _item_columns(table, keys))
    _check_header(table, items)
    columns = table.columns([*keys, *items])
    orders = [next(columns).map(as_label) for _ in keys]
    size, rows, quantities = 0, [], []
    for column in columns:
        column = column.map(_as_quantity)
        size = len(column)
        rows.append(np.flatnonzero(column.where(lambda cell: not reading(cell).is_zero)))
        quantities.append(column.take(rows[-1]))
    codes = Column([table.header[at] for at in items], np.repeat(np.arange(len(items)), list(map(len, rows))))
    row_of, cells = np.concatenate(rows), Column.joined(quantities)

    def place(entry: int) -> str:
        return f"{table.place(int(row_of[entry]))}, column {quoted(codes[entry])}"

    sieve = Sieve(table.name, len(cells), place, "filled cell")
    if len(keys) == 1 and key(table.header[keys[0]]) not in _INDEX_HEADERS[:2]:
        transactions = orders[0].merged()
        sieve.drop(transactions.where(lambda order: not order)[row_of], "with no transaction")
    else:  # row labels without a name need not be distinct, as after pandas.concat
        transactions = Column([str(row) for row in range(size)], np.arange(size))
    left_out = transactions.where(lambda order: not order)
    if keys:
        totals = orders[0].where(lambda order: key(order) in _TOTALS)
        sieve.drop(totals[row_of[sieve.rows]], "in a row of totals")
        left_out |= totals
    sieve.drop(cells.where(lambda cell: reading(cell).is_negative)[sieve.rows], "negative (returns)")

    kept = {"the quantity": cells.take(sieve.rows)}
    (amounts,) = parse_numbers(kept, sieve.place, options.decimal, table.usual_mark)
    transactions = transactions.take(~left_out)
    numbers = transactions.positions[(np.cumsum(~left_out) - 1)[row_of[sieve.rows]]]
    entries = Entries(table.name, len(transactions.values), numbers, codes.take(sieve.rows), sieve.place)
    if options.profits is not None:
        amounts = times(amounts, unit_profits(entries, options))
    log.info(
        "%s: a matrix with a column per item%s; utility is each cell%s",
        table.name,
        f" and transactions in {quoted(table.header[keys[0]])}" if keys and table.header[keys[0]] else "",
        "" if options.profits is None else " times the item's profit",
    )
    sieve.report()
    db = assemble(entries, amounts, options)
    warn_of_case(table.name, db.codes)
    return db


def _as_quantity(cell: Field) -> Field:
    return _WORDS.get(cell.strip().lower(), cell) if isinstance(cell, str) else cell


def _key_columns(table: Table, options: Options) -> list[int]:
    """The columns that identify rows, the transaction first."""
    if options.transaction is not None:
        return [table.find("transaction", str(options.transaction))]
    if table.index_columns:
        return list(range(table.index_columns))
    if found := [at for at in table.with_role("transaction") if not _is_product(table, at)]:
        return found[:1]
    first = next((at for at, header in enumerate(table.header) if header or table.sampled(at)), None)
    if first is None:
        return []
    cells = table.sampled(first)
    is_text = not table.is_numeric(first, is_quantity) and len(cells) == len(set(cells)) > 0
    is_index = key(table.header[first]) in _INDEX_HEADERS and not _is_boolean(table, first)
    return [first] if is_text or is_index else []


def _is_boolean(table: Table, at: int) -> bool:
    cells = {str(cell).strip().lower() for cell in table.sampled(at)}
    return bool(cells) and cells <= {"true", "false"}


def _is_product(table: Table, at: int) -> bool:
    """Shops sell baskets and tickets too. Unlike an id, such a column is mostly absent, or only 0 and 1."""
    cells = [reading(_as_quantity(cell)) for cell in table.sampled(at)]
    present = [cell for cell in cells if not cell.is_zero]
    rows = len(table.sample)
    is_one_hot = rows > 2 and len(present) < rows and all(cell.point == 1 for cell in present)
    return _is_boolean(table, at) or is_one_hot or len(present) * 2 < rows


def _without_totals(table: Table, items: list[int]) -> list[int]:
    """A pivot table ends in a column of totals."""
    if len(items) < 2 or key(table.header[items[-1]]) not in _TOTALS:
        return items
    if all((reading(_as_quantity(cell)).point or 0) in (0, 1) for cell in table.sampled(items[-1])):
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
        and (header or table.sampled(at))
        and not (at == 0 and key(header) in _INDEX_HEADERS[:2])
    ]


def _check_header(table: Table, items: list[int]) -> None:
    if not items:
        raise table.refuse("a matrix needs a column for each item")
    for header, uses in Counter(table.header[at] for at in items).items():
        if not header:
            raise InputError(f"{table.name}: a column of the matrix has values but no item in its header")
        if uses > 1:
            raise InputError(f"{table.name}: the item {quoted(header)} heads {uses} columns of the matrix")
