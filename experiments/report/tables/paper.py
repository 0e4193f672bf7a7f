"""Our results beside the paper's: its claims and its candidate table."""

from __future__ import annotations

import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from experiments.paper import published
from experiments.report import claims as rules
from experiments.report import numbers
from experiments.report.cells import Cell, grouped, paper_cells
from experiments.report.formats import Field, Row, Table

CLOSE = 0.1


@dataclass(frozen=True)
class Comparison:
    """One cell of the paper's candidate table."""

    cell: Cell
    delta: int  # from 0
    paper: int
    fitted: bool

    @property
    def deviation(self) -> float | None:
        ours = self.cell.candidates
        return (ours.least - self.paper) / self.paper if ours.measured else None

    def within(self, share: float) -> bool:
        return self.deviation is not None and abs(self.deviation) <= share


def claims(cells: Sequence[Cell]) -> Table:
    findings = rules.judge(cells)
    rows = [
        [
            f.topic,
            f.dataset,
            f.subject,
            f.paper,
            f.statistic,
            f.ours,
            numbers.count(f.cells),
            f.verdict,
            "; ".join(f.remarks),
        ]
        for f in findings
    ]
    columns = ["Topic", "Dataset", "Claim", "Paper", "Statistic", "Ours", "Cells", "Verdict", "Remarks"]
    tested = any(finding.cells for finding in findings)
    return Table("claims", "The paper's claims", columns, rows if tested else [], rules.RULES, keys=2)


def comparisons(cells: Sequence[Cell]) -> Iterator[Comparison]:
    for dataset, facts in published.DATASETS.items():
        own = paper_cells(cells, dataset)
        thresholds = _deltas(dataset, own)
        for cell in own:
            problem, name = cell.problem, cell.algorithm.name
            counts = published.CANDIDATES.get((dataset, problem.min_cor), {}).get(name)
            if counts and problem.min_util in thresholds:
                delta = thresholds.index(problem.min_util)
                yield Comparison(
                    cell, delta, counts[delta], (name, problem.min_cor) == ("coium", facts.min_cor[0])
                )


def _deltas(dataset: str, cells: Sequence[Cell]) -> Sequence[float]:
    """δ1..δ6: ours, or else six that the user has fitted."""
    calibrated = sorted({cell.problem.min_util for cell in cells if cell.problem.origin == "fitted"})
    return published.FITTED_MIN_UTIL.get(dataset) or (calibrated if len(calibrated) == 6 else [])


def candidates_vs_paper(cells: Sequence[Cell]) -> Table:
    found = {each.cell: each for each in comparisons(cells)}
    rows: list[Row] = []
    for dataset, own in grouped(found, lambda cell: cell.problem.dataset).items():
        rows.append(
            [dataset.label, "", "", "fitted minUtil", *map(numbers.count, _deltas(dataset.name, own))]
        )
        lines = grouped(own, lambda cell: (cell.problem.min_cor, cell.algorithm))
        for (min_cor, algorithm), line in sorted(lines.items()):
            head: list[Field] = [dataset.label, numbers.count(min_cor), algorithm.label]
            ours: list[Field] = ["not run"] * 6
            deviations: list[Field] = [""] * 6
            for each in map(found.__getitem__, line):
                ours[each.delta] = numbers.counted(each.cell.candidates)
                if each.deviation is not None:
                    deviations[each.delta] = numbers.percent(each.deviation, "+")
            paper = published.CANDIDATES[dataset.name, min_cor][algorithm.name]
            mark = " (fitted)" if found[line[0]].fitted else " (predicted)"
            rows += [
                [*head, "paper", *map(numbers.count, paper)],
                [*head, "ours" + mark, *ours],
                [*head, "deviation", *deviations],
            ]
    notes = [
        "The paper's minUtil values are lost. Each was fitted so that CoIUM's count at the lower minCor "
        "matches, so those cells test nothing; all others are predictions. On Chess the paper's counts "
        "are the same at both minCor values, so its second block repeats the first. T40I10D100K appears "
        "once it has been fitted.",
        *filter(None, [candidate_verdict(cells)]),
    ]
    columns = ["Dataset", "minCor", "Algorithm", "Count", *(f"δ{step}" for step in range(1, 7))]
    return Table(
        "candidates_vs_paper", "Candidates: the paper's counts and ours", columns, rows, notes, keys=3
    )


def candidate_deviations(cells: Sequence[Cell]) -> Table:
    predicted = {each.cell: each for each in comparisons(cells) if not each.fitted}
    groups = grouped(predicted, lambda cell: (cell.problem.dataset, cell.algorithm))
    rows = [
        [dataset.label, algorithm.label, *_deviation_fields([predicted[cell] for cell in own])]
        for (dataset, algorithm), own in sorted(groups.items())
    ]
    if rows:
        rows.append(["All", "", *_deviation_fields(list(predicted.values()))])
    columns = [
        "Dataset",
        "Algorithm",
        "Predicted cells",
        "Censored",
        "Within 5%",
        "Within 10%",
        "Median deviation",
        "Largest",
    ]
    notes = ["Fitted cells are left out. The median is that of the deviations without their signs."]
    return Table("candidate_deviations", "How close the predicted counts come", columns, rows, notes, keys=1)


def _deviation_fields(found: list[Comparison]) -> list[Field]:
    known = [each.deviation for each in found if each.deviation is not None]
    close = [sum(each.within(share) for each in found) for share in (CLOSE / 2, CLOSE)]
    counts: list[Field] = [*map(numbers.count, (len(found), len(found) - len(known), *close))]
    if not known:
        return [*counts, "censored", "censored"]
    return [
        *counts,
        numbers.percent(statistics.median(map(abs, known))),
        numbers.percent(max(known, key=abs), "+"),
    ]


def candidate_verdict(cells: Sequence[Cell]) -> str:
    predicted = [each for each in comparisons(cells) if not each.fitted]
    if not predicted:
        return ""
    close = sum(each.within(CLOSE) for each in predicted)
    censored = sum(each.deviation is None for each in predicted)
    rest = f"; {censored} censored" if censored else ""
    return f"Predicted candidate counts within {CLOSE:.0%} of the paper's: {close} of {len(predicted)}{rest}."
