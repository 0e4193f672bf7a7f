"""Sorting inside kernels that may not allocate."""

from __future__ import annotations

from coium._numba.jit import outlined_step, step
from coium._numba.vectors import VECTOR_WORDS, below, load, spread, store
from coium.arrays import Int64s

_INSERTION_LIMIT = 48
COUNTING_LIMIT = 64


@outlined_step
def sort(values: Int64s, count: int) -> None:
    """Shell-sort `values[:count]`."""
    gap = count if count > _INSERTION_LIMIT else 2
    while gap > 1:
        gap = gap // 3 | 1
        for last in range(gap, count):
            value, at = values[last], last
            while at >= gap and values[at - gap] > value:
                values[at] = values[at - gap]
                at -= gap
            values[at] = value


@step
def count_places(values: Int64s, count: int, places: Int64s) -> None:
    """Give each of a few distinct values its place in sorted order, with no branch that depends on them.

    Both arrays need room for a whole number of vectors.
    """
    for first in range(0, count, VECTOR_WORDS):
        block, smaller = load(values, first), spread(0)
        for other in range(count):
            smaller = smaller + below(spread(values[other]), block)
        store(places, first, smaller)
