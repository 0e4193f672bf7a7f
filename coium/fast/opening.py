"""A threshold for a top-k search to start from: one that k results are known to reach."""

from __future__ import annotations

import numpy as np

from coium.arrays import Int64s
from coium.database import Database
from coium.fast.state import Rules

_BASKETS_TRIED = 32


def opening_threshold(db: Database, item_utilities: Int64s, k: int, rules: Rules) -> int:
    threshold = 0
    if rules.min_length == 1 and k <= len(item_utilities):  # every single item has Kulc 1
        threshold = int(np.partition(item_utilities, -k)[-k])
    if rules.min_cor == 0:
        threshold = max(threshold, _from_richest_baskets(db, k, rules))
    return threshold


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
