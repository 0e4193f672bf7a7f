"""Frames of any width: a row lists its (column, running total) pairs, and a column lists its occurrences."""

from __future__ import annotations

import numpy as np

from coium._numba.jit import outlined_step, step
from coium._numba.spans import tail
from coium._numba.vectors import as_lanes, load, spread, store
from coium.arrays import Int64s
from coium.fast.frame import (
    COLUMNS,
    FIFTH,
    FIRST_ROW,
    KEY,
    PREFIX,
    ROWS,
    SIXTH,
    SIZE,
    SUBTREE,
    SUPPORT,
    UTILITY,
    WEIGHT,
    cell,
)

ENTRIES = 3  # where the pairs start in a row

# In the table: the cells that hold a column's occurrences. Only columns worth visiting have any.
FIRST_OCCURRENCE, END_OCCURRENCE = FIFTH, SIXTH

# An occurrence is the start of a row and, in its low bits, the number of pairs before the column's own.
POSITION_BITS = 28
POSITION_MASK = (1 << POSITION_BITS) - 1

# A slot of the hash table is the start of a row and some bits of its hash, which spare most looks at the row.
_TAG_BITS = 16
_TAG_MASK = (1 << _TAG_BITS) - 1

_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)


@step
def cells_needed(rows: int, entries: int) -> int:
    """The room for the rows, and for their occurrences or until then the hash table that merges them."""
    return ENTRIES * rows + 3 * entries + 1


@step
def empty_slots(frame: Int64s, rows: int, entries: int) -> Int64s:
    """A hash table beyond the place of the rows: its number of slots, and then the slots."""
    slots = tail(frame, frame[FIRST_ROW] + ENTRIES * rows + 2 * entries)
    for slot in range(rows + 1):
        slots[slot] = 0
    slots[0] = rows
    return slots


@step
def keep_row(frame: Int64s, slots: Int64s, merge: bool) -> None:
    """Take in the row just written past the end of `frame`, adding it to an equal row if one is found."""
    new = frame[SIZE]
    size = ENTRIES + 2 * frame[new + KEY]
    if merge:
        scrambled = np.uint64(0)
        for at in range(ENTRIES, size, 2):
            scrambled = (scrambled + np.uint64(frame[new + at] + 1)) * _SCRAMBLE
        slot = 1 + (np.int64(scrambled >> np.uint64(32)) * slots[0] >> 32)
        tag = np.int64(scrambled >> np.uint64(16)) & _TAG_MASK
        old = slots[slot] >> _TAG_BITS
        if slots[slot] & _TAG_MASK == tag and old and _have_same_columns(frame, old, new):
            frame[old + WEIGHT] += frame[new + WEIGHT]
            for at in range(PREFIX, size, 2):  # the prefix, then each running total
                frame[old + at] += frame[new + at]
            return
        slots[slot] = new << _TAG_BITS | tag
    frame[ROWS] += 1
    frame[SIZE] += size


@step
def _have_same_columns(frame: Int64s, a: int, b: int) -> bool:
    if frame[a + KEY] != frame[b + KEY]:
        return False
    at, end = ENTRIES, ENTRIES + 2 * frame[a + KEY]
    while at < end and frame[a + at] == frame[b + at]:
        at += 2
    return at == end


@outlined_step
def deliver(frame: Int64s, bins: Int64s, min_util: int) -> None:
    """Occurrence delivery: give every child at once its support, utility, su and rows."""
    support, utility, subtree, place = 0, 1, 2, 3
    row = frame[FIRST_ROW]
    for _ in range(frame[ROWS]):
        weight, prefix, before = frame[row + WEIGHT], frame[row + PREFIX], 0
        for position in range(frame[row + KEY]):
            column, total = frame[row + ENTRIES + 2 * position], frame[row + ENTRIES + 2 * position + 1]
            useful = min(position, 1)  # a row with nothing below the column is no use to its child
            sums = as_lanes((weight, prefix + total - before, prefix + total, useful))
            store(bins[column], 0, load(bins[column], 0) + sums)
            before = total
        row += ENTRIES + 2 * frame[row + KEY]

    end = frame[SIZE]
    for column in range(frame[COLUMNS]):
        at = cell(column)
        frame[at + SUPPORT] = bins[column, support]
        frame[at + UTILITY] = bins[column, utility]
        frame[at + SUBTREE] = bins[column, subtree]
        occurrences = bins[column, place] if bins[column, subtree] >= min_util else 0
        frame[at + FIRST_OCCURRENCE], frame[at + END_OCCURRENCE] = end, end + occurrences
        bins[column, place] = end if occurrences else 0
        end += occurrences

    row = frame[FIRST_ROW]
    for _ in range(frame[ROWS] if end > frame[SIZE] else 0):
        for position in range(1, frame[row + KEY]):
            column = frame[row + ENTRIES + 2 * position]
            if bins[column, place]:
                frame[bins[column, place]] = row << POSITION_BITS | position
                bins[column, place] += 1
        row += ENTRIES + 2 * frame[row + KEY]
    frame[SIZE] = end
    for column in range(frame[COLUMNS]):
        store(bins[column], 0, spread(0))
