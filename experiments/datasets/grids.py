"""A first minUtil grid for a dataset that has none."""

from __future__ import annotations

from decimal import ROUND_FLOOR, Context, Decimal

from coium.database import Database
from coium.mining import mine
from coium.thresholds import Number
from experiments.datasets.spec import DEFAULT_MIN_COR

_RANKS = (10, 40, 150, 600, 2_500, 10_000)
_THREE_DIGITS = Context(prec=3, rounding=ROUND_FLOOR)


def suggest_grid(db: Database, min_cor: Number = DEFAULT_MIN_COR) -> tuple[Decimal, ...]:
    """Up to six ascending `min_util_abs` values, which give from about 10,000 results down to about 10.

    Pass the lowest minCor of the sweep. With fewer than 10,000 results in all, the steps shrink to fit.
    """
    best = mine(db, top_k=_RANKS[-1], min_cor=min_cor, progress=False)
    utilities = [Decimal(found.utility) for found in best]
    if not utilities:
        return (Decimal(0),)
    ranks = (
        _RANKS if len(utilities) == _RANKS[-1] else [round(len(utilities) ** (k / 6)) for k in range(1, 7)]
    )
    exact = {utilities[rank - 1] for rank in ranks}
    rounded = {Decimal(f"{_THREE_DIGITS.plus(utility):f}") for utility in exact}
    return tuple(sorted(rounded if len(rounded) == len(exact) else exact))
