"""Runs gathered into cells: the repeats of one algorithm on one problem."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import pandas as pd

from coium.output.text import one_line
from experiments.paper import published
from experiments.report.estimates import Estimate
from experiments.runs.table import CELL, ROLES

# A cell is noisy when its slowest and fastest repeats differ by more than this share of the median.
NOISY_SPREAD = 0.2
NOT_MEASURED = "n/a"

Run = Any  # a row of runs.csv, with its columns as attributes
Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True, order=True)
class Dataset:
    rank: int
    name: str
    label: str  # with its marks, so that they follow it everywhere
    kind: str
    partial: bool  # a slice or synthetic: not the data that a claim is about


@dataclass(frozen=True, order=True)
class Algorithm:
    rank: tuple[int, int]
    name: str
    label: str
    role: str
    exact: bool
    variant_of: str
    switched_off: str


@dataclass(frozen=True, order=True)
class Problem:
    dataset: Dataset
    min_cor: float
    fraction: float
    min_util: float  # absolute
    origin: str = field(compare=False)


@dataclass(frozen=True, eq=False)
class Cell:
    problem: Problem
    algorithm: Algorithm
    studies: frozenset[str]
    runs: tuple[Run, ...]
    runtime: Estimate
    memory: Estimate
    process_memory: Estimate
    candidates: Estimate
    patterns: Estimate

    @property
    def noisy(self) -> bool:
        time = self.runtime
        return time.measured and time.high - time.low > NOISY_SPREAD * time.least

    @property
    def shared_machine(self) -> bool:
        return any(run.shared_machine for run in self.runs)


def gather(runs: pd.DataFrame) -> list[Cell]:
    """The cells in the order of the report, whatever the order of the rows."""
    repeats: dict[tuple[Any, ...], list[Run]] = defaultdict(list)
    rows: list[Run] = list(runs.sort_values([*CELL, "repeat", "key"]).itertuples(index=False))
    for run in rows:
        repeats[tuple(getattr(run, column) for column in CELL)].append(run)
    datasets, algorithms = _datasets(rows), _algorithms(rows)
    origins: dict[tuple[Any, ...], set[str]] = defaultdict(set)
    for key, group in repeats.items():
        origins[key[:-1]] |= {run.grid_origin for run in group}
    cells = []
    for key, group in repeats.items():
        run = group[0]
        origin = min(origins[key[:-1]], key=lambda name: (name != "fitted", name in ("given", ""), name))
        problem = Problem(
            datasets[run.dataset], run.min_cor, run.fraction, run.min_util_abs, origin or "given"
        )
        cells.append(_cell(problem, algorithms[run.algorithm], group))
    return sorted(cells, key=lambda cell: (cell.problem, cell.algorithm))


def in_study(cells: Iterable[Cell], study: str) -> list[Cell]:
    return [cell for cell in cells if study in cell.studies]


def grouped(cells: Iterable[Cell], key: Callable[[Cell], Key]) -> dict[Key, list[Cell]]:
    groups: dict[Key, list[Cell]] = {}
    for cell in cells:
        groups.setdefault(key(cell), []).append(cell)
    return groups


def by_algorithm(cells: Iterable[Cell]) -> dict[Algorithm, list[Cell]]:
    return dict(sorted(grouped(cells, lambda cell: cell.algorithm).items()))


def paired(cells: Iterable[Cell], first: str, second: str) -> list[tuple[Cell, Cell]]:
    """The cells of two algorithms, on each problem that both were given."""
    problems = grouped(cells, lambda cell: cell.problem).values()
    named = [{cell.algorithm.name: cell for cell in problem} for problem in problems]
    return [(each[first], each[second]) for each in named if first in each and second in each]


def paper_cells(cells: Iterable[Cell], dataset: str) -> list[Cell]:
    """The grid cells of a dataset, or of its slice, at the paper's minCor and at any fitted minUtil."""
    fitted = published.FITTED_MIN_UTIL.get(dataset)
    return [
        cell
        for cell in in_study(cells, "grid")
        if cell.problem.dataset.name == dataset
        and cell.problem.min_cor in published.DATASETS[dataset.removesuffix("_slice")].min_cor
        and (fitted is None or cell.problem.min_util in fitted)
    ]


