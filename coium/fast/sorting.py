"""Sorting inside kernels that may not allocate."""

from __future__ import annotations

from coium.arrays import Int64s
from coium.engine.jit import outlined_step

_INSERTION_LIMIT = 48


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
