"""A threshold for a top-k search to start from: one that k results are known to reach."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from coium.database import Database
from coium.fast.pools import TopPool
from coium.fast.root import ItemTotals, build_root
from coium.fast.state import Rules
from coium.fast.team import Team

_BASKETS_TRIED = 32
_SPARE_ITEMS, _MOST_ITEMS = 6, 18  # in a trial: beyond the number that has k subsets, and in all


def opening_threshold(db: Database, totals: ItemTotals, k: int, min_cor: Fraction, rules: Rules) -> int:
    threshold = rules.min_util
    if rules.min_length == 1 and k <= len(db.codes):  # every single item has Kulc 1
        threshold = max(threshold, int(np.partition(totals.utilities, -k)[-k]))
    if rules.min_cor == 0:
        threshold = max(threshold, _from_richest_baskets(db, k, rules))
    return max(threshold, _from_commonest_items(db, totals, k, min_cor, rules._replace(min_util=threshold)))


def _from_commonest_items(db: Database, totals: ItemTotals, k: int, min_cor: Fraction, rules: Rules) -> int:
    """A trial search among a few items, if they are common enough to stand for the best itemsets."""
    items = min(k.bit_length() + _SPARE_ITEMS, _MOST_ITEMS)
    if 8 * k > 2**items or np.count_nonzero(4 * totals.supports > len(db)) <= items:
        return 0
    root = build_root(db, totals, rules, items)
    pool = TopPool(root.item_of, k)
    Team(root, rules, min_cor, pool, None).run(threads=1, progress=False)
    return pool.threshold


def _from_richest_baskets(db: Database, k: int, rules: Rules) -> int:
    """Leaving out any of a basket's b cheapest items gives 2**b itemsets, each worth at least the rest."""
    optional = (k - 1).bit_length()
    starts = np.flatnonzero(np.diff(db.offsets))
    worth = np.add.reduceat(db.utilities, db.offsets[starts])
    if len(starts) > _BASKETS_TRIED:
        starts = starts[np.argpartition(worth, -_BASKETS_TRIED)[-_BASKETS_TRIED:]]
    best = 0
    for row in starts:
        utilities = np.sort(db.utilities[db.offsets[row] : db.offsets[row + 1]])[-rules.max_length :]
        if len(utilities) - optional >= rules.min_length:
            best = max(best, int(utilities[optional:].sum()))
    return best
