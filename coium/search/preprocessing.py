"""How the paper's three algorithms begin: drop items of low TWU, order the rest, revise the transactions."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from coium._numba.jit import kernel
from coium._numba.seeking import BLOCK, END_MARK
from coium._numba.spans import span, tail
from coium.arrays import Int32s, Int64s
from coium.database import Database
from coium.errors import InputError
from coium.sorting import sort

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


def refuse_losses(db: Database, miner: str) -> None:
    """The upper bounds of these algorithms hold only for utilities of 0 or more."""
    if db.has_losses:
        raise InputError(f"{miner} cannot mine a database with losses (negative utilities); use coium_fast")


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
    """Keep the items whose TWU reaches `min_twu`, by ascending support, then item number.

    `by_twu` takes TWU in place of support, and then Kulc can rise along a branch.
    """
    supports, twu = measure_items(db)
    kept = np.flatnonzero((twu >= min_twu) & (supports > 0))
    item_of = kept[np.argsort((twu if by_twu else supports)[kept], kind="stable")].astype(np.int32)
    position_of = np.full(len(db.codes), DROPPED, np.int32)
    position_of[item_of] = np.arange(len(kept))
    longest = min(int(np.diff(db.offsets).max(initial=0)), len(kept))
    if int(supports[kept].sum()) + 2 * len(db) + BLOCK > END_MARK:
        raise InputError(
            f"this algorithm takes at most {END_MARK - BLOCK:,} entries, less two per transaction"
        )
    return ItemOrder(item_of, position_of, supports[item_of], longest)


def revise(db: Database, order: ItemOrder, tids: Int32s) -> tuple[Transactions, Int32s, Int32s]:
    """`revise_into` new arrays, which are returned first."""
    entries = int(order.supports.sum())
    size = entries + min(len(tids), entries) + BLOCK
    revised = Transactions(np.full(size, END_MARK, np.int32), np.zeros(size, np.int64))
    return revised, *revise_into(revised, db, order, tids, margin=0)


def revise_into(
    revised: Transactions, db: Database, order: ItemOrder, tids: Int32s, margin: int
) -> tuple[Int32s, Int32s]:
    """Write out the transactions `tids` without the dropped items, leaving out any that become empty.

    Each begins with `margin` slots that are left as they are. Returns their offsets, followed by the end
    of the last, and their tids.
    """
    offsets, tids = np.zeros(len(tids) + 1, np.int32), tids.copy()
    count = _revise((db.offsets, db.items, db.utilities), order.position_of, revised, offsets, tids, margin)
    return offsets[: count + 1], tids[:count]


@kernel
def _revise(
    db: tuple[Int64s, Int32s, Int64s],
    position_of: Int32s,
    revised: Transactions,
    offsets: Int32s,
    tids: Int32s,
    margin: int,
) -> int:
    bounds, items, utilities = span(db[0]), span(db[1]), span(db[2])
    count = 0
    for tid in tids:
        offset = offsets[count] + margin
        row_items, row_utilities = tail(span(revised.items), offset), tail(span(revised.utilities), offset)
        keys, length = row_utilities, 0  # sorted where the utilities will go: the position, then the entry
        for entry in range(bounds[tid], bounds[tid + 1]):
            position = span(position_of)[items[entry]]
            if position != DROPPED:
                keys[length] = np.int64(position) << 32 | entry
                length += 1
        if length:
            sort(keys, length)
            for at in range(length):
                row_items[at], row_utilities[at] = keys[at] >> 32, utilities[keys[at] & 0xFFFFFFFF]
            row_items[length] = END_MARK
            offsets[count + 1], tids[count] = offset + length + 1, tid
            count += 1
    return count
