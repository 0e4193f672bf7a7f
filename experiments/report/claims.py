"""The paper's claims, and the rules that judge them. The rules were fixed before any result was seen."""

from __future__ import annotations

import statistics
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from experiments.paper import published
from experiments.report import numbers
from experiments.report.cells import Cell, paired, paper_cells, size_series
from experiments.report.estimates import Estimate, combine, geometric_mean
from experiments.report.formats import Field

VERDICTS = HOLDS, DIRECTION, FAILS, UNTESTABLE = (
    "holds",
    "holds in direction only",
    "does not hold",
    "not testable here",
)

ROUNDING = 0.9
NEAR = 1.25
A_LITTLE = 1.5
FAR = 2
LINEAR_FIT = 0.98  # five evenly spaced points of a parabola through 0 reach 0.96

RULES = (
    "A ratio is the baseline's median over CoIUM's in one cell, so above 1 CoIUM is ahead. The mean is "
    "the geometric mean over the cells that were run. Brackets give the value if every repeat fell one "
    "way or the other.",
    f'"Over k×" holds if the mean is at least k. "k×" holds if the mean is at least {ROUNDING} k, and "up '
    f'to k×" if the largest ratio is. "Far below" needs a mean of {FAR} or more, "a little below" one of '
    f'at most {A_LITTLE}, "mostly below" a ratio above 1 in over half of the cells, and "below" and '
    '"fewest" in all of them. Each also needs a mean above 1. With that alone a claim holds in direction '
    "only; without it, it does not hold.",
    f'"About equal" and "near" hold if the mean is within a factor of {NEAR} of 1, and otherwise do not, '
    "whichever algorithm is ahead.",
    f'"Linear" holds if a rising least-squares line explains {LINEAR_FIT:.0%} of the variance over at '
    'least three sizes, and in direction only if it just rises. "Smallest slope" compares those lines, '
    'and "flattest" the difference between the highest and lowest memory.',
    "A claim is not testable here if its data was not run, if only a slice was (the remark then says what "
    "the slice suggests), or if censored runs leave the verdict open. The paper measured Java programs "
    "and their heap; here all three are compiled with Numba, and memory is their own peak allocation.",
)

Statistic = Callable[[list[float]], float]


@dataclass(frozen=True)
class Rule:
    """The claim holds if `statistic` of the ratios is in `least..most` and, if `directed`, CoIUM is ahead."""

    wording: str
    statistic: Statistic
    least: float
    most: float = float("inf")
    directed: bool = True

    def verdict(self, value: float, mean: float) -> str:
        if self.directed and mean <= 1:
            return FAILS
        if self.least <= value <= self.most:
            return HOLDS
        return DIRECTION if self.directed else FAILS

    def verdicts(self, values: tuple[float, float], means: tuple[float, float]) -> set[str]:
        """Every verdict that these ranges allow. It changes only at the rule's limits."""
        inside = [limit for limit in (self.least, self.most) if values[0] < limit < values[1]]
        if self.statistic is geometric_mean:
            return {self.verdict(value, value) for value in (*values, *inside)}
        return {self.verdict(value, mean) for value, mean in product((*values, *inside), means)}


_ABOVE_ONE = 1 + 1e-12
_STATISTICS: dict[Statistic, str] = {
    geometric_mean: "mean",
    max: "largest",
    min: "smallest",
    statistics.median_low: "median",
}


def _over(factor: float) -> Rule:
    return Rule(f"over {factor}×", geometric_mean, factor)


def _times(factor: float, wording: str = "") -> Rule:
    return Rule(wording or f"{factor}×", geometric_mean, ROUNDING * factor)


def _up_to(factor: float, wording: str = "") -> Rule:
    return Rule(wording or f"up to {factor}×", max, ROUNDING * factor)


_EQUAL = Rule("about equal", geometric_mean, 1 / NEAR, NEAR, directed=False)
_NEAR = Rule("near", geometric_mean, 1 / NEAR, NEAR, directed=False)
_A_LITTLE_BELOW = Rule("a little below", geometric_mean, 1, A_LITTLE)
_FAR_BELOW = Rule("far below", geometric_mean, FAR)
_MOSTLY_BELOW = Rule("mostly below", statistics.median_low, _ABOVE_ONE)
_BELOW = Rule("below", min, _ABOVE_ONE)
_FEWEST = Rule("fewest in every cell", min, _ABOVE_ONE)


