"""Bounds on every pair of a wide root, to find the first items that no result extends.

Projecting a child reads rows from all over a root that is larger than the cache. This reads them in order.
"""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from coium._numba.jit import kernel, step
from coium._numba.spans import span, tail
from coium.arrays import Floats, Int64s
from coium.fast.projection.layout import COLUMNS, FIRST_ROW, KEY, ROWS, SIZE, WEIGHT, table_at
from coium.fast.projection.wide import END_OCCURRENCE, ENTRIES
from coium.fast.state import Criteria
from coium.search.correlation import TOLERANCE

_LARGE_ROOT = 2_000_000  # words
_LONG_ROW = 16  # items, on average
_WORTH_A_PASS = 8  # if the last pass left at most one pair in this many

# A pair's word holds its support above its lu, which is rounded up to as many bits as are left.
_LOCAL_BITS = 32


def drop_dead_ends(root: Int64s, total: int, inverses: Floats, criteria: Criteria, threads: int) -> None:
    """Leave without occurrences each column whose item starts no longer result. None is listed yet."""
    columns = int(root[COLUMNS])
    pairs = root[root[SIZE] :][: _start(columns)]  # the room of the occurrences
    is_large = root[SIZE] >= max(_LARGE_ROOT, root[ROWS] * (ENTRIES + 2 * _LONG_ROW))
    if not is_large or len(pairs) < _start(columns) or criteria.losses:
        return
    pairs[:] = 0
    counts = table_at(np.arange(columns)) + END_OCCURRENCE
    shift = max(total.bit_length() - _LOCAL_BITS + 1, 0)

    is_partner = np.ones(len(pairs), np.uint8)

    def narrow_down(thread: int) -> None:
        """A pair that is dropped lowers the lu of the others with its first item, so go on while it pays."""
        own = np.arange(thread, columns, threads)
        partners = np.zeros(columns, np.int64)  # how many each column has left
        partners[own] = np.where(root[counts[own]] > 0, own, 0)
        before = _WORTH_A_PASS * partners.sum()
        while 0 < _WORTH_A_PASS * partners.sum() <= before:
            before = partners.sum()
            _add_up(root, partners, is_partner, shift, pairs)
            _drop(pairs, shift, inverses, criteria, is_partner, partners)
        root[counts[own[partners[own] == 0]]] = 0

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(narrow_down, range(threads)))


@step
def _start(column: int) -> int:
    """Where the pairs of `column` with those below it start."""
    return column * (column - 1) // 2


@kernel
def _add_up(root: Int64s, partners: Int64s, is_partner: NDArray[np.uint8], shift: int, sums: Int64s) -> None:
    """Add each row to the pairs in it whose first item has partners left. Only those count towards lu."""
    row = tail(span(root), root[FIRST_ROW])
    for _ in range(root[ROWS]):
        entries = tail(row, ENTRIES)
        for length in range(1, row[KEY]):
            column, local = entries[2 * length], entries[2 * length + 1]
            if not span(partners)[column]:
                continue
            if span(partners)[column] < column:
                counts, before = tail(span(is_partner), _start(column)), 0
                local -= entries[2 * length - 1]
                for position in range(length):
                    local += (entries[2 * position + 1] - before) * counts[entries[2 * position]]
                    before = entries[2 * position + 1]
            gain = (row[WEIGHT] << _LOCAL_BITS) + (local + ~(-1 << shift) >> shift)
            _add_to_each(tail(span(sums), _start(column)), entries, length, gain)
        row = tail(entries, 2 * row[KEY])


@step
def _add_to_each(pairs: Int64s, entries: Int64s, length: int, gain: int) -> None:
    """Four columns are read before any is written, so that the processor need not wait for each write."""
    at = 0
    while at + 8 <= 2 * length:
        for column in (entries[at], entries[at + 2], entries[at + 4], entries[at + 6]):
            pairs[column] += gain
        at += 8
    while at < 2 * length:
        pairs[entries[at]] += gain
        at += 2


@kernel
def _drop(
    sums: Int64s,
    shift: int,
    inverses: Floats,
    criteria: Criteria,
    is_partner: NDArray[np.uint8],
    partners: Int64s,
) -> None:
    """Keep as partners the pairs that may be in a result, and clear the sums."""
    for column in range(len(partners)):
        count, can_start = 0, False
        for other in range(column if partners[column] else 0):
            at = _start(column) + other
            support, local = sums[at] >> _LOCAL_BITS, (sums[at] & ~(-1 << _LOCAL_BITS)) << shift
            confidence, sums[at] = support * inverses[column] * (1 + TOLERANCE), 0
            if support < criteria.min_support or local < criteria.min_util or confidence < criteria.min_cor:
                is_partner[at] = 0
            elif is_partner[at]:
                count += 1
                can_start |= confidence + support * inverses[other] >= 2 * criteria.min_cor
        partners[column] = count if can_start else 0
