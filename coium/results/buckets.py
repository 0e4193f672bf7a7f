"""The sorting of a bucket: by radix on utility, support and length, and then the ties."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from coium._numba.jit import kernel, outlined_step, step
from coium._numba.spans import prefetch, row_span, span, tail
from coium._numba.vectors import bit_length
from coium.arrays import Int32s, Int64s
from coium.results.itemsets import (
    MASK,
    NODE_FIELDS,
    RECORD_WORDS,
    SUPPORT_AND_NODE,
    UTILITY,
    Itemsets,
    length_of,
    support_in,
)
from coium.results.ties import sort_by_items
from coium.sorting import sort

_KEY_BITS = 63
_DIGIT_BITS = 12  # the heads of all digits stay in the nearest cache


class _Space(NamedTuple):
    """Room for the largest bucket."""

    records: Int64s
    keys: Int64s
    other_keys: Int64s
    heads: Int32s


def sort_buckets(results: Itemsets, bounds: Int64s) -> None:
    """Sort the results between each two bounds."""
    largest = int(np.diff(bounds).max())
    keys, other_keys = np.empty((2, largest + 1), np.int64)
    space = _Space(
        np.empty(largest * RECORD_WORDS, np.int64), keys, other_keys, np.empty(2 << _DIGIT_BITS, np.int32)
    )
    unsorted = np.empty(((bounds[-1] - bounds[0]) // 2, 2), np.int64)
    runs, were_cut = np.column_stack([bounds[:-1], bounds[1:]]), True
    while were_cut:
        count, were_cut = _sort_runs(results.records, results.tree, runs, space, unsorted)
        runs = unsorted[:count].copy()
    del space, keys, other_keys, unsorted
    if len(runs):
        sort_by_items(results, runs)


@kernel
def _sort_runs(
    stored: Int64s, nodes: Int32s, runs: Int64s, room: _Space, unsorted: Int64s
) -> tuple[int, bool]:
    """Fill `unsorted` with the bounds of the ties that are left. Count them, and tell if any key was cut.

    Ties are left if their paths differ, or if their keys were cut: they then need sorting again.
    """
    space = _Space(span(room.records), span(room.keys), span(room.other_keys), span(room.heads))
    tree, left, were_cut = row_span(nodes, NODE_FIELDS), 0, False
    for run in range(len(runs)):
        start, count = runs[run, 0], runs[run, 1] - runs[run, 0]
        words, index_bits = tail(span(stored), RECORD_WORDS * start), bit_length(count)
        bits, is_cut = _write_keys(words, count, index_bits, tree, space)
        keys, edges = _radix_sort(space, count, index_bits, bits)
        for at in range(count):
            prefetch(words, RECORD_WORDS * (count + at))  # the next bucket
            source = RECORD_WORDS * (keys[at] & ~(-1 << index_bits))
            for word in range(RECORD_WORDS):
                words[RECORD_WORDS * at + word] = space.records[source + word]
        for tie in range(_find_ties(keys, count, index_bits, edges)):
            first, end = edges[2 * tie], edges[2 * tie + 1]
            if is_cut or not _sort_by_masks(tail(words, RECORD_WORDS * first), end - first, space.records):
                unsorted[left, 0], unsorted[left, 1] = start + first, start + end
                left, were_cut = left + 1, were_cut | is_cut
    return left, were_cut


@outlined_step
def _write_keys(words: Int64s, count: int, index_bits: int, tree: Int32s, space: _Space) -> tuple[int, bool]:
    """A key is the bits in which the results' measures differ, above the index. Also copy the records.

    Return how many bits the measures have, and whether their lowest were cut off to fit.
    """
    lowest = highest = words[UTILITY]
    in_any, in_all = 0, -1
    for at in range(count):
        record = tail(words, RECORD_WORDS * at)
        minor = ~support_in(record[SUPPORT_AND_NODE]) << 32 | length_of(record, tree)
        lowest, highest = min(lowest, record[UTILITY]), max(highest, record[UTILITY])
        in_any, in_all = in_any | minor, in_all & minor
        space.keys[at], space.other_keys[at] = minor, record[UTILITY]
    for word in range(RECORD_WORDS * count):
        space.records[word] = words[word]
    differing = in_any ^ in_all
    support_bits, length_bits = bit_length(differing >> 32), bit_length(differing & 0xFFFFFFFF)
    minor_bits = support_bits + length_bits
    bits = bit_length(highest - lowest) + minor_bits
    cut = max(bits + index_bits - _KEY_BITS, 0)
    for at in range(count):
        major = highest - space.other_keys[at] >> max(cut - minor_bits, 0) << max(minor_bits - cut, 0)
        support, length = space.keys[at] >> 32 & ~(-1 << support_bits), space.keys[at] & ~(-1 << length_bits)
        minor = (support << length_bits | length) >> min(cut, minor_bits)
        space.keys[at] = (major | minor) << index_bits | at
    return bits - cut, cut > 0


@outlined_step
def _radix_sort(space: _Space, count: int, lowest: int, bits: int) -> tuple[Int64s, Int64s]:
    """Sort the keys by so many bits, from bit `lowest` up. Return the array that has them, and the other."""
    source, target, heads = space.keys, space.other_keys, space.heads
    if not bits:
        return source, target
    sizes = tail(heads, 1 << _DIGIT_BITS)  # each pass counts the digits of the next
    widest = min(bit_length(count) + 1, _DIGIT_BITS)
    passes = (bits + widest - 1) // widest
    width = (bits + passes - 1) // passes
    last = ~(-1 << width)
    for digit in range(last + 1):
        sizes[digit] = 0
    for at in range(count):
        sizes[source[at] >> lowest & last] += 1
    for shift in range(lowest, lowest + bits, width):
        total = 0
        for digit in range(last + 1):
            heads[digit], total, sizes[digit] = total, total + sizes[digit], 0
        is_last = shift + width >= lowest + bits
        for at in range(count):
            key = source[at]
            place = heads[key >> shift & last]
            target[place], heads[key >> shift & last] = key, place + 1
            if not is_last:
                sizes[key >> shift >> width & last] += 1
        source, target = target, source
    return source, target


@outlined_step
def _find_ties(keys: Int64s, count: int, index_bits: int, edges: Int64s) -> int:
    """Note where each run of equal measures starts and ends. No branch depends on them."""
    found, was_tied, before = 0, False, -1
    for at in range(count):
        measures = keys[at] >> index_bits
        is_tied = measures == before
        edges[found] = at - is_tied
        found += is_tied != was_tied
        was_tied, before = is_tied, measures
    edges[found] = count
    return (found + 1) // 2


@step
def _sort_by_masks(words: Int64s, count: int, masks: Int64s) -> bool:
    """Sort a run of ties if they all have one path, and so differ in their masks alone."""
    if count <= 4:  # most runs. A place past the end stands for the last, so no branch depends on the count
        places = 0, RECORD_WORDS, RECORD_WORDS * min(2, count - 1), RECORD_WORDS * (count - 1)
        paths = tail(words, SUPPORT_AND_NODE)
        if (paths[0] ^ paths[places[1]]) | (paths[0] ^ paths[places[2]]) | (paths[0] ^ paths[places[3]]):
            return False
        for low, high in ((0, 1), (2, 3), (0, 2), (1, 3), (1, 2)):
            first, second = words[places[low] + MASK], words[places[high] + MASK]
            words[places[low] + MASK], words[places[high] + MASK] = max(first, second), min(first, second)
        return True
    differences = 0
    for at in range(count):
        masks[at] = -words[RECORD_WORDS * at + MASK]
        differences |= words[RECORD_WORDS * at + SUPPORT_AND_NODE] ^ words[SUPPORT_AND_NODE]
    if differences:
        return False
    sort(masks, count)
    for at in range(count):
        words[RECORD_WORDS * at + MASK] = -masks[at]
    return True
