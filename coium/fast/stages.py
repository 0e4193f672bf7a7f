"""On dense data the itemsets of the commonest items are searched first, on a root of their own."""

from __future__ import annotations

import numpy as np

from coium.fast.problem import Problem
from coium.fast.root import ItemTotals
from coium.fast.state import NARROW_COLUMNS

_TOP_K_ITEMS = 28
_NARROW_ITEMS = 48  # with more, the rows are longer than most of their uses repay
_NARROW_SHARE = 0.8  # of all entries


def early_stage(problem: Problem, totals: ItemTotals, is_top_k: bool, is_local: bool) -> int | None:
    """How many of the commonest items to search next, or None if it is time for all of them."""
    is_kept = totals.twu[totals.order] >= problem.criteria.min_util
    occurrences, rows = totals.occurrences[totals.order] * is_kept, len(problem.db)
    # They make up the best itemsets, whose threshold then rules out most other items.
    if is_top_k and not problem.searched and np.count_nonzero(4 * occurrences > rows) >= _TOP_K_ITEMS // 2:
        return _TOP_K_ITEMS if is_kept[_TOP_K_ITEMS:].any() else None
    # A few rare items must not force wide rows on all the others.
    is_dense = occurrences[:_NARROW_ITEMS].sum() >= max(
        _NARROW_SHARE * occurrences.sum(), rows * _NARROW_ITEMS / 4
    )
    is_too_wide = problem.criteria.narrow_rows and np.count_nonzero(is_kept) > NARROW_COLUMNS
    return (
        _NARROW_ITEMS if is_local and is_dense and is_too_wide and problem.searched < _NARROW_ITEMS else None
    )
