"""Algorithm 1 of the paper, compiled: prepare the database and call Search. Read reference.py first."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from coium.database import Database
from coium.paper.projection import NUMBER, ROWS, SECONDARY, Bins, SortedDatabase
from coium.paper.search import Rules, find_first_primary, search
from coium.paper.transaction_order import sorted_transactions
from coium.patterns import Patterns
from coium.search.depth_first import Goal, Stack, reserve, run
from coium.search.preprocessing import ItemOrder, order_items, refuse_losses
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
    refuse_losses(db, "coium")
    min_util = thresholds.min_util
    order = order_items(db, min_util if twu_pruning else 0)
    min_lu, min_su = min_util if lu_pruning else 0, min_util if su_pruning else 0
    start = partial(_start, db, order, Rules(min_lu, min_su, bool(kulc_pruning), as_printed=False))
    return run(db, thresholds, order, start, max_results, progress, amounts_per_record=1)


def coium_as_printed(
    db: Database, thresholds: Thresholds, *, max_results: int | None = None, progress: bool = False
) -> Patterns:
    """CoIUM by the rules that give the paper's candidate counts. Incomplete: it can miss results.

    Items come by ascending TWU, in which order Strategy 4 can cut off a result, and Kulc is rounded to double
    precision, which can lose an itemset whose Kulc equals minCor.
    """
    refuse_losses(db, "coium_as_printed")
    min_util = thresholds.min_util
    order = order_items(db, min_util, by_twu=True)
    start = partial(_start, db, order, Rules(min_util, min_util, kulc_pruning=True, as_printed=True))
    return run(db, thresholds, order, start, max_results, progress, amounts_per_record=2, rounds_kulc=True)


def _start(db: Database, order: ItemOrder, rules: Rules, stack: Stack) -> Callable[[Stack, Goal], None]:
    """Lines 7 to 11: make level 0, where α = ∅. `order` holds Secondary(∅), from lines 2 to 6."""
    (items, utilities), offsets = sorted_transactions(db, order)
    rows, kept = len(offsets) - 1, len(order.item_of)
    reserve(stack, rows + 2 * kept)
    stack.keys[:rows] = offsets[:-1]
    stack.keys[rows : rows + kept] = np.arange(kept)
    stack.levels[0, [ROWS, SECONDARY]] = 0, rows
    if rules.as_printed:
        stack.amounts[:rows, NUMBER] = np.arange(rows)
        database = SortedDatabase(items, utilities, offsets[1:] - 1, np.add.reduceat(utilities, offsets[:-1]))
    else:
        database = SortedDatabase(items, utilities, np.empty(0, np.int32), np.empty(0, np.int64))
    bins = Bins(*(np.zeros(kept, np.int64) for _ in Bins._fields))
    find_first_primary(database, bins, rules, stack)
    return partial(search, database, bins, rules)
