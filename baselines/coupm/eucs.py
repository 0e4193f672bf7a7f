"""CoUPM's co-occurrence table (EUCS), in compressed rows: a full triangle would take 1 GB on Retail."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from coium._numba.jit import kernel
from coium._numba.seeking import BLOCK, END_MARK
from coium._numba.spans import span
from coium.arrays import Int32s, Int64s
from coium.database import Database
from coium.search.preprocessing import ItemOrder

_NO_PAIR = -1  # as a TWU; a pair that occurs can have a TWU of 0


class Eucs(NamedTuple):
    """Item x's later partners are `partners[starts[x]:starts[x + 1]]`, ascending and closed by END_MARK.

    As printed it holds each pair that occurs, with its TWU. Tuned, it holds only the pairs whose TWU is below
    minUtil, and no TWU, since that is all that the search asks.
    """

    starts: Int64s
    partners: Int32s
    twu: Int64s


class Occurrences(NamedTuple):
    """Where the kept items occur."""

    tids: Int32s  # item x's lie between the head at `bounds[x]` and the foot before `bounds[x + 1]`
    bounds: Int64s
    transaction_utilities: Int64s  # over the kept items


def build_eucs(
    db: Database, order: ItemOrder, occurrences: Occurrences, min_util: int, as_printed: bool
) -> Eucs:
    """The size is not known beforehand, so the arrays grow in place, in steps that keep the peak low."""
    kept = len(order.item_of)
    eucs = Eucs(np.zeros(kept + 1, np.int64), np.empty(0, np.int32), np.empty(0, np.int64))
    sums, done = np.full(len(db.codes), _NO_PAIR, np.int64), 0
    while done < kept:
        size = len(eucs.partners) * 33 // 32 + kept + BLOCK
        eucs.partners.resize(size, refcheck=False)
        eucs.twu.resize(size if as_printed else 0, refcheck=False)
        done = _add_rows((db.offsets, db.items), order.item_of, occurrences, sums, eucs, done, min_util)
    return eucs


@kernel
def _add_rows(
    db: tuple[Int64s, Int32s],
    item_of: Int32s,
    occurrences: Occurrences,
    by_item: Int64s,
    eucs: Eucs,
    x: int,
    min_util: int,
) -> int:
    """Write the rows from item x on while they surely fit, and return the first item that is left."""
    offsets, items, sums, kept = span(db[0]), span(db[1]), span(by_item), span(item_of)
    tids, bounds, transaction_utilities = span(occurrences[0]), span(occurrences[1]), span(occurrences[2])
    starts, partners, twu = span(eucs.starts), span(eucs.partners), span(eucs.twu)
    while x < len(kept) and starts[x] + len(kept) - x + BLOCK <= len(partners):
        for element in range(bounds[x] + 1, bounds[x + 1] - 1):
            tid = tids[element]
            transaction_utility = transaction_utilities[tid]
            for entry in range(offsets[tid], offsets[tid + 1]):
                # Earlier and dropped items are summed too, to save a test. Their sums are never read.
                sums[items[entry]] = max(sums[items[entry]], 0) + transaction_utility
        top = starts[x]
        for y in range(x + 1, len(kept)):
            pair_twu, sums[kept[y]] = sums[kept[y]], _NO_PAIR
            if pair_twu != _NO_PAIR and (len(twu) > 0 or pair_twu < min_util):
                partners[top] = y
                if len(twu) > 0:
                    twu[top] = pair_twu
                top += 1
        partners[top], starts[x + 1] = END_MARK, top + 1
        x += 1
    return x
