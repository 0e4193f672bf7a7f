"""The subtree of a node with few extensions, read off one table of sums over every subset of them.

A subset is a bit mask of columns. Counting upwards visits the masks in depth-first order: a subset's parent
lacks its lowest bit, and its subtree ends before the mask plus that bit.
"""

from __future__ import annotations

from coium._numba.jit import outlined_step, step
from coium._numba.vectors import LANES, as_lanes, count_bits, load, lowest_bit, spread, store
from coium.arrays import Floats, Int32s, Int64s
from coium.fast.frame import FIRST_ROW, ITEM, KEY, PREFIX, ROWS, STRIDE, WEIGHT, cell
from coium.fast.narrow import TOTALS
from coium.fast.state import FEW_COLUMNS, SUBSET_SIZE, Node, Rules
from coium.results.buffer import Results, record, set_item
from coium.search.correlation import KulcTest, is_correlated

# The sums of a subset, over the rows that hold it: the support, the node's utility, and that plus the
# running total at each column.
_SUPPORT, _PREFIX, _TOTALS = range(3)


@outlined_step
def add_up(frame: Int64s, column: int, sums: Int64s) -> None:
    """Fill `sums` for the columns below `column`, from the rows of a narrow frame that hold it."""
    end = SUBSET_SIZE << column
    for at in range(0, end, SUBSET_SIZE):
        store(sums, at, spread(0))
        store(sums, at + LANES, spread(0))

    row = frame[FIRST_ROW]
    for _ in range(frame[ROWS]):
        holds, totals = spread(-(frame[row + KEY] >> column & 1)), row + TOTALS
        prefix = frame[row + PREFIX] + frame[totals + column] - frame[totals + column - 1]
        low = as_lanes((frame[row + WEIGHT] - prefix, 0, frame[totals], frame[totals + 1]))
        high = as_lanes(
            (
                frame[totals + 2],
                frame[totals + 3],
                frame[totals + min(4, column)],
                frame[totals + min(5, column)],
            )
        )
        at = frame[row + KEY] * SUBSET_SIZE & end - 1
        store(sums, at, load(sums, at) + (low + spread(prefix) & holds))
        store(sums, at + LANES, load(sums, at + LANES) + (high + spread(prefix) & holds))
        row += frame[STRIDE]

    # So far a row counts for its own mask alone. Pass it down to the smaller ones, a column at a time.
    bit = SUBSET_SIZE
    while bit < end:
        at = bit
        while at < end:
            store(sums, at - bit, load(sums, at - bit) + load(sums, at))
            store(sums, at - bit + LANES, load(sums, at - bit + LANES) + load(sums, at + LANES))
            at = at + SUBSET_SIZE | bit
        bit *= 2


@outlined_step
def visit(
    frame: Int64s,
    columns: int,
    sums: Int64s,
    branch: tuple[Int32s, Floats],
    inverses: Floats,
    kulc: KulcTest,
    results: Results,
    node: Node,
    rules: Rules,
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
        if (support > 0) & (utility + remaining >= rules.min_util) & (length + column >= rules.min_length):
            candidates += 1
            item = frame[cell(column) + ITEM]
            set_item(results, itemset, length - 1, item)
            inverse_sums[length] = inverse_sums[length - 1] + inverses[item]
            if is_correlated(kulc, itemset, length, support, inverse_sums[length]):
                if (utility >= rules.min_util) & (length >= rules.min_length):
                    record(results, itemset, length, utility, support)
                extended = length < rules.max_length
        subset += 1 if extended else 1 << column
    return candidates


@step
def _utility(sums: Int64s, subset: int) -> int:
    totals = subset * SUBSET_SIZE + _TOTALS
    utility = sums[subset * SUBSET_SIZE + _PREFIX]
    for column in range(FEW_COLUMNS):
        utility += sums[totals + column] - sums[totals + column - 1] & -(subset >> column & 1)
    return utility
