"""The columns and notes that many tables share."""

from __future__ import annotations

from collections.abc import Iterable

from experiments.paper.estimates import SINGLE_RUN_NOISE
from experiments.report import numbers
from experiments.report.cells import Cell, Problem
from experiments.report.formats import Field

PROBLEM = ("Dataset", "minCor", "minUtil", "Share", "Threshold")

THRESHOLD_NOTE = (
    "minUtil is given as an amount and as a share of the total utility. It is recovered from the paper's "
    "candidate counts, fitted to them, chosen by the dataset's config, suggested from the data, or given by "
    "a study or the command."
)
TIME_NOTE = (
    "A time is the geometric mean of its repeats, and brackets give the uncertainty. For a single run "
    f"their upper end is {SINGLE_RUN_NOISE:.0%} above their lower, and for n repeats "
    "that over the square root of n. Repeats that scatter more, and time spent waiting for a "
    "processor, widen this. Averaging four or more ratios halves it. A failed run enters a ratio only as a "
    "bound (≥ or ≤). n/a: not measured."
)


def problem_label(problem: Problem) -> str:
    return problem.label + ("" if problem.fraction == 1 else f", first {100 * problem.fraction:g}%")


def problem_fields(problem: Problem) -> list[Field]:
    return [
        problem_label(problem),
        numbers.count(problem.min_cor),
        numbers.count(problem.min_util),
        numbers.share(problem.share),
        problem.origin,
    ]


def origins(cells: Iterable[Cell]) -> str:
    return " and ".join(sorted({cell.problem.origin for cell in cells}))
