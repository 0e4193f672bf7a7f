"""Sales tables: a row per order line."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import reduce

import numpy as np

from coium.errors import InputError
from coium.readers.entries import Entries
from coium.readers.formats.sales import checks, prices, returns
from coium.readers.messages import quoted, warn
from coium.readers.options import Options
from coium.readers.tables.column import Column, Locator, combined, each_of, number
from coium.readers.tables.headers import key, role_of
from coium.readers.tables.labels import MISSING_SIGNS, as_label, commonest_names
from coium.readers.tables.lists import exploded
from coium.readers.tables.numbers import Field, is_negative, parse_numbers, times
from coium.readers.tables.roles import AMOUNTS, Roles, choose_roles
from coium.readers.tables.sheet import Sheet
from coium.readers.tables.sieve import Sieve
from coium.readers.tables.table import Table, joined

# Whole labels, and the "1001 Total" of Excel's subtotals.
_TOTAL_ORDER = re.compile(
    r"(.* )?(sub-?|grand)?totals?:?|totals? (for|of) .*|(gesamt|zwischen)?summe:?|gesamt:?", re.I
)
_TOTAL_ITEM = re.compile(r"(sub|grand|order|invoice)[ -]?total:?|total:|(gesamt|zwischen)summe:?", re.I)


def recognises(sheet: Sheet, options: Options) -> bool:
    return bool(options.headers) or sheet.is_table


def read(sheets: Sequence[Sheet], options: Options) -> Entries:
    tables = [sheet.checked_table(options.headers) for sheet in sheets]
    table = joined(tables)
    roles = choose_roles(table, options)
    lines = _Lines(table, roles, options)
    lines.drop_other_rows()
    amounts = lines.amounts()
    lines.sieve.report()

    fields, keys = lines.fields, lines.keys
    orders, codes = combined(keys), lines.codes
    names = commonest_names(codes, fields["names"].map(as_label)) if "names" in fields else {}
    place = lines.sieve.place
    entries = Entries(
        table.name, len(orders.values), orders.positions, codes, amounts, place, names, "names" in fields
    )
    for part in tables:
        checks.check_table(part, [table.header[roles.columns[role]] for role in roles.factors], options)
    checks.check_entries(entries, table, roles, keys, fields)
    return entries


class _Lines:
    """The columns in use, as rows are dropped from them. Order keys and item codes are labels."""

    def __init__(self, table: Table, roles: Roles, options: Options) -> None:
        self.table, self.roles, self.options = table, roles, options
        unused = [] if options.discount else table.with_role("discount")
        wanted = {
            **roles.columns,
            **{f"unused {at}": at for at in unused if at not in roles.columns.values()},
        }
        columns, place = table.columns([*roles.keys, *wanted.values()])
        self.fields = dict(zip(wanted, columns[len(roles.keys) :], strict=True))
        self.codes = self.fields.pop("item").map(as_label).merged()
        self.keys = [column.map(as_label).merged() for column in columns[: len(roles.keys)]]
        self.keys = self.keys or [number(np.arange(len(self.codes))).map(str)]
        for at in unused:
            if f"unused {at}" in self.fields:
                prices.report_unused_discount(table, roles, at, self.fields.pop(f"unused {at}"), options)
        if roles.has_lists:
            place = self._explode(place)
        self.sieve = Sieve(table.name, len(self.codes), place)
        self._held = self.sieve.kept.copy()

    def _explode(self, place: Locator) -> Locator:
        """Give each item of a list a row. Amounts must be lists of the same length."""
        separator = self.options.item_separator
        widths, self.codes = exploded(self.codes, separator)
        rows = np.repeat(np.arange(len(widths)), widths)
        self.keys = [column.take(rows) for column in self.keys]
        for role, column in self.fields.items():
            if role not in (*AMOUNTS, "names"):
                self.fields[role] = column.take(rows)
                continue
            own_widths, self.fields[role] = exploded(column.map(as_label), separator)
            if len(unequal := np.flatnonzero(own_widths != widths)):
                raise InputError(
                    f"{place(unequal[0])}: {quoted(column[unequal[0]])} does not list a value for each of "
                    f"{widths[unequal[0]]} items; leave out --{role}, or give each item a row"
                )
        return lambda entry: place(rows[entry])

    def _narrow(self) -> None:
        """Take what the sieve has dropped out of the columns."""
        if not (kept := self.sieve.kept[self._held]).all():
            columns = [self.codes, *self.keys, *self.fields.values()]
            narrowed = each_of(lambda column: column.take(kept), columns, len(kept))
            self.codes, self.keys = next(narrowed), [next(narrowed) for _ in self.keys]
            self.fields = dict(zip(self.fields, narrowed, strict=True))
            self._held = self.sieve.kept.copy()

    def drop_other_rows(self) -> None:
        """Drop the rows that are no order lines."""
        sieve, codes, orders = self.sieve, self.codes, self.keys[0]
        labelled = [*self.keys, codes]
        sieve.drop(
            reduce(np.logical_or, (column.among({""}) for column in labelled)), "with no transaction or item"
        )
        for column in labelled:
            for sign in sorted(MISSING_SIGNS.intersection(column.values)):
                sieve.drop(column.among({sign}), f"with {sign} as the transaction or item")
        if self.roles.keys:
            self._drop_headers()
        is_total = orders.among(
            {
                order
                for order in orders.values
                if not order[-1:].isdigit() or " " in order
                if _TOTAL_ORDER.fullmatch(order)
            }
        )
        sieve.drop(is_total | codes.where(_TOTAL_ITEM.fullmatch), "holding totals")

    def _drop_headers(self) -> None:
        """A header that comes again is harmless. Another header means that the columns may have changed."""
        header, orders = self.table.header, self.keys[0]
        own = key(header[self.roles.keys[0]]), key(header[self.roles.columns["item"]])
        known = set(map(key, header))

        def is_header(label: str) -> bool:
            return label == header[self.roles.columns["item"]] or (
                not any(map(str.isdigit, label)) and (key(label) in known or role_of(label) is not None)
            )

        repeats = np.zeros(len(orders), bool)
        for row in np.flatnonzero(self.codes.where(is_header) & self.sieve.kept).tolist():
            repeats[row] = (key(orders[row]), key(self.codes[row])) == own
            if not repeats[row] and len(orders[row]) > 2 and is_header(orders[row]):
                raise InputError(
                    f"{self.sieve.place(int(self.sieve.kept[:row].sum()))}: another header, with "
                    f"{quoted(orders[row])} and {quoted(self.codes[row])}; "
                    "save its rows as a file of their own, "
                    "with the same names for the columns, and give both files"
                )
        self.sieve.drop(repeats, "repeating the header")

    def amounts(self) -> Column[Decimal]:
        """The worth of each line that is left once returns are settled."""
        options, factors = self.options, self.roles.factors
        # Beside a utility, a quantity or a price still tells a return from a loss.
        signed = [role for role in ("quantity", "price") if role in self.fields]
        signed = [role for role in signed if role in factors or "utility" in factors or options.returns]
        if options.losses and "price" in signed:
            signed.remove("price")
        is_return = np.zeros(len(self.codes), bool)
        for role in signed:
            is_return |= self.fields[role].where(is_negative)
            if not options.returns:
                hint = "see --returns" if role == "quantity" else "--losses keeps them"
                self.sieve.drop(is_return, f"with a negative {role} (returns; {hint})")
        if options.customer is not None and not options.returns:
            warn(f"{self.table.name}: --customer has no effect without --returns net")
        is_return = is_return[self.sieve.kept]
        self._narrow()

        needed = [role for role in AMOUNTS if role in factors or (options.returns and role in self.fields)]
        numbers = self._numbers(needed)
        factors = prices.checked_factors(self.table, self.roles, self.codes, self.fields, options)
        amounts = reduce(
            times, [numbers[role] for role in factors] or [Column.constant(Decimal(1), len(self.codes))]
        )
        if "discount" in self.fields:
            header = self.table.header[self.roles.columns["discount"]]
            amounts = times(
                amounts, prices.paid_shares(header, self.fields["discount"], self.sieve.place, options)
            )
        if not options.returns:
            return amounts
        if not signed:
            raise self.table.refuse(
                "--returns net needs the number of units in each row", "Name it with --quantity COL."
            )
        if "price" in factors and "quantity" in numbers and "quantity" not in factors:
            numbers["utility"] = numbers.pop("price")
        customers = self.fields["customer"].map(as_label).merged() if "customer" in self.fields else None
        netted = returns.net(combined(self.keys), self.codes, customers, numbers, amounts, is_return)
        for rows, reason in netted.dropped:
            unwanted = np.zeros(len(self._held), bool)
            unwanted[np.flatnonzero(self._held)[rows]] = True
            self.sieve.drop(unwanted, reason)
        amounts = netted.amounts.take(self.sieve.kept[self._held])
        self._narrow()
        return amounts

    def _numbers(self, roles: list[str]) -> dict[str, Column[Decimal]]:
        columns: dict[str, Column[Field]] = {f"the {role}": self.fields[role] for role in roles}
        parsed = parse_numbers(columns, self.sieve.place, self.options.decimal, self.table.usual_mark)
        return dict(zip(roles, parsed, strict=True))
