"""The whole subtree of a small narrow projection, listed without projecting any further.

A *subset* is a bit mask of columns. Subsets of the upper columns are searched depth-first, and each is joined
at once with a *block*: every subset of the lowest columns.

A subset's *worth* in a row is one word, with its utility there above the row's weight. An item that the row
lacks is worth so little that the sum is negative. So the worths above zero add up to utility and support.
"""

from __future__ import annotations

from typing import NamedTuple

from coium._numba.jit import outlined_step, step
from coium._numba.spans import tail
from coium._numba.vectors import (
    VECTOR_WORDS,
    add_words,
    bit_length,
    count_bits,
    load,
    lowest_bit,
    not_negative,
    positive_part,
    spread,
    store,
)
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
from coium.results.buffer import Results, code_subsets, record_subsets, set_item
from coium.search.correlation import KulcTest, is_close, is_correlated
from coium.subset_sums import BLOCK_COLUMNS, STRIP, add_up_subsets

_FEW_ROWS = 32  # with more, merging them as their columns run out is worth another projection
_BLOCK = 1 << BLOCK_COLUMNS
_WORTH_BITS = 58
_ABSENT = -1 << _WORTH_BITS


class _Worths(NamedTuple):
    """By upper column and row. One column past the last stands for the node itself."""

    own: Int64s
    later: Int64s  # the utility of the columns below
    blocks: Int64s  # by row, and subset of the lowest columns


@step
def is_small(projection: Int64s, support: int, subtree_utility: int) -> bool:
    """The support and su are those of its node."""
    fits = bit_length(support) + bit_length(subtree_utility) <= _WORTH_BITS
    is_narrow = projection[STRIDE] > 0
    return fits & is_narrow & (projection[COLUMNS] <= FEW_COLUMNS) & (projection[ROWS] <= _FEW_ROWS)


@step
def words_needed(projection: Int64s) -> int:
    return 3 * _BLOCK + padded(projection[ROWS]) * (_BLOCK + 3 * (FEW_COLUMNS - BLOCK_COLUMNS + 2))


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
    support_bits: int,
    criteria: Criteria,
) -> int:
    """Record the results below `node`, whose projection is given. Return the candidates."""
    columns, rows = projection[COLUMNS], padded(projection[ROWS])
    lowest = min(columns, BLOCK_COLUMNS)
    width, upper = max(1 << lowest, STRIP), (columns - lowest + 1) * rows
    sums, own = space, tail(space, 3 * _BLOCK)
    branch = tail(own, 2 * upper)  # by depth and row: the worth of each subset on the way to the present one
    worths = _Worths(own, tail(own, upper), tail(branch, upper + rows))
    _fill_upper(projection, lowest, support_bits, worths)
    _fill_blocks(projection, lowest, width, support_bits, sums, worths.blocks)
    for first in range(0, rows, VECTOR_WORDS):
        store(branch, first, spread(0))

    items, block_inverses, inverse_sums = (
        scratch.row,
        scratch.inverse_sums,
        tail(scratch.inverse_sums, _BLOCK),
    )
    for column in range(columns):
        items[column] = projection[table_at(column) + ITEM]
    codes = code_subsets(results, items, lowest, tail(space, _BLOCK), tail(space, 2 * _BLOCK))
    has_conditions = (
        criteria.min_cor > 0
        or criteria.min_support > 1
        or criteria.min_length > node.length + 1
        or criteria.max_length < node.length + columns
    )
    block_inverses[0], inverse_sums[0] = 0.0, node.inverse_sum
    for column in range(lowest if has_conditions else 0):
        for subset in range(1 << column):
            block_inverses[subset | 1 << column] = block_inverses[subset] + inverses[items[column]]

    # In ascending order, the subsets that extend one by lower columns follow it directly.
    least, subset, candidates = (criteria.min_util << support_bits) + 1, 0, 0
    while subset < 1 << columns:
        depth, column = count_bits(subset), lowest_bit(subset | 1 << columns)
        length, before = node.length + depth, tail(branch, depth * rows)
        subtree, with_block, holders = _extend(before, rows, worths, (column - lowest) * rows)
        support = subtree & ~(-1 << support_bits)
        is_kept = (subtree >= least) & (support >= criteria.min_support)
        is_kept &= (length <= criteria.max_length) & (length + column >= criteria.min_length)
        if is_kept and subset:
            candidates += 1
            set_item(results, itemset, length - 1, items[column])
            inverse_sums[depth] = inverse_sums[depth - 1] + inverses[items[column]]
            is_kept = is_correlated(kulc, itemset, length, support, inverse_sums[depth])
        if is_kept and with_block >= least:
            found = _add_blocks(tail(before, rows), holders, worths.blocks, width, least, sums)
            candidates += count_bits(found >> 1 << 1)
            found = found if subset else found >> 1 << 1
            if has_conditions:
                base = Node(length, 0, inverse_sums[depth])
                found = _meeting(found, sums, support_bits, base, scratch, itemset, kulc, results, criteria)
            if found:
                record_subsets(results, itemset, length, codes, found, sums, support_bits)
        subset += 1 << (lowest if is_kept else column)
    return candidates


