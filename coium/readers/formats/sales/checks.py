"""Warn of sales tables that read without fault but probably do not mean what was read."""

from __future__ import annotations

import re
from decimal import Decimal

import numpy as np

from coium.readers.entries import Entries
from coium.readers.messages import listed, quoted, warn
from coium.readers.options import Options
from coium.readers.tables.column import Column
from coium.readers.tables.headers import role_of
from coium.readers.tables.labels import as_label
from coium.readers.tables.numbers import is_number
from coium.readers.tables.table import Table

_MISSING = re.compile(r"null|nan|#n/a|#ref!|#value!|\\N|<NA>|\(blank\)", re.IGNORECASE)
_SHORTENED = re.compile(r"\d[.,]\d+E\+\d\d")
_MANY_ORDERS = 20


def warn_of_missing_header(table: Table, options: Options) -> None:
    """In a file with no header, the cells of the first row pass for names of columns."""
    if table.header == list(map(str, range(len(table.header)))):  # as pandas writes unnamed columns
        return
    columns = [table.find(role, name) for role, name in options.columns.items()]
    recurring = [
        [at < len(row) and as_label(row[at]) == table.header[at] for at in columns] for row in table.sample
    ]
    recurs = any(any(row) and not all(row) for row in recurring) and not any(map(role_of, table.header))
    if recurs or any(is_number(table.header[at]) for at in columns):
        warn(
            f"{table.name}: the row {listed(table.header, 5)} is read as the header, but looks like data; "
            "if so, add a header line above it"
        )


def warn_of_missing_orders(entries: Entries, orders: Column[str]) -> None:
    if (row := orders.first(_MISSING.fullmatch)) is not None:
        warn(
            f"{entries.place(row)}: all rows with {quoted(orders[row])} are read as one transaction; "
            "if it stands for a missing value, empty those cells"
        )


def warn_of_labels(entries: Entries, labels: Column[str], noun: str) -> None:
    """Labels stay text, even those that another program has plainly damaged on the way."""
    known = set(labels.values)
    for test, doubt in (
        (_SHORTENED.fullmatch, "looks like a long number that a spreadsheet cut short; export it as text"),
        (
            lambda label: label.endswith(".0") and label[:-2] in known,
            "also occurs without .0, as another",
        ),
    ):
        if (row := labels.first(test)) is not None:
            warn(f"{entries.place(row)}: the {noun} {quoted(labels[row])} {doubt}")


def warn_of_swallowed_rows(entries: Entries, width: int) -> None:
    """Two stray quotes, such as inch marks, make valid CSV in which one cell holds the rows between them."""
    row = entries.codes.first(lambda code: "\n" in code and max(map(code.count, ",;\t|")) >= width - 1)
    if row is not None:
        warn(f"{entries.place(row)}: the item {quoted(entries.codes[row])} spans lines; check its quotes")


def warn_of_total_item(entries: Entries) -> None:
    """Total is also a brand, so its rows cannot be dropped on sight."""
    if (row := entries.codes.first(lambda code: code.casefold() in ("total", "totals"))) is not None:
        warn(
            f"{entries.place(row)}: {quoted(entries.codes[row])} is read as an item; "
            "if its rows add up other rows, remove them"
        )


def warn_of_single_rows(entries: Entries, header: str) -> None:
    if entries.count != len(entries.codes) or entries.count < 2:
        return
    lists = entries.codes.where(re.compile(r"\w[,;|] ?\w").search)
    if lists.sum() * 2 > entries.count > 2 and len(entries.codes.take(lists).values) > 1:
        row = int(lists.argmax())
        warn(
            f"{entries.place(row)}: {quoted(entries.codes[row])} is read as one item, and each transaction "
            "has one row; give each item a row, or save only the lists, unquoted, as plain baskets"
        )
    elif entries.count >= _MANY_ORDERS:
        warn(
            f"{entries.name}: no two rows have the same {quoted(header)}, so no items occur together; "
            "check --transaction"
        )


def warn_of_order_totals(entries: Entries, utilities: Column[Decimal], header: str) -> None:
    """An export that joins orders to their lines repeats the order's total on every line."""
    amounts = utilities.merged().positions
    of_order = np.zeros(entries.count, np.int64)
    of_order[entries.transactions] = amounts
    if (of_order[entries.transactions] != amounts).any():
        return
    if len(np.unique(of_order[np.bincount(entries.transactions) > 1])) > 1:
        warn(
            f"{entries.name}: {quoted(header)} is the same on all rows of a transaction, so it may be the "
            "order's total, counted once for each row; "
            "if so, pass another --utility, or --quantity with --price"
        )


def warn_of_currencies(entries: Entries, currencies: Column[str]) -> None:
    if len(found := sorted({currency.upper() for currency in currencies.values} - {""})) > 1:
        warn(
            f"{entries.name}: amounts in {listed(found, 5)} are added as they are; "
            "convert them to one currency"
        )


def warn_of_line_numbers(entries: Entries, header: str) -> None:
    """ERP systems call the position in an order its item, and count 1, 2, 3 or 10, 20, 30."""
    codes = entries.codes
    if entries.count < 3 or not all(code.isdecimal() and len(code) < 10 for code in codes.values):
        return
    numbers = np.array(list(map(int, codes.values)))[codes.positions]
    sizes = np.bincount(entries.transactions)
    highest = np.zeros(entries.count, np.int64)
    np.maximum.at(highest, entries.transactions, numbers)
    step = numbers.min()
    if step in (1, 10) and sizes.max() > 1 and (highest == sizes * step).mean() >= 0.8:
        warn(
            f"{entries.name}: {quoted(header)} seems to number the lines of each transaction; "
            "name the column of products with --item"
        )
