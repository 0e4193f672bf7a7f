"""The subtree of a node with few extensions, read off one table of sums over every subset of them.

A subset is a bit mask of columns. Counting upwards visits the masks in depth-first order: a subset's parent
lacks its lowest bit, and its subtree ends before the mask plus that bit.
"""

from __future__ import annotations

from coium._numba.jit import outlined_step, step
from coium._numba.vectors import VECTOR_WORDS, as_vector, count_bits, load, lowest_bit, spread, store
from coium.arrays import Floats, Int32s, Int64s
from coium.fast.projection.layout import FIRST_ROW, ITEM, KEY, PREFIX, ROWS, STRIDE, WEIGHT, table_at
from coium.fast.projection.narrow import TOTALS
from coium.fast.state import FEW_COLUMNS, SUBSET_SIZE, Criteria, Node
from coium.results.buffer import Results, record, set_item
from coium.search.correlation import KulcTest, is_correlated

# The sums of a subset, over the rows that hold it: the support, the node's utility, and that plus the
# running total at each column.
_SUPPORT, _PREFIX, _TOTALS = range(3)


@outlined_step
def add_up(projection: Int64s, column: int, sums: Int64s) -> None:
    """Fill `sums` for the columns below `column`, from the rows of a narrow projection that hold it."""
    end = SUBSET_SIZE << column
    for at in range(0, end, SUBSET_SIZE):
        store(sums, at, spread(0))
        store(sums, at + VECTOR_WORDS, spread(0))

    row = projection[FIRST_ROW]
    for _ in range(projection[ROWS]):
        holds, totals = spread(-(projection[row + KEY] >> column & 1)), row + TOTALS
        prefix = projection[row + PREFIX] + projection[totals + column] - projection[totals + column - 1]
        low = as_vector((projection[row + WEIGHT] - prefix, 0, projection[totals], projection[totals + 1]))
        high = as_vector(
            (
                projection[totals + 2],
                projection[totals + 3],
                projection[totals + min(4, column)],
                projection[totals + min(5, column)],
            )
        )
        at = projection[row + KEY] * SUBSET_SIZE & end - 1
        store(sums, at, load(sums, at) + (low + spread(prefix) & holds))
        store(sums, at + VECTOR_WORDS, load(sums, at + VECTOR_WORDS) + (high + spread(prefix) & holds))
        row += projection[STRIDE]

    # So far a row counts for its own mask alone. Pass it down to the smaller ones, a column at a time.
    bit = SUBSET_SIZE
    while bit < end:
        at = bit
        while at < end:
            store(sums, at - bit, load(sums, at - bit) + load(sums, at))
            store(
                sums,
                at - bit + VECTOR_WORDS,
                load(sums, at - bit + VECTOR_WORDS) + load(sums, at + VECTOR_WORDS),
            )
            at = at + SUBSET_SIZE | bit
        bit *= 2


@outlined_step
def visit(
    projection: Int64s,
    columns: int,
    sums: Int64s,
    branch: tuple[Int32s, Floats],
    inverses: Floats,
    kulc: KulcTest,
    results: Results,
    node: Node,
    criteria: Criteria,
) -> int:
    """Record the results below `node`, whose itemset and inverse sums are `branch`. Return the candidates."""
    itemset, inverse_sums = branch
    inverse_sums[node.length] = node.inverse_sum
    subset, candidates = 1, 0
    while subset < 1 << columns:
        at, column = subset * SUBSET_SIZE, lowest_bit(subset)
        support, utility = sums[at + _SUPPORT], _utility(sums, subset)
        remaining = sums[at + _TOTALS + column - 1] - sums[at + _PREFIX]
        length, extended = node.length + count_bits(subset), False
        if (
            (support >= criteria.min_support)
            & (utility + remaining >= criteria.min_util)
            & (length + column >= criteria.min_length)
        ):
            candidates += 1
            item = projection[table_at(column) + ITEM]
            set_item(results, itemset, length - 1, item)
            inverse_sums[length] = inverse_sums[length - 1] + inverses[item]
            if is_correlated(kulc, itemset, length, support, inverse_sums[length]):
                if (utility >= criteria.min_util) & (length >= criteria.min_length):
                    record(results, itemset, length, utility, support)
                extended = length < criteria.max_length
        subset += 1 if extended else 1 << column
    return candidates


@step
def _utility(sums: Int64s, subset: int) -> int:
    totals = subset * SUBSET_SIZE + _TOTALS
    utility = sums[subset * SUBSET_SIZE + _PREFIX]
    for column in range(FEW_COLUMNS):
        utility += sums[totals + column] - sums[totals + column - 1] & -(subset >> column & 1)
    return utility