@step
def _worth(row: Int64s, column: int, support_bits: int) -> int:
    utility = row[TOTALS + column] - (row[TOTALS + column - 1] if column else 0)
    return utility << support_bits if row[KEY] >> column & 1 else _ABSENT


@step
def _fill_upper(projection: Int64s, lowest: int, support_bits: int, worths: _Worths) -> None:
    columns, rows = projection[COLUMNS], padded(projection[ROWS])
    for at in range(rows - VECTOR_WORDS, (columns - lowest + 1) * rows, rows):
        store(worths.own, at, spread(_ABSENT))
        store(worths.later, at, spread(0))
    for index in range(projection[ROWS]):
        row, at = tail(projection, projection[FIRST_ROW] + index * projection[STRIDE]), index
        for column in range(lowest, columns):
            worths.own[at] = _worth(row, column, support_bits)
            worths.later[at] = row[TOTALS + column - 1] << support_bits
            at += rows
        worths.own[at] = row[PREFIX] << support_bits | row[WEIGHT]
        worths.later[at] = row[TOTALS + columns - 1] << support_bits


@step
def _fill_blocks(
    projection: Int64s, lowest: int, width: int, support_bits: int, spare: Int64s, blocks: Int64s
) -> None:
    for index in range(projection[ROWS]):
        row = tail(projection, projection[FIRST_ROW] + index * projection[STRIDE])
        for column in range(BLOCK_COLUMNS):
            spare[column] = _worth(row, column, support_bits) if column < lowest else _ABSENT
        add_up_subsets(spare, tail(blocks, index * width), width)


@step
def _extend(branch: Int64s, rows: int, worths: _Worths, at: int) -> tuple[int, int, int]:
    """Write the worths with one more column after those of `branch`.

    Return their sum with all lower columns (su), their sum with those of the block, and a mask of their rows.
    """
    subtree = with_block = spread(0)
    holders = 0
    for first in range(0, rows, VECTOR_WORDS):
        worth = load(branch, first) + load(worths.own, at + first)
        store(branch, rows + first, worth)
        subtree = subtree + positive_part(worth + load(worths.later, at + first))
        with_block = with_block + positive_part(worth + load(worths.later, first))
        holders |= not_negative(worth) << first
    return add_words(subtree), add_words(with_block), holders


@outlined_step
def _add_blocks(by_row: Int64s, holders: int, blocks: Int64s, width: int, least: int, sums: Int64s) -> int:
    """Sum the worth of a subset with each subset of the block. Return a mask of those that reach `least`."""
    found = 0
    for first in range(0, width, STRIP):  # the sums of a strip stay in registers
        a = b = c = d = spread(0)
        left = holders
        while left:
            row, left = lowest_bit(left), left & left - 1
            worth, strip = spread(by_row[row]), tail(blocks, row * width + first)
            a, b = a + positive_part(worth + load(strip, 0)), b + positive_part(worth + load(strip, 4))
            c, d = c + positive_part(worth + load(strip, 8)), d + positive_part(worth + load(strip, 12))
        found |= _keep(a, first, least, sums) | _keep(b, first + 4, least, sums)
        found |= _keep(c, first + 8, least, sums) | _keep(d, first + 12, least, sums)
    return found


@step
def _keep(totals: Int64s, first: int, least: int, sums: Int64s) -> int:
    store(sums, first, totals)
    return not_negative(totals + spread(-least)) << first


@step
def _meeting(
    found: int,
    sums: Int64s,
    support_bits: int,
    base: Node,
    scratch: Scratch,
    itemset: Int32s,
    kulc: KulcTest,
    results: Results,
    criteria: Criteria,
) -> int:
    """Those of the block's subsets that, joined to `base`, also have the support, length and Kulc."""
    kept = 0
    while found:
        subset = lowest_bit(found)
        found ^= 1 << subset
        support, length = sums[subset] & ~(-1 << support_bits), base.length + count_bits(subset)
        inverse_sum = base.inverse_sum + scratch.inverse_sums[subset]
        if is_close(kulc, length, support, inverse_sum):  # only then are the items read
            _write_itemset(results, itemset, base.length, scratch.row, subset)
        fits = (criteria.min_length <= length) & (length <= criteria.max_length)
        correlated = is_correlated(kulc, itemset, length, support, inverse_sum)
        kept |= int(correlated & fits & (support >= criteria.min_support)) << subset
    return kept


@step
def _write_itemset(results: Results, itemset: Int32s, length: int, items: Int64s, subset: int) -> None:
    for column in range(BLOCK_COLUMNS - 1, -1, -1):
        if subset >> column & 1:
            set_item(results, itemset, length, items[column])
            length += 1
