"""Add the rows of a wide root to the sums that bound its pairs. `pairs.py` draws the conclusions.

The other items of a result are *partners* of its first item. The one that joins next is its *second*.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from coium._numba.jit import kernel, outlined_step, step
from coium._numba.spans import prefetch, span, tail
from coium._numba.vectors import VECTOR_WORDS, bit_length, load, not_zero, spread, store
from coium.arrays import Int64s
from coium.fast.projection.layout import KEY, WEIGHT
from coium.fast.projection.wide import ENTRIES, STREAM_AHEAD

# A pair's word holds its su, or else its support, above its lu.
HALF = 32
LOW_HALF = ~(-1 << HALF)

PARTNER = 1  # a bit of a pair's role


class Pairs(NamedTuple):
    """What each first item may still be joined by."""

    roles: NDArray[np.uint8]  # by pair
    seconds: Int64s  # for each column, a bit for each of its seconds
    partners: Int64s  # how many each column has; 0 for those of other threads
    shift: int  # utilities are rounded up by so many bits, to fit half a word


class Row(NamedTuple):
    """Room for one row."""

    utilities: Int64s  # by position
    running: Int64s
    firsts: Int64s  # the positions of the items that have partners
    values: Int64s
    listed: Int64s
    ends: Int64s  # by column: one past its position
    held: Int64s  # a bit for each column; all zero between rows


def new_row(columns: int, words: int) -> Row:
    return Row._make(np.zeros(size, np.int64) for size in [columns] * 6 + [words])


@step
def start_of(column: int) -> int:
    """Where the pairs of `column` with those below it start. One spare place follows them."""
    return column * (column + 1) >> 1


@step
def _as_spans(row: Row) -> Row:
    return Row(
        span(row[0]), span(row[1]), span(row[2]), span(row[3]), span(row[4]), span(row[5]), span(row[6])
    )


@step
def _read_row(entries: Int64s, length: int, pairs: Pairs, row: Row) -> int:
    """Fill `utilities` and `firsts`, and count the latter."""
    count = before = 0
    for at in range(length):
        prefetch(entries, 2 * at + STREAM_AHEAD)
        total = entries[2 * at + 1]
        row.utilities[at], before = total - before + ~(-1 << pairs.shift) >> pairs.shift, total
        row.firsts[count] = at
        count += span(pairs.partners)[entries[2 * at]] > 0
    return count


@kernel
def add_all(
    root: Int64s, extent: tuple[int, int], pairs: Pairs, by_support: bool, room: Row, table: Int64s
) -> int:
    """Add the rows that start within `extent` to all the pairs in them. Return where the next row starts."""
    (start, end), row, sums = extent, _as_spans(room), span(table)
    while start < end:
        stored, entries, total = tail(span(root), start), tail(span(root), start + ENTRIES), 0
        count = _read_row(entries, stored[KEY], pairs, row)
        for at in range(stored[KEY]):
            total += row.utilities[at]
            row.running[at] = 0 if by_support else total << HALF
            row.values[at] = ((stored[WEIGHT] if by_support else row.utilities[at]) << HALF) + total
        while count >= 4:
            count -= 4
            _add_four(sums, entries, tail(row.firsts, count), row.values, row.running)
        for index in range(count):
            first = row.firsts[index]
            for at in range(first):
                sums[start_of(entries[2 * first]) + entries[2 * at]] += row.values[first] + row.running[at]
        start += ENTRIES + 2 * stored[KEY]
    return start


@outlined_step
def _add_four(sums: Int64s, entries: Int64s, firsts: Int64s, values: Int64s, running: Int64s) -> None:
    """Four first items at once, so that the processor waits for four parts of the sums at the same time."""
    a, b, c, d = (
        entries[2 * firsts[0]],
        entries[2 * firsts[1]],
        entries[2 * firsts[2]],
        entries[2 * firsts[3]],
    )
    own = tail(sums, start_of(a)), tail(sums, start_of(b)), tail(sums, start_of(c)), tail(sums, start_of(d))
    gains = values[firsts[0]], values[firsts[1]], values[firsts[2]], values[firsts[3]]
    at, shared, end = 0, firsts[0], firsts[3]
    while at < shared:
        other, total = entries[2 * at], running[at]
        for each in range(4):
            own[each][other] += gains[each] + total
        at += 1
    while at < end:  # what lies past a first item goes to its spare place
        other, total = entries[2 * at], running[at]
        own[1][min(other, b)] += gains[1] + total
        own[2][min(other, c)] += gains[2] + total
        own[3][other] += gains[3] + total
        at += 1


@kernel
def add_partners(root: Int64s, extent: tuple[int, int], pairs: Pairs, room: Row, table: Int64s) -> None:
    """Sum these rows anew, counting only partners, and only up to a row's last second."""
    (start, end), row, sums = extent, _as_spans(room), span(table)
    for column in range(len(pairs.partners)):
        for pair in range(start_of(column), start_of(column + 1) if pairs.partners[column] else 0):
            sums[pair] = 0
    while start < end:
        length, entries = span(root)[start + KEY], tail(span(root), start + ENTRIES)
        count = _read_row(entries, length, pairs, row)
        for index in range(_with_seconds(entries, length, count, pairs, row) if count else 0):
            first, local, listed = row.firsts[index], 0, 0
            own, first_pair = row.utilities[first], start_of(entries[2 * first])
            for at in range(row.ends[row.values[index]]):
                pair = first_pair + entries[2 * at]
                is_partner = span(pairs.roles)[pair] & PARTNER
                local += row.utilities[at] * is_partner
                row.listed[listed], row.running[listed] = pair, local
                listed += is_partner
            while listed:
                listed -= 1
                sums[row.listed[listed]] += (own + row.running[listed] << HALF) + own + local
        start += ENTRIES + 2 * length


@step
def _with_seconds(entries: Int64s, length: int, count: int, pairs: Pairs, row: Row) -> int:
    """Keep the `firsts` that have a second in the row, with the last such in `values`. Count them."""
    bits = word = kept = 0
    for at in range(length):
        column = entries[2 * at]
        bits, word = (bits if column >> 6 == word else 0) | 1 << (column & 63), column >> 6
        row.held[word], row.ends[column] = bits, at + 1
    for index in range(count):
        seconds = tail(span(pairs.seconds), entries[2 * row.firsts[index]] * len(row.held))
        row.values[index] = _last_shared(row.held, seconds)
    for index in range(count):
        last = row.values[index]
        row.firsts[kept], row.values[kept] = row.firsts[index], last
        kept += last >= 0
    for word in range(0, len(row.held), VECTOR_WORDS):
        store(row.held, word, spread(0))
    return kept


@step
def _last_shared(held: Int64s, wanted: Int64s) -> int:
    """The highest bit that both have, or -1."""
    word = first = 0
    while first < len(held):
        shared = not_zero(load(held, first) & load(wanted, first))
        word = first + bit_length(shared) - 1 if shared else word
        first += VECTOR_WORDS
    return 64 * word + bit_length(held[word] & wanted[word]) - 1
