"""How far the measurements can be trusted: failures, agreement, noise and the machine."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from experiments.report import numbers
from experiments.report.cells import NOISY_GAP, Cell, by_problem, disagree, grouped, outcome
from experiments.report.formats import Row, Table
from experiments.report.tables.columns import PROBLEM, THRESHOLD_NOTE, TIME_NOTE, origins, problem_fields
from experiments.report.tables.measurements import flags

_LONGEST_CAUSE = 300


def failures(cells: Sequence[Cell]) -> Table:
    rows: list[Row] = []
    for cell in cells:
        causes = Counter((outcome(run), run.cause) for run in cell.runs if run.status != "ok")
        causes.update(
            (run.memory_status.replace("_", " "), "in the untimed memory pass")
            for run in cell.runs
            if run.status == "ok" and run.memory_status not in ("ok", "")
        )
        for (status, cause), times in sorted(causes.items()):
            cause = " ".join(cause.split())
            cause = cause if len(cause) <= _LONGEST_CAUSE else cause[:_LONGEST_CAUSE] + "..."
            rows.append(
                [
                    *problem_fields(cell.problem),
                    cell.algorithm.label,
                    status,
                    f"{times} of {len(cell.runs)}",
                    cause,
                ]
            )
    columns = [*PROBLEM, "Algorithm", "Status", "Repeats", "Cause"]
    notes = ["A skipped run was not started, because one with less work had timed out.", THRESHOLD_NOTE]
    return Table("failures", "Failed runs", columns, rows, notes, keys=5)


def compared_problems(cells: Sequence[Cell]) -> tuple[list[list[Cell]], list[list[Cell]]]:
    """The problems on which exact miners agree, and those with more than one answer."""
    problems = by_problem(cell for cell in cells if cell.answers).values()
    return [own for own in problems if len(own) > 1 and not disagree(own)], list(filter(disagree, problems))


def agreement(cells: Sequence[Cell]) -> Table:
    rows: list[Row] = []
    for dataset, own in grouped(cells, lambda cell: cell.problem.dataset).items():
        agreeing, differing = map(len, compared_problems(own))
        problems = len({cell.problem for cell in own})
        counts = (problems, agreeing, differing, problems - agreeing - differing)
        rows.append([dataset.label, origins(own), *map(numbers.count, counts)])
    columns = ["Dataset", "Thresholds", "Problems", "Agree", "Disagree", "Unchecked"]
    notes = [
        "Miners that claim to be exact must give the same digest of their results in every repeat. "
        "A problem is unchecked if fewer than two of them finished it."
    ]
    return Table("agreement", "Agreement between exact miners", columns, rows, notes)


def disagreements(cells: Sequence[Cell]) -> Table:
    rows = [
        [
            *problem_fields(cell.problem),
            cell.algorithm.label,
            numbers.counted(cell.patterns),
            ", ".join(sorted(digest[:16] for digest in cell.answers)),
        ]
        for own in compared_problems(cells)[1]
        for cell in own
    ]
    columns = [*PROBLEM, "Algorithm", "Patterns", "Digests"]
    return Table("disagreements", "Where exact miners disagree", columns, rows, [THRESHOLD_NOTE], keys=5)


def noise(cells: Sequence[Cell]) -> Table:
    rows = [
        [*problem_fields(cell.problem), cell.algorithm.label, numbers.measured(cell.runtime), flags(cell)]
        for cell in cells
        if flags(cell)
    ]
    notes = [
        f"Noisy: the two fastest repeats differ by more than {NOISY_GAP:.0%}. "
        "Shared machine: other work was seen during a repeat.",
        TIME_NOTE,
        THRESHOLD_NOTE,
    ]
    columns = [*PROBLEM, "Algorithm", "Runtime (s)", "Flags"]
    return Table("noise", "Noisy cells, and cells that shared the machine", columns, rows, notes, keys=5)


def environment(cells: Sequence[Cell]) -> Table:
    runs = [run for cell in cells for run in cell.runs]
    rows: list[Row] = [
        [column.capitalize(), value or "not recorded", numbers.count(times)]
        for column in ("machine", "versions", "commit")
        for value, times in sorted(Counter(getattr(run, column) for run in runs).items())
    ]
    later = Counter(run.memory_versions for run in runs if run.memory_versions not in ("", run.versions))
    rows += [
        ["Versions of memory passes", value, numbers.count(times)] for value, times in sorted(later.items())
    ]
    if dates := sorted(run.finished for run in runs if run.finished):
        rows.append(["Finished", f"{dates[0]} to {dates[-1]}", numbers.count(len(dates))])
    return Table("environment", "Machine and versions", ["What", "Value", "Runs"], rows, keys=1)
