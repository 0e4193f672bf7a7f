"""Runs gathered into cells: the repeats of one algorithm on one problem."""

from __future__ import annotations

import json
import math
import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from operator import attrgetter
from statistics import geometric_mean
from typing import Any, TypeVar

import pandas as pd

from coium.output.text import one_line
from experiments.paper import published
from experiments.paper.estimates import Estimate
from experiments.runs.table import CELL, PROBLEM, ROLES

# A cell is noisy when its second fastest repeat is slower than its fastest by more than this share.
NOISY_GAP = 0.2
# A peak includes a few of the interpreter's own objects, which vary from run to run.
MEMORY_NOISE = 0.01
NOT_MEASURED = "n/a"

Run = Any  # a row of runs.csv, with its columns as attributes
Key = TypeVar("Key", bound=Hashable)
Item = TypeVar("Item")


@dataclass(frozen=True, order=True)
class Dataset:
    rank: int
    name: str
    label: str  # with its marks, so that they follow it everywhere
    kind: str
    stands_for: str  # a key of published.DATASETS, or empty
    utilities: str  # paper, redrawn or other
    slice: bool


@dataclass(frozen=True, order=True)
class Algorithm:
    rank: tuple[int, int]
    name: str
    label: str  # with its mark, if it is incomplete
    role: str
    race: str
    exact: bool
    variant_of: str


@dataclass(frozen=True, order=True)
class Problem:
    dataset: Dataset
    options: str  # the mining options, as people read them
    min_cor: float
    fraction: float
    min_util: float  # absolute
    share: float = field(compare=False)  # min_util over the total utility, or nan
    origin: str = field(compare=False)

    @property
    def label(self) -> str:
        """What is mined, but for the thresholds and the fraction."""
        return ", ".join(filter(None, [self.dataset.label, self.options]))


@dataclass(frozen=True, eq=False)
class Cell:
    problem: Problem
    algorithm: Algorithm
    studies: frozenset[str]
    runs: tuple[Run, ...]
    runtime: Estimate
    search_time: Estimate
    command_time: Estimate
    memory: Estimate
    process_memory: Estimate
    candidates: Estimate
    patterns: Estimate

    @property
    def noisy(self) -> bool:
        times = sorted(run.runtime_s for run in self.runs if run.status == "ok")
        return len(times) > 1 and times[1] > (1 + NOISY_GAP) * times[0]

    @property
    def shared_machine(self) -> bool:
        return any(run.shared_machine for run in self.runs)

    @property
    def answers(self) -> set[str]:
        """The digests that other exact miners must match."""
        return {run.digest for run in self.runs if run.status == "ok" and run.digest and self.algorithm.exact}


def gather(table: pd.DataFrame) -> list[Cell]:
    """The cells in the order of the report, whatever the order of the rows."""
    runs: list[Run] = list(table.sort_values([*CELL, "repeat", "key"]).itertuples(index=False))
    datasets, algorithms = _datasets(runs), _algorithms(runs)
    cells = []
    for on_problem in grouped(runs, attrgetter(*PROBLEM)).values():
        problem = _problem(datasets[on_problem[0].dataset], on_problem)
        for name, repeats in grouped(on_problem, attrgetter("algorithm")).items():
            cells.append(_cell(problem, algorithms[name], repeats))
    return sorted(cells, key=lambda cell: (cell.problem, cell.algorithm))


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def in_study(cells: Iterable[Cell], study: str) -> list[Cell]:
    return [cell for cell in cells if study in cell.studies]


def by_algorithm(cells: Iterable[Cell]) -> dict[Algorithm, list[Cell]]:
    return dict(sorted(grouped(cells, lambda cell: cell.algorithm).items()))


def by_problem(cells: Iterable[Cell]) -> dict[Problem, list[Cell]]:
    return grouped(cells, lambda cell: cell.problem)


def paired(cells: Iterable[Cell], first: str, second: str) -> list[tuple[Cell, Cell]]:
    """The cells of two algorithms, on each problem that both were given."""
    named = [{cell.algorithm.name: cell for cell in own} for own in by_problem(cells).values()]
    return [(each[first], each[second]) for each in named if first in each and second in each]


def size_series(cells: Iterable[Cell]) -> list[list[Cell]]:
    """The scalability cells, split into series within which only the size of the data varies."""
    study = in_study(cells, "scalability")
    size = attrgetter("problem.label", "problem.min_cor", "problem.fraction")
    of_size = grouped(study, size)

    def series(cell: Cell) -> tuple[str, float, int]:
        # The absolute threshold grows with the size, so only its rank identifies it across sizes.
        thresholds = sorted({other.problem.min_util for other in of_size[size(cell)]})
        return cell.problem.label, cell.problem.min_cor, thresholds.index(cell.problem.min_util)

    return list(grouped(study, series).values())


def disagree(cells: Iterable[Cell]) -> bool:
    """Whether the exact miners among the cells of one problem gave more than one answer."""
    return len({answer for cell in cells for answer in cell.answers}) > 1


def outcome(run: Run) -> str:
    return "skipped" if run.skipped else str(run.status).replace("_", " ")


