"""From studies to the list of runs, each with the key that it is stored under."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import groupby, product
from typing import Any

import numpy as np

from coium.database import Database
from coium.thresholds import Number, Thresholds, exact
from experiments.datasets import DatasetSpec, suggest_grid
from experiments.datasets.grids import Grid
from experiments.runs.execution.jobs import Limits
from experiments.runs.planning.algorithms import Algorithm
from experiments.runs.planning.memory import default_cap_mb
from experiments.runs.planning.studies import Group, Study
from experiments.validation import Count, Flag, Positive


@dataclass(frozen=True, eq=False)
class Sample:
    """The leading `fraction` of a dataset's transactions."""

    spec: DatasetSpec
    whole: Database
    fraction: Fraction = Fraction(1)

    @cached_property
    def db(self) -> Database:
        if self.fraction == 1:
            return self.whole
        return self.whole.head(max(1, int(len(self.whole) * self.fraction)))

    @cached_property
    def own_grid(self) -> Grid:
        spec = self.spec
        if spec.grid == "suggested":
            lowest = min(exact(value, "min_cor") for value in spec.min_cor)
            return Grid((), suggest_grid(self.whole, lowest), spec.min_cor)
        return Grid(spec.min_util, spec.min_util_abs, spec.min_cor)

    def dataset_columns(self) -> dict[str, Any]:
        """What all fractions of the dataset share."""
        return {
            "dataset": self.spec.name,
            "dataset_title": self.spec.title,
            "dataset_kind": self.spec.kind,
            "paper_dataset": self.spec.paper_dataset,
            "utilities": self.spec.utilities,
            "slice": self.spec.slice,
            "synthetic": self.spec.synthetic,
            "whole_fingerprint": self.whole.fingerprint,
        }

    @cached_property
    def columns(self) -> dict[str, Any]:
        db = self.db
        mean_length = len(db.items) / len(db)
        return self.dataset_columns() | {
            "fraction": float(self.fraction),
            "transactions": len(db),
            "items": len(db.codes),
            "mean_length": round(mean_length, 6),
            "max_length": int(np.diff(db.offsets).max()),
            "density": float(f"{mean_length / max(len(db.codes), 1):.6g}"),
            "total_utility": _plain(db.total_utility),
            "fingerprint": db.fingerprint,
        }


@dataclass(frozen=True)
class Cell:
    """An algorithm on a problem. Its repeats share one memory pass."""

    sample: Sample
    algorithm: Algorithm
    thresholds: Thresholds
    amount: Decimal  # minUtil in the units of the dataset
    limits: Limits
    grid_origin: str = "given"
    studies: tuple[str, ...] = ()
    repeats: int = 1
    memory: bool = False

    @cached_property
    def problem(self) -> tuple[str, Fraction, Decimal, Fraction]:
        return self.sample.spec.name, self.sample.fraction, self.amount, self.thresholds.min_cor

    @cached_property
    def key(self) -> str:
        """Limits are no part of it: a result stands whatever they were."""
        algorithm = self.algorithm.columns()
        parts = [*self.problem, self.sample.whole.fingerprint]
        parts += [algorithm[name] for name in ("algorithm", "code", "options")]
        return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()[:24]

    def __str__(self) -> str:
        name, fraction, amount, min_cor = self.problem
        share = "" if fraction == 1 else f" {float(fraction):.0%}"
        return f"{name}{share} {amount:f} / {float(min_cor):g} {self.algorithm.name}"

    def columns(self) -> dict[str, Any]:
        return {
            **self.sample.columns,
            **self.algorithm.columns(),
            "min_util_abs": _plain(self.amount),
            "min_util": self.thresholds.min_util / max(self.sample.db.total, 1),
            "min_cor": float(self.thresholds.min_cor),
            "mining_options": "{}",
            "grid_origin": self.grid_origin,
            "studies": "|".join(self.studies),
            "cell": self.key,
        }


@dataclass(frozen=True)
class Run:
    cell: Cell
    repeat: int

    @property
    def key(self) -> str:
        return f"{self.cell.key}-{self.repeat}"

    def __str__(self) -> str:
        return f"{self.cell} repeat {self.repeat}"


@dataclass(frozen=True)
class Request(Grid):
    """What a command sets for all of its studies."""

    repeats: Count = 1
    memory: Flag = True
    timeout: Positive | None = None
    memory_limit_mb: Positive = field(default_factory=default_cap_mb)


