"""Seconds beside other programs. A ratio compares command with command, or search with search."""

from __future__ import annotations

from collections.abc import Sequence

from experiments.paper.estimates import Estimate
from experiments.report import numbers
from experiments.report.cells import Algorithm, Cell, by_algorithm, by_problem, disagree, in_study
from experiments.report.formats import Field, Row, Table
from experiments.report.tables.columns import TIME_NOTE, problem_label

_SPEED_UP = "A speed-up is the time of the fastest peer on that job over ours. A blank was not run."


def commands(cells: Sequence[Cell]) -> Table:
    note = "From starting the program to its exit: starting up, reading the file, mining and writing."
    return _table("peers", "Seconds for the whole command", note, cells, "command_time")


def searches(cells: Sequence[Cell]) -> Table:
    note = (
        "From loaded data to all results. Only some programs report this time. Where the fastest peer does "
        "not, there is no speed-up."
    )
    return _table("peers_search", "Seconds for the search", note, cells, "search_time")


def timed_as(cells: Sequence[Cell], measure: str) -> list[Cell]:
    """The study's cells of the programs that have this kind of time. Any peer is at least a command."""
    return [
        cell
        for algorithm, own in by_algorithm(in_study(cells, "peers")).items()
        if any(getattr(cell, measure).measured for cell in own)
        or (algorithm.role, measure) == ("peer", "command_time")
        for cell in own
    ]


def fastest_peer(job: Sequence[Cell], measure: str) -> Cell | None:
    """A peer that reports no search time still wins if its whole command beats the others' searches."""

    def seconds(cell: Cell) -> float:
        return getattr(cell, measure).least or cell.command_time.least  # 0 after a crash

    return min(
        (cell for cell in job if cell.algorithm.role == "peer" and seconds(cell)), key=seconds, default=None
    )


def speed_ups(job: Sequence[Cell], measure: str) -> dict[Algorithm, Estimate]:
    """Of our programs, over the fastest peer on one job."""
    peer = fastest_peer(job, measure)
    if peer is None or not getattr(peer, measure).least:
        return {}
    ours = [cell for cell in job if cell.algorithm.role != "peer"]
    return {cell.algorithm: getattr(peer, measure) / getattr(cell, measure) for cell in ours}


def _table(name: str, title: str, note: str, cells: Sequence[Cell], measure: str) -> Table:
    shown, jobs = timed_as(cells, measure), by_problem(in_study(cells, "peers"))
    ours = [program for program in by_algorithm(shown) if program.role != "peer"]
    peers = [program for program in by_algorithm(shown) if program.role == "peer"]
    rows: list[Row] = []
    for problem, own in sorted(by_problem(shown).items()):
        job, times = jobs[problem], {cell.algorithm: getattr(cell, measure) for cell in own}
        ratios, fastest = speed_ups(job, measure), fastest_peer(job, measure)
        comparison: list[Field] = [numbers.ratio(ratios[each]) if each in ratios else "" for each in ours]
        comparison.append(fastest.algorithm.label if fastest else "")
        found = max((cell.patterns for cell in job), key=lambda patterns: patterns.measured)
        rows.append(
            [
                problem_label(problem),
                numbers.count(problem.min_util),
                numbers.count(problem.min_cor),
                "answers differ" if disagree(job) else numbers.counted(found),
                *(comparison if peers else []),
                *(numbers.point(times[each]) if each in times else "" for each in (*ours, *peers)),
            ]
        )
    columns = ["Job", "minUtil", "minCor", "Results"]
    columns += [*(f"Speed-up of {each.label}" for each in ours), "Fastest peer"] if peers else []
    columns += [f"{each.label} (s)" for each in (*ours, *peers)]
    return Table(name, title, columns, rows, [note, _SPEED_UP, TIME_NOTE], keys=1)
