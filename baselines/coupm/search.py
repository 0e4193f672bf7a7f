"""CoUPM compiled, with a stack in place of recursion.

The level of an itemset X holds the utility-lists of its extensions, end to end.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from baselines.coupm.eucs import Eucs, Occurrences, build_eucs
from baselines.coupm.joins import NO_PREFIX, find_gains, join, join_as_printed
from baselines.coupm.utility_lists import UTILITY, foot_of, last_item, upper_bound, write_single_items
from coium._numba.jit import kernel, outlined_step
from coium._numba.seeking import seek
from coium._numba.spans import row_span, span
from coium.arrays import Int64s
from coium.database import Database
from coium.patterns import Patterns
from coium.search.binary_search import ABSENT, binary_search
from coium.search.depth_first import CANDIDATES, DEPTH, Goal, Stack, as_spans, judge, must_pause, run
from coium.search.preprocessing import ItemOrder, order_items, refuse_losses
from coium.thresholds import Thresholds

# Fields of a level: X's own list, the end of the level, the next list to visit, and, until the level is
# complete, the next sibling to join X with.
_OWN, _END, _NEXT, _PARTNER = range(4)


class _Joining(NamedTuple):
    """What the joins of an itemset with its siblings need."""

    eucs: Eucs
    gains: Int64s  # see find_gains
    min_util: int


def coupm(
    db: Database, thresholds: Thresholds, *, max_results: int | None = None, progress: bool = False
) -> Patterns:
    """Mine exactly with CoUPM, tuned. Candidates are the items that TWU keeps and the joins attempted."""
    refuse_losses(db, "coupm")
    return _mine(db, thresholds, max_results, progress, as_printed=False)


def coupm_as_printed(
    db: Database, thresholds: Thresholds, *, max_results: int | None = None, progress: bool = False
) -> Patterns:
    """CoUPM with joins by binary search. Its results and candidates are those of `coupm`."""
    refuse_losses(db, "coupm_as_printed")
    return _mine(db, thresholds, max_results, progress, as_printed=True)


def _mine(
    db: Database, thresholds: Thresholds, max_results: int | None, progress: bool, as_printed: bool
) -> Patterns:
    order = order_items(db, thresholds.min_util)
    start = partial(_start, db, order, thresholds.min_util, as_printed)
    return run(db, thresholds, order, start, max_results, progress, amounts_per_record=2)


def _start(
    db: Database, order: ItemOrder, min_util: int, as_printed: bool, stack: Stack
) -> Callable[[Stack, Goal], None]:
    """Level 0 holds the lists of the single items."""
    bounds, transaction_utilities = write_single_items(db, order, stack)
    stack.levels[0, [_OWN, _END]] = NO_PREFIX, bounds[-1]
    stack.status[CANDIDATES] = len(order.item_of)
    eucs = build_eucs(db, order, Occurrences(stack.keys, bounds, transaction_utilities), min_util, as_printed)
    gains = np.empty(0 if as_printed else order.supports.max(initial=0), np.int64)
    return partial(_search, eucs, gains, as_printed)


@kernel
def _search(eucs: Eucs, gains: Int64s, as_printed: bool, state: Stack, goal: Goal) -> None:
    """Report each list X, and extend those that are correlated and whose u + ru reaches minUtil."""
    stack = as_spans(state)
    joining = _Joining(
        Eucs(span(eucs.starts), span(eucs.partners), span(eucs.twu)), span(gains), goal.min_util
    )
    depth = stack.status[DEPTH]
    while depth >= 0:
        level = stack.levels[depth]
        if depth and not _join_siblings(stack, level, stack.levels[depth - 1], joining, as_printed):
            break
        x = level[_NEXT]
        if x == level[_END]:
            depth -= 1
            continue
        if must_pause(stack, 0):
            break
        foot = foot_of(stack, x)
        level[_NEXT] = foot + 1
        utility = row_span(stack.amounts, 2)[foot, UTILITY]
        correlated = judge(stack, goal, depth, last_item(stack, x), utility, stack.keys[x])
        if correlated and upper_bound(stack, foot) >= goal.min_util and foot + 1 < level[_END]:
            if not as_printed:
                find_gains(stack, level[_OWN], x, joining.gains)
            depth += 1
            child = stack.levels[depth]
            child[_OWN], child[_PARTNER] = x, foot + 1
            child[_NEXT] = child[_END] = level[_END]
    stack.status[DEPTH] = depth


@outlined_step
def _join_siblings(stack: Stack, level: Int64s, parent: Int64s, joining: _Joining, as_printed: bool) -> bool:
    """Complete X's level by joining X with each later sibling. False means that the search must pause."""
    (starts, partners, twu), gains, min_util = joining
    x, y, top, siblings_end = level[_OWN], level[_PARTNER], level[_END], parent[_END]
    foot = foot_of(stack, x)
    slack = upper_bound(stack, foot) - min_util
    first_pair, end_pair = starts[last_item(stack, x)], starts[last_item(stack, x) + 1]
    while y < siblings_end and not must_pause(stack, top + foot - x + 1):
        item = last_item(stack, y)
        if as_printed:
            pair = binary_search(partners, first_pair, end_pair, item)
            if pair == ABSENT or twu[pair] >= min_util:
                stack.status[CANDIDATES] += 1
                top = join_as_printed(stack, parent[_OWN], x, y, top, slack)
        else:
            if partners[first_pair] < item:  # siblings ascend, so the row is read once
                first_pair = seek(partners, first_pair, item)
            if partners[first_pair] != item:
                stack.status[CANDIDATES] += 1
                top = join(stack, gains, x, y, top, slack)
        y = foot_of(stack, y) + 1
    level[_PARTNER], level[_END] = y, top
    return y == siblings_end
