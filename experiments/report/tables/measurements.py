"""What was run and what was measured, without judgement."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from experiments.paper import published
from experiments.report import numbers
from experiments.report.cells import NOT_MEASURED, Cell, by_algorithm, grouped, in_study, size_series
from experiments.report.formats import Field, Row, Table
from experiments.report.tables.columns import (
    PROBLEM,
    THRESHOLD_NOTE,
    TIME_NOTE,
    origins,
    problem_fields,
    problem_label,
)

_STEPS_PER_ROW = 6
_MEASURES = ("Runtime (s)", "Memory (MiB)", "Candidates", "Patterns")


def datasets(cells: Sequence[Cell]) -> Table:
    present = {cell.problem.dataset for cell in cells}
    papers = any(dataset.stands_for for dataset in present)
    rows: list[Row] = []
    for dataset, own in grouped(cells, lambda cell: cell.problem.dataset).items():
        largest = max(own, key=lambda cell: cell.problem.fraction)
        run, paper = largest.runs[0], published.DATASETS.get(dataset.stands_for)
        rows.append(
            [
                problem_label(replace(largest.problem, options="")),
                dataset.kind,
                _statistic(run.transactions),
                _statistic(run.items),
                _statistic(round(run.mean_length, 2)),
                _statistic(run.total_utility),
                run.fingerprint[:12],
                *(
                    [f"{paper.transactions:,} / {paper.items:,} / {paper.mean_length:g}" if paper else ""]
                    * papers
                ),
            ]
        )
    columns = ["Dataset", "Kind", "Transactions", "Items", "Mean length", "Total utility", "Fingerprint"]
    columns += ["In the paper"] * papers
    notes = {
        "In the paper: transactions / items / mean length, for the whole dataset.": papers,
        "The paper's 8,142 transactions for Mushroom are a misprint of 8,124.": any(
            dataset.stands_for == "mushroom" for dataset in present
        ),
        "Redrawn: the real baskets and the paper's profits, with quantities drawn anew from 1 to 5.": any(
            dataset.utilities == "redrawn" for dataset in present
        ),
    }
    return Table(
        "datasets",
        "The data that was mined",
        columns,
        rows,
        [note for note, applies in notes.items() if applies],
    )


def _statistic(value: float) -> Field:
    return NOT_MEASURED if pd.isna(value) else numbers.count(value)


def algorithms(cells: Sequence[Cell]) -> Table:
    rows: list[Row] = [
        [
            algorithm.label,
            algorithm.name,
            "yes" if algorithm.exact else "no",
            numbers.count(sum(len(cell.runs) for cell in own)),
            own[0].runs[0].code[:12],
        ]
        for algorithm, own in by_algorithm(cells).items()
    ]
    columns = ["Algorithm", "Config", "Claims to be exact", "Runs", "Source hash"]
    return Table("algorithms", "Algorithms", columns, rows, ["An incomplete algorithm can miss results."])


def candidates(cells: Sequence[Cell]) -> Table:
    rows: list[list[Field]] = []
    for label, own in grouped(in_study(cells, "grid"), lambda cell: problem_label(cell.problem)).items():
        shares = {cell.problem.min_util: numbers.share(cell.problem.share) for cell in own}
        thresholds = sorted({cell.problem.min_util for cell in own})
        lines = sorted(grouped(own, lambda cell: (cell.problem.min_cor, cell.algorithm)).items())
        for start in range(0, len(thresholds), _STEPS_PER_ROW):
            steps = thresholds[start : start + _STEPS_PER_ROW]
            origin = origins(cell for cell in own if cell.problem.min_util in steps)
            rows.append([label, "", f"minUtil ({origin})", *map(numbers.count, steps)])
            rows.append([label, "", "minUtil as a share", *(shares[step] for step in steps)])
            for (min_cor, algorithm), line in lines:
                counts = {cell.problem.min_util: numbers.counted(cell.candidates) for cell in line}
                fields: list[Field] = [counts.get(step, "not run") for step in steps]
                rows.append([label, numbers.count(min_cor), algorithm.label, *fields])
    width = max(map(len, rows), default=3)
    columns = ["Dataset", "minCor", "Algorithm", *(f"Step {step}" for step in range(1, width - 2))]
    notes = [THRESHOLD_NOTE, "Each algorithm counts its own unit of work. n/a: it keeps no count."]
    return Table(
        "candidates",
        "Candidates of every algorithm",
        columns,
        [row + [""] * (width - len(row)) for row in rows],
        notes,
        keys=2,
    )


def scalability(cells: Sequence[Cell]) -> Table:
    rows = [
        [
            *problem_fields(cell.problem),
            _statistic(cell.runs[0].transactions),
            cell.algorithm.label,
            *_measures(cell),
        ]
        for series in size_series(cells)
        for cell in series
    ]
    columns = [*PROBLEM, "Transactions", "Algorithm", *_MEASURES]
    return Table("scalability", "Scalability", columns, rows, [TIME_NOTE, THRESHOLD_NOTE], keys=6)


def every_cell(cells: Sequence[Cell]) -> Table:
    rows = [
        [
            *problem_fields(cell.problem),
            cell.algorithm.label,
            *_measures(cell),
            numbers.point(cell.process_memory),
            f"{sum(run.status == 'ok' for run in cell.runs)} of {len(cell.runs)}",
            flags(cell),
        ]
        for cell in cells
    ]
    columns = [*PROBLEM, "Algorithm", *_MEASURES, "Process (MiB)", "Finished", "Flags"]
    memory = (
        "Memory is the algorithm's own peak allocation, or an external program's resident peak. "
        "Process is the resident peak of the whole process tree."
    )
    return Table("cells", "Every cell", columns, rows, [TIME_NOTE, memory, THRESHOLD_NOTE], keys=5)


def flags(cell: Cell) -> str:
    return ", ".join(["noisy"] * cell.noisy + ["shared machine"] * cell.shared_machine)


def _measures(cell: Cell) -> list[Field]:
    return [
        numbers.measured(cell.runtime),
        numbers.point(cell.memory),
        *map(numbers.counted, (cell.candidates, cell.patterns)),
    ]
