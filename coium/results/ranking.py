"""Results in their fixed order: by falling utility, falling support, rising length, then item by item.

One pass deals the results into buckets by utility. Most fit the processor's cache, and are sorted there.
"""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from coium._numba.jit import kernel, step
from coium._numba.spans import prefetch, row_span, span
from coium.arrays import Int64s
from coium.results.buckets import sort_buckets
from coium.results.itemsets import MASK, RECORD_WORDS, ROOT, SUPPORT_AND_NODE, UTILITY, Itemsets, node_in

_PIECE = 1 << 16  # results that a thread sorts at a time
_MOST_THREADS = 8  # more would wait for memory
_SAMPLE_GAP = 256  # results
_MANTISSA_BITS, _EXPONENT_OF_ONE, _DOUBLINGS = 52, 1023, 64


class _Scale(NamedTuple):
    """Utilities crowd just above the threshold, so buckets widen with the distance from the lowest."""

    lowest: int  # or nearly: what lies below shares the last bucket
    precision: int  # each doubling of the distance has 2**precision buckets


def rank(parts: list[Itemsets], threads: int = 1) -> Itemsets:
    """Join the parts into an ordered whole. The list is emptied, so that their memory is freed."""
    if not parts:
        return Itemsets.listed([])
    if not all(np.array_equal(part.common, parts[0].common) for part in parts):
        raise ValueError("results with different common items cannot be joined")
    threads = min(threads, _MOST_THREADS, sum(map(len, parts)) // _PIECE)
    if threads < 2:
        return _rank(parts, 1, map)
    with ThreadPoolExecutor(threads) as pool:
        return _rank(parts, threads, pool.map)


def _rank(parts: list[Itemsets], threads: int, each: Callable[..., Any]) -> Itemsets:
    ranked, bounds = _deal(parts, threads, each)
    parts.clear()
    cuts = sorted({*np.searchsorted(bounds, range(0, len(ranked), _PIECE)).tolist(), len(bounds) - 1})
    pieces = [bounds[first : last + 1] for first, last in pairwise(cuts)]
    list(each(partial(sort_buckets, ranked), pieces))
    return ranked


def _deal(parts: list[Itemsets], threads: int, each: Callable[..., Any]) -> tuple[Itemsets, Int64s]:
    """All results, bucket after bucket, and the bounds of the buckets that are not empty."""
    count = sum(map(len, parts))
    sample = np.concatenate([part.utilities[::_SAMPLE_GAP] for part in parts])
    scale = _Scale(int(sample.min()) if count else 0, min(max(count.bit_length() - 15, 0), 8))
    first_nodes = np.cumsum([0, *(len(part.tree) for part in parts)]).tolist()
    records = np.empty((count, RECORD_WORDS), np.int64)

    def share(thread: int) -> list[Int64s]:
        """A slice of every part."""
        return [
            part.records[len(part) * thread // threads : len(part) * (thread + 1) // threads]
            for part in parts
        ]

    def count_share(thread: int) -> None:
        for source in share(thread):
            _count(source, scale, sizes[thread])

    def move_share(thread: int) -> None:
        for source, first_node in zip(share(thread), first_nodes, strict=False):
            _move(source, first_node, scale, heads[thread], records)

    sizes = np.zeros((threads, _DOUBLINGS << scale.precision), np.int64)
    list(each(count_share, range(threads)))
    totals = sizes.sum(axis=0)
    ends = np.cumsum(totals)
    heads = ends - np.cumsum(sizes, axis=0)  # each thread has its own place in every bucket
    list(each(move_share, range(threads)))
    tree = np.concatenate([part.tree for part in parts])
    return Itemsets(records, tree, parts[0].common), np.append(0, ends[totals > 0])


@step
def _bucket(utility: int, scale: _Scale) -> Any:
    """The leading bits of a float are a logarithm that never falls as the number rises."""
    distance = np.float64(max(utility - scale.lowest, 0)) + 1
    logarithm = np.float64(distance).view(np.int64) >> _MANTISSA_BITS - scale.precision
    return (_EXPONENT_OF_ONE + _DOUBLINGS << scale.precision) - 1 - logarithm


@kernel
def _count(source: Int64s, scale: _Scale, sizes: Int64s) -> None:
    records = row_span(source, RECORD_WORDS)
    for result in range(len(source)):
        span(sizes)[_bucket(records[result, UTILITY], scale)] += 1


@kernel
def _move(source: Int64s, first_node: int, scale: _Scale, free: Int64s, target: Int64s) -> None:
    """Also renumber the nodes for the joined tree, which has the source's from `first_node` on."""
    records, dealt, heads = row_span(source, RECORD_WORDS), row_span(target, RECORD_WORDS), span(free)
    for result in range(len(source)):
        utility, word, mask = (
            records[result, UTILITY],
            records[result, SUPPORT_AND_NODE],
            records[result, MASK],
        )
        bucket = _bucket(utility, scale)
        at = heads[bucket]
        heads[bucket] = at + 1
        prefetch(span(target), RECORD_WORDS * (at + 4))
        dealt[at, UTILITY], dealt[at, MASK] = utility, mask
        dealt[at, SUPPORT_AND_NODE] = word + first_node * (node_in(word) != ROOT)