@dataclass(frozen=True)
class Claim:
    measure: str  # an attribute of Cell
    dataset: str
    baseline: str
    rule: Rule
    min_cor: float | None = None


_BASELINES = ("coupm", "cohui_miner")
CLAIMS = (
    Claim("runtime", "chess", "coupm", _over(2)),
    Claim("runtime", "chess", "cohui_miner", _over(1.6)),
    Claim("runtime", "mushroom", "coupm", _times(2)),
    Claim("runtime", "mushroom", "cohui_miner", _times(4), 0.4),
    Claim("runtime", "mushroom", "cohui_miner", _times(3), 0.5),
    Claim("runtime", "t40i10d100k", "coupm", _times(2)),
    Claim("runtime", "t40i10d100k", "cohui_miner", _times(3)),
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
    Claim("memory", "t40i10d100k", "cohui_miner", _times(3, "about a third (3×)")),
    Claim("memory", "t10i4d100k", "coupm", _NEAR),
    Claim("memory", "t10i4d100k", "cohui_miner", _BELOW),
    Claim("memory", "retail", "coupm", _up_to(2)),
    Claim("memory", "retail", "cohui_miner", _up_to(3)),
    Claim("memory", "bmspos", "coupm", _NEAR),
    Claim("memory", "bmspos", "cohui_miner", _BELOW),
    *(
        Claim("candidates", dataset, baseline, _FEWEST)
        for dataset in ("chess", "mushroom", "t40i10d100k", "retail")
        for baseline in _BASELINES
    ),
    Claim("candidates", "retail", "coupm", _up_to(1e4, "up to 4 orders of magnitude"), 0.6),
    Claim("candidates", "retail", "cohui_miner", _up_to(1e10, "up to 10 orders of magnitude"), 0.6),
)


@dataclass(frozen=True)
class Finding:
    topic: str
    dataset: str
    subject: str
    paper: str
    verdict: str = UNTESTABLE
    remarks: Sequence[str] = ("not run",)
    statistic: str = ""
    ours: Field = ""
    cells: int = 0


def judge(cells: Sequence[Cell]) -> list[Finding]:
    """One finding per claim, also for those whose data was not run."""
    return [*(_compare(claim, cells) for claim in CLAIMS), *_scaling(cells)]


def _compare(claim: Claim, cells: Sequence[Cell]) -> Finding:
    scope = f" at minCor {claim.min_cor}" if claim.min_cor else ""
    topic, subject = claim.measure.capitalize(), f"against {published.ALGORITHMS[claim.baseline]}{scope}"
    rule = claim.rule
    pairs = _pairs(claim, cells, claim.dataset) or _pairs(claim, cells, f"{claim.dataset}_slice")
    if not pairs:
        return Finding(topic, published.DATASETS[claim.dataset].title, subject, rule.wording)
    ratios = [getattr(theirs, claim.measure) / getattr(ours, claim.measure) for theirs, ours in pairs]
    value, mean = combine(rule.statistic, ratios), combine(geometric_mean, ratios)
    verdict, remarks = _settle(
        rule.verdicts((value.least, value.most), (mean.least, mean.most)),
        rule.verdicts((value.low, value.high), (mean.low, mean.high)),
    )
    dataset = pairs[0][0].problem.dataset
    if dataset.partial and verdict != UNTESTABLE:
        verdict, remarks = UNTESTABLE, [f"on the slice it {verdict}", *remarks]
    if rule.statistic is not geometric_mean and mean.measured:
        remarks.append(f"mean {numbers.significant(mean.least)}×")
    if decided := [each.least > 1 for each in ratios if each.least > 1 or each.most <= 1]:
        remarks.append(f"CoIUM ahead in {sum(decided)} of {len(decided)}")
    remarks += _origins([ours for _, ours in pairs])
    statistic = _STATISTICS[rule.statistic]
    return Finding(
        topic,
        dataset.label,
        subject,
        rule.wording,
        verdict,
        remarks,
        statistic,
        numbers.ratio(value),
        len(pairs),
    )


