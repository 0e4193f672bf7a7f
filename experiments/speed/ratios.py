"""Two costs measured in turn, and their ratio against a target."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median

Measure = Callable[[], float]


@dataclass(frozen=True)
class Comparison:
    """The figure is `first` over `second`, or `first` itself if there is no second."""

    what: str
    job: str
    unit: str
    first: Measure
    second: Measure | None = None
    at_least: float | None = None
    at_most: float | None = None
    repeatable: bool = False  # gives the same figure every time, so once is enough


@dataclass(frozen=True)
class Outcome:
    comparison: Comparison
    first: float
    second: float | None
    figures: list[float]

    @property
    def figure(self) -> float:
        return median(self.figures)

    @property
    def met(self) -> bool | None:
        low, high = self.comparison.at_least, self.comparison.at_most
        if low is not None:
            return self.figure >= low
        return None if high is None else self.figure <= high


def seconds(action: Callable[[], object]) -> Measure:
    def measure() -> float:
        start = time.perf_counter()
        action()
        return time.perf_counter() - start

    return measure


def compare(comparison: Comparison, repeats: int) -> Outcome:
    """Each ratio is of two neighbouring runs, so that a drift of the machine's speed cancels."""
    firsts, seconds = [], []
    for _ in range(1 if comparison.repeatable else repeats):
        firsts.append(comparison.first())
        seconds.append(comparison.second() if comparison.second else 1.0)
    figures = [first / second for first, second in zip(firsts, seconds, strict=True)]
    return Outcome(comparison, median(firsts), median(seconds) if comparison.second else None, figures)
