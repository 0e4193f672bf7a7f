"""Measurements with their spread, of which a failed run leaves only a bound, or nothing."""

from __future__ import annotations

import math
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Estimate:
    """The value lies in `least..most`, which is one point unless a run was censored.

    `low..high` is the spread: the value if every repeat fell one way, or every repeat the other.
    `censored` names the failure, and is empty for a measured value.
    """

    least: float
    most: float
    low: float
    high: float
    censored: str = ""

    @classmethod
    def unknown(cls, why: str) -> Estimate:
        return cls(0, math.inf, 0, math.inf, why)

    @classmethod
    def of_repeats(cls, values: Sequence[float], bounds: Sequence[float] = (), why: str = "") -> Estimate:
        """The median of repeats that gave `values`, and of those known only to exceed `bounds`."""
        if not values and not bounds:
            return cls.unknown(why)
        floors, ceilings = [*values, *bounds], [*values, *[math.inf] * len(bounds)]
        least, most = statistics.median(floors), statistics.median(ceilings)
        return cls(least, most, min(floors), max(ceilings), "" if least == most else why)

    @property
    def measured(self) -> bool:
        return self.least == self.most

    def __truediv__(self, other: Estimate) -> Estimate:
        if not other.most:
            return Estimate.unknown("n/a")
        return Estimate(
            self.least / other.most,
            self.most / other.least if other.least else math.inf,
            self.low / other.high,
            self.high / other.low if other.low else math.inf,
            self.censored or other.censored,
        )


def combine(statistic: Callable[[list[float]], float], estimates: Sequence[Estimate]) -> Estimate:
    """Apply a statistic that never falls when one of its inputs rises, so that bounds stay bounds."""
    least, most, low, high = (
        statistic([getattr(each, end) for each in estimates]) for end in ("least", "most", "low", "high")
    )
    why = "" if least == most else next(each.censored for each in estimates if not each.measured)
    return Estimate(least, most, low, high, why)


def geometric_mean(values: list[float]) -> float:
    if math.inf in values:
        return math.inf
    if 0 in values or len(set(values)) == 1:
        return min(values)
    return statistics.geometric_mean(values)
