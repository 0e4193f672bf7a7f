"""Synthetic transactions. Every utility is 1, as in a plain basket file."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from coium.arrays import Int64s
from coium.database import MAX_ENTRIES, Database
from coium.errors import InputError
from experiments.datasets.draws import Draws
from experiments.validation import Whole, checked, given_keys, must_be, naming, require_known

Size = Annotated[
    int, Field(strict=True, ge=1, le=MAX_ENTRIES), must_be(f"a whole number from 1 to {MAX_ENTRIES:,}")
]
Length = Annotated[float, Field(strict=True, ge=1), must_be("a number of 1 or more")]
Exponent = Annotated[float, Field(strict=True, ge=0, le=MAX_ENTRIES), must_be("a number of 0 or more")]


@dataclass(frozen=True)
class Sparse:
    """Baskets assembled from overlapping patterns that lose items at random, after IBM's Quest generator."""

    transactions: Size
    items: Size
    mean_length: Length
    patterns: Size
    pattern_length: Length
    skew: Exponent = 0.0  # item r enters a pattern with weight r ** -skew
    seed: Whole = 0

    def __post_init__(self) -> None:
        _check_size(self.transactions * self.mean_length)
        if max(self.mean_length, self.pattern_length) > self.items:
            raise InputError("mean_length and pattern_length cannot exceed items")

    def generate(self) -> Database:
        draws = Draws(self.seed, "sparse")
        starts, members = self._patterns(draws)
        weights = draws.exponential(self.patterns)
        survival = np.clip(0.75 + 0.1 * draws.normal(self.patterns), 0.3, 1)
        lengths = 1 + draws.poisson(self.mean_length - 1, self.transactions)
        needed, stream = int(lengths.sum()), np.empty(0, np.int64)
        while len(stream) < needed:
            picks = draws.weighted(weights, math.ceil(needed / self.pattern_length))
            sizes = np.diff(starts)[picks]
            positions = np.repeat(starts[picks] - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())
            kept = draws.uniform(len(positions)) < np.repeat(survival[picks], sizes)
            stream = np.concatenate([stream, members[positions[kept]]])
        # A pattern that overflows its basket goes on in the next.
        return _database(np.repeat(np.arange(self.transactions), lengths), stream[:needed])

    def _patterns(self, draws: Draws) -> tuple[Int64s, Int64s]:
        """Pattern p is `members[starts[p]:starts[p + 1]]`, and shares some items with pattern p - 1."""
        sizes = 1 + draws.poisson(self.pattern_length - 1, self.patterns)
        starts = np.concatenate([[0], np.cumsum(sizes)])
        members = draws.weighted(np.arange(1.0, self.items + 1) ** -self.skew, int(starts[-1]))
        shares = np.minimum(draws.exponential(self.patterns) / 2, 1)
        for p in range(1, self.patterns):
            shared = min(int(shares[p] * sizes[p]), sizes[p - 1])
            members[starts[p] : starts[p] + shared] = members[starts[p] - shared : starts[p]]
        return starts, members


@dataclass(frozen=True)
class Dense:
    """Records like those of Chess and Mushroom: one value per attribute, mostly that of a hidden class."""

    transactions: Size
    attributes: Size
    values: Size
    classes: Size
    seed: Whole = 0

    def __post_init__(self) -> None:
        _check_size(self.transactions * self.attributes)

    def generate(self) -> Database:
        draws = Draws(self.seed, "dense")
        usual = draws.weighted(0.25 ** np.arange(self.values, dtype=float), self.classes * self.attributes)
        loyalty = 0.5 + 0.5 * draws.uniform(self.attributes)
        cells = usual.reshape(self.classes, -1)[draws.below(self.classes, self.transactions)]
        strays = draws.uniform(cells.size).reshape(cells.shape) > loyalty
        cells[strays] = draws.below(self.values, int(strays.sum()))
        items = cells + np.arange(self.attributes) * self.values
        return _database(np.repeat(np.arange(self.transactions), self.attributes), items.ravel())


def generator_of(config: Any) -> Sparse | Dense:
    models: dict[str, type[Sparse | Dense]] = {"sparse": Sparse, "dense": Dense}
    with naming("generator"):
        parameters = given_keys(config)
        require_known("model", [model := str(parameters.pop("model", ""))], models)
        return checked(models[model], parameters)


def _check_size(entries: float) -> None:
    if entries > MAX_ENTRIES:
        raise InputError(f"a database holds at most {MAX_ENTRIES:,} entries")


def _database(rows: Int64s, items: Int64s) -> Database:
    """From one (row, item) pair per entry. Repeats within a row count once."""
    width = int(items.max()) + 1
    entries = np.sort(rows * width + items)
    rows, items = np.divmod(entries[np.diff(entries, prepend=-1) > 0], width)
    occurring = np.bincount(items) > 0
    codes = tuple(str(item + 1) for item in np.flatnonzero(occurring))
    offsets = np.concatenate([[0], np.cumsum(np.bincount(rows))])
    numbers = (np.cumsum(occurring) - 1).astype(np.int32)
    return Database(offsets, numbers[items], np.ones(len(items), np.int64), codes, codes)
