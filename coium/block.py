"""Results as plain arrays: the form in which they are measured and written."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from coium.arrays import Floats, Int32s, Int64s
from coium.database import Database
from coium.kulc import SCALE, inverse_supports, scaled_kulc
from coium.results.itemsets import Itemsets


class Block(NamedTuple):
    """Consecutive results. Result r holds `items[offsets[r]:offsets[r + 1]]`, ascending."""

    offsets: Int64s
    items: Int32s
    utilities: Int64s  # in stored units
    supports: Int32s

    @classmethod
    def of(cls, ranked: Itemsets, start: int, stop: int) -> Block:
        """Results `start:stop`."""
        part = ranked[start:stop]
        return cls(*part.items(), part.utilities.copy(), part.supports)

    @property
    def lengths(self) -> Int64s:
        """The number of items in each result."""
        return np.diff(self.offsets)

    def kulc(self, db: Database) -> Floats:
        """Kulc of each result."""
        return self.scaled_kulc(inverse_supports(db)) / SCALE

    def scaled_kulc(self, inverses: Floats) -> Int64s:
        # bincount adds in order, as a kernel does; reduceat would add in pairs, and could round otherwise.
        lengths = self.lengths
        sums = np.bincount(np.repeat(np.arange(len(lengths)), lengths), inverses[self.items])
        return scaled_kulc(self.supports, sums, lengths)

    def itemsets(self, names: tuple[str, ...]) -> list[tuple[str, ...]]:
        """Each result as the names of its items."""
        listed = tuple(map(names.__getitem__, self.items.tolist()))
        return [listed[start:end] for start, end in pairwise(self.offsets.tolist())]
