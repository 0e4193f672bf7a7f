"""The columns and notes that many tables share."""

from __future__ import annotations

from collections.abc import Iterable

from experiments.report import numbers
from experiments.report.cells import Cell, Problem
from experiments.report.formats import Field

PROBLEM = ("Dataset", "minCor", "minUtil", "Threshold")

THRESHOLD_NOTE = (
    "minUtil is absolute. It is fitted to the paper's candidate counts, chosen by the dataset's config, "
    "suggested from the data, or given by a study or the command."
)
SPREAD_NOTE = (
    "Median, with the range over repeats in brackets. A censored run shows its failure, and enters a "
    "ratio only as a bound (≥ or ≤). A skipped cell takes the bound of the easier one that timed out. "
    "n/a: not measured."
)


def dataset_label(problem: Problem) -> str:
    share = "" if problem.fraction == 1 else f", first {100 * problem.fraction:g}%"
    return problem.dataset.label + share


def problem_fields(problem: Problem) -> list[Field]:
    return [
        dataset_label(problem),
        numbers.count(problem.min_cor),
        numbers.count(problem.min_util),
        problem.origin,
    ]


def origins(cells: Iterable[Cell]) -> str:
    return " and ".join(sorted({cell.problem.origin for cell in cells}))
