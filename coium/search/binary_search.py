"""How the miners as printed find a number in a sorted run."""

from __future__ import annotations

from coium._numba.jit import step
from coium.arrays import Int32s

ABSENT = -1


@step
def binary_search(numbers: Int32s, start: int, end: int, target: int) -> int:
    """The position of `target` in `numbers[start:end]`, or ABSENT."""
    while start < end:
        middle = start + (end - start >> 1)
        if numbers[middle] < target:
            start = middle + 1
        elif numbers[middle] > target:
            end = middle
        else:
            return middle
    return ABSENT
