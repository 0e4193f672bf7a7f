"""How the paper's three algorithms begin: drop items of low TWU, order the rest, revise the transactions."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from coium._numba.jit import kernel, step
from coium._numba.seeking import BLOCK, END_MARK
from coium._numba.spans import span, tail
from coium.arrays import Int32s, Int64s
from coium.database import Database
from coium.errors import InputError

DROPPED = -1


class ItemOrder(NamedTuple):
    """The total order ≺. A search knows each item that it keeps by its position in this order."""

    item_of: Int32s  # the database's item at each position
    position_of: Int32s  # the reverse, or DROPPED
    supports: Int64s  # by position
    longest: int  # no itemset that occurs has more items


class Transactions(NamedTuple):
    """Transactions end to end, each in the order ≺ and closed by END_MARK with a utility of 0."""

    items: Int32s
    utilities: Int64s


def measure_items(db: Database) -> tuple[Int64s, Int64s]:
    """The support and TWU of each of the database's items."""
    supports, twu = np.zeros(len(db.codes), np.int64), np.zeros(len(db.codes), np.int64)
    _measure_items((db.offsets, db.items, db.utilities), supports, twu)
    return supports, twu


@kernel
def _measure_items(db: tuple[Int64s, Int32s, Int64s], supports: Int64s, twu: Int64s) -> None:
    offsets, items, utilities = span(db[0]), span(db[1]), span(db[2])
    for tid in range(len(offsets) - 1):
        entries = range(offsets[tid], offsets[tid + 1])
        transaction_utility = 0
        for entry in entries:
            transaction_utility += utilities[entry]
        for entry in entries:
            span(supports)[items[entry]] += 1
            span(twu)[items[entry]] += transaction_utility


def order_items(db: Database, min_twu: int, *, by_twu: bool = False) -> ItemOrder:
    """Keep the items whose TWU reaches `min_twu`, by ascending support, then TWU, then item number.

    `by_twu` leaves support out of the order, and then Kulc can rise along a branch.
    """
    supports, twu = measure_items(db)
    kept = np.flatnonzero((twu >= min_twu) & (supports > 0))
    item_of = kept[np.lexsort([twu[kept]] if by_twu else [twu[kept], supports[kept]])].astype(np.int32)
    position_of = np.full(len(db.codes), DROPPED, np.int32)
    position_of[item_of] = np.arange(len(kept))
    longest = min(int(np.diff(db.offsets).max(initial=0)), len(kept))
    if int(supports[kept].sum()) + len(db) + BLOCK > END_MARK:
        raise InputError(
            f"this algorithm takes at most {END_MARK - BLOCK:,} entries and transactions together"
        )
    return ItemOrder(item_of, position_of, supports[item_of], longest)


def revise(db: Database, order: ItemOrder, tids: Int32s) -> tuple[Transactions, Int32s, Int32s]:
    """Write out the transactions `tids` without the dropped items, leaving out any that become empty.

    Also returns the offset and the tid of each that was written.
    """
    entries = int(order.supports.sum())
    size = entries + min(len(tids), entries) + BLOCK
    revised = Transactions(np.full(size, END_MARK, np.int32), np.zeros(size, np.int64))
    offsets, tids = np.empty(len(tids), np.int32), tids.copy()
    count = _revise((db.offsets, db.items, db.utilities), order.position_of, revised, offsets, tids)
    return revised, offsets[:count], tids[:count]


@kernel
def _revise(
    db: tuple[Int64s, Int32s, Int64s],
    position_of: Int32s,
    revised: Transactions,
    offsets: Int32s,
    tids: Int32s,
) -> int:
    bounds, items, utilities = span(db[0]), span(db[1]), span(db[2])
    count = offset = 0
    for tid in tids:
        row = Transactions(tail(span(revised.items), offset), tail(span(revised.utilities), offset))
        length = 0
        for entry in range(bounds[tid], bounds[tid + 1]):
            position = span(position_of)[items[entry]]
            if position != DROPPED:
                row.items[length], row.utilities[length] = position, utilities[entry]
                length += 1
        if length:
            _sort_items(row, length)
            offsets[count], tids[count] = offset, tid
            count, offset = count + 1, offset + length + 1
    return count


@step
def _sort_items(row: Transactions, length: int) -> None:
    items, utilities = row
    gap = length
    while gap > 1:  # Shell's sort
        gap = gap // 5 | 1
        for last in range(gap, length):
            item, utility, at = items[last], utilities[last], last
            while at >= gap and items[at - gap] > item:
                items[at], utilities[at] = items[at - gap], utilities[at - gap]
                at -= gap
            items[at], utilities[at] = item, utility
