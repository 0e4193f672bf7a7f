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

# A pair's word holds its su, or else its support, above its lu. Utilities are rounded up to fit.
_HALF = 32
_UTILITY_BITS = 30  # of the total; rounding adds at most one for each of fewer than 2**30 entries

# The roles that an item may have in a result that starts with the other item of the pair.
_PARTNER, _SECOND = 1, 2


def drop_dead_ends(root: Int64s, total: int, inverses: Floats, criteria: Criteria, threads: int) -> None:
    """Leave without occurrences each column whose item starts no longer result. None is listed yet."""
    columns = int(root[COLUMNS])
    pairs = root[root[SIZE] :][: _start(columns)]  # the room of the occurrences
    is_large = max(_LARGE_ROOT, root[ROWS] * (ENTRIES + 2 * _LONG_ROW)) <= root[SIZE] < 2 << _UTILITY_BITS
    if not is_large or len(pairs) < _start(columns) or criteria.losses:
        return
    pairs[:] = 0
    counts = table_at(np.arange(columns)) + END_OCCURRENCE
    shift = max(total.bit_length() - _UTILITY_BITS, 0)

    roles = np.full(len(pairs), _PARTNER | _SECOND, np.uint8)

    def narrow_down(thread: int) -> None:
        """A pair that is dropped lowers the bounds of others with its first item, so go on while it pays."""
        own, spare = np.arange(thread, columns, threads), np.zeros((3, columns), np.int64)
        partners = np.zeros(columns, np.int64)  # how many each column has left
        partners[own] = np.where(root[counts[own]] > 0, own, 0)
        before, is_first = _WORTH_A_PASS * partners.sum(), True
        while 0 < _WORTH_A_PASS * partners.sum() <= before:
            before = partners.sum()
            by_support = is_first and (criteria.min_cor > 0 or criteria.min_support > 1)
            _add_up(root, partners, roles, shift, is_first, by_support, spare, pairs)
            _drop(pairs, shift, by_support, inverses, criteria, roles, partners)
            is_first = False
        root[counts[own[partners[own] == 0]]] = 0

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(narrow_down, range(threads)))


@step
def _start(column: int) -> int:
    """Where the pairs of `column` with those below it start."""
    return column * (column - 1) // 2


@kernel
def _add_up(
    root: Int64s,
    partners: Int64s,
    roles: NDArray[np.uint8],
    shift: int,
    is_first: bool,
    by_support: bool,
    spare: Int64s,
    sums: Int64s,
) -> None:
    """Add each row to the pairs in it whose first item has partners left. Only those count in a bound."""
    row, utilities = tail(span(root), root[FIRST_ROW]), span(spare)
    totals, partner_totals = tail(utilities, len(partners)), tail(utilities, 2 * len(partners))
    for _ in range(root[ROWS]):
        entries, before, total = tail(row, ENTRIES), 0, 0
        for length in range(row[KEY]):
            column, own = entries[2 * length], entries[2 * length + 1] - before + ~(-1 << shift) >> shift
            before, total = entries[2 * length + 1], total + own
            utilities[length], totals[length] = own, 0 if by_support else total << _HALF
            if not span(partners)[column]:
                continue
            local, running, end = total, totals, length
            if not is_first:
                role, local, running = tail(span(roles), _start(column)), 0, partner_totals
                while end and role[entries[2 * end - 2]] < _SECOND:  # no item joins before the second
                    end -= 1
                for position in range(end):
                    local += utilities[position] * (role[entries[2 * position]] & _PARTNER)
                    running[position] = local << _HALF
                local += own
            gain = ((row[WEIGHT] if by_support else own) << _HALF) + local
            _add_to_each(tail(span(sums), _start(column)), entries, end, gain, running)
        row = tail(entries, 2 * row[KEY])


@step
def _add_to_each(pairs: Int64s, entries: Int64s, length: int, gain: int, running: Int64s) -> None:
    """Four columns are read before any is written, so that the processor need not wait for each write."""
    at = 0
    while at + 4 <= length:
        columns = entries[2 * at], entries[2 * at + 2], entries[2 * at + 4], entries[2 * at + 6]
        for offset in range(4):
            pairs[columns[offset]] += gain + running[at + offset]
        at += 4
    while at < length:
        pairs[entries[2 * at]] += gain + running[at]
        at += 1


@kernel
def _drop(
    sums: Int64s,
    shift: int,
    by_support: bool,
    inverses: Floats,
    criteria: Criteria,
    roles: NDArray[np.uint8],
    partners: Int64s,
) -> None:
    """Clear the sums. Keep the partners that may be in a result, up to the last that may start one."""
    least = criteria.min_util + ~(-1 << shift) >> shift
    for column in range(len(partners)):
        count = 0
        for other in range(column - 1 if partners[column] else -1, -1, -1):
            at = _start(column) + other
            high, local, sums[at] = sums[at] >> _HALF, sums[at] & ~(-1 << _HALF), 0
            may_hold, may_start = local >= least, high >= least
            if by_support:
                confidence = high * inverses[column] * (1 + TOLERANCE)
                may_hold &= high >= criteria.min_support and confidence >= criteria.min_cor
                may_start = confidence + high * inverses[other] >= 2 * criteria.min_cor
            roles[at] &= _PARTNER * may_hold | _SECOND * (may_hold and may_start)
            if not count and roles[at] < _SECOND:
                roles[at] = 0
            count += roles[at] > 0
        partners[column] = count
