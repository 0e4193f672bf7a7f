"""How a top-k search begins: with a threshold that k results are known to reach."""

from __future__ import annotations

import numpy as np

from coium.fast.problem import Problem
from coium.fast.root import ItemTotals

_BASKETS_TRIED = 32


def known_threshold(problem: Problem, totals: ItemTotals, k: int) -> int:
    criteria, threshold = problem.criteria, 0
    if not problem.required and problem.closure_of is None:
        singles = totals.utilities[totals.occurrences >= criteria.min_support]
        if criteria.min_length == 1 and k <= len(singles):  # by every measure, a single item scores 1
            threshold = int(np.partition(singles, -k)[-k])
        if criteria.min_cor == 0 and criteria.min_support == 1 and not criteria.losses:
            threshold = max(threshold, _from_richest_baskets(problem, k))
    return threshold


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
