"""Warn of sales tables that read without fault but probably do not mean what was read."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

import numpy as np

from coium.readers.entries import Entries
from coium.readers.limits import SAMPLE_ROWS
from coium.readers.messages import listed, quoted, warn
from coium.readers.options import Options
from coium.readers.tables.column import Column
from coium.readers.tables.labels import as_label, warn_of_missing_values, warn_of_near_duplicates
from coium.readers.tables.lists import likely_separator
from coium.readers.tables.numbers import Field, is_number
from coium.readers.tables.roles import Roles
from coium.readers.tables.table import Table

_SHORTENED = re.compile(r"\d[.,]\d+E\+\d\d")
_MANY_ORDERS = 20


def check_table(table: Table, amount_headers: Sequence[str], options: Options) -> None:
    for header in amount_headers:
        table.warn_of_split_decimals(table.called(header)[0])
    # In a file with no header, the fields of the first row pass for names of columns.
    if table.header == list(map(str, range(len(table.header)))):  # as pandas writes unnamed columns
        return
    columns = [at for name in options.headers for at in table.called(name)]
    rows = zip(*(table.content(at).labels for at in columns), strict=True)
    recurring = [[label == table.header[at] for at, label in zip(columns, row, strict=True)] for row in rows]
    recurs = any(any(row) and not all(row) for row in recurring) and not any(table.roles)
    if recurs or any(is_number(table.header[at]) for at in columns):
        _warn_of_missing_header(table)


def _warn_of_missing_header(table: Table) -> None:
    warn(
        f"{table.name}: the row {listed(table.header, 5)} is read as the header, but looks like data; "
        "if so, add a header line above it"
    )


def check_entries(
    entries: Entries, table: Table, roles: Roles, keys: list[Column[str]], fields: Mapping[str, Column[Field]]
) -> None:
    for orders in keys if roles.keys else ():
        warn_of_near_duplicates(entries.name, orders.values, "transaction")
        warn_of_missing_values(orders, entries.place, "transaction")
        _warn_of_damaged_ids(entries, orders, "transaction")
    _warn_of_damaged_ids(entries, entries.codes, "item")
    header = table.header[roles.columns["item"]]
    if roles.has_lists and not set(re.split(r"\s*[^\w ]\s*", header)).isdisjoint(entries.codes.values):
        _warn_of_missing_header(table)
    _warn_of_odd_items(entries, len(table.header))
    _warn_of_lists(entries, bool(roles.keys))
    if "utility" in roles.factors:
        _warn_of_order_totals(entries, fields["utility"], table.header[roles.columns["utility"]])
    if "currency" in fields and {"utility", "price"} & set(roles.factors):
        found = sorted({as_label(currency).upper() for currency in fields["currency"].values} - {""})
        if len(found) > 1:
            warn(
                f"{entries.name}: amounts in {listed(found, 5)} are added as they are; "
                "convert them to one currency"
            )


def _warn_of_damaged_ids(entries: Entries, labels: Column[str], noun: str) -> None:
    """Labels stay text, even those that another program has plainly damaged on the way."""
    suspects = [label for label in labels.values if "." in label or "," in label]
    known = set(labels.values) if suspects else set()
    for damaged, cause in (
        (
            set(filter(_SHORTENED.fullmatch, suspects)),
            "looks like a long number that a spreadsheet cut short; export it as text",
        ),
        (
            {label for label in suspects if label.endswith(".0") and label[:-2] in known},
            "also occurs without .0, as another",
        ),
    ):
        if damaged:
            row = int(labels.among(damaged).argmax())
            warn(f"{entries.place(row)}: the {noun} {quoted(labels[row])} {cause}")


def _warn_of_odd_items(entries: Entries, width: int) -> None:
    codes = entries.codes
    # Two stray quotes, such as inch marks, make valid CSV in which one field holds the rows between them.
    if (
        row := codes.first(lambda code: "\n" in code and max(map(code.count, ",;\t|")) >= width - 1)
    ) is not None:
        warn(f"{entries.place(row)}: the item {quoted(codes[row])} spans lines; check its quotes")
    # Total is also a brand, so its rows cannot be dropped on sight.
    if (row := codes.first(lambda code: code.casefold() in ("total", "totals"))) is not None:
        warn(
            f"{entries.place(row)}: {quoted(codes[row])} is read as an item; "
            "if its rows add up other rows, remove them"
        )


def _warn_of_lists(entries: Entries, has_keys: bool) -> None:
    are_single = entries.count == len(entries.codes) > 1
    separator = likely_separator(entries.codes.values[:SAMPLE_ROWS], is_expected=are_single)
    if separator and (row := entries.codes.first(lambda code: separator in code)) is not None:
        warn(
            f"{entries.place(row)}: {quoted(entries.codes[row])} is read as one item, but looks like a list; "
            f"to split it, pass --item-separator {separator!r}"
        )
    elif are_single and entries.count >= _MANY_ORDERS:
        advice = "check --transaction" if has_keys else "check --item-separator"
        warn(f"{entries.name}: each transaction has one item, so no items occur together; {advice}")


def _warn_of_order_totals(entries: Entries, utilities: Column[Field], header: str) -> None:
    """An export that joins orders to their lines repeats the order's total on every line."""
    amounts = utilities.positions
    of_order = np.zeros(entries.count, np.int32)
    of_order[entries.transactions] = amounts
    if (of_order[entries.transactions] != amounts).any():
        return
    if len(set(of_order[np.bincount(entries.transactions) > 1].tolist())) > 1:
        warn(
            f"{entries.name}: {quoted(header)} is the same on all rows of a transaction, so it may be the "
            "order's total, counted once for each row; if so, pass another --utility, "
            "or --quantity with --price"
        )
