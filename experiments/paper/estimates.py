"""Measurements with their uncertainty. A failed run leaves only a bound, or nothing."""

from __future__ import annotations

import math
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

# On a virtual machine, the slowest of three repeats is typically a third slower than the fastest.
SINGLE_RUN_NOISE = 1 / 3
# A machine drifts for minutes at a time, so the errors of neighbouring cells cancel only in part.
MOST_CANCELLATION = 2

Statistic = Callable[[list[float]], float]


@dataclass(frozen=True)
class Estimate:
    """The measured value lies in `least..most`, which is one point unless a run was censored.

    `low..high` adds the uncertainty: it holds the value that very many repeats would have given.
    `censored` names the failure, and is empty for a measured value.
    `setups` are the machines and versions on which the value depends.
    """

    least: float
    most: float
    low: float
    high: float
    censored: str = ""
    setups: frozenset[str] = frozenset()

    @classmethod
    def unknown(cls, why: str) -> Estimate:
        return cls(0, math.inf, 0, math.inf, why)

    @classmethod
    def of_values(cls, values: Sequence[float], why: str = "") -> Estimate:
        """The median and the range, for counts and memory."""
        if not values:
            return cls.unknown(why)
        median = statistics.median(values)
        return cls(median, median, min(values), max(values))

    @classmethod
    def of_times(cls, times: Sequence[float], limits: Sequence[float] = (), why: str = "") -> Estimate:
        """The geometric mean of the repeats that took `times`, or a bound from those stopped at `limits`.

        A shared machine has fast spells as well as slow ones, so the fastest repeat is the least repeatable.
        The uncertainty shrinks with more repeats, and grows if they scatter more than is assumed.
        """
        if not times:
            if not limits:
                return cls.unknown(why)
            return cls(max(limits), math.inf, max(limits) / math.sqrt(1 + SINGLE_RUN_NOISE), math.inf, why)
        typical = _geometric_mean(list(times))
        seen = max(times) / min(times) - 1 if typical else 0
        factor = math.sqrt(1 + max(SINGLE_RUN_NOISE, seen) / math.sqrt(len(times)))
        return cls(typical, typical, typical / factor, typical * factor)

    @property
    def measured(self) -> bool:
        return self.least == self.most

    @property
    def mixed(self) -> bool:
        return len(self.setups) > 1

    def __truediv__(self, other: Estimate) -> Estimate:
        if not other.most:
            return Estimate.unknown("n/a")
        return Estimate(
            self.least / other.most,
            self.most / other.least if other.least else math.inf,
            self.low / other.high,
            self.high / other.low if other.low else math.inf,
            self.censored or other.censored,
            self.setups | other.setups,
        )


def combine(statistic: Statistic, estimates: Sequence[Estimate]) -> Estimate:
    """Apply a statistic that never falls when one of its inputs rises, so that bounds stay bounds."""
    least, most, low, high = (
        statistic([getattr(each, end) for each in estimates]) for end in ("least", "most", "low", "high")
    )
    why = "" if least == most else next(each.censored for each in estimates if not each.measured)
    return Estimate(least, most, low, high, why, frozenset().union(*(each.setups for each in estimates)))


def mean(estimates: Sequence[Estimate]) -> Estimate:
    """The geometric mean. It is surer than its parts, because they do not all err the same way."""
    worst = combine(_geometric_mean, estimates)
    remaining = 1 / min(math.sqrt(len(estimates)), MOST_CANCELLATION)

    def towards(value: float, end: float) -> float:
        return value * (end / value) ** remaining if 0 < value < math.inf else end

    return replace(worst, low=towards(worst.least, worst.low), high=towards(worst.most, worst.high))


def largest(estimates: Sequence[Estimate]) -> Estimate:
    return combine(max, estimates)


def smallest(estimates: Sequence[Estimate]) -> Estimate:
    return combine(min, estimates)


def median(estimates: Sequence[Estimate]) -> Estimate:
    """The lower one of two in the middle, so that it exceeds a value only if over half of them do."""
    return combine(statistics.median_low, estimates)


def _geometric_mean(values: list[float]) -> float:
    if math.inf in values:
        return math.inf
    if 0 in values or len(set(values)) == 1:
        return min(values)
    return statistics.geometric_mean(values)
