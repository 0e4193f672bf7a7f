"""`--returns net`: let each return cancel the sales that it undoes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from decimal import Context, Decimal, localcontext
from typing import Any, NamedTuple

import numpy as np

from coium.readers.tables.column import Column, Mask
from coium.readers.tables.numbers import EXACT

_ROUNDED = Context(prec=40)  # a third of a line has no exact worth; this is more than a utility keeps


class Netted(NamedTuple):
    amounts: Column[Decimal]  # of all rows, lowered for sales that were returned in part
    dropped: list[tuple[list[int], str]]  # rows, and why


def net(
    orders: Column[Any],
    codes: Column[str],
    customers: Column[str] | None,
    numbers: Mapping[str, Column[Decimal]],
    amounts: Column[Decimal],
    is_return: Mask,
) -> Netted:
    """A return takes its units from the latest earlier sales of its item that still have some.

    Those in its own order come first, and then those to its customer at its price.
    """
    is_involved = _shares_key_with_return(orders, codes, is_return)
    if customers is not None:
        is_involved |= _shares_key_with_return(customers, codes, is_return) & customers.where(bool)
    rows = np.flatnonzero(is_involved)
    own = {role: column.take(rows).map(Decimal.copy_abs).tolist() for role, column in numbers.items()}
    bought = dict(zip(rows.tolist(), own.get("quantity", [Decimal(1)] * len(rows)), strict=True))
    buyers = [""] * len(rows) if customers is None else customers.take(rows).tolist()
    lines = zip(bought, orders.positions[rows].tolist(), codes.positions[rows].tolist(), buyers, strict=True)

    left = dict(bought)
    earlier: dict[tuple[Any, ...], list[int]] = defaultdict(list)
    with localcontext(EXACT):
        for at, (row, order, item, buyer) in enumerate(lines):
            groups = [earlier[order, item]]
            if buyer:
                rate = own["utility"][at] / bought[row] if "utility" in own and bought[row] else None
                groups.append(earlier[buyer, item, own["price"][at] if "price" in own else rate])
            for sales in groups:
                if not is_return[row]:
                    sales.append(row)
                while is_return[row] and left[row] and sales:
                    units = min(left[row], left[sales[-1]])
                    left[row] -= units
                    left[sales[-1]] -= units
                    if not left[sales[-1]]:
                        sales.pop()
        reduced = [row for row in left if left[row] != bought[row] and not is_return[row]]
        in_part = [row for row in reduced if left[row]]
        rests = [_ROUNDED.divide(amounts[row] * left[row], bought[row]) for row in in_part]
    positions = amounts.positions.copy()
    positions[in_part] = len(amounts.values) + np.arange(len(in_part))
    returned = np.flatnonzero(is_return).tolist()
    how = "" if customers is not None else " in their order; --customer looks in others"
    return Netted(
        Column([*amounts.values, *rests], positions),
        [
            ([row for row in returned if not left[row]], "returning earlier sales"),
            ([row for row in reduced if not left[row]], "returned whole"),
            (returned, f"unmatched returns (too few units were sold before{how})"),
        ],
    )


def _shares_key_with_return(owners: Column[Any], codes: Column[str], is_return: Mask) -> Mask:
    keys = owners.positions * np.int64(len(codes.values)) + codes.positions
    returned = np.append(np.sort(keys[is_return]), -1)
    return returned[np.searchsorted(returned[:-1], keys)] == keys
