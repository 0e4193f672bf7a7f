"""The order ≻T: transactions compared item by item from the back, then by length, then by tid."""

from __future__ import annotations

import numpy as np

from coium._numba.jit import kernel, step
from coium._numba.seeking import END_MARK
from coium._numba.spans import span
from coium.arrays import Int32s
from coium.database import Database
from coium.search.preprocessing import ItemOrder, Transactions, revise


def sorted_transactions(db: Database, order: ItemOrder) -> tuple[Transactions, Int32s]:
    """The revised transactions in ascending order, and their offsets followed by the end of the last."""
    # Written out a second time, so that a scan reads memory in order and two copies are never held.
    return revise(db, order, sorted_tids(db, order))[:2]


def sorted_tids(db: Database, order: ItemOrder) -> Int32s:
    """The tids of the transactions that keep an item, in ascending order."""
    (items, _), offsets, tids = revise(db, order, np.arange(len(db), dtype=np.int32))
    rows = np.arange(len(tids), dtype=np.int32)
    _merge_sort(items, offsets[1:] - 2, rows, np.empty_like(rows))
    return tids[rows]


@kernel
def _merge_sort(all_items: Int32s, last_entries: Int32s, unsorted: Int32s, scratch: Int32s) -> None:
    """Sort the row numbers, keeping ties in order."""
    items, lasts, rows, spare = span(all_items), span(last_entries), span(unsorted), span(scratch)
    width = 1
    while width < len(rows):
        for start in range(0, len(rows) - width, 2 * width):
            for left in range(width):
                spare[left] = rows[start + left]
            right, stop = start + width, min(start + 2 * width, len(rows))
            to = start
            for left in range(width):
                while right < stop and _precedes(items, lasts[rows[right]], lasts[spare[left]]):
                    rows[to] = rows[right]
                    to, right = to + 1, right + 1
                rows[to] = spare[left]
                to += 1
        width *= 2


@step
def _precedes(items: Int32s, a: int, b: int) -> bool:
    """Compare the transactions whose last items are at `a` and `b`."""
    while b >= 0 and items[b] != END_MARK:
        if a < 0 or items[a] == END_MARK:
            return True
        if items[a] != items[b]:
            return items[a] < items[b]
        a, b = a - 1, b - 1
    return False
