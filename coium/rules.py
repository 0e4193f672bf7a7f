"""Association rules X − z → z from results X."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from coium.arrays import Int64s
from coium.block import Block
from coium.database import Database
from coium.thresholds import Number, exact_share
from coium.tidset_counts import supports_without


class Rule(NamedTuple):
    """Items are numbers of the database. The stored utility and the support are those of X."""

    antecedent: list[int]
    consequent: int
    utility: int
    support: int
    confidence: float
    lift: float

    def named(self, names: Sequence[str]) -> tuple[tuple[str, ...], str]:
        """The antecedent and the consequent by the names of their items."""
        return tuple(names[item] for item in self.antecedent), names[self.consequent]


def checked_confidence(min_confidence: Number) -> Fraction:
    """A user's threshold, held exactly."""
    return exact_share(min_confidence, "min_confidence (--min-confidence)")


def rules(db: Database, blocks: Iterable[Block], min_confidence: Fraction) -> Iterator[Rule]:
    """In the order of the results, then by consequent. X − z is counted in the data: it need be no result."""
    for block in blocks:
        antecedent_supports = supports_without(db, block)
        entries = np.flatnonzero(antecedent_supports)
        results = np.repeat(np.arange(len(block.supports)), block.lengths)[entries]
        confident = block.supports[results] >= _least_supports(antecedent_supports[entries], min_confidence)
        entries, results = entries[confident], results[confident]

        consequents, supports = block.items[entries], block.supports[results]
        confidences = supports / antecedent_supports[entries]
        lifts = supports * np.int64(len(db)) / (antecedent_supports[entries] * db.supports[consequents])
        items, offsets = block.items.tolist(), block.offsets.tolist()
        antecedents = (
            items[offsets[result] : entry] + items[entry + 1 : offsets[result + 1]]
            for entry, result in zip(entries.tolist(), results.tolist(), strict=True)
        )
        columns = consequents, block.utilities[results], supports, confidences, lifts
        yield from map(Rule, antecedents, *(column.tolist() for column in columns))


def _least_supports(antecedent_supports: Int64s, min_confidence: Fraction) -> Int64s:
    """The support at which a rule reaches the threshold, in exact arithmetic."""
    distinct, positions = np.unique(antecedent_supports, return_inverse=True)
    return np.array([math.ceil(min_confidence * support) for support in distinct.tolist()], np.int64)[
        positions
    ]
