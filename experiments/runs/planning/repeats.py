"""How often to time a cell when the command leaves that open. Only stored runs decide, so a sweep resumes."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from experiments.paper.claims import CLAIMS, TOO_CLOSE
from experiments.paper.estimates import Estimate
from experiments.paper.published import RACES
from experiments.runs.planning.plan import Cell, Problem

# By the most seconds that its fastest run takes: a cell's repeats, and those while a verdict is too close.
_STEPS = ((0.25, 3, 7), (1, 2, 5), (5, 1, 3), (20, 1, 2), (math.inf, 1, 1))


@dataclass(frozen=True)
class Timings:
    """What is stored for a cell: how many repeats it has had, and the seconds of those that succeeded."""

    repeats: int = 0
    seconds: Sequence[float] = ()
    disturbed: int = 0  # those that ran side by side, for their counts alone; each is made up for


def repeats_for(cell: Cell, timings: Timings, is_close: bool = False) -> int:
    """A short run is cheap to repeat and easily disturbed. A long one averages over the disturbances."""
    for limit, usual, when_close in _STEPS:
        if timings.seconds and min(timings.seconds) <= limit:
            wanted = (when_close if is_close else usual) + timings.disturbed
            return max(cell.repeats, min(wanted, cell.most_repeats))
    return cell.repeats


def repeats_due(cells: Sequence[Cell], stored: Mapping[str, Timings], close_calls: bool) -> dict[str, int]:
    """By key, the repeats that each cell should have. Doing them may make more of them due."""
    due = {cell.key: max(repeats_for(cell, stored[cell.key]), stored[cell.key].repeats) for cell in cells}
    if close_calls and all(due[key] == stored[key].repeats for key in due):
        for pair in _too_close(cells, stored):
            # Timed without its rival, a cell would bring the machine's drift into their ratio.
            usual = {cell.key: repeats_for(cell, stored[cell.key]) for cell in pair}
            most = min(repeats_for(cell, stored[cell.key], is_close=True) - usual[cell.key] for cell in pair)
            further = min(most, 1 + min(stored[key].repeats - usual[key] for key in usual))
            due |= {key: max(due[key], usual[key] + further) for key in usual}
    return due


def _too_close(cells: Sequence[Cell], stored: Mapping[str, Timings]) -> Iterator[list[Cell]]:
    """For each runtime verdict that the report could not call, the pairs of rivals behind it."""
    grids: dict[tuple[str, str], dict[Problem, dict[str, Cell]]] = defaultdict(lambda: defaultdict(dict))
    for cell in cells:
        spec = cell.sample.spec
        if "grid" in cell.studies and stored[cell.key].seconds and not (spec.slice or cell.options.changed()):
            grids[spec.paper_dataset, spec.name][cell.problem][cell.algorithm.name] = cell

    def time(cell: Cell) -> Estimate:
        return Estimate.of_times(stored[cell.key].seconds)

    for ((paper_dataset, _), grid), race, claim in product(grids.items(), RACES.values(), CLAIMS):
        if (claim.measure, claim.dataset) == ("runtime", paper_dataset):
            names = race[claim.baseline], race["coium"]
            pairs = [
                [rivals[name] for name in names]
                for problem, rivals in grid.items()
                if claim.covers(float(problem.min_cor)) and rivals.keys() >= set(names)
            ]
            ratios = [time(theirs) / time(ours) for theirs, ours in pairs]
            if ratios and claim.rule.verdict(ratios) == TOO_CLOSE:
                yield from pairs
