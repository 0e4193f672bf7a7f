"""Grids of thresholds, and a first one for a dataset that has none."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import ROUND_CEILING, Context, Decimal
from typing import Annotated, Any

import numpy as np

from coium.database import Database
from coium.errors import InputError, ResultLimitError
from coium.mining import mine
from coium.thresholds import Number, Thresholds
from experiments.validation import NOT_EMPTY, ListOf

DEFAULT_MIN_COR = 0.5

Values = ListOf[Any]  # numbers as written; `Grid` checks them as `mine` would

_RANKS = (10, 40, 150, 600, 2_500, 10_000)
_LONG_BASKET = 40
# Upwards, because results can explode just below a threshold.
_THREE_DIGITS = Context(prec=3, rounding=ROUND_CEILING)


@dataclass(frozen=True)
class Grid:
    """Thresholds as written. An empty one leaves the choice to the next in line."""

    min_util: Annotated[Values, NOT_EMPTY] = ()
    min_util_abs: Annotated[Values, NOT_EMPTY] = ()
    min_cor: Annotated[Values, NOT_EMPTY] = ()

    def __post_init__(self) -> None:
        if self.min_util and self.min_util_abs:
            raise InputError("give min_util or min_util_abs, not both")
        empty = Database.from_transactions([])
        for share in self.min_util:
            Thresholds.of(empty, min_util=share)
        for amount in self.min_util_abs:
            Thresholds.of(empty, min_util_abs=amount)
        for min_cor in self.min_cor:
            Thresholds.of(empty, min_util=0, min_cor=min_cor)

    @property
    def has_min_util(self) -> bool:
        return bool(self.min_util or self.min_util_abs)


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
    worth = np.diff(np.concatenate([[0], np.cumsum(db.utilities.clip(0))])[db.offsets])
    return int(worth[np.diff(db.offsets) > _LONG_BASKET].max(initial=0))


def _best_utilities(db: Database, min_cor: Number, floor: int) -> list[Decimal]:
    """The falling utilities at about the lowest threshold above `floor` that has few enough results."""
    too_low, high_enough, utilities = floor, db.total_gains + 1, []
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
