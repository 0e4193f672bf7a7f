"""Whether a price is that of a unit or of the line, and what a discount leaves of it."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal

from coium.errors import InputError
from coium.readers.messages import log, quoted, warn
from coium.readers.options import Options
from coium.readers.tables.column import Column, Locator
from coium.readers.tables.labels import as_label
from coium.readers.tables.numbers import EXACT, Field, parse_numbers, reading, rough_value
from coium.readers.tables.roles import Roles
from coium.readers.tables.table import Table

_COMPARED_ROWS = 10_000


def checked_factors(
    table: Table, roles: Roles, codes: Column[str], fields: Mapping[str, Column[Field]], options: Options
) -> list[str]:
    """The roles to multiply: not the quantity, if the price that was picked already includes it."""
    factors = roles.factors
    money = next((role for role in factors if role != "quantity"), None)
    if money is None or "quantity" not in fields:
        return factors
    per_unit, per_line = _votes(codes, fields["quantity"], fields[money])
    header, units = (quoted(table.header[roles.columns[role]]) for role in (money, "quantity"))
    if money == "utility" and per_unit > max(1, 4 * per_line):
        warn(
            f"{table.name}: {header} stays the same for an item whatever its {units}, "
            "so it may be the price of "
            f"one unit; if so, pass --quantity {units} --price {header}"
        )
    elif money == "price" and per_line > per_unit:
        cause = f"{table.name}: {header} rises in step with {units}, so it"
        if options.price is None and per_line > max(1, 4 * per_unit):
            log.warning("%s is read as the line's total (--utility %s)", cause, header)
            return ["price"]
        warn(f"{cause} may be the line's total, multiplied once more; if so, pass only --utility {header}")
    return factors


def _votes(codes: Column[str], quantities: Column[Field], amounts: Column[Field]) -> tuple[int, int]:
    """How often an item has one amount at different quantities, and how often one amount per unit."""
    rows = slice(None, None, len(codes) // _COMPARED_ROWS + 1)
    numbers = (column.take(rows).map(rough_value).tolist() for column in (quantities, amounts))
    same_amount, same_rate = defaultdict(set), defaultdict(set)
    for item, quantity, amount in set(zip(codes.positions[rows].tolist(), *numbers, strict=True)):
        if quantity > 0 and amount > 0:
            same_amount[item, amount].add(quantity)
            if abs((rate := round(amount / quantity, 2)) * quantity - amount) < 0.009:
                same_rate[item, rate].add(quantity)
    per_unit, per_line = (sum(len(own) - 1 for own in found.values()) for found in (same_amount, same_rate))
    return per_unit, per_line


def report_unused_discount(
    table: Table, roles: Roles, at: int, discounts: Column[Field], options: Options
) -> None:
    if not any(abs(rough_value(_without_percent(field))) > 0 for field in discounts.values):
        return
    header = quoted(table.header[at])
    # A utility that was picked beside a price equals quantity times price, so it is not net either.
    if "price" in roles.factors or (
        "utility" in roles.factors and "price" in roles.columns and not options.utility
    ):
        warn(
            f"{table.name}: the discount in {header} is not taken off; "
            "if it is a share or a percentage of the "
            f"line, pass --discount {header}, and if it is money, name a column of net amounts with --utility"
        )
    elif "utility" in roles.factors:
        log.info(
            "%s: the utility is taken to be net of %s; if not, pass --discount %s", table.name, header, header
        )


def _without_percent(field: Field) -> Field:
    return field.strip().strip("%％") or "0" if isinstance(field, str) else field


def paid_shares(header: str, discounts: Column[Field], place: Locator, options: Options) -> Column[Decimal]:
    """What is left of each line. Under a header with % in it, a column that passes 1 holds percentages."""
    fields = discounts.map(_without_percent)
    mark = "," if any(re.fullmatch(r"\d+,\d{1,2}", str(field)) for field in fields.values) else None
    (numbers,) = parse_numbers({"the discount": fields}, place, options.decimal or mark, ".")
    is_marked = [bool(re.search("[%％]", str(field))) for field in discounts.values]
    bare = [number for number, marked in zip(numbers.values, is_marked, strict=True) if not marked]
    all_percent = bool(re.search("%|pct|percent", header, re.I)) and max(bare, default=0) > 1
    shares = Column(
        [
            number.scaleb(-2, EXACT) if marked or all_percent else number
            for number, marked in zip(numbers.values, is_marked, strict=True)
        ],
        discounts.positions,
    )
    is_money = fields.where(lambda field: reading(field).currency)
    if (wrong := shares.where(lambda share: not 0 <= share <= 1) | is_money).any():
        row = int(wrong.argmax())
        raise InputError(
            f"{place(row)}: the discount {quoted(as_label(discounts[row]))} is not a share from 0 to 1; "
            "write % after "
            "a percentage or in the header. For discounts in money, "
            "name a column of net amounts with --utility"
        )
    return shares.map(lambda share: EXACT.subtract(1, share))
