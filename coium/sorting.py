"""Sorting inside kernels that may not allocate."""

from __future__ import annotations

from coium._numba.jit import kernel, outlined_step, step
from coium._numba.spans import span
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

    Both arrays need room for a whole number of vector.
    """
    for first in range(0, count, VECTOR_WORDS):
        block, smaller = load(values, first), spread(0)
        for other in range(count):
            smaller = smaller + below(spread(values[other]), block)
        store(places, first, smaller)


@kernel
def select_highest(values: Int64s, k: int) -> int:
    """Quickselect: move the k highest to the front, and return the lowest of them."""
    start, end = 0, len(values)
    while True:
        pivot = values[(start + end) // 2]
        above = _move_forward(span(values), start, end, pivot + 1)
        if k <= above:
            end = above
            continue
        start = _move_forward(span(values), above, end, pivot)
        if k <= start:
            return pivot


@step
def _move_forward(values: Int64s, start: int, end: int, least: int) -> int:
    """Put those of `values[start:end]` that reach `least` first, and return where they end."""
    for at in range(start, end):
        value = values[at]
        values[at], values[start] = values[start], value
        start += value >= least
    return start
