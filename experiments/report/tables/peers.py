"""Seconds beside other programs. A ratio compares command with command, or search with search."""

from __future__ import annotations

from collections.abc import Sequence

from experiments.report import numbers
from experiments.report.cells import Cell, by_algorithm, by_problem, disagree, in_study
from experiments.report.formats import Field, Row, Table
from experiments.report.tables.columns import TIME_NOTE, problem_label

_SPEED_UP = "A speed-up is the time of the fastest peer on that job over ours. A blank was not run."


def commands(cells: Sequence[Cell]) -> Table:
    note = "From starting the program to its exit: starting up, reading the file, mining and writing."
    return _table("peers", "Seconds for the whole command", note, cells, "command_time")


def searches(cells: Sequence[Cell]) -> Table:
    note = "From loaded data to all results. A program that does not report this time is left out."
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


def _table(name: str, title: str, note: str, cells: Sequence[Cell], measure: str) -> Table:
    shown, problems = timed_as(cells, measure), by_problem(cells)
    programs = list(by_algorithm(shown))
    peers = [program for program in programs if program.role == "peer"]
    ours = [program for program in programs if program.role != "peer"]
    rows: list[Row] = []
    for problem, own in sorted(by_problem(shown).items()):
        times = {cell.algorithm: getattr(cell, measure) for cell in own}
        # A peer that crashed has no time, and one that timed out has a bound.
        rivals = [peer for peer in peers if peer in times and (times[peer].measured or times[peer].least)]
        fastest = min(rivals, key=lambda peer: times[peer].least, default=None)
        speed_ups: list[Field] = [
            numbers.ratio(times[fastest] / times[each]) if fastest and each in times else "" for each in ours
        ]
        found = max((cell.patterns for cell in own), key=lambda patterns: patterns.measured)
        rows.append(
            [
                problem_label(problem),
                numbers.count(problem.min_util),
                numbers.count(problem.min_cor),
                "answers differ" if disagree(problems[problem]) else numbers.counted(found),
                *([*speed_ups, fastest.label if fastest else "none"] if peers else []),
                *(numbers.point(times[each]) if each in times else "" for each in (*ours, *peers)),
            ]
        )
    comparison = [*(f"Speed-up of {each.label}" for each in ours), "Fastest peer"] if peers else []
    seconds = [f"{each.label} (s)" for each in (*ours, *peers)]
    columns = ["Job", "minUtil", "minCor", "Results", *comparison, *seconds]
    return Table(name, title, columns, rows, [note, _SPEED_UP, TIME_NOTE], keys=1)
