"""From studies to the list of runs, each with the key that it is stored under."""

from __future__ import annotations

import hashlib
import json
import logging
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property
from itertools import groupby, product
from typing import Any, NamedTuple

import numpy as np

from coium.database import Database
from coium.options import Options
from coium.thresholds import Number, Thresholds, exact
from experiments.datasets import DatasetSpec, suggest_grid
from experiments.datasets.grids import Grid
from experiments.runs.execution.jobs import Limits
from experiments.runs.planning.algorithms import Algorithm
from experiments.runs.planning.memory import default_cap_mb
from experiments.runs.planning.studies import Group, Study
from experiments.validation import Count, Flag, Positive, naming

MOST_REPEATS = 7

_log = logging.getLogger("coium")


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


class Problem(NamedTuple):
    """What the algorithms that are compared have in common."""

    dataset: str
    fraction: Fraction
    amount: Decimal
    min_cor: Fraction
    options: str  # JSON


@dataclass(frozen=True)
class Cell:
    """An algorithm on a problem. Its repeats share one memory pass."""

    sample: Sample
    algorithm: Algorithm
    thresholds: Thresholds
    amount: Decimal  # minUtil in the units of the dataset
    limits: Limits
    options: Options = field(default_factory=Options)
    grid_origin: str = "given"
    studies: tuple[str, ...] = ()
    repeats: int = 1
    most_repeats: int = 1  # above `repeats` where its timings decide
    memory: bool = False

    @cached_property
    def problem(self) -> Problem:
        options = json.dumps(self.options.changed(), sort_keys=True)
        return Problem(
            self.sample.spec.name, self.sample.fraction, self.amount, self.thresholds.min_cor, options
        )

    @cached_property
    def key(self) -> str:
        """Limits are no part of it: a result stands whatever they were."""
        algorithm = self.algorithm.columns()
        *parts, options = self.problem
        parts += [self.sample.whole.fingerprint]
        parts += [algorithm[name] for name in ("algorithm", "code", "options")]
        if self.options.changed():  # without any, the key is the one that version 0.1.0 stored
            parts.append(options)
        return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()[:24]

    def __str__(self) -> str:
        name, fraction, amount, min_cor, options = self.problem
        share = "" if fraction == 1 else f" {float(fraction):.0%}"
        asked = f" {options}" if self.options.changed() else ""
        return f"{name}{share} {amount:f} / {float(min_cor):g}{asked} {self.algorithm.name}"

    def columns(self) -> dict[str, Any]:
        total = self.sample.db.total
        return {
            **self.sample.columns,
            **self.algorithm.columns(),
            "min_util_abs": _plain(self.amount),
            "min_util": self.thresholds.min_util / max(total, 1) if total >= 0 else None,
            "min_cor": float(self.thresholds.min_cor),
            "mining_options": self.problem.options,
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

    repeats: Count | None = None
    memory: Flag = True
    timeout: Positive | None = None
    memory_limit_mb: Positive = field(default_factory=default_cap_mb)


def plan_cells(
    studies: Sequence[Study],
    datasets: Mapping[str, Sample],
    algorithms: Mapping[str, Algorithm],
    request: Request,
) -> list[Cell]:
    """Each cell once, by dataset and from the least work to the most.

    Algorithms that are not given are left out, and so is one that cannot solve a problem.
    """

    @cache
    def sample_of(dataset: str, fraction: Fraction) -> Sample:
        return datasets[dataset] if fraction == 1 else replace(datasets[dataset], fraction=fraction)

    cells: dict[str, Cell] = {}
    left_out: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)  # the datasets, by miner and reason
    for study, group in [(each.name, entry) for each in studies for entry in each.groups]:
        miners = [algorithms[name] for name in group.algorithms if name in algorithms]
        miners += [
            each.without(switch) for each in miners for switch in group.switch_off.get(each.name) or ()
        ]
        samples = [sample_of(group.dataset, fraction) for fraction in group.fractions]
        with naming(f"study {study}, dataset {group.dataset}"):
            for cell in _cells_of(study, group, request, datasets[group.dataset], samples, miners):
                if obstacle := cell.algorithm.abilities.obstacle(
                    cell.sample.db, cell.thresholds, cell.options
                ):
                    left_out[cell.algorithm.name, obstacle][group.dataset] = None
                else:
                    cells[cell.key] = _merged(cells.get(cell.key, cell), cell)
    for (name, obstacle), where in left_out.items():
        _log.warning("Leaving %s out of cells on %s: %s", name, ", ".join(where), obstacle)
    order = list(datasets)

    def place(cell: Cell) -> tuple[Any, ...]:
        dataset, fraction, amount, min_cor, options = cell.problem
        return order.index(dataset), fraction, options, -min_cor, -amount

    return sorted(cells.values(), key=place)


