"""Bounds on every pair of a wide root, to find the first items that no result extends.

Projecting a child reads rows from all over a root that is larger than the cache. This reads them in order.
The rows are summed in a few batches, so that a bound falls as soon as one batch has been summed again.
"""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from coium._numba.jit import kernel
from coium._numba.spans import span
from coium.arrays import Floats, Int64s
from coium.fast.projection.layout import COLUMNS, FIRST_ROW, ROWS, SIZE, padded, table_at
from coium.fast.projection.pair_sums import (
    HALF,
    LOW_HALF,
    PARTNER,
    Pairs,
    add_all,
    add_partners,
    new_row,
    start_of,
)
from coium.fast.projection.wide import END_OCCURRENCE, ENTRIES
from coium.fast.state import Criteria
from coium.search.correlation import TOLERANCE

_SECOND = 2 * PARTNER  # the other bit of a role
_LARGE_ROOT = 2_000_000  # words
_LONG_ROW = 16  # items, on average
_MOST_BATCHES = 8  # each has its own sums
_WORTH_A_PASS = 8  # if the last pass left at most one pair in this many
_UTILITY_BITS = 30  # of the total; rounding adds at most one for each of fewer than 2**30 entries


def drop_dead_ends(root: Int64s, total: int, inverses: Floats, criteria: Criteria, threads: int) -> None:
    """Leave without occurrences each column whose item starts no longer result. None is listed yet."""
    columns, room = int(root[COLUMNS]), root[root[SIZE] :]  # that of the occurrences
    is_large = max(_LARGE_ROOT, root[ROWS] * (ENTRIES + 2 * _LONG_ROW)) <= root[SIZE] < 2 << _UTILITY_BITS
    if not is_large or not 0 < start_of(columns) <= len(room) or criteria.losses:
        return
    batches = min(len(room) // start_of(columns), _MOST_BATCHES)
    sums = room[: batches * start_of(columns)].reshape(batches, -1)
    sums[:] = 0
    counts = table_at(np.arange(columns)) + END_OCCURRENCE
    shift, words = max(total.bit_length() - _UTILITY_BITS, 0), padded(columns // 64 + 1)
    roles = np.full(start_of(columns), PARTNER | _SECOND, np.uint8)
    seconds = np.empty((columns, words), np.int64)
    by_support = criteria.min_cor > 0 or criteria.min_support > 1

    def narrow_down(thread: int) -> None:
        """A pair that is dropped lowers the bounds of others with its first item, so go on while it pays."""
        own, partners = np.arange(thread, columns, threads), np.zeros(columns, np.int64)
        partners[own] = np.where(root[counts[own]] > 0, own, 0)
        pairs, row = Pairs(roles, seconds, partners, shift), new_row(columns, words)
        before, edges = partners.sum(), [int(root[FIRST_ROW])]
        for batch in range(batches):
            extent = edges[-1], int(root[SIZE]) * (batch + 1) // batches
            edges.append(add_all(root, extent, pairs, by_support, row, sums[batch]))
        _drop(sums, pairs, by_support, inverses, criteria)
        while 0 < _WORTH_A_PASS * partners.sum() <= before:
            before = partners.sum()
            for batch in range(batches):
                add_partners(root, (edges[batch], edges[batch + 1]), pairs, row, sums[batch])
                _drop(sums, pairs, False, inverses, criteria)
        root[counts[own[partners[own] == 0]]] = 0

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(narrow_down, range(threads)))


@kernel
def _drop(sums: Int64s, pairs: Pairs, by_support: bool, inverses: Floats, criteria: Criteria) -> None:
    """Keep the partners that may be in a result, up to the last that may be its second item."""
    roles, partners = span(pairs.roles), span(pairs.partners)
    least = criteria.min_util + ~(-1 << pairs.shift) >> pairs.shift
    for column in range(len(partners)):
        if not partners[column]:
            continue
        count = 0
        for index in range(pairs.seconds.shape[1]):
            pairs.seconds[column, index] = 0
        for other in range(column - 1, -1, -1):
            pair, word = start_of(column) + other, 0
            if not roles[pair]:
                continue
            for batch in range(len(sums)):
                word += sums[batch, pair]
                if by_support:  # from here on, lu stands in for su
                    sums[batch, pair] = (sums[batch, pair] & LOW_HALF) * (1 + (1 << HALF))
            high = word >> HALF
            may_hold, may_start = word & LOW_HALF >= least, high >= least
            if by_support:
                confidence = high * inverses[column] * (1 + TOLERANCE)
                may_hold &= high >= criteria.min_support and confidence >= criteria.min_cor
                may_start = confidence + high * inverses[other] >= 2 * criteria.min_cor
            is_second = may_hold and may_start and roles[pair] >= _SECOND
            roles[pair] = PARTNER * (is_second or (may_hold and count > 0)) | _SECOND * is_second
            pairs.seconds[column, other >> 6] |= np.int64(is_second) << (other & 63)
            count += roles[pair] > 0
        partners[column] = count
