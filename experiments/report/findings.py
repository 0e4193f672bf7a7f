"""A verdict on each of the paper's claims in each race, from the cells that bear on it."""

from __future__ import annotations

import math
import random
import statistics
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from experiments.paper import claims, published
from experiments.paper.claims import DIRECTION, FAILS, HOLDS, TOO_CLOSE, UNTESTABLE, VERDICTS, Claim
from experiments.paper.estimates import Estimate, mean
from experiments.report import numbers
from experiments.report.cells import Cell, Dataset, in_study, paired, size_series

RACE_TITLES = {"printed": "as printed (incomplete)", "tuned": "tuned"}
_DRAWS, _TAIL = 400, 10  # without both tails, 95% of the draws remain
_LEFT_OPEN = "censored or unmeasured runs leave it open"


@dataclass(frozen=True)
class Finding:
    topic: str
    dataset: Dataset
    subject: str
    paper: str  # the claim, in the paper's words
    race: str
    statistic: str
    ours: Estimate
    cells: int
    verdict: str
    remarks: tuple[str, ...]
    claimed: float | None = None
    whole_grid: bool = True


def judge(cells: Sequence[Cell]) -> list[Finding]:
    """In the paper's order. A claim whose cells were not run gets no finding."""
    findings = [
        _compare(claim, race, pairs)
        for claim in claims.CLAIMS
        for race in published.RACES
        if (pairs := claim_pairs(cells, claim.dataset, claim.baseline, race, claim.covers))
    ]
    return [_qualified(finding) for finding in (*findings, *_scalability(cells))]


def paper_grid(cells: Sequence[Cell]) -> list[Cell]:
    """The grid cells that stand for the paper's: its data, its minCor, and no threshold of a user's."""
    return [
        cell
        for cell in in_study(cells, "grid")
        if (problem := cell.problem).dataset.stands_for
        and (problem.options, problem.fraction) == ("", 1)
        and problem.min_cor in published.DATASETS[problem.dataset.stands_for].min_cor
        and (
            problem.origin != "given"
            or problem.share in published.MIN_UTIL.get(problem.dataset.stands_for, ())
        )
    ]


def claim_pairs(
    cells: Sequence[Cell],
    dataset: str,
    baseline: str,
    race: str,
    covers: Callable[[float], bool] = lambda min_cor: True,
) -> list[tuple[Cell, Cell]]:
    """The baseline's cell and CoIUM's on each problem, on the data that is closest to the paper's."""
    scope = [
        cell
        for cell in paper_grid(cells)
        if cell.problem.dataset.stands_for == dataset and covers(cell.problem.min_cor)
    ]
    pairs = paired(scope, published.RACES[race][baseline], published.RACES[race]["coium"])
    closest = min((ours.problem.dataset for _, ours in pairs), key=_distance, default=None)
    return [pair for pair in pairs if pair[0].problem.dataset == closest]


def _distance(dataset: Dataset) -> tuple[bool, bool, bool]:
    return bool(_obstacle(dataset)), dataset.slice, dataset.utilities != "paper"


def _obstacle(dataset: Dataset) -> str:
    """Why no measurement on this data can settle a claim, if that is so."""
    if dataset.slice:
        return "on the slice"
    return "" if dataset.utilities in ("paper", "redrawn") else "with these utilities"


def _qualified(finding: Finding) -> Finding:
    """The finding, with what its data and its machines allow to be said."""
    verdict, remarks = finding.verdict, list(finding.remarks)
    if verdict == UNTESTABLE:
        remarks.insert(0, _LEFT_OPEN)
    elif limit := _obstacle(finding.dataset):
        remarks.insert(0, f"{limit} it {'is ' if verdict == TOO_CLOSE else ''}{verdict}")
        verdict = UNTESTABLE
    elif finding.dataset.utilities == "redrawn":
        remarks.insert(0, "judged on all the real baskets, with redrawn quantities")
    if finding.ours.mixed:
        remarks.append("mixes machines or versions")
    return replace(finding, verdict=verdict, remarks=tuple(remarks))


def _either(verdict: str, possible: set[str]) -> list[str]:
    return ["it " + " or ".join(sorted(possible, key=VERDICTS.index))] if verdict == TOO_CLOSE else []


def _origins(cells: Sequence[Cell]) -> list[str]:
    return [f"{origin} minUtil" for origin in sorted({cell.problem.origin for cell in cells} - {"recovered"})]