def _cells_of(
    study: str, group: Group, request: Request, whole: Sample, samples: list[Sample], miners: list[Algorithm]
) -> Iterator[Cell]:
    most = request.repeats or max(MOST_REPEATS, group.min_repeats)
    most = min(most, group.max_repeats or most)
    shared: dict[str, Any] = {
        "limits": Limits(request.timeout or group.timeout, request.memory_limit_mb),
        "options": group.options,
        "studies": (study,),
        "repeats": min(request.repeats or group.min_repeats, most),
        "most_repeats": most,
        "memory": request.memory and group.memory,
    }
    for sample in samples:
        group.options.item_numbers(sample.db)  # refuses an unknown item before any run
        for (thresholds, amount, origin), miner in product(_points(group, request, sample, whole), miners):
            yield Cell(sample, miner, thresholds, amount, grid_origin=origin, **shared)


def _points(
    group: Group, given: Grid, sample: Sample, whole: Sample
) -> Iterator[tuple[Thresholds, Decimal, str]]:
    """The thresholds of a group on one fraction, each with minUtil as an amount and with its origin."""
    grid, origin, db = given if given.has_min_util else group, "given", sample.db
    shares, amounts = grid.min_util, grid.min_util_abs
    if group.options.top_k:
        shares, amounts = (), (0,)
    elif not grid.has_min_util:
        # The dataset's own amounts shrink with a fraction of it, as its shares do.
        own, gains = whole.own_grid, Fraction(whole.db.amount(whole.db.total_gains))
        shrink = Fraction(db.total_gains, whole.db.total_gains or 1)
        amounts = tuple(min(each, gains) * shrink for each in _pick(own.min_util_abs, group.min_util_at))
        shares, origin = _pick(own.min_util, group.min_util_at), whole.spec.grid
    for min_cor in given.min_cor or group.min_cor or _pick(whole.spec.min_cor, group.min_cor_at):
        for share in shares:
            thresholds = Thresholds.of(db, min_util=share, min_cor=min_cor)
            yield thresholds, db.amount(thresholds.min_util), origin
        for amount in amounts:
            thresholds = Thresholds.of(db, min_util_abs=amount, min_cor=min_cor)
            # Thresholds caps an amount that nothing can reach; the table should show what was asked.
            is_capped = thresholds.min_util > db.total_gains
            yield thresholds, Decimal(str(amount)) if is_capped else db.amount(thresholds.min_util), origin


def _pick(values: Sequence[Number], positions: Sequence[int]) -> tuple[Fraction, ...]:
    """A position past either end means that end."""
    ordered = sorted(exact(value, "a threshold") for value in values)
    if not ordered or not positions:
        return tuple(ordered)
    return tuple(ordered[max(min(at, len(ordered) - 1), -len(ordered))] for at in positions)


def _merged(first: Cell, second: Cell) -> Cell:
    """A cell that two studies share gets the most that either asks."""
    return replace(
        first,
        limits=max(first.limits, second.limits, key=lambda limits: limits.timeout_s),
        grid_origin=second.grid_origin if first.grid_origin == "given" else first.grid_origin,
        studies=tuple(dict.fromkeys(first.studies + second.studies)),
        repeats=max(first.repeats, second.repeats),
        most_repeats=max(first.most_repeats, second.most_repeats),
        memory=first.memory or second.memory,
    )


def _by_problem(cells: Sequence[Cell]) -> list[list[Cell]]:
    return [list(rivals) for _, rivals in groupby(cells, lambda cell: cell.problem)]


def in_running_order(cells: Sequence[Cell], repeats: Mapping[str, int]) -> list[Run]:
    """Repeat by repeat. On a problem the algorithms run back to back, and take turns to go first."""
    runs = []
    problems = _by_problem(cells)
    for repeat in range(max(repeats.values(), default=0)):
        for problem in problems:
            if rivals := [Run(cell, repeat) for cell in problem if repeat < repeats[cell.key]]:
                first = repeat % len(rivals)
                runs += rivals[first:] + rivals[:first]
    return runs


def shard_of(cells: Sequence[Cell], shard: int, shards: int) -> list[Cell]:
    """Whole problems, so that the algorithms that are compared run on the same machine."""
    return [cell for problem in _by_problem(cells)[shard::shards] for cell in problem]


def _plain(amount: Decimal) -> int | float:
    return int(amount) if amount == amount.to_integral_value() else float(amount)
