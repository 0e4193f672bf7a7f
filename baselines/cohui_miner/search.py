"""CoHUI-Miner compiled, with a stack in place of recursion. projection.py lays out its levels."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from baselines.cohui_miner.projection import (
    BOUND,
    END,
    NEXT,
    START,
    Extension,
    Suffixes,
    project,
    project_as_printed,
    write_root,
    write_root_as_printed,
)
from coium._numba.jit import kernel, outlined_step
from coium._numba.spans import span
from coium.arrays import Int64s
from coium.database import Database
from coium.patterns import Patterns
from coium.search.depth_first import CANDIDATES, DEPTH, Goal, Stack, as_spans, judge, must_pause, run
from coium.search.preprocessing import ItemOrder, order_items, refuse_losses
from coium.thresholds import Thresholds


def cohui_miner(
    db: Database,
    thresholds: Thresholds,
    *,
    skip_earlier: bool = False,
    max_results: int | None = None,
    progress: bool = False,
) -> Patterns:
    """Mine exactly with CoHUI-Miner, tuned. Candidates are the items tried, alone or as extensions.

    For an itemset of length k it tries every item from position k + 1 on, though those up to the itemset's
    last item cannot occur. `skip_earlier` leaves them out.
    """
    refuse_losses(db, "cohui_miner")
    order = order_items(db, thresholds.min_util)
    start = partial(_start, db, order, bool(skip_earlier))
    return run(db, thresholds, order, start, max_results, progress, amounts_per_record=2)


def cohui_miner_as_printed(
    db: Database, thresholds: Thresholds, *, max_results: int | None = None, progress: bool = False
) -> Patterns:
    """CoHUI-Miner with copied transactions. Its results and candidates are those of `cohui_miner`."""
    refuse_losses(db, "cohui_miner_as_printed")
    order = order_items(db, thresholds.min_util)
    start = partial(_start_as_printed, db, order)
    return run(db, thresholds, order, start, max_results, progress, amounts_per_record=1)


def _start(db: Database, order: ItemOrder, skip_earlier: bool, stack: Stack) -> Callable[[Stack, Goal], None]:
    return partial(_search, write_root(db, order, stack), False, skip_earlier)


def _start_as_printed(db: Database, order: ItemOrder, stack: Stack) -> Callable[[Stack, Goal], None]:
    write_root_as_printed(db, order, stack)
    return partial(_search, Suffixes(np.empty(0, np.int32), np.empty(0, np.int64)), True, False)


@kernel
def _search(arrays: Suffixes, as_printed: bool, skip_earlier: bool, state: Stack, goal: Goal) -> None:
    """Report each extension of X, and extend those that are correlated and whose u + ru reaches minUtil."""
    suffixes, stack = Suffixes(span(arrays.items), span(arrays.utilities)), as_spans(state)
    supports = span(goal.kulc.supports)
    depth = stack.status[DEPTH]
    while depth >= 0:
        x, extended = stack.levels[depth], stack.levels[depth + 1]
        least = goal.min_util if depth else 0  # every single item is extended
        if as_printed:
            found = _try_items_as_printed(stack, x, extended, len(supports), least)
        else:
            found = _try_items(suffixes, stack, x, extended, supports, least)
        if found.support:
            item = x[NEXT] - 1
            correlated = judge(stack, goal, depth, item, found.utility, found.support)
            if correlated and found.utility + found.remaining_utility >= least:
                depth += 1
                extended[NEXT] = item + 1 if skip_earlier else depth
        elif x[NEXT] == len(supports):
            depth -= 1
        else:
            break
    stack.status[DEPTH] = depth


@outlined_step
def _try_items_as_printed(stack: Stack, x: Int64s, extended: Int64s, kept: int, min_util: int) -> Extension:
    """Try items until one gives an extension, none is left, or the search must pause.

    Room for the most that a scan could copy would double the measured memory. So a scan whose copies did not
    fit asks for what they need, and is made again.
    """
    start, end, item, slack = x[START], x[END], x[NEXT], x[BOUND] - min_util
    found = Extension(0, 0, 0)
    while not found.support and item < kept:
        found = project_as_printed(stack, start, end, item, slack, extended)
        if must_pause(stack, extended[END] if found.support else end):
            found = Extension(0, 0, 0)
            break
        stack.status[CANDIDATES] += 1
        item += 1
    x[NEXT] = item
    return found


@outlined_step
def _try_items(
    suffixes: Suffixes, stack: Stack, x: Int64s, extended: Int64s, supports: Int64s, min_util: int
) -> Extension:
    """The same with one record for each occurrence, so that room can be made beforehand."""
    start, end, item, slack = x[START], x[END], x[NEXT], x[BOUND] - min_util
    found = Extension(0, 0, 0)
    while not found.support and item < len(supports):
        if must_pause(stack, end + min(end - start, supports[item])):
            break
        found = project(suffixes, stack, start, end, item, slack, extended)
        stack.status[CANDIDATES] += 1
        item += 1
    x[NEXT] = item
    return found
