"""The depth-first search. It keeps its whole state in arrays, so it can pause, resume and be divided."""

from __future__ import annotations

from typing import NamedTuple

from coium._numba.jit import kernel, step
from coium._numba.spans import row_span, span, tail
from coium._numba.vectors import bit_length
from coium.arrays import Floats, Int32s, Int64s
from coium.fast.constraints.admission import Constraints, admit
from coium.fast.constraints.closure import REJECTED
from coium.fast.projection import narrow, subsets, wide_child
from coium.fast.projection.layout import (
    COLUMNS,
    ITEM,
    SIZE,
    STRIDE,
    SUBTREE,
    SUPPORT,
    UTILITY,
    padded,
    start_at,
    table_at,
)
from coium.fast.state import FEW_COLUMNS, Criteria, Node, Scratch, as_spans
from coium.results.buffer import Results, is_full, record, set_item
from coium.search.correlation import KulcTest, is_correlated

FINISHED, PAUSED, RESULTS_FULL, ARENA_FULL = range(4)

# A level of the stack: where its projection starts in the arena, the next column to visit, and the gap to the
# one after that. The gap is wider than 1 when other threads have the columns in between.
BASE, NEXT, GAP = range(3)
SHARED = -1  # as BASE: a root that all threads read, outside the arena
SPENT = -1  # as NEXT: no column is left

# Slots of `Stack.status`. The search ends below FLOOR. To go on it needs an arena of NEEDED words, of which
# the first IN_USE are as now.
DEPTH, FLOOR, CANDIDATES, NEEDED, IN_USE = range(5)

RESULTS_PER_STEP = 1 << FEW_COLUMNS  # at most: a node and every subset of its few extensions

_LEAST_WORK = 5_000  # between pauses, in words read: enough to outweigh the return to Python
_WORK_PER_CANDIDATE = 16


class Stack(NamedTuple):
    """Level d belongs to the itemset `itemset[:d]`."""

    arena: Int64s
    levels: Int64s
    itemset: Int32s
    inverse_sums: Floats
    status: Int64s


class Shared(NamedTuple):
    """What all threads read."""

    root: Int64s
    inverses: Floats
    attention: Int64s  # one word; while it is not 0, every search pauses at the first chance


@kernel
def advance(
    shared: Shared,
    stack: Stack,
    space: Scratch,
    kulc: KulcTest,
    constraints: Constraints,
    results: Results,
    criteria: Criteria,
    quota: int,
) -> int:
    """Search until about `quota` words have been read, and return why it stopped."""
    root, inverses, scratch = span(shared.root), span(shared.inverses), as_spans(space)
    arena, levels, inverse_sums = span(stack.arena), row_span(stack.levels, 4), span(stack.inverse_sums)
    itemset, status = span(stack.itemset), span(stack.status)
    depth, work, outcome = status[DEPTH], 0, FINISHED
    while depth >= status[FLOOR]:
        base, gap = levels[depth, BASE], levels[depth, GAP]
        projection = root if base == SHARED else tail(arena, base)
        column = _next_primary(projection, levels[depth, NEXT], gap, criteria.min_util)
        if column == SPENT:
            depth -= 1
            continue
        if work > quota or (work > _LEAST_WORK and shared.attention[0]):
            outcome = PAUSED
            break
        if is_full(results, RESULTS_PER_STEP):
            outcome = RESULTS_FULL
            break

        if (
            gap < 0
            and base != SHARED
            and criteria.merge_rows
            and narrow.is_worth_trimming(projection, column + 1)
        ):
            work += projection[SIZE]
            levels[depth, NEXT] = column
            narrow.trim(projection, column + 1, scratch.recent_rows)

        item, support = projection[table_at(column) + ITEM], projection[table_at(column) + SUPPORT]
        subtree = projection[table_at(column) + SUBTREE]
        node = Node(depth + 1, projection[table_at(column) + UTILITY], inverse_sums[depth] + inverses[item])
        set_item(results, itemset, depth, item)
        correlated = is_correlated(kulc, itemset, node.length, support, node.inverse_sum)
        lacking = -1  # an item that must join before anything here is a result
        if correlated and criteria.is_constrained:
            lacking = admit(constraints, kulc, stack.itemset, node.length, support)
            correlated = lacking != REJECTED
        child_base = 0 if base == SHARED else base + padded(projection[SIZE])
        child, extended, is_small = tail(arena, child_base), False, False
        if correlated and column > 0 and node.length < criteria.max_length:
            if projection[STRIDE]:
                needed, read = narrow.project(
                    projection, column, child, scratch.recent_rows, criteria.merge_rows
                )
            else:
                needed, read = wide_child.project(
                    projection, column, child, scratch, inverses, node, criteria
                )
            if 0 < needed <= len(child):
                if child[STRIDE]:
                    narrow.settle(child, scratch, inverses, node, criteria)
                extended = child[COLUMNS] > 0 and (lacking < 0 or start_at(child, lacking))
                is_small = extended and criteria.subset_sums and subsets.is_small(child, support, subtree)
                if is_small:
                    needed = padded(child[SIZE]) + subsets.words_needed(child)
            if needed > len(child):
                status[NEEDED], status[IN_USE], outcome = child_base + needed, child_base, ARENA_FULL
                break
            work += read

        candidates = 1
        levels[depth, NEXT] = column + gap
        if (
            correlated
            and lacking < 0
            and node.utility >= criteria.min_util
            and node.length >= criteria.min_length
        ):
            record(results, itemset, node.length, node.utility, support)
        if is_small:
            spare = tail(child, padded(child[SIZE]))
            candidates += subsets.visit(
                child, spare, scratch, itemset, inverses, kulc, results, node, bit_length(support), criteria
            )
        status[CANDIDATES] += candidates
        work += _WORK_PER_CANDIDATE * candidates
        if extended and not is_small:
            if (
                depth
                and not child[STRIDE]
                and _next_primary(projection, column + gap, gap, criteria.min_util) == SPENT
            ):
                # A last child takes its parent's place, or a long basket would need memory for every item.
                levels[depth, NEXT], child_base = SPENT, base
                for at in range(child[SIZE]):
                    projection[at] = child[at]
            depth += 1
            # Narrow rows are trimmed from the rarest item on. Wide ones leave their largest child for last.
            falling = criteria.rarest_first or arena[child_base + STRIDE] > 0
            first, gap = (arena[child_base + COLUMNS] - 1, -1) if falling else (0, 1)
            levels[depth, BASE], levels[depth, NEXT], levels[depth, GAP] = child_base, first, gap
            inverse_sums[depth] = node.inverse_sum
    status[DEPTH] = depth
    return outcome


@step
def _next_primary(projection: Int64s, column: int, gap: int, min_util: int) -> int:
    while 0 <= column < projection[COLUMNS]:
        if projection[table_at(column) + SUBTREE] >= min_util:
            return column
        column += gap
    return SPENT