def _problem(dataset: Dataset, runs: list[Run]) -> Problem:
    run = runs[0]
    options = ", ".join(
        name if value is True else f"{name} {' and '.join(value) if isinstance(value, list) else value}"
        for name, value in json.loads(run.mining_options or "{}").items()
    )
    origin = min({run.grid_origin for run in runs} - {"", "given"}, default="given")
    return Problem(
        dataset, one_line(options), run.min_cor, run.fraction, run.min_util_abs, _share(run), origin
    )


def _share(run: Run) -> float:
    """A run records its share after rounding up to a whole utility. This undoes the rounding."""
    if math.isfinite(run.min_util) and run.total_utility.is_integer():
        for digits in range(1, 4):
            written = Fraction(f"{run.min_util:.{digits}g}")
            if math.ceil(written * int(run.total_utility)) == run.min_util_abs:
                return float(written)
    return float(run.min_util)


def _cell(problem: Problem, algorithm: Algorithm, runs: list[Run]) -> Cell:
    # A skipped repeat says nothing that the repeats before it did not.
    tried = [run for run in runs if not run.skipped] or runs
    finished = [run for run in tried if run.status == "ok"]
    stopped = [run for run in tried if run.status == "timeout" and pd.notna(run.timeout_s) and not finished]
    lacking = NOT_MEASURED if finished else _commonest(map(outcome, stopped or tried))

    def values(column: str) -> list[float]:
        return [float(value) for run in finished if pd.notna(value := getattr(run, column))]

    def time(column: str) -> Estimate:
        # A program that was stopped may have spent any part of its time outside the search.
        limits = (
            [] if (column, algorithm.role) == ("search_s", "peer") else [run.timeout_s for run in stopped]
        )
        typical = Estimate.of_times(values(column), limits, lacking)
        setups = frozenset(_setup(run.machine, run.versions) for run in finished or stopped)
        return replace(typical, low=typical.low * _share_not_waiting(finished), setups=setups)

    failed_pass = _commonest(run.memory_status for run in finished if run.memory_status != "ok")
    memory = Estimate.of_values(values("peak_memory_mb"), failed_pass.replace("_", " ") or lacking)
    return Cell(
        problem,
        algorithm,
        frozenset(study for run in runs for study in (run.studies or "grid").split("|")),
        tuple(runs),
        runtime=time("runtime_s"),
        search_time=time("search_s"),
        command_time=time("command_s"),
        memory=replace(
            memory,
            low=memory.low / (1 + MEMORY_NOISE),
            high=memory.high * (1 + MEMORY_NOISE),
            setups=frozenset(_setup(run.machine, run.memory_versions or run.versions) for run in finished),
        ),
        process_memory=Estimate.of_values(values("process_peak_mb"), lacking),
        candidates=Estimate.of_values(values("candidates"), lacking),
        patterns=Estimate.of_values(values("patterns"), lacking),
    )


def _share_not_waiting(finished: list[Run]) -> float:
    """On a shared machine, time without a processor is known to be noise."""
    shares = [
        run.cpu_s / run.runtime_s if run.shared_machine and 0 < run.cpu_s < run.runtime_s else 1
        for run in finished
    ]
    return geometric_mean(shares or [1])


def _setup(machine: str, versions: str) -> str:
    # The version of coium is left out, because records of changed code never reach runs.csv.
    return f"{machine}; {re.sub(', coium [^,]*', '', versions)}"


def _commonest(words: Iterable[str]) -> str:
    counts = Counter(filter(None, words))
    return max(sorted(counts), key=counts.__getitem__, default="")


def _datasets(runs: list[Run]) -> dict[str, Dataset]:
    latest = {run.dataset: run for run in runs}
    titles = {}
    for name, run in latest.items():
        marks = {
            "slice": run.slice,
            "synthetic": run.synthetic,
            "redrawn": run.utilities == "redrawn",
            "other utilities": run.paper_dataset and run.utilities not in ("paper", "redrawn"),
        }
        titles[name] = _marked(run.dataset_title or name, marks)
    return {
        name: Dataset(
            _position(run.paper_dataset, published.DATASETS),
            name,
            _distinct(name, titles),
            "dense" if run.dataset_kind == "dense" else "sparse",
            run.paper_dataset if run.paper_dataset in published.DATASETS and not run.synthetic else "",
            run.utilities,
            run.slice,
        )
        for name, run in latest.items()
    }


def _algorithms(runs: list[Run]) -> dict[str, Algorithm]:
    latest = {run.algorithm: run for run in runs}
    titles = {
        name: _marked(run.algorithm_title or name, {"incomplete": not run.exact})
        for name, run in latest.items()
    }
    entrants = [name for race in published.RACES.values() for name in race.values()]
    return {
        name: Algorithm(
            (_position(run.role, ROLES), _position(name, entrants)),
            name,
            _distinct(name, titles),
            run.role,
            run.race,
            run.exact,
            run.variant_of,
        )
        for name, run in latest.items()
    }


def _marked(title: str, marks: dict[str, bool]) -> str:
    lacking = [mark for mark, applies in marks.items() if applies and mark not in title.lower()]
    return f"{title} ({', '.join(lacking)})" if lacking else title


def _distinct(name: str, titles: dict[str, str]) -> str:
    title = titles[name]
    return one_line(title if list(titles.values()).count(title) == 1 else f"{title} [{name}]")


def _position(name: str, names: Iterable[str]) -> int:
    order = list(names)
    return order.index(name) if name in order else len(order)
