"""Sort and split the keys of results, without NumPy's AVX-512 sort: on AMD Zen 4 it takes thrice as long."""

from __future__ import annotations

import numpy as np

from coium._numba.jit import kernel
from coium._numba.spans import span
from coium.arrays import Int64s

_DIGIT_BITS = 11  # the heads of all buckets stay in the cache
_SAMPLE = 1024  # keys


def sort_keys(keys: Int64s, ignored_bits: int, scratch: Int64s) -> None:
    """Sort keys of 0 or more by all but their lowest bits. Keys that tie keep their order."""
    if len(keys) < 2:
        return
    bits = (int(keys.min()) ^ int(keys.max())).bit_length() - ignored_bits  # those above never vary
    passes = -(-bits // _DIGIT_BITS)
    source, target = keys, scratch
    for number in range(passes):
        width = -(-bits // passes)
        _distribute(source, ignored_bits + number * width, np.zeros(1 << width, np.int64), target)
        source, target = target, source
    if source is scratch:
        keys[:] = scratch


def split_keys(keys: Int64s) -> int:
    """Move about half of the keys, the lowest, to the front, and return how many."""
    sample = np.sort(keys[:: len(keys) // _SAMPLE + 1])
    return _move_below(keys, sample[len(sample) // 2])


@kernel
def _distribute(unsorted: Int64s, place: int, zeros: Int64s, by_digit: Int64s) -> None:
    source, heads, target = span(unsorted), span(zeros), span(by_digit)
    mask, start = len(heads) - 1, 0
    for at in range(len(source)):
        heads[source[at] >> place & mask] += 1
    for digit in range(len(heads)):
        heads[digit], start = start, start + heads[digit]
    for at in range(len(source)):
        key = source[at]
        digit = key >> place & mask
        target[heads[digit]] = key
        heads[digit] += 1


@kernel
def _move_below(unsorted: Int64s, pivot: int) -> int:
    keys, count = span(unsorted), 0
    for at in range(len(keys)):
        key = keys[at]
        keys[at], keys[count] = keys[count], key
        count += key < pivot
    return count