def _pairs(claim: Claim, cells: Sequence[Cell], dataset: str) -> list[tuple[Cell, Cell]]:
    scope = [cell for cell in paper_cells(cells, dataset) if claim.min_cor in (None, cell.problem.min_cor)]
    return paired(scope, claim.baseline, "coium")


def _settle(by_medians: set[str], by_spread: set[str]) -> tuple[str, list[str]]:
    if len(by_medians) > 1:
        return UNTESTABLE, ["censored or unmeasured runs leave it open"]
    return min(by_medians), ["the spread allows another verdict"] * (by_spread != by_medians)


def _origins(cells: Sequence[Cell]) -> list[str]:
    return [f"{origin} minUtil" for origin in sorted({cell.problem.origin for cell in cells} - {"fitted"})]


def _scaling(cells: Sequence[Cell]) -> Iterator[Finding]:
    matching = [
        series
        for series in size_series(cells)
        if (series[0].problem.dataset.name, series[0].problem.min_cor) == published.SCALABILITY
    ]
    series = max(matching, key=len, default=[])
    for name, title in published.ALGORITHMS.items():
        own = [cell for cell in series if cell.algorithm.name == name]
        yield _scaling_finding(f"runtime of {title}", "linear", "runtime", [own], _linearity)
    for wording, measure, test in (("smallest slope", "runtime", _slopes), ("flattest", "memory", _rises)):
        for baseline in _BASELINES:
            pairs = paired(series, baseline, "coium")
            curves = [[theirs for theirs, _ in pairs], [ours for _, ours in pairs]]
            subject = f"{measure} against {published.ALGORITHMS[baseline]}"
            yield _scaling_finding(subject, wording, measure, curves, test)


# From the sizes and a curve per algorithm: the name of a statistic, its value and the verdict.
ScalingTest = Callable[[list[float], list[tuple[float, ...]]], tuple[str, float, str]]


def _scaling_finding(
    subject: str, paper: str, measure: str, curves: list[list[Cell]], test: ScalingTest
) -> Finding:
    head = ("Scalability", published.DATASETS[published.SCALABILITY[0]].title, subject, paper)
    sizes = [cell.problem.fraction for cell in curves[0]]
    if len(sizes) < 3:
        return Finding(*head, remarks=["fewer than three sizes" if sizes else "not run"])
    points: list[list[Estimate]] = [[getattr(cell, measure) for cell in curve] for curve in curves]
    if not all(point.measured and point.high < float("inf") for curve in points for point in curve):
        return Finding(*head, remarks=["censored or unmeasured runs leave it open"], cells=len(sizes))
    statistic, value, verdict = test(sizes, [tuple(point.least for point in curve) for curve in points])
    extremes = [[tuple(p.low for p in curve), tuple(p.high for p in curve)] for curve in points]
    others = [test(sizes, list(choice)) for choice in product(*extremes)]
    values = [value, *(other[1] for other in others)]
    _, remarks = _settle({verdict}, {verdict, *(other[2] for other in others)})
    ours = numbers.measured(Estimate(value, value, min(values), max(values)), "×" * (len(curves) - 1))
    return Finding(*head, verdict, [*remarks, *_origins(curves[0])], statistic, ours, len(sizes))


def _linearity(sizes: list[float], curves: list[tuple[float, ...]]) -> tuple[str, float, str]:
    correlation = statistics.correlation(sizes, curves[0]) if len(set(curves[0])) > 1 else 0
    fit = correlation**2
    return "R²", fit, FAILS if correlation <= 0 else HOLDS if fit >= LINEAR_FIT else DIRECTION


def _slopes(sizes: list[float], curves: list[tuple[float, ...]]) -> tuple[str, float, str]:
    return _steeper("slopes", *(statistics.linear_regression(sizes, curve).slope for curve in curves))


def _rises(sizes: list[float], curves: list[tuple[float, ...]]) -> tuple[str, float, str]:
    return _steeper("ranges", *(max(curve) - min(curve) for curve in curves))


def _steeper(statistic: str, theirs: float, ours: float) -> tuple[str, float, str]:
    factor = theirs / ours if ours > 0 else float("inf") if theirs > ours else float(theirs == ours)
    return statistic, factor, HOLDS if theirs > ours else FAILS
