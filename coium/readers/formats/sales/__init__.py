"""Sales tables: a row per order line."""

from __future__ import annotations

import re
from decimal import Decimal
from functools import reduce

import numpy as np

from coium.database import Database
from coium.readers.entries import Entries, assemble, times
from coium.readers.formats.sales import checks
from coium.readers.lookups import unit_profits
from coium.readers.options import Options
from coium.readers.tables.column import Column, Mask
from coium.readers.tables.headers import key
from coium.readers.tables.labels import as_label, commonest_names, warn_of_case, with_names
from coium.readers.tables.numbers import Field, parse_numbers, reading
from coium.readers.tables.roles import choose_columns
from coium.readers.tables.sieve import Sieve
from coium.readers.tables.table import Table, warn_of_split_decimals

_AMOUNTS = ("utility", "quantity", "price")
_CURRENCY_HEADERS = ("currency", "currencycode", "währung", "devise", "moneda")
# Whole labels, and the "1001 Total" of Excel's subtotals.
_TOTAL_ORDER = re.compile(
    r"(.* )?(sub-?|grand)?totals?:?|totals? (for|of) .*|(gesamt|zwischen)?summe:?|gesamt:?", re.I
)
_TOTAL_ITEM = re.compile(r"(sub|grand|order|invoice)[ -]?total:?|total:|(gesamt|zwischen)summe:?", re.I)


def read_sales(table: Table, options: Options) -> Database:
    chosen = choose_columns(table, options)
    # With --utility, a quantity or price column still tells a return from a loss.
    signs = [*table.with_role("quantity"), *table.with_role("price")] if "utility" in chosen else []
    signs = [at for at in signs if at not in chosen.values()]
    is_money = "utility" in chosen or "price" in chosen
    units = [at for at, header in enumerate(table.header) if is_money and key(header) in _CURRENCY_HEADERS]
    columns = list(table.columns([*chosen.values(), *signs, *units]))
    currencies = [columns.pop() for _ in units]
    cells = dict(zip(chosen, columns, strict=False))
    orders, codes = (cells[role].map(as_label).merged() for role in ("transaction", "item"))
    amounts = {role: cells[role] for role in _AMOUNTS if role in cells}

    sieve = Sieve(table.name, len(codes), table.place)
    sieve.drop(orders.where(_is_empty) | codes.where(_is_empty), "with no transaction or item")
    repeats = orders.where(table.header[chosen["transaction"]].__eq__)
    repeats &= codes.where(table.header[chosen["item"]].__eq__)
    sieve.drop(repeats[sieve.rows], "repeating the header")
    totals = orders.where(_TOTAL_ORDER.fullmatch) | codes.where(_TOTAL_ITEM.fullmatch)
    sieve.drop(totals[sieve.rows], "holding totals")
    may_lose = ("utility", "price") if options.losses else ("utility",)
    signed = [column for role, column in amounts.items() if role not in may_lose] + columns[len(chosen) :]
    sieve.drop(_any_negative(signed, len(codes))[sieve.rows], "with a negative quantity or price (returns)")

    kept = {f"the {role}": column.take(sieve.rows) for role, column in amounts.items()}
    factors = parse_numbers(kept, sieve.place, options.decimal, table.usual_mark)
    orders, codes = orders.take(sieve.rows), codes.take(sieve.rows)
    entries = Entries(table.name, len(orders.values), orders.positions, codes, sieve.place)
    if options.profits is not None:
        factors.append(unit_profits(entries, options))
    sieve.report()
    db = assemble(entries, reduce(times, factors or [Column.constant(Decimal(1), len(codes))]), options)

    warn_of_case(table.name, db.codes)
    warn_of_case(table.name, orders.values, "transactions")
    headers = {role: table.header[at] for role, at in chosen.items()}
    for role in amounts:
        warn_of_split_decimals(table, chosen[role])
    checks.warn_of_missing_orders(entries, orders)
    checks.warn_of_labels(entries, orders, "transaction")
    checks.warn_of_labels(entries, codes, "item")
    checks.warn_of_swallowed_rows(entries, len(table.header))
    checks.warn_of_total_item(entries)
    checks.warn_of_single_rows(entries, headers["transaction"])
    if "utility" in chosen:
        checks.warn_of_order_totals(entries, factors[0], headers["utility"])
    for column in currencies:
        checks.warn_of_currencies(entries, column.take(sieve.rows).map(as_label))
    if options.item is None and len(table.header) > len(chosen):
        checks.warn_of_line_numbers(entries, headers["item"])
    if "names" in cells:
        return with_names(db, commonest_names(codes, cells["names"].take(sieve.rows).map(as_label)))
    return db


def _is_empty(label: str) -> bool:
    return not label


def _any_negative(columns: list[Column[Field]], rows: int) -> Mask:
    """A sign does not depend on the decimal mark, so returns can go before anything else in them is read."""
    negative = np.zeros(rows, bool)
    for column in columns:
        negative |= column.where(lambda cell: reading(cell).is_negative)
    return negative
