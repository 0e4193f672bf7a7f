"""The whole subtree of a small narrow projection, listed without projecting any further.

A *subset* is a bit mask of columns. Each column in turn is added to every subset that is still worth
extending. The loops are long, sum over several rows at once, and have no branch that depends on the data.
"""

from __future__ import annotations

from coium._numba.jit import outlined_step, step
from coium._numba.spans import tail
from coium._numba.vectors import VECTOR_WORDS, add_words, count_bits, load, spread, spread_bits, store
from coium.arrays import Floats, Int32s, Int64s
from coium.fast.projection.layout import (
    COLUMNS,
    FIRST_ROW,
    ITEM,
    KEY,
    PREFIX,
    ROWS,
    STRIDE,
    WEIGHT,
    padded,
    table_at,
)
from coium.fast.projection.narrow import TOTALS
from coium.fast.state import FEW_COLUMNS, Criteria, Node, Scratch
from coium.results.buffer import Results, record_subsets, set_item
from coium.search.correlation import TOLERANCE, KulcTest, is_correlated

# The record of a subset: its mask above a mask of the rows that hold it, its three sums, and then its utility
# in each row.
_MASKS, _SUPPORT, _UTILITY, _SUBTREE, _BY_ROW = range(5)

_FEW_ROWS = 32  # with more, merging them as their columns run out is worth another projection


@step
def is_small(projection: Int64s) -> bool:
    return (projection[STRIDE] > 0) & (projection[COLUMNS] <= FEW_COLUMNS) & (projection[ROWS] <= _FEW_ROWS)


@step
def words_needed(projection: Int64s) -> int:
    """Three numbers for each row, and a record for each subset."""
    rows = padded(projection[ROWS])
    return 3 * rows + (_BY_ROW + rows << projection[COLUMNS])


@outlined_step
def visit(
    projection: Int64s,
    space: Int64s,
    scratch: Scratch,
    itemset: Int32s,
    inverses: Floats,
    kulc: KulcTest,
    results: Results,
    node: Node,
    criteria: Criteria,
) -> int:
    """Record the results below `node`, whose projection is given. Return the candidates."""
    rows, items, kept, found = (
        padded(projection[ROWS]),
        scratch.row,
        scratch.kept_subsets,
        scratch.found_subsets,
    )
    records, size, inverse_sums = tail(space, 3 * rows), _BY_ROW + rows, scratch.inverse_sums
    _gather(projection, WEIGHT, space)
    _gather(projection, PREFIX, tail(records, _BY_ROW))
    records[_MASKS], kept[0], inverse_sums[0] = (1 << _FEW_ROWS) - 1, 0, node.inverse_sum
    has_conditions = (
        criteria.min_cor > 0
        or criteria.min_length > node.length + 1
        or criteria.max_length < node.length + projection[COLUMNS]
    )
    kept_count, found_count, top, candidates = 1, 0, size, 0
    for column in range(projection[COLUMNS] - 1, -1, -1):
        items[column] = projection[table_at(column) + ITEM]
        holders = _gather_column(projection, column, tail(space, rows), tail(space, 2 * rows))
        _extend(space, rows, kept, kept_count, top, column, holders)
        for parent in range(kept_count):
            new = tail(records, top)
            subset, support, utility = new[_MASKS] >> _FEW_ROWS, new[_SUPPORT], new[_UTILITY]
            is_kept = (support >= criteria.min_support) & (new[_SUBTREE] >= criteria.min_util)
            is_result = is_kept & (utility >= criteria.min_util)
            candidates += is_kept
            if has_conditions:
                length = node.length + count_bits(subset)
                inverse_sums[kept_count] = inverse_sum = inverse_sums[parent] + inverses[items[column]]
                needed = criteria.min_cor * length
                correlated = support * inverse_sum >= needed
                if abs(support * inverse_sum - needed) < needed * TOLERANCE:
                    _write_itemset(results, itemset, node.length, items, subset)
                    correlated = is_correlated(kulc, itemset, length, support, inverse_sum)
                is_result &= correlated & (length >= criteria.min_length)
                is_kept &= (
                    correlated & (length < criteria.max_length) & (length + column >= criteria.min_length)
                )
            found[found_count, 0], found[found_count, 1], found[found_count, 2] = subset, utility, support
            kept[kept_count] = top
            found_count, kept_count, top = found_count + is_result, kept_count + is_kept, top + size
    if found_count:
        record_subsets(results, itemset, node.length, items, found, found_count, space)
    return candidates


@outlined_step
def _extend(space: Int64s, rows: int, kept: Int32s, count: int, top: int, column: int, holders: int) -> None:
    """Write from `top` on the record of each kept subset with `column`, which the rows in `holders` have."""
    weights, own, later, records = space, tail(space, rows), tail(space, 2 * rows), tail(space, 3 * rows)
    bit, within = 1 << _FEW_ROWS + column, -1 << _FEW_ROWS | holders
    for parent in range(count):
        old, new = tail(records, kept[parent]), tail(records, top)
        masks = old[_MASKS] & within | bit
        supports = utilities = remainders = spread(0)
        first = 0
        while first < rows:
            present, by_row = spread_bits(masks, first), load(old, _BY_ROW + first) + load(own, first)
            store(new, _BY_ROW + first, by_row)
            supports = supports + (load(weights, first) & present)
            utilities = utilities + (by_row & present)
            remainders = remainders + (load(later, first) & present)
            first += VECTOR_WORDS
        new[_MASKS], new[_SUPPORT] = masks, add_words(supports)
        new[_UTILITY], new[_SUBTREE] = add_words(utilities), add_words(utilities + remainders)
        top += _BY_ROW + rows


@step
def _gather(projection: Int64s, field: int, by_row: Int64s) -> None:
    for row in range(projection[ROWS]):
        by_row[row] = projection[projection[FIRST_ROW] + row * projection[STRIDE] + field]


@step
def _gather_column(projection: Int64s, column: int, own: Int64s, later: Int64s) -> int:
    """Give each row's utility in `column`, and in the columns below. Return a mask of its holders."""
    holders, at, stride = 0, projection[FIRST_ROW], projection[STRIDE]
    for row in range(projection[ROWS]):
        later[row] = projection[at + TOTALS + column - 1] if column else 0
        own[row] = projection[at + TOTALS + column] - later[row]
        holders |= (projection[at + KEY] >> column & 1) << row
        at += stride
    return holders


@step
def _write_itemset(results: Results, itemset: Int32s, length: int, items: Int64s, subset: int) -> None:
    for column in range(FEW_COLUMNS - 1, -1, -1):
        if subset >> column & 1:
            set_item(results, itemset, length, items[column])
            length += 1
