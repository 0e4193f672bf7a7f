"""From results in a prefix tree to their items, listed in ascending order."""

from __future__ import annotations

import numpy as np

from coium._numba.jit import kernel
from coium._numba.spans import prefetch, span
from coium._numba.vectors import lowest_bit
from coium.arrays import Int32s, Int64s
from coium.results.buffer import ITEM, LENGTH, NODE, PARENT, Ranked

_PATHS_IN_STEP = 32  # so that their cache misses overlap


def list_items(results: Ranked, start: int, stop: int) -> tuple[Int64s, Int32s]:
    """Offsets and ascending items of results `start:stop`."""
    found = results.found[start:stop]
    offsets = np.zeros(len(found) + 1, np.int64)
    np.cumsum(found[:, LENGTH], out=offsets[1:])
    items = np.empty(offsets[-1], np.int32)
    _walk_paths(results.tree, found, offsets, items, np.empty(_PATHS_IN_STEP, np.int32))
    shift = (int(items.max(initial=0)) >> 12).bit_length()
    _sort_each(offsets, items, np.zeros(64 << shift, np.int64), shift)
    return offsets, items


@kernel
def _walk_paths(nodes: Int32s, results: Int32s, bounds: Int64s, spelled: Int32s, spare: Int32s) -> None:
    tree, found, offsets = span(nodes), span(results), span(bounds)
    items, places = span(spelled), span(spare)
    for first in range(0, len(results), _PATHS_IN_STEP):
        paths, longest = min(_PATHS_IN_STEP, len(results) - first), 0
        for path in range(paths):
            places[path] = found[3 * (first + path) + NODE]
            prefetch(tree, 2 * places[path])
            longest = max(longest, found[3 * (first + path) + LENGTH])
        for hop in range(longest):
            for path in range(paths):
                node, at = places[path], min(offsets[first + path] + hop, offsets[first + path + 1] - 1)
                items[at], parent = tree[2 * node + ITEM], tree[2 * node + PARENT]
                places[path] = parent + (parent >> 63 & node + 1)  # at -1 a path repeats its last step
                prefetch(tree, 2 * parent)


@kernel
def _sort_each(bounds: Int64s, spelled: Int32s, bitmap: Int64s, shift: int) -> None:
    """Set a bit for each item and read the bits back. A bit of `regions` stands for 2**shift words."""
    offsets, items, words = span(bounds), span(spelled), span(bitmap)
    for result in range(len(offsets) - 1):
        at, regions = offsets[result], 0
        for entry in range(at, offsets[result + 1]):
            words[items[entry] >> 6] |= 1 << (items[entry] & 63)
            regions |= 1 << (items[entry] >> 6 >> shift)
        while regions:
            region = lowest_bit(regions)
            regions ^= 1 << region
            word, end = region << shift, region + 1 << shift
            while word < end:
                bits, words[word] = np.uint64(words[word]), 0
                while bits:
                    items[at] = 64 * word + np.int64(lowest_bit(bits))
                    bits &= bits - np.uint64(1)
                    at += 1
                word += 1
