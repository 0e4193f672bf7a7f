"""The paper's claims about ratios, and the rule that judges each. A rule follows the paper's words alone.

A ratio is a baseline's cost over CoIUM's on one problem, so above 1 CoIUM is ahead.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product

from experiments.paper.estimates import Estimate, largest, mean, median, smallest

VERDICTS = HOLDS, DIRECTION, FAILS, TOO_CLOSE, UNTESTABLE = (
    "holds",
    "holds in direction only",
    "does not hold",
    "too close to call",
    "not testable here",
)

ROUNDING = 0.9  # the paper reads round figures off its plots
NEAR = 1.25
A_LITTLE = 1.5
FAR = 2
LINEAR_FIT = 0.98  # five evenly spaced points of a parabola through 0 reach 0.96
_ABOVE_ONE = 1 + 1e-12


def settle(as_measured: set[str], within_uncertainty: set[str]) -> str:
    """The verdict, given all that the measured values allow and all that their uncertainty allows."""
    if len(as_measured) > 1:
        return UNTESTABLE  # censored runs leave it open
    return min(as_measured) if within_uncertainty <= as_measured else TOO_CLOSE


@dataclass(frozen=True)
class Rule:
    """The claim holds if `statistic` of the ratios is in `least..most` and, if `directed`, CoIUM is ahead."""

    wording: str
    statistic: Callable[[Sequence[Estimate]], Estimate]
    least: float
    most: float = math.inf
    directed: bool = True
    claimed: float | None = None  # the ratio that the paper gives, if it gives one

    def verdict(self, ratios: Sequence[Estimate]) -> str:
        return settle(self.verdicts(ratios, "least", "most"), self.verdicts(ratios))

    def verdicts(self, ratios: Sequence[Estimate], start: str = "low", end: str = "high") -> set[str]:
        """Every verdict that is possible between two ends of the ratios."""
        values, means = (
            [getattr(each, start), getattr(each, end)] for each in (self.statistic(ratios), mean(ratios))
        )
        # Between the ends, a verdict changes only at these.
        values += [limit for limit in (_ABOVE_ONE, self.least, self.most) if values[0] < limit < values[1]]
        cases = zip(values, values, strict=True) if self.statistic is mean else product(values, means)
        return {self._verdict_at(*case) for case in cases}

    def _verdict_at(self, value: float, mean_ratio: float) -> str:
        if self.directed and mean_ratio <= 1:
            return FAILS
        if self.least <= value <= self.most:
            return HOLDS
        return DIRECTION if self.directed else FAILS


def _over(factor: float) -> Rule:
    return Rule(f"over {factor}×", mean, factor, claimed=factor)


def _times(factor: float, wording: str = "") -> Rule:
    return Rule(wording or f"{factor}×", mean, ROUNDING * factor, claimed=factor)


def _up_to(factor: float, wording: str = "") -> Rule:
    return Rule(wording or f"up to {factor}×", largest, ROUNDING * factor, claimed=factor)


_EQUAL = Rule("about equal", mean, 1 / NEAR, NEAR, directed=False, claimed=1)
_NEAR = Rule("near", mean, 1 / NEAR, NEAR, directed=False)
_A_LITTLE_BELOW = Rule("a little below", mean, 1, A_LITTLE)
_FAR_BELOW = Rule("far below", mean, FAR)
_MOSTLY_BELOW = Rule("mostly below", median, _ABOVE_ONE)
_BELOW = Rule("below", smallest, _ABOVE_ONE)
_FEWEST = Rule("fewest in every cell", smallest, _ABOVE_ONE)


@dataclass(frozen=True)
class Claim:
    measure: str  # runtime, memory or candidates
    dataset: str  # a key of published.DATASETS
    baseline: str  # a key of published.ALGORITHMS
    rule: Rule
    min_cor: float | None = None  # where the paper names one, and the work differs at the other

    def covers(self, min_cor: float) -> bool:
        return self.min_cor in (None, min_cor)


BASELINES = ("coupm", "cohui_miner")
CLAIMS = (
    Claim("runtime", "chess", "coupm", _over(2)),
    Claim("runtime", "chess", "cohui_miner", _over(1.6)),
    Claim("runtime", "mushroom", "coupm", _times(2)),
    Claim("runtime", "mushroom", "cohui_miner", _times(4), 0.4),
    Claim("runtime", "mushroom", "cohui_miner", _times(3), 0.5),
    Claim("runtime", "t40i10d100k", "coupm", _times(2), 0.3),
    Claim("runtime", "t40i10d100k", "cohui_miner", _times(3), 0.3),
    Claim("runtime", "t10i4d100k", "coupm", _times(3)),
    Claim("runtime", "t10i4d100k", "cohui_miner", _EQUAL),
    Claim("runtime", "retail", "coupm", _up_to(1.5)),
    Claim("runtime", "retail", "cohui_miner", _up_to(2)),
    Claim("runtime", "bmspos", "coupm", _up_to(1.2)),
    Claim("runtime", "bmspos", "cohui_miner", _up_to(2.3)),
    Claim("memory", "chess", "coupm", _A_LITTLE_BELOW),
    Claim("memory", "chess", "cohui_miner", _FAR_BELOW),
    Claim("memory", "mushroom", "coupm", _MOSTLY_BELOW),
    Claim("memory", "mushroom", "cohui_miner", _FAR_BELOW),
    Claim("memory", "t40i10d100k", "coupm", _MOSTLY_BELOW),
    Claim("memory", "t40i10d100k", "cohui_miner", _times(3, "about a third (3×)"), 0.3),
    Claim("memory", "t10i4d100k", "coupm", _NEAR),
    Claim("memory", "t10i4d100k", "cohui_miner", _BELOW),
    Claim("memory", "retail", "coupm", _up_to(2)),
    Claim("memory", "retail", "cohui_miner", _up_to(3)),
    Claim("memory", "bmspos", "coupm", _NEAR),
    Claim("memory", "bmspos", "cohui_miner", _BELOW),
    *(
        Claim("candidates", dataset, baseline, _FEWEST)
        for dataset in ("chess", "mushroom", "t40i10d100k", "retail")
        for baseline in BASELINES
    ),
    Claim("candidates", "retail", "coupm", _up_to(1e4, "up to 4 orders of magnitude"), 0.6),
    Claim("candidates", "retail", "cohui_miner", _up_to(1e10, "up to 10 orders of magnitude"), 0.6),
)
