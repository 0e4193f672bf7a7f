"""A threshold for a top-k search to start from: one that k results are known to reach."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from coium.fast.collectors import TopKCollector
from coium.fast.problem import Problem
from coium.fast.root import ItemTotals, build_root
from coium.fast.scheduler import Limits, Scheduler

_BASKETS_TRIED = 32
_SPARE_ITEMS, _MOST_ITEMS = 6, 18  # in a trial: beyond the number that has k subsets, and in all


def initial_threshold(problem: Problem, totals: ItemTotals, k: int) -> int:
    criteria, threshold = problem.criteria, problem.criteria.min_util
    if not problem.required and problem.closure_of is None:
        singles = totals.utilities[totals.occurrences >= criteria.min_support]
        if criteria.min_length == 1 and k <= len(singles):  # by every measure, a single item scores 1
            threshold = max(threshold, int(np.partition(singles, -k)[-k]))
        if criteria.min_cor == 0 and criteria.min_support == 1 and not criteria.losses:
            threshold = max(threshold, _from_richest_baskets(problem, k))
    raised = replace(problem, criteria=criteria._replace(min_util=threshold))
    return max(threshold, _from_commonest_items(raised, totals, k))


def _from_commonest_items(problem: Problem, totals: ItemTotals, k: int) -> int:
    """A trial search among a few items, if they are common enough to stand for the best itemsets."""
    items = min(k.bit_length() + _SPARE_ITEMS, _MOST_ITEMS)
    if 8 * k > 2**items or np.count_nonzero(4 * totals.occurrences > len(problem.db)) <= items:
        return 0
    root = build_root(problem, totals, items)
    collector = TopKCollector(k)
    Scheduler(problem, root, collector, Limits()).run(threads=1, progress=False)
    return collector.threshold


def _from_richest_baskets(problem: Problem, k: int) -> int:
    """Leaving out any of a basket's b cheapest items gives 2**b itemsets, each worth at least the rest."""
    (offsets, _, utilities), criteria = problem.transactions, problem.criteria
    optional = (k - 1).bit_length()
    rows = np.flatnonzero(np.diff(offsets))
    if len(rows) > _BASKETS_TRIED:
        worth = np.add.reduceat(utilities, offsets[rows])
        rows = rows[np.argpartition(worth, -_BASKETS_TRIED)[-_BASKETS_TRIED:]]
    best = 0
    for row in rows:
        dearest = np.sort(utilities[offsets[row] : offsets[row + 1]])[-criteria.max_length :]
        if len(dearest) - optional >= criteria.min_length:
            best = max(best, int(dearest[optional:].sum()))
    return best