def plan_cells(
    studies: Sequence[Study],
    datasets: Mapping[str, Sample],
    algorithms: Mapping[str, Algorithm],
    request: Request,
) -> list[Cell]:
    """Each cell once, by dataset and from the least work to the most. Algorithms not given are left out."""
    samples = {(name, sample.fraction): sample for name, sample in datasets.items()}
    cells: dict[str, Cell] = {}
    for study in studies:
        for group in study.groups:
            whole = datasets[group.dataset]
            miners = [algorithms[name] for name in group.algorithms if name in algorithms]
            miners += [
                each.without(switch) for each in miners for switch in group.switch_off.get(each.name) or ()
            ]
            limits = Limits(request.timeout or group.timeout, request.memory_limit_mb)
            repeats = min(request.repeats, group.max_repeats or request.repeats)
            for fraction in group.fractions:
                sample = samples.setdefault((group.dataset, fraction), replace(whole, fraction=fraction))
                for point, miner in product(_points(group, request, whole, sample), miners):
                    thresholds, amount, origin = point
                    if miner.takes_min_cor or not thresholds.min_cor:
                        cell = Cell(sample, miner, thresholds, amount, limits, origin, (study.name,), repeats)
                        cell = replace(cell, memory=request.memory and group.memory)
                        cells[cell.key] = _merged(cells.get(cell.key, cell), cell)
    order = list(datasets)
    return sorted(
        cells.values(), key=lambda c: (order.index(c.problem[0]), c.problem[1], -c.problem[3], -c.amount)
    )


def _points(
    group: Group, given: Grid, whole: Sample, sample: Sample
) -> Iterator[tuple[Thresholds, Decimal, str]]:
    """The thresholds of a group on one fraction, each with minUtil as an amount and with its origin."""
    grid, origin, db = given if given.has_min_util else group, "given", sample.db
    shares, amounts = grid.min_util, grid.min_util_abs
    if not grid.has_min_util:
        # As shares, so that the dataset's own thresholds shrink with a fraction of it.
        own, total = whole.own_grid, Fraction(whole.db.total_utility) or 1
        own_shares = [
            *own.min_util,
            *(min(exact(each, "min_util_abs") / total, Fraction(1)) for each in own.min_util_abs),
        ]
        shares, origin = _pick(own_shares, group.min_util_at), whole.spec.grid
    for min_cor in given.min_cor or group.min_cor or _pick(whole.spec.min_cor, group.min_cor_at):
        for share in shares:
            thresholds = Thresholds.of(db, min_util=share, min_cor=min_cor)
            yield thresholds, db.amount(thresholds.min_util), origin
        for amount in amounts:
            thresholds = Thresholds.of(db, min_util_abs=amount, min_cor=min_cor)
            # Thresholds caps an amount that nothing can reach; the table should show what was asked.
            asked = Decimal(str(amount)) if thresholds.min_util > db.total else db.amount(thresholds.min_util)
            yield thresholds, asked, origin


def _pick(values: Sequence[Number], positions: Sequence[int]) -> tuple[Number, ...]:
    """A position past either end means that end."""
    ordered = sorted(exact(value, "a threshold") for value in values)
    return tuple(ordered[max(min(at, len(ordered) - 1), -len(ordered))] for at in positions) or tuple(ordered)


def _merged(first: Cell, second: Cell) -> Cell:
    """A cell that two studies share gets the most that either asks."""
    return replace(
        first,
        limits=max(first.limits, second.limits, key=lambda limits: limits.timeout_s),
        grid_origin=second.grid_origin if first.grid_origin == "given" else first.grid_origin,
        studies=tuple(dict.fromkeys(first.studies + second.studies)),
        repeats=max(first.repeats, second.repeats),
        memory=first.memory or second.memory,
    )


def _by_problem(cells: Sequence[Cell]) -> list[list[Cell]]:
    return [list(rivals) for _, rivals in groupby(cells, lambda cell: cell.problem)]


def in_running_order(cells: Sequence[Cell]) -> list[Run]:
    """Repeat by repeat. On a problem the algorithms run back to back, and take turns to go first."""
    runs = []
    problems = _by_problem(cells)
    for repeat in range(max((cell.repeats for cell in cells), default=0)):
        for problem in problems:
            if rivals := [Run(cell, repeat) for cell in problem if repeat < cell.repeats]:
                first = repeat % len(rivals)
                runs += rivals[first:] + rivals[:first]
    return runs


def shard_of(cells: Sequence[Cell], shard: int, shards: int) -> list[Cell]:
    """Whole problems, so that the algorithms that are compared run on the same machine."""
    return [cell for problem in _by_problem(cells)[shard::shards] for cell in problem]


def _plain(amount: Decimal) -> int | float:
    return int(amount) if amount == amount.to_integral_value() else float(amount)
