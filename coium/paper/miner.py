"""Algorithm 1 of the paper: prepare the database and call Search."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from coium.database import Database
from coium.paper.search import END, ROWS, SECONDARY, Pruning, Workspace, find_first_primary, new_bins, search
from coium.paper.transaction_order import sorted_transactions
from coium.patterns import Patterns
from coium.search.depth_first import Goal, Stack, reserve, run
from coium.search.preprocessing import ItemOrder, order_items
from coium.thresholds import Thresholds


def coium(
    db: Database,
    thresholds: Thresholds,
    *,
    max_results: int | None = None,
    progress: bool = False,
    twu_pruning: bool = True,
    lu_pruning: bool = True,
    su_pruning: bool = True,
    kulc_pruning: bool = True,
) -> Patterns:
    """Mine exactly with CoIUM, taking items by ascending support. Candidates are the primary items tried.

    The switches are the paper's Strategies 1 to 4. They change the work done and never the answer.
    """
    min_util = thresholds.min_util
    order = order_items(db, min_util if twu_pruning else 0)
    pruning = Pruning(min_util if lu_pruning else 0, min_util if su_pruning else 0, bool(kulc_pruning))
    start = partial(_start, db, order, pruning)
    return run(db, thresholds, order, start, amounts_per_record=1, max_results=max_results, progress=progress)


def coium_as_printed(
    db: Database, thresholds: Thresholds, *, max_results: int | None = None, progress: bool = False
) -> Patterns:
    """CoIUM with items by ascending TWU, as the paper prints it. Incomplete: it can miss results.

    Kulc only falls along a branch if supports rise, so in this order Strategy 4 can cut off a result.
    """
    min_util = thresholds.min_util
    order = order_items(db, min_util, by_twu=True)
    start = partial(_start, db, order, Pruning(min_util, min_util, True))
    return run(db, thresholds, order, start, amounts_per_record=1, max_results=max_results, progress=progress)


def _start(db: Database, order: ItemOrder, pruning: Pruning, stack: Stack) -> Callable[[Stack, Goal], None]:
    return partial(search, prepare(db, order, stack), pruning)


def prepare(db: Database, order: ItemOrder, stack: Stack) -> Workspace:
    """Lines 7 to 11: make level 0, where α = ∅. `order` holds Secondary(∅), from lines 2 to 6."""
    transactions, offsets = sorted_transactions(db, order)
    rows, items = len(offsets), len(order.item_of)
    reserve(stack, rows + items)
    stack.keys[:rows] = offsets
    stack.keys[rows : rows + items] = np.arange(items)
    stack.levels[0, [ROWS, SECONDARY, END]] = 0, rows, rows + items
    workspace = Workspace(transactions, new_bins(items))
    find_first_primary(workspace, stack)
    return workspace
