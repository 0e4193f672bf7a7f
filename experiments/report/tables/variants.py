"""What changes when an algorithm is altered: ablations, the printed order, and `skip_earlier`."""

from __future__ import annotations

from collections.abc import Sequence

from experiments.report import numbers
from experiments.report.cells import Cell, grouped, in_study, paired
from experiments.report.formats import Field, Row, Table
from experiments.report.tables.columns import PROBLEM, SPREAD_NOTE, THRESHOLD_NOTE, problem_fields


def ablation_order(cells: Sequence[Cell]) -> list[Cell]:
    """One problem's cells, each algorithm followed by its ablations."""
    ranks = {cell.algorithm.name: at for at, cell in enumerate(cells)}
    return sorted(cells, key=lambda cell: ranks.get(cell.algorithm.variant_of, ranks[cell.algorithm.name]))


def ablation(cells: Sequence[Cell]) -> Table:
    rows: list[Row] = []
    for problem, own in grouped(in_study(cells, "ablation"), lambda cell: cell.problem).items():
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
        SPREAD_NOTE,
        THRESHOLD_NOTE,
    ]
    return Table("ablation", "Each strategy switched off in turn", columns, rows, notes, keys=4)


def twu_order(cells: Sequence[Cell]) -> Table:
    pairs = paired(cells, "coium", "coium_as_printed")
    rows: list[Row] = []
    for exact, printed in pairs:
        counts = exact.patterns, printed.patterns
        lost: list[Field] = ["censored", "censored"]
        if exact.patterns.measured and printed.patterns.measured:
            missing = exact.patterns.least - printed.patterns.least
            share = numbers.significant(100 * missing / max(exact.patterns.least, 1)) + "%"
            lost = [numbers.count(missing), numbers.Number(share, share)]
        rows.append([*problem_fields(exact.problem), *map(numbers.counted, counts), *lost])
    columns = [*PROBLEM, "Results", "In TWU order (incomplete)", "Lost", "Share lost"]
    notes = [
        "The paper prunes on Kulc with items in TWU order, which is safe only in order of ascending support. "
        "coium_as_printed keeps the printed order; coium does not.",
        THRESHOLD_NOTE,
    ]
    return Table("twu_order", "What the printed TWU order loses", columns, rows, notes, keys=2)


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
        SPREAD_NOTE,
        THRESHOLD_NOTE,
    ]
    return Table("skip_earlier", "CoHUI-Miner without its hopeless extensions", columns, rows, notes, keys=2)
