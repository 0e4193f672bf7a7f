"""One algorithm against another: speed-ups, ablations, the printed order, and `skip_earlier`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from experiments.paper.estimates import largest, mean, smallest
from experiments.report import numbers
from experiments.report.cells import Cell, by_algorithm, by_problem, grouped, in_study, paired
from experiments.report.formats import Field, Row, Table
from experiments.report.tables.columns import (
    PROBLEM,
    THRESHOLD_NOTE,
    TIME_NOTE,
    origins,
    problem_fields,
    problem_label,
)


def speedups(cells: Sequence[Cell]) -> Table:
    rows: list[Row] = []
    for label, own in grouped(in_study(cells, "grid"), lambda cell: problem_label(cell.problem)).items():
        for algorithm in by_algorithm(own):
            reference = "coium_as_printed" if algorithm.race == "printed" else "coium"
            if algorithm.name != reference and (pairs := paired(own, reference, algorithm.name)):
                ratios = [ours.runtime / theirs.runtime for ours, theirs in pairs]
                names = label, origins(own), pairs[0][0].algorithm.label, algorithm.label
                summary = [numbers.ratio(statistic(ratios)) for statistic in (mean, smallest, largest)]
                rows.append([*names, numbers.count(len(pairs)), *summary])
    columns = [
        "Dataset",
        "Thresholds",
        "Against",
        "Algorithm",
        "Cells",
        "Geometric mean",
        "Minimum",
        "Maximum",
    ]
    notes = ["CoIUM's runtime over the algorithm's, so above 1 the algorithm is faster.", TIME_NOTE]
    return Table("speedups", "Speed relative to CoIUM", columns, rows, notes, keys=3)


def ablation_order(cells: Sequence[Cell]) -> list[Cell]:
    """One problem's cells, each algorithm followed by its ablations."""
    ranks = {cell.algorithm.name: at for at, cell in enumerate(cells)}
    return sorted(cells, key=lambda cell: ranks.get(cell.algorithm.variant_of, ranks[cell.algorithm.name]))


def ablation(cells: Sequence[Cell]) -> Table:
    rows: list[Row] = []
    for problem, own in by_problem(in_study(cells, "ablation")).items():
        named = {cell.algorithm.name: cell for cell in own}
        for cell in ablation_order(own):
            whole = named.get(cell.algorithm.variant_of)
            rows.append(
                [
                    *problem_fields(problem),
                    cell.algorithm.label,
                    numbers.counted(cell.candidates),
                    numbers.ratio(cell.candidates / whole.candidates) if whole else "",
                    numbers.measured(cell.runtime),
                    numbers.ratio(cell.runtime / whole.runtime) if whole else "",
                ]
            )
    columns = [*PROBLEM, "Algorithm", "Candidates", "Candidate ratio", "Runtime (s)", "Runtime ratio"]
    notes = [
        "Ratios are over the unaltered algorithm, so above 1 the strategy pays.",
        TIME_NOTE,
        THRESHOLD_NOTE,
    ]
    return Table("ablation", "Each strategy switched off in turn", columns, rows, notes, keys=5)


class Loss(NamedTuple):
    exact: Cell
    printed: Cell

    @property
    def lost(self) -> float | None:
        return (
            self.exact.patterns.least - self.printed.patterns.least
            if self.printed.patterns.measured
            else None
        )


def printed_losses(cells: Sequence[Cell]) -> list[Loss]:
    """CoIUM as printed, beside one of this project's exact miners that finished the same problem."""
    losses = []
    for own in by_problem(cells).values():
        exact = [cell for cell in own if cell.answers and cell.algorithm.role in ("paper", "fast")]
        losses += [
            Loss(exact[0], cell) for cell in own if exact and cell.algorithm.name == "coium_as_printed"
        ]
    return losses


def twu_order(cells: Sequence[Cell]) -> Table:
    rows: list[Row] = []
    for loss in printed_losses(cells):
        lost: list[Field] = ["censored", "censored"]
        if loss.lost is not None:
            lost = [numbers.count(loss.lost), numbers.share(loss.lost / max(loss.exact.patterns.least, 1))]
        counts = [numbers.counted(cell.patterns) for cell in loss]
        rows.append([*problem_fields(loss.exact.problem), *counts, *lost])
    columns = [*PROBLEM, "Results", "As printed (incomplete)", "Lost", "Share lost"]
    notes = [
        "The paper prunes on Kulc with items in TWU order, which is safe only in order of ascending support. "
        "coium_as_printed keeps that order. It also computes Kulc in double precision, which loses some "
        "itemsets whose Kulc equals minCor. coium does neither, and is exact.",
        THRESHOLD_NOTE,
    ]
    return Table(
        "twu_order", "The results that CoIUM as printed (incomplete) loses", columns, rows, notes, keys=2
    )


def skip_earlier(cells: Sequence[Cell]) -> Table:
    rows = [
        [
            *problem_fields(whole.problem),
            numbers.counted(whole.candidates),
            numbers.counted(skipping.candidates),
            numbers.measured(skipping.candidates / whole.candidates, "%", 100),
            numbers.measured(skipping.runtime / whole.runtime, "%", 100),
        ]
        for whole, skipping in paired(cells, "cohui_miner", "cohui_miner_skip_earlier")
    ]
    columns = [*PROBLEM, "Candidates", "With skip_earlier", "Candidates left (%)", "Runtime left (%)"]
    notes = [
        "CoHUI-Miner also tries items that precede an itemset's last item, and so cannot extend it. "
        "skip_earlier leaves those out.",
        TIME_NOTE,
        THRESHOLD_NOTE,
    ]
    return Table("skip_earlier", "CoHUI-Miner without its hopeless extensions", columns, rows, notes, keys=2)
