"""Results as plain arrays: the form in which they are measured and written."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from coium.arrays import Int32s, Int64s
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

    def itemsets(self, names: tuple[str, ...]) -> list[tuple[str, ...]]:
        """Each result as the names of its items."""
        listed = tuple(map(names.__getitem__, self.items.tolist()))
        return [listed[start:end] for start, end in pairwise(self.offsets.tolist())]
