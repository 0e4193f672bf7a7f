"""A threshold for a top-k search to start from: one that k results are known to reach."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from coium.database import Database
from coium.fast.collectors import TopKCollector
from coium.fast.root import ItemTotals, build_root
from coium.fast.scheduler import Scheduler
from coium.fast.state import Criteria

_BASKETS_TRIED = 32
_SPARE_ITEMS, _MOST_ITEMS = 6, 18  # in a trial: beyond the number that has k subsets, and in all


def initial_threshold(db: Database, totals: ItemTotals, k: int, min_cor: Fraction, criteria: Criteria) -> int:
    threshold = criteria.min_util
    if criteria.min_length == 1 and k <= len(db.codes):  # every single item has Kulc 1
        threshold = max(threshold, int(np.partition(totals.utilities, -k)[-k]))
    if criteria.min_cor == 0:
        threshold = max(threshold, _from_richest_baskets(db, k, criteria))
    return max(
        threshold, _from_commonest_items(db, totals, k, min_cor, criteria._replace(min_util=threshold))
    )


def _from_commonest_items(
    db: Database, totals: ItemTotals, k: int, min_cor: Fraction, criteria: Criteria
) -> int:
    """A trial search among a few items, if they are common enough to stand for the best itemsets."""
    items = min(k.bit_length() + _SPARE_ITEMS, _MOST_ITEMS)
    if 8 * k > 2**items or np.count_nonzero(4 * totals.supports > len(db)) <= items:
        return 0
    root = build_root(db, totals, criteria, items)
    collector = TopKCollector(root.item_of, k)
    Scheduler(root, criteria, min_cor, collector, None).run(threads=1, progress=False)
    return collector.threshold


def _from_richest_baskets(db: Database, k: int, criteria: Criteria) -> int:
    """Leaving out any of a basket's b cheapest items gives 2**b itemsets, each worth at least the rest."""
    optional = (k - 1).bit_length()
    starts = np.flatnonzero(np.diff(db.offsets))
    worth = np.add.reduceat(db.utilities, db.offsets[starts])
    if len(starts) > _BASKETS_TRIED:
        starts = starts[np.argpartition(worth, -_BASKETS_TRIED)[-_BASKETS_TRIED:]]
    best = 0
    for row in starts:
        utilities = np.sort(db.utilities[db.offsets[row] : db.offsets[row + 1]])[-criteria.max_length :]
        if len(utilities) - optional >= criteria.min_length:
            best = max(best, int(utilities[optional:].sum()))
    return best
