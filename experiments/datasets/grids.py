"""A first minUtil grid for a dataset that has none."""

from __future__ import annotations

from decimal import ROUND_CEILING, Context, Decimal

import numpy as np

from coium.database import Database
from coium.errors import ResultLimitError
from coium.mining import mine
from coium.thresholds import Number
from experiments.datasets.spec import DEFAULT_MIN_COR

_RANKS = (10, 40, 150, 600, 2_500, 10_000)
_LONG_BASKET = 40
# Upwards, because results can explode just below a threshold.
_THREE_DIGITS = Context(prec=3, rounding=ROUND_CEILING)


def suggest_grid(db: Database, min_cor: Number = DEFAULT_MIN_COR) -> tuple[Decimal, ...]:
    """Up to six ascending `min_util_abs` values, which give from about 10,000 results down to about 10.

    Pass the lowest minCor of the sweep. With fewer than 10,000 results in all, the steps shrink to fit.
    """
    floor = _richest_long_basket(db)
    utilities = _best_utilities(db, min_cor, floor)
    if not utilities:
        return (db.amount(floor),)
    shrink = len(utilities) / _RANKS[-1]
    ranks = [max(step, round(rank * shrink)) for step, rank in enumerate(_RANKS, 1)]
    exact = {utilities[min(rank, len(utilities)) - 1] for rank in ranks}
    rounded = {Decimal(f"{_THREE_DIGITS.plus(utility):f}") for utility in exact}
    return tuple(sorted(rounded if len(rounded) == len(exact) else exact))


def _richest_long_basket(db: Database) -> int:
    """Below its utility, one long basket can put more subsets in reach than any search can visit."""
    worth = np.diff(np.concatenate([[0], np.cumsum(db.utilities)])[db.offsets])
    return int(worth[np.diff(db.offsets) > _LONG_BASKET].max(initial=0))


def _best_utilities(db: Database, min_cor: Number, floor: int) -> list[Decimal]:
    """The falling utilities at about the lowest threshold above `floor` that has few enough results."""
    too_low, high_enough, utilities = floor, db.total + 1, []
    while high_enough - too_low > max(1, high_enough // 100):
        threshold = (too_low + high_enough) // 2
        try:
            found = mine(
                db, min_util_abs=db.amount(threshold), min_cor=min_cor, max_results=_RANKS[-1], progress=False
            )
        except ResultLimitError:
            too_low = threshold
        else:
            high_enough, utilities = threshold, [Decimal(each.utility) for each in found]
    return utilities
