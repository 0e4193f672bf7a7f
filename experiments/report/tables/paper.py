"""Our results beside the paper's: its claims and its candidate table."""

from __future__ import annotations

import statistics
from collections.abc import Iterator, Sequence

from experiments.paper.claims import A_LITTLE, FAR, LINEAR_FIT, NEAR, ROUNDING
from experiments.paper.published import STEPS
from experiments.report import numbers
from experiments.report.cells import Cell, by_problem, grouped
from experiments.report.counts import CLOSE, Count, compare
from experiments.report.findings import RACE_TITLES, judge
from experiments.report.formats import Field, Row, Table
from experiments.report.tables.columns import TIME_NOTE

_RULES = (
    "A ratio is the baseline's cost over CoIUM's on one setting of the thresholds, so above 1 CoIUM is "
    "ahead. The mean is the geometric mean over the settings. In the race as printed, all three algorithms "
    "follow the paper's rules and data structures, and CoIUM is incomplete: it can lose results. In the "
    "tuned race all three are exact and had equal care.",
    f'"Over k×" holds if the mean is at least k. "k×" holds if the mean is at least {ROUNDING} k, and "up '
    f'to k×" if the largest ratio is. "Far below" needs a mean of {FAR} or more, "a little below" one of '
    f'at most {A_LITTLE}, "mostly below" a ratio above 1 in over half of the settings, and "below" and '
    '"fewest" in all of them. Each also needs a mean above 1. With that alone a claim holds in direction '
    "only; without it, it does not hold.",
    f'"About equal" and "near" hold if the mean is within a factor of {NEAR} of 1, and otherwise do not, '
    "whichever algorithm is ahead.",
    f'"Linear" holds if a rising least-squares line explains {LINEAR_FIT:.0%} of the variance over at '
    'least three sizes, and in direction only if it just rises. "Smallest slope" compares those lines, '
    'and "flattest" the difference between the highest and lowest memory.',
    "A claim is too close to call if its uncertainty allows more than one verdict. Redrawn quantities on "
    "all the real baskets can settle a claim. It is not testable here on a slice or with other utilities "
    "(the remark says what they suggest), or if failed runs leave it open.",
    "The paper measured Java programs and their heap. Here the programs are compiled with Numba, and "
    "memory is their own peak allocation.",
    TIME_NOTE,
)


def claims(cells: Sequence[Cell]) -> Table:
    rows: list[Row] = [
        [
            finding.topic,
            finding.dataset.label,
            finding.subject,
            finding.paper,
            RACE_TITLES[finding.race],
            finding.verdict,
            finding.statistic,
            numbers.measured(finding.ours, "" if finding.statistic == "R²" else "×"),
            numbers.count(finding.cells),
            "; ".join(finding.remarks),
        ]
        for finding in judge(cells)
    ]
    columns = [
        "Topic",
        "Dataset",
        "Claim",
        "Paper",
        "Race",
        "Verdict",
        "Statistic",
        "Ours",
        "Cells",
        "Remarks",
    ]
    return Table("claims", "Each claim and its verdict", columns, rows, _RULES, keys=4)


def candidates_vs_paper(cells: Sequence[Cell]) -> Table:
    counts, problems = list(compare(cells)), by_problem(cells)
    rows: list[Row] = []
    blocks = grouped(counts, lambda each: (each.cell.problem.dataset, each.cell.problem.min_cor))
    for (dataset, min_cor), block in blocks.items():
        steps = {each.step: each.cell.problem for each in block}
        lines = [("minUtil", "share", {step: numbers.share(each.share) for step, each in steps.items()})]
        for algorithm, own in sorted(grouped(block, lambda each: each.cell.algorithm).items()):
            lines += [(algorithm.label, *line) for line in _beside_the_paper(own)]
        results = {
            step: numbers.counted(cell.patterns)
            for step, problem in steps.items()
            for cell in problems[problem]
            if cell.algorithm.exact and cell.patterns.measured
        }
        lines += [("Exact miners", "results", results)] if results else []
        rows += [
            [dataset.label, numbers.count(min_cor), *names, *(fields.get(step, "") for step in range(STEPS))]
            for *names, fields in lines
        ]
    notes = [
        "The paper does not print δ1 to δ6; they were recovered from its counts. On its own files a count "
        "should be equal, and with redrawn quantities close. A deviation is shown where a count differs. "
        "A blank was not run."
    ]
    if any(each.cell.problem.origin == "fitted" for each in counts):
        notes.append(
            "With other utilities than the paper's, minUtil was fitted so that CoIUM's count at the lower "
            "minCor matches. Those counts test nothing."
        )
    columns = ["Dataset", "minCor", "Algorithm", "Count", *(f"δ{step + 1}" for step in range(STEPS))]
    return Table("candidates_vs_paper", "Candidates: the paper's and ours", columns, rows, notes, keys=3)


def _beside_the_paper(counts: list[Count]) -> Iterator[tuple[str, dict[int, numbers.Number]]]:
    """The lines of one algorithm at one minCor."""
    first = counts[0]
    yield "paper", dict(enumerate(map(numbers.count, first.row)))
    ours = {each.step: numbers.counted(each.cell.candidates) for each in counts}
    yield "ours (fitted)" if first.fitted else "ours", ours
    if any(each.difference for each in counts):
        yield "deviation", {each.step: _deviation(each) for each in counts if each.difference is not None}
    if not first.cell.algorithm.exact:
        yield "results", {each.step: numbers.counted(each.cell.patterns) for each in counts}


def _deviation(count: Count) -> numbers.Number:
    """On the paper's files even one candidate matters, which a percentage would hide."""
    if count.difference and count.cell.problem.dataset.utilities == "paper":
        return numbers.Number(f"{count.difference:+,.0f}", f"{count.difference:+.0f}")
    return numbers.percent(count.deviation, "+") if count.deviation else numbers.Number("equal", "0")


def candidate_deviations(cells: Sequence[Cell]) -> Table:
    tests = [each for each in compare(cells) if not each.fitted]
    groups = grouped(tests, lambda each: (each.cell.problem.dataset, each.cell.algorithm))
    rows: list[Row] = []
    for (dataset, algorithm), own in sorted(groups.items()):
        known = [each.deviation for each in own if each.deviation is not None]
        tallies = len(own), len(own) - len(known), known.count(0), sum(each.close for each in own)
        sizes: list[Field] = ["censored", "censored"]
        if known:
            sizes = [
                numbers.percent(statistics.median(map(abs, known))),
                numbers.percent(max(known, key=abs), "+"),
            ]
        rows.append([dataset.label, algorithm.label, *map(numbers.count, tallies), *sizes])
    columns = ["Dataset", "Algorithm", "Counts", "Censored", "Equal", f"Within {CLOSE:.0%}"]
    notes = ["The median is that of the deviations without their signs."]
    title = "How close the counts come to the paper's"
    return Table(
        "candidate_deviations", title, [*columns, "Median deviation", "Largest"], rows, notes, keys=1
    )