def _compare(claim: Claim, race: str, pairs: list[tuple[Cell, Cell]]) -> Finding:
    rule, own = claim.rule, [ours for _, ours in pairs]
    ratios = [getattr(theirs, claim.measure) / getattr(ours, claim.measure) for theirs, ours in pairs]
    verdict = rule.verdict(ratios)
    remarks = _either(verdict, rule.verdicts(ratios))
    if rule.statistic is not mean and mean(ratios).measured:
        remarks.append(f"mean {numbers.significant(mean(ratios).least)}×")
    if decided := [each.least > 1 for each in ratios if each.least > 1 or each.most <= 1]:
        remarks.append(f"CoIUM ahead in {sum(decided)} of {len(decided)}")
    settings = published.STEPS * sum(map(claim.covers, published.DATASETS[claim.dataset].min_cor))
    if len(pairs) < settings:
        remarks.append(f"only {len(pairs)} of the {settings} settings were run")
    scope = f" at minCor {claim.min_cor}" if claim.min_cor else ""
    return Finding(
        topic=claim.measure.capitalize(),
        dataset=own[0].problem.dataset,
        subject=f"against {published.ALGORITHMS[claim.baseline]}{scope}",
        paper=rule.wording,
        race=race,
        statistic=rule.statistic.__name__,
        ours=rule.statistic(ratios),
        cells=len(pairs),
        verdict=verdict,
        remarks=(*remarks, *_origins(own)),
        claimed=rule.claimed,
        whole_grid=len(pairs) >= settings,
    )


# From the sizes and a curve per algorithm to the value of a statistic and the verdict.
CurveTest = Callable[[list[float], list[list[float]]], tuple[float, str]]


def _linearity(sizes: list[float], curves: list[list[float]]) -> tuple[float, str]:
    correlation = statistics.correlation(sizes, curves[0]) if len(set(curves[0])) > 1 else 0
    fit = correlation**2
    return fit, FAILS if correlation <= 0 else HOLDS if fit >= claims.LINEAR_FIT else DIRECTION


def _slopes(sizes: list[float], curves: list[list[float]]) -> tuple[float, str]:
    return _steeper(*(statistics.linear_regression(sizes, curve).slope for curve in curves))


def _ranges(sizes: list[float], curves: list[list[float]]) -> tuple[float, str]:
    return _steeper(*(max(curve) - min(curve) for curve in curves))


def _steeper(theirs: float, ours: float) -> tuple[float, str]:
    factor = theirs / ours if ours > 0 else math.inf if theirs > ours else float(theirs == ours)
    return factor, HOLDS if theirs > ours else FAILS


# The paper's words, the measure, the algorithms whose curves are tested, the statistic's name and the test.
_CURVE_CLAIMS: tuple[tuple[str, str, tuple[str, ...], str, CurveTest], ...] = (
    *(("linear", "runtime", (name,), "R²", _linearity) for name in published.ALGORITHMS),
    *(("smallest slope", "runtime", (name, "coium"), "slopes", _slopes) for name in claims.BASELINES),
    *(("flattest", "memory", (name, "coium"), "ranges", _ranges) for name in claims.BASELINES),
)


def _scalability(cells: Sequence[Cell]) -> Iterator[Finding]:
    candidates = [
        series
        for series in size_series(cells)
        if ((problem := series[0].problem).dataset.stands_for, problem.min_cor) == published.SCALABILITY
        and not problem.options
    ]
    candidates.sort(key=lambda series: (_distance(series[0].problem.dataset), -len(series)))
    for wording, measure, names, statistic, test in _CURVE_CLAIMS:
        subject = f"{measure} {'of' if len(names) == 1 else 'against'} {published.ALGORITHMS[names[0]]}"
        for race, entrants in published.RACES.items():
            runs = (paired(series, entrants[names[0]], entrants[names[-1]]) for series in candidates)
            if pairs := next((pairs for pairs in runs if len(pairs) >= 3), None):
                own = [ours for _, ours in pairs]
                curves = [[getattr(pair[at], measure) for pair in pairs] for at in range(len(names))]
                ours, verdict, possible = _test_curves(test, [cell.problem.fraction for cell in own], curves)
                remarks = (*_either(verdict, possible), *_origins(own))
                head = "Scalability", own[0].problem.dataset, subject, wording, race
                yield Finding(*head, statistic, ours, len(own), verdict, remarks)


def _test_curves(
    test: CurveTest, sizes: list[float], curves: list[list[Estimate]]
) -> tuple[Estimate, str, set[str]]:
    """A fit can rise or fall with any point, so its uncertainty comes from curves drawn within theirs."""
    points = [point for curve in curves for point in curve]
    if censored := [point.censored for point in points if not point.measured]:
        return Estimate.unknown(censored[0]), UNTESTABLE, set()
    value, verdict = test(sizes, [[point.least for point in curve] for curve in curves])
    chance = random.Random(0)
    draws = sorted(
        test(sizes, [[chance.uniform(point.low, point.high) for point in curve] for curve in curves])
        for _ in range(_DRAWS)
    )[_TAIL:-_TAIL]
    values, possible = [value, *(draw[0] for draw in draws)], {verdict, *(draw[1] for draw in draws)}
    setups = frozenset().union(*(point.setups for point in points))
    ours = Estimate(value, value, min(values), max(values), setups=setups)
    return ours, claims.settle({verdict}, possible), possible
