"""The order, item by item, of results that have the same utility, support and length."""

from __future__ import annotations

import numpy as np

from coium._numba.jit import kernel
from coium._numba.spans import row_span, span, tail
from coium.arrays import Int32s, Int64s
from coium.results.itemsets import RECORD_WORDS, Itemsets
from coium.sorting import sort

_KEY_BITS = 63


def sort_by_items(results: Itemsets, runs: Int64s) -> None:
    """Sort each run of ties. A row of `runs` says where one starts and ends."""
    sizes = runs[:, 1] - runs[:, 0]
    firsts = np.cumsum(sizes) - sizes
    order = np.arange(sizes.sum())
    places = order + np.repeat(runs[:, 0] - firsts, sizes)
    tied = results[places]
    offsets, items = tied.items()
    starts_run = np.zeros(len(order) + 1, np.int8)
    starts_run[firsts] = starts_run[-1] = 1
    bits = max(int(items.max()).bit_length(), 1), len(order).bit_length()
    _refine(offsets, items, *bits, starts_run, order)
    _put_back(tied.records, order, places, results.records)


@kernel
def _refine(
    bounds: Int64s, listed: Int32s, item_bits: int, index_bits: int, marks: np.ndarray, indices: Int64s
) -> None:
    """Each round sorts every run by as many further items as fit a key, and splits it where they differ."""
    offsets, items, starts_run, order = span(bounds), span(listed), span(marks), span(indices)
    per_key, compared, any_left = (_KEY_BITS - index_bits) // item_bits, 0, True
    while any_left:
        any_left, start = False, 0
        for end in range(1, len(order) + 1):
            if not starts_run[end]:
                continue
            further = min(offsets[start + 1] - offsets[start] - compared, per_key)
            if end - start > 1 and further > 0:
                for at in range(start, end):
                    key, first = np.int64(0), offsets[order[at]] + compared
                    for entry in range(first, first + further):
                        key = key << item_bits | items[entry]
                    order[at] |= key << index_bits
                sort(tail(order, start), end - start)
                previous = -1
                for at in range(start, end):
                    key = order[at] >> index_bits
                    starts_run[at], any_left = int(key != previous), any_left | (key == previous)
                    order[at], previous = order[at] & ~(-1 << index_bits), key
            start = end
        compared += per_key


@kernel
def _put_back(tied: Int64s, order: Int64s, places: Int64s, stored: Int64s) -> None:
    source, records = row_span(tied, RECORD_WORDS), row_span(stored, RECORD_WORDS)
    for at in range(len(order)):
        for word in range(RECORD_WORDS):
            records[span(places)[at], word] = source[span(order)[at], word]
