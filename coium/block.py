"""Results as plain arrays: the form in which they are measured and written."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from coium.arrays import Int32s, Int64s
from coium.results.buffer import SUPPORT, Ranked
from coium.results.itemsets import list_items


class Block(NamedTuple):
    """Consecutive results. Result r holds `items[offsets[r]:offsets[r + 1]]`, ascending."""

    offsets: Int64s
    items: Int32s
    utilities: Int64s  # in stored units
    supports: Int32s

    @classmethod
    def of(cls, ranked: Ranked, start: int, stop: int) -> Block:
        """Results `start:stop`."""
        offsets, items = list_items(ranked, start, stop)
        supports = np.ascontiguousarray(ranked.found[start:stop, SUPPORT])
        return cls(offsets, items, ranked.utilities[start:stop], supports)

    @property
    def lengths(self) -> Int64s:
        """The number of items in each result."""
        return np.diff(self.offsets)

    def itemsets(self, names: tuple[str, ...]) -> list[tuple[str, ...]]:
        """Each result as the names of its items."""
        listed = tuple(map(names.__getitem__, self.items.tolist()))
        return [listed[start:end] for start, end in pairwise(self.offsets.tolist())]
