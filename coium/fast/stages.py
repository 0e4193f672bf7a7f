"""On dense data the itemsets of the commonest items are searched first, on a root of their own."""

from __future__ import annotations

import numpy as np

from coium.fast.problem import Problem
from coium.fast.root import ItemTotals
from coium.fast.state import NARROW_COLUMNS

_TOP_K_ITEMS = 28
_NARROW_ITEMS = 48  # with more, the rows are longer than most of their uses repay
_NARROW_SHARE = 0.8  # of all entries


def stages(problem: Problem, totals: ItemTotals, is_top_k: bool, is_local: bool) -> list[int]:
    """How many of the commonest items each stage has. The last has all of them."""
    occurrences, rows, widths = totals.occurrences[totals.order], len(problem.db), []
    # They make up the best itemsets, whose threshold then rules out most other items.
    if is_top_k and np.count_nonzero(4 * occurrences > rows) >= _TOP_K_ITEMS // 2:
        widths.append(_TOP_K_ITEMS)
    # A few rare items must not force wide rows on all the others.
    entries = occurrences[:_NARROW_ITEMS].sum()
    is_dense = entries >= max(_NARROW_SHARE * occurrences.sum(), rows * _NARROW_ITEMS / 4)
    if is_local and is_dense and problem.criteria.narrow_rows and len(occurrences) > NARROW_COLUMNS:
        widths.append(_NARROW_ITEMS)
    return [*(width for width in widths if width < len(occurrences)), len(occurrences)]
