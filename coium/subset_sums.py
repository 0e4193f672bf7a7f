"""The sums of all subsets of a few numbers. A subset is a bit mask of their positions."""

from __future__ import annotations

from coium._numba.jit import step
from coium._numba.vectors import as_vector, spread, store
from coium.arrays import Int64s

BLOCK_COLUMNS = 6  # so that a set of their subsets is a mask of 64 bits
STRIP = 16  # the subsets of the first four, which fill four vectors


@step
def add_up_subsets(values: Int64s, sums: Int64s, count: int) -> None:
    """Of `BLOCK_COLUMNS` values. Write at least the first `count` sums, in whole strips."""
    a = as_vector((0, values[0], values[1], values[0] + values[1]))
    b = a + spread(values[2])
    c, d = a + spread(values[3]), b + spread(values[3])
    fifth, sixth = values[4], values[5]
    for strip in range(4):
        if STRIP * strip < count:
            rest = spread(fifth * (strip & 1) + sixth * (strip >> 1))
            store(sums, STRIP * strip, a + rest)
            store(sums, STRIP * strip + 4, b + rest)
            store(sums, STRIP * strip + 8, c + rest)
            store(sums, STRIP * strip + 12, d + rest)
