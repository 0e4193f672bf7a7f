"""A utility that k results are known to reach, kept up at a constant cost for each result."""

from __future__ import annotations

import numpy as np

from coium._numba.jit import kernel
from coium._numba.spans import row_span, span
from coium._numba.vectors import bit_length
from coium.arrays import Int64s
from coium.results.itemsets import RECORD_WORDS, UTILITY, Itemsets

_PRECISION = 9  # each doubling of the utility has 2**9 bins, so the answer is at most 0.2% too low
_BINS = 64 - _PRECISION << _PRECISION


class Histogram:
    def __init__(self, k: int) -> None:
        self._k, self._counts = min(k, 2**62), np.zeros(_BINS, np.int64)
        self._floor = self._above = 0  # the bin of the k-th result, and how many lie in it or higher

    def add(self, found: Itemsets) -> int:
        """Count results that are new, and return the lowest utility of the k-th one's bin."""
        self._floor, self._above = _count(found.records, self._counts, self._floor, self._above, self._k)
        shift = max((self._floor >> _PRECISION) - 1, 0)
        return int(self._floor - (shift << _PRECISION) << shift)


@kernel
def _count(stored: Int64s, bins: Int64s, floor: int, above: int, k: int) -> tuple[int, int]:
    records, counts = row_span(stored, RECORD_WORDS), span(bins)
    for result in range(len(stored)):
        shift = max(bit_length(records[result, UTILITY]) - _PRECISION - 1, 0)
        place = (shift << _PRECISION) + (records[result, UTILITY] >> shift)
        counts[place] += 1
        above += place >= floor
    while above - counts[floor] >= k:
        floor, above = floor + 1, above - counts[floor]
    return floor, above
