"""The first pass over the rows of a wide projection's child: support, lu and utility of each extension."""

from __future__ import annotations

from typing import NamedTuple

from coium._numba.jit import outlined_step, step
from coium._numba.spans import prefetch, tail
from coium._numba.vectors import as_vector, load, spread, store
from coium.arrays import Floats, Int64s
from coium.fast.projection.layout import ITEM, PREFIX, SUPPORT, WEIGHT, table_at
from coium.fast.projection.wide import END_OCCURRENCE, ENTRIES, FIRST_OCCURRENCE, POSITION_BITS, POSITION_MASK
from coium.fast.state import Criteria, Node, Scratch
from coium.search.correlation import TOLERANCE

BIN_SUPPORT, BIN_LOCAL, BIN_VALUE, BIN_ROWS = range(4)  # the bins of a column

LOOKAHEAD = 16  # rows; they lie far apart in memory
_FIRST_LOOK = 0.9  # of the transactions that a column not yet seen would need


class _Pair(NamedTuple):
    """Kulc(α ∪ z) reaches minCor only if sup(α ∪ z) · (inverse_sum + 1/sup(z)) ≥ needed."""

    needed: float
    inverse_sum: float
    highest_sum: float  # with the rarest z


@step
def fill_bins(
    parent: Int64s,
    column: int,
    shortest: int,
    scratch: Scratch,
    inverses: Floats,
    node: Node,
    criteria: Criteria,
) -> tuple[int, int]:
    """Return how many columns `scratch.touched` lists, which include all that occur, and the entries read.

    It gives up, and lists none, once it sees that no child can be correlated.
    """
    bins, touched = scratch.bins, scratch.touched
    first, end = parent[table_at(column) + FIRST_OCCURRENCE], parent[table_at(column) + END_OCCURRENCE]
    support = unread = parent[table_at(column) + SUPPORT]
    needed = criteria.min_cor * (node.length + 1) * (1 - TOLERANCE) if criteria.early_exit else 0.0
    pair = _Pair(needed, node.inverse_sum, node.inverse_sum + inverses[parent[table_at(column - 1) + ITEM]])
    next_look = int(_FIRST_LOOK * needed / pair.highest_sum)

    # Noting each column as it first occurs slows the loop, so with more rows than columns all are listed.
    lists_all = end - first > column
    count, work = column if lists_all else 0, 0
    for index in range(count):
        touched[index] = index
    for index in range(first, min(first + LOOKAHEAD, end)):
        _prefetch_row(parent, index)

    for index in range(first, end):
        if unread <= next_look:
            if not _may_correlate(parent, count, unread, scratch, inverses, pair):
                for seen in range(count):
                    clear_bins(bins, touched[seen])
                return 0, work
            next_look = 2 * next_look // 3 if 3 * next_look > support else 0
        _prefetch_row(parent, min(index + LOOKAHEAD, end - 1))
        row, length = tail(parent, parent[index] >> POSITION_BITS), parent[index] & POSITION_MASK
        unread -= row[WEIGHT]
        if length < shortest:
            continue
        if criteria.losses:
            count = _add_gains(row, length, bins, touched, count, not lists_all)
        elif lists_all:
            _add_row(row, length, bins, touched, count, False)
        else:
            count = _add_row(row, length, bins, touched, count, True)
        work += length
    return count, work


@step
def clear_bins(bins: Int64s, column: int) -> None:
    store(bins[column], 0, spread(0))


@step
def _add_row(row: Int64s, length: int, bins: Int64s, touched: Int64s, count: int, notes_new: bool) -> int:
    weight, local, before = row[WEIGHT], row[PREFIX] + row[ENTRIES + 2 * length + 1], 0
    for position in range(length):
        column, total = row[ENTRIES + 2 * position], row[ENTRIES + 2 * position + 1]
        if notes_new:
            touched[count] = column
            count += bins[column, BIN_ROWS] == 0
        store(bins[column], 0, load(bins[column], 0) + as_vector((weight, local, total - before, 1)))
        before = total
    return count


@outlined_step
def _add_gains(row: Int64s, length: int, bins: Int64s, touched: Int64s, count: int, notes_new: bool) -> int:
    """`_add_row` for a row that may have losses: it takes them back out of lu and of each value."""
    count = _add_row(row, length, bins, touched, count, notes_new)
    local = best = row[PREFIX] + row[ENTRIES + 2 * length + 1]
    before = 0
    for at in range(ENTRIES, ENTRIES + 2 * length, 2):
        loss, before = max(before - row[at + 1], 0), row[at + 1]
        bins[row[at], BIN_VALUE] += loss
        best += loss
    for at in range(ENTRIES, ENTRIES + 2 * length, 2):
        bins[row[at], BIN_LOCAL] += max(best, 0) - local
    return count


@outlined_step
def gains_of(parent: Int64s, column: int) -> int:
    """The utility of the child at `column`, over those of its rows in which it gains."""
    gains = 0
    for index in range(
        parent[table_at(column) + FIRST_OCCURRENCE], parent[table_at(column) + END_OCCURRENCE]
    ):
        row = tail(parent, parent[index] >> POSITION_BITS)
        own = ENTRIES + 2 * (parent[index] & POSITION_MASK) + 1
        gains += max(row[PREFIX] + row[own] - row[own - 2], 0)
    return gains


@step
def _may_correlate(
    parent: Int64s, count: int, unread: int, scratch: Scratch, inverses: Floats, pair: _Pair
) -> bool:
    """Whether some child would be correlated if its item were in all `unread` transactions.

    `unread` must be too few for a column that has not yet occurred.
    """
    for index in range(count):
        column = scratch.touched[index]
        most = scratch.bins[column, BIN_SUPPORT] + unread
        if most * pair.highest_sum < pair.needed:
            continue
        if most * (pair.inverse_sum + inverses[parent[table_at(column) + ITEM]]) >= pair.needed:
            return True
    return False


@step
def _prefetch_row(parent: Int64s, occurrence: int) -> None:
    row, length = parent[occurrence] >> POSITION_BITS, parent[occurrence] & POSITION_MASK
    for line in (0, 8, 16, 24):
        prefetch(parent, row + min(line, ENTRIES + 2 * length))
    prefetch(parent, row + ENTRIES + 2 * length + 1)
