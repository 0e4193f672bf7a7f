"""The *tidset* of an item: the transactions that hold it, as a bitset that leaves out its empty words."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from coium._numba.jit import kernel, step
from coium._numba.spans import span
from coium.arrays import Int32s, Int64s
from coium.database import Database


class Tidsets(NamedTuple):
    """Item i has the words `starts[i]:starts[i + 1]`. Bit b of a word is transaction 64 · place + b."""

    starts: Int64s
    places: Int32s  # ascending within a tidset
    words: Int64s


def no_tidsets() -> Tidsets:
    return Tidsets(np.zeros(1, np.int64), np.empty(0, np.int32), np.empty(0, np.int64))


def tidsets_of(db: Database) -> Tidsets:
    sizes = np.zeros(len(db.codes), np.int64)
    _count_words(db.offsets, db.items, np.full(len(sizes), -1, np.int64), sizes)
    starts = np.concatenate([[0], np.cumsum(sizes)])
    tidsets = Tidsets(starts, np.empty(starts[-1], np.int32), np.zeros(starts[-1], np.int64))
    _set_bits(db.offsets, db.items, starts[:-1] - 1, tidsets)
    return tidsets


@kernel
def _count_words(offsets: Int64s, items: Int32s, last_places: Int64s, sizes: Int64s) -> None:
    for tid in range(len(offsets) - 1):
        for entry in range(offsets[tid], offsets[tid + 1]):
            item = span(items)[entry]
            span(sizes)[item] += span(last_places)[item] != tid >> 6
            span(last_places)[item] = tid >> 6


@kernel
def _set_bits(offsets: Int64s, items: Int32s, last_words: Int64s, tidsets: Tidsets) -> None:
    starts, places, words = span(tidsets.starts), span(tidsets.places), span(tidsets.words)
    for tid in range(len(offsets) - 1):
        for entry in range(offsets[tid], offsets[tid + 1]):
            item = span(items)[entry]
            at = span(last_words)[item]
            at += at < starts[item] or places[at] != tid >> 6
            places[at], span(last_words)[item] = tid >> 6, at
            words[at] |= np.int64(1) << (tid & 63)


@step
def find(places: Int32s, at: int, end: int, place: int) -> int:
    """The first position in `at:end` whose place reaches `place`, or the last. The range is not empty."""
    high = min(at + max(place - places[at], 0), end - 1)  # places are distinct, so it lies no further on
    if places[high] <= place:
        return high
    while at < high:
        middle = at + high >> 1
        at, high = (middle + 1, high) if places[middle] < place else (at, middle)
    return at
