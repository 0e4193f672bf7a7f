"""How long a sweep will take, from the runs that are known."""

from __future__ import annotations

import csv
import statistics
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from experiments.runs.planning.plan import Cell, Run
from experiments.runs.table import CELL, COLUMNS

Name = tuple[Any, ...]


def known_times(records: Iterable[Mapping[str, Any]], references: Iterable[Path]) -> dict[Name, float]:
    """Median seconds by cell: from the records, also of earlier code, or else from a reference table."""
    times: dict[Name, float] = {}
    for path in references:
        if path.is_file():
            with path.open(encoding="utf-8", newline="") as file:
                times |= _medians(csv.DictReader(file))
    return times | _medians(records)


def _name(row: Mapping[str, Any]) -> Name:
    named = {"mining_options": "{}", **row}
    return tuple(named[name] if COLUMNS[name] == "str" else float(named[name]) for name in CELL)


def _medians(rows: Iterable[Mapping[str, Any]]) -> dict[Name, float]:
    seconds = defaultdict(list)
    for row in rows:
        if row.get("wall_s"):
            seconds[_name(row)].append(float(row["wall_s"]))
    return {name: statistics.median(values) for name, values in seconds.items()}


def forecast(runs: Sequence[Run], passes: Sequence[Cell], times: Mapping[Name, float], at_once: int) -> str:
    """A sentence. A memory pass counts as a run of its cell, and `at_once` of them run side by side."""
    work = [(run.cell, 1.0) for run in runs] + [(cell, 1 / at_once) for cell in passes]
    costs = [(cell, times.get(_name(cell.columns())), share) for cell, share in work]
    total = sum(min(seconds, cell.limits.timeout_s) * share for cell, seconds, share in costs if seconds)
    unknown = [cell for cell, seconds, _ in costs if not seconds]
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