def size_series(cells: Iterable[Cell]) -> list[list[Cell]]:
    """The scalability cells, split into series within which only the size of the data varies."""
    study = in_study(cells, "scalability")
    sizes = grouped(study, lambda cell: (cell.problem.dataset, cell.problem.min_cor, cell.problem.fraction))

    def series(cell: Cell) -> tuple[Dataset, float, int]:
        # The absolute threshold grows with the size, so only its rank identifies it across sizes.
        problem = cell.problem
        peers = sizes[problem.dataset, problem.min_cor, problem.fraction]
        rank = sorted({peer.problem.min_util for peer in peers}).index(problem.min_util)
        return problem.dataset, problem.min_cor, rank

    return list(grouped(study, series).values())


def outcome(run: Run) -> str:
    return "skipped" if run.skipped else str(run.status).replace("_", " ")


def _cell(problem: Problem, algorithm: Algorithm, runs: list[Run]) -> Cell:
    # A skipped repeat says nothing that the repeats before it did not.
    tried = [run for run in runs if not run.skipped] or runs
    finished = [run for run in tried if run.status == "ok"]
    failure = _commonest(outcome(run) for run in tried if run.status != "ok")
    lacking = NOT_MEASURED if finished else failure

    def values(column: str) -> list[float]:
        return [float(value) for run in finished if pd.notna(value := getattr(run, column))]

    stopped = [run for run in tried if run.status == "timeout" and pd.notna(run.timeout_s)]
    untimed = _commonest(run.memory_status.replace("_", " ") for run in finished if run.memory_status != "ok")
    return Cell(
        problem,
        algorithm,
        frozenset(study for run in runs for study in (run.studies or "grid").split("|")),
        tuple(runs),
        runtime=Estimate.of_repeats(
            values("runtime_s"),
            [run.timeout_s for run in stopped],
            _commonest(map(outcome, stopped)) or lacking,
        ),
        memory=Estimate.of_repeats(values("peak_memory_mb"), why=untimed or lacking),
        process_memory=Estimate.of_repeats(values("process_peak_mb"), why=lacking),
        candidates=Estimate.of_repeats(values("candidates"), why=lacking),
        patterns=Estimate.of_repeats(values("patterns"), why=lacking),
    )


def _commonest(words: Iterable[str]) -> str:
    counts = Counter(filter(None, words))
    return max(sorted(counts), key=counts.__getitem__, default="")


def _datasets(runs: list[Run]) -> dict[str, Dataset]:
    latest = {run.dataset: run for run in runs}
    labels = _labels(
        {
            name: (run.dataset_title, ["slice"] * run.slice + ["synthetic"] * run.synthetic)
            for name, run in latest.items()
        }
    )
    return {
        name: Dataset(
            _position(name.removesuffix("_slice"), published.DATASETS),
            name,
            labels[name],
            "dense" if run.dataset_kind == "dense" else "sparse",
            run.slice or run.synthetic,
        )
        for name, run in latest.items()
    }


def _algorithms(runs: list[Run]) -> dict[str, Algorithm]:
    latest = {run.algorithm: run for run in runs}
    labels = _labels(
        {name: (run.algorithm_title, ["incomplete"] * (not run.exact)) for name, run in latest.items()}
    )
    return {
        name: Algorithm(
            (_position(run.role, ROLES), _position(name, published.ALGORITHMS)),
            name,
            labels[name],
            run.role,
            run.exact,
            run.variant_of,
            run.switched_off,
        )
        for name, run in latest.items()
    }


def _labels(titles: dict[str, tuple[str, list[str]]]) -> dict[str, str]:
    """Each title with the marks that it lacks, and with its name where two would look the same."""
    labels = {}
    for name, (title, marks) in titles.items():
        title = title or name
        lacking = [mark for mark in marks if mark not in title.lower()]
        labels[name] = f"{title} ({', '.join(lacking)})" if lacking else title
    counts = Counter(labels.values())
    return {
        name: one_line(label if counts[label] == 1 else f"{label} [{name}]") for name, label in labels.items()
    }


def _position(name: str, names: Iterable[str]) -> int:
    order = list(names)
    return order.index(name) if name in order else len(order)
