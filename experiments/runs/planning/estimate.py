"""How long a sweep will take, from the runs that are known."""

from __future__ import annotations

import csv
import statistics
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from experiments.runs.planning.plan import Cell, Run
from experiments.runs.planning.repeats import Timings, repeats_for
from experiments.runs.table import CELL, COLUMNS

Name = tuple[Any, ...]


class Known(NamedTuple):
    wall_s: float  # what a repeat costs
    runtimes: list[float]  # what decides how many there are


def known_times(records: Iterable[Mapping[str, Any]], references: Iterable[Path]) -> dict[Name, Known]:
    """By cell: from the records, also of earlier code, or else from a reference table."""
    times: dict[Name, Known] = {}
    for path in references:
        if path.is_file():
            with path.open(encoding="utf-8", newline="") as file:
                times |= _by_cell(csv.DictReader(file))
    return times | _by_cell(records)


def _name(row: Mapping[str, Any]) -> Name:
    row = {"mining_options": "{}", **row}  # version 0.1.0 had none
    return tuple(row[name] if COLUMNS[name] == "str" else float(row[name]) for name in CELL)


def _by_cell(rows: Iterable[Mapping[str, Any]]) -> dict[Name, Known]:
    repeats = defaultdict(list)
    for row in rows:
        if row.get("wall_s"):
            repeats[_name(row)].append(row)
    return {
        name: Known(
            statistics.median(float(row["wall_s"]) for row in found),
            [float(row["runtime_s"]) for row in found if row.get("runtime_s")],
        )
        for name, found in repeats.items()
    }


def forecast(runs: Sequence[Run], passes: Sequence[Cell], times: Mapping[Name, Known], at_once: int) -> str:
    """A sentence. A memory pass counts as a run of its cell, and `at_once` of them run side by side."""
    work = [(run.cell, 1.0, not run.repeat) for run in runs] + [(cell, 1 / at_once, False) for cell in passes]
    total, unknown = 0.0, []
    for cell, count, is_first in work:
        if known := times.get(_name(cell.columns())):
            if is_first:  # its time will call for further repeats
                count += repeats_for(cell, Timings(seconds=known.runtimes)) - cell.repeats
            total += min(known.wall_s, cell.limits.timeout_s) * count
        else:
            unknown.append(cell)
    estimate = f"That will take about {duration(total)} on one machine"
    if not unknown:
        return f"{estimate}."
    limit = f"each is stopped after {duration(max(cell.limits.timeout_s for cell in unknown))} at most"
    if len(unknown) == len(work):
        return f"None of them has been timed before, so there is no estimate; {limit}."
    return f"{estimate}, plus {len(unknown):,} never timed before; {limit}."


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} minutes" if seconds < 6000 else f"{seconds / 3600:.1f} hours"
