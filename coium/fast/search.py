"""The depth-first search. It keeps its whole state in arrays, so it can pause, resume and be divided."""

from __future__ import annotations

from typing import NamedTuple

from coium.arrays import Floats, Int32s, Int64s
from coium.engine.jit import lean_kernel, step
from coium.engine.kulc import KulcTest, is_correlated
from coium.engine.results import Results, is_full, record
from coium.fast import narrow, wide_projection
from coium.fast.frame import COLUMNS, ITEM, SIZE, STRIDE, SUBTREE, SUPPORT, UTILITY, cell
from coium.fast.state import Node, Rules, Scratch

FINISHED, PAUSED, RESULTS_FULL, ARENA_FULL = range(4)

# A level of the stack: where its frame starts in the arena, the next column to visit, and the gap to the one
# after that. The gap is above 1 when other threads have the columns in between.
BASE, NEXT, GAP = range(3)
SPENT = 1 << 32  # as NEXT: beyond the columns of any frame

# Cells of `Stack.status`. The search ends below FLOOR; NEEDED is the size of arena that it asks for.
DEPTH, FLOOR, CANDIDATES, NEEDED = range(4)

_LEAST_WORK = 5_000  # between pauses, in cells read: enough to outweigh the return to Python
_SMALLEST_FRAME = 16


class Stack(NamedTuple):
    """Level d belongs to the itemset `itemset[:d]`. The frame of level 0 is the root, outside the arena."""

    arena: Int64s
    levels: Int64s
    itemset: Int32s
    inverse_sums: Floats
    status: Int64s


class Shared(NamedTuple):
    """What all threads read."""

    root: Int64s
    inverses: Floats
    attention: Int64s  # one cell; while it is not 0, every search pauses at the first chance


@lean_kernel
def advance(
    shared: Shared, stack: Stack, scratch: Scratch, kulc: KulcTest, results: Results, rules: Rules, quota: int
) -> int:
    """Search until about `quota` cells have been read, and return why it stopped."""
    arena, levels, itemset, inverse_sums, status = stack
    depth, work, outcome = status[DEPTH], 0, FINISHED
    while depth >= status[FLOOR]:
        base = levels[depth, BASE]
        frame = arena[base:] if depth else shared.root
        column = _next_primary(frame, levels[depth, NEXT], levels[depth, GAP], rules.min_util)
        if column >= frame[COLUMNS]:
            depth -= 1
            continue
        if work > quota or (work > _LEAST_WORK and shared.attention[0]):
            outcome = PAUSED
            break
        if is_full(results):
            outcome = RESULTS_FULL
            break

        item, support = frame[cell(column) + ITEM], frame[cell(column) + SUPPORT]
        node = Node(depth + 1, frame[cell(column) + UTILITY], inverse_sums[depth] + shared.inverses[item])
        itemset[depth] = item
        correlated = is_correlated(kulc, itemset, node.length, support, node.inverse_sum)
        extended = False
        child_base = base + frame[SIZE] + 3 & -4 if depth else 0
        child = arena[child_base:]
        if correlated and column > 0 and node.length < rules.max_length:
            needed, read = _project(frame, column, child, scratch, shared.inverses, node, rules)
            if needed > len(child):
                status[NEEDED], outcome = child_base + needed, ARENA_FULL
                break
            extended = child[COLUMNS] > 0
            work += read

        work += _SMALLEST_FRAME
        status[CANDIDATES] += 1
        levels[depth, NEXT] = column + levels[depth, GAP]
        if correlated and node.utility >= rules.min_util and node.length >= rules.min_length:
            record(results, itemset, node.length, node.utility, support)
        if extended:
            if depth and not child[STRIDE] and _is_spent(frame, levels[depth], rules.min_util):
                # The child takes its parent's place, or a long basket would need a frame for every item.
                levels[depth, NEXT], child_base = SPENT, base
                for at in range(child[SIZE]):
                    frame[at] = child[at]
            depth += 1
            levels[depth, BASE], levels[depth, NEXT], levels[depth, GAP] = child_base, 0, 1
            inverse_sums[depth] = node.inverse_sum
    status[DEPTH] = depth
    return outcome


@step
def _next_primary(frame: Int64s, column: int, gap: int, min_util: int) -> int:
    while column < frame[COLUMNS] and frame[cell(column) + SUBTREE] < min_util:
        column += gap
    return column


@step
def _is_spent(frame: Int64s, level: Int64s, min_util: int) -> bool:
    return _next_primary(frame, level[NEXT], level[GAP], min_util) >= frame[COLUMNS]


@step
def _project(
    frame: Int64s, column: int, child: Int64s, scratch: Scratch, inverses: Floats, node: Node, rules: Rules
) -> tuple[int, int]:
    """Fill `child` if it is long enough. Return the cells that it needs, and the cells read."""
    needed = read = frame[SIZE] if frame[STRIDE] else _SMALLEST_FRAME
    if needed > len(child):
        return needed, 0
    if frame[STRIDE]:
        narrow.project(frame, column, child, scratch.recent_rows, rules.merge_rows)
    else:
        needed, read = wide_projection.project(frame, column, child, scratch, inverses, node, rules)
    if child[COLUMNS] and child[STRIDE]:
        narrow.settle(child, scratch, inverses, node, rules)
    return needed, read
