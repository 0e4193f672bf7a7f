"""From a database to the frame of the empty itemset."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from coium.arrays import Floats, Int32s, Int64s
from coium.database import Database
from coium.engine.jit import kernel
from coium.engine.spans import span
from coium.fast import wide
from coium.fast.frame import ITEM, KEY, PREFIX, ROWS, SIZE, WEIGHT, cell, start_frame, table_end
from coium.fast.sorting import sort
from coium.fast.state import Rules

_SUPPORT, _TWU, _UTILITY = range(3)


class ItemTotals(NamedTuple):
    """By the database's item number."""

    supports: Int64s
    twu: Int64s
    utilities: Int64s


class Root(NamedTuple):
    """The search numbers the items that it keeps by their column here."""

    frame: Int64s
    item_of: Int32s
    supports: Int64s
    inverses: Floats  # 1 / support
    rows: int
    longest: int


def item_totals(db: Database) -> ItemTotals:
    totals = np.zeros((len(db.codes), 4), np.int64)
    _add_up((db.offsets, db.items, db.utilities), totals)
    return ItemTotals(*totals.T[:3])


@kernel
def _add_up(db: tuple[Int64s, Int32s, Int64s], by_item: Int64s) -> None:
    offsets, items, utilities, totals = span(db[0]), span(db[1]), span(db[2]), span(by_item)
    for row in range(len(offsets) - 1):
        transaction_utility = 0
        for entry in range(offsets[row], offsets[row + 1]):
            transaction_utility += utilities[entry]
        for entry in range(offsets[row], offsets[row + 1]):
            totals[items[entry], _SUPPORT] += 1
            totals[items[entry], _TWU] += transaction_utility
            totals[items[entry], _UTILITY] += utilities[entry]


def build_root(db: Database, totals: ItemTotals, rules: Rules) -> Root:
    kept = np.flatnonzero((totals.twu >= rules.min_util) & (totals.supports > 0))
    item_of = kept[np.lexsort((totals.twu[kept], totals.supports[kept]))[::-1]].astype(np.int32)
    column_of = np.full(len(db.codes), -1, np.int32)
    column_of[item_of] = np.arange(len(kept))
    supports = totals.supports[item_of]
    entries = int(supports.sum())
    rows = min(len(db), entries)
    longest = min(int(np.diff(db.offsets).max(initial=0)), len(kept))

    frame = np.empty(table_end(len(kept)) + wide.cells_needed(rows, entries), np.int64)
    start_frame(frame, len(kept), 0)
    frame[cell(np.arange(len(kept))) + ITEM] = np.arange(len(kept))  # type: ignore[arg-type]
    bins, keys = np.zeros((len(kept), 4), np.int64), np.empty(longest + 1, np.int64)
    _write_rows((db.offsets, db.items, db.utilities), column_of, frame, (rows, entries), bins, keys, rules)
    return Root(frame, item_of, supports, 1 / supports, int(frame[ROWS]), longest)


@kernel
def _write_rows(
    db: tuple[Int64s, Int32s, Int64s],
    columns: Int32s,
    cells: Int64s,
    extent: tuple[int, int],
    bins: Int64s,
    sort_space: Int64s,
    rules: Rules,
) -> None:
    offsets, items, utilities = span(db[0]), span(db[1]), span(db[2])
    column_of, frame, keys = span(columns), span(cells), span(sort_space)
    rows, entries = extent
    slots = wide.empty_slots(frame, rows, entries)
    for row in range(len(offsets) - 1):
        length = 0
        for entry in range(offsets[row], offsets[row + 1]):
            keys[length] = np.int64(column_of[items[entry]]) << 32 | entry
            length += keys[length] >= 0
        if length < rules.min_length:
            continue
        sort(keys, length)
        target, total = frame[SIZE], 0
        frame[target + KEY], frame[target + WEIGHT], frame[target + PREFIX] = length, 1, 0
        for position in range(length):
            total += utilities[keys[position] & 0xFFFFFFFF]
            frame[target + wide.ENTRIES + 2 * position] = keys[position] >> 32
            frame[target + wide.ENTRIES + 2 * position + 1] = total
        wide.keep_row(frame, slots, rules.merge_rows)
    wide.deliver(frame, span(bins), rules.min_util)
