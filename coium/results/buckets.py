"""The sorting of a bucket: by radix on utility, support and length, and then the ties."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from coium._numba.jit import kernel, outlined_step, step
from coium._numba.spans import row_span, span, tail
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
    heads: Int32s


def sort_buckets(results: Itemsets, bounds: Int64s) -> None:
    """Sort the results between each two bounds."""
    largest = int(np.diff(bounds).max())
    space = _Space(
        np.empty(largest * RECORD_WORDS, np.int64),
        np.empty(largest + 1, np.int64),
        np.empty(1 << _DIGIT_BITS, np.int32),
    )
    unsorted = np.empty((int(bounds[-1] - bounds[0]) // 2, 2), np.int64)
    if count := _sort_buckets(results.records, results.tree, bounds, space, unsorted):
        del space
        sort_by_items(results, unsorted[:count])


@kernel
def _sort_buckets(stored: Int64s, nodes: Int32s, bounds: Int64s, room: _Space, unsorted: Int64s) -> int:
    """Ties whose paths differ are left: fill `unsorted` with the bounds of those runs, and count them."""
    tree, space = row_span(nodes, NODE_FIELDS), _Space(span(room.records), span(room.keys), span(room.heads))
    left = 0
    for bucket in range(len(bounds) - 1):
        start, count = bounds[bucket], bounds[bucket + 1] - bounds[bucket]
        words, edges = tail(span(stored), RECORD_WORDS * start), space.keys
        _sort_by_measures(words, count, tree, space)
        for run in range(_find_ties(words, count, tree, edges)):
            first, end = edges[2 * run], edges[2 * run + 1]
            if not _sort_by_masks(tail(words, RECORD_WORDS * first), end - first, space.records):
                unsorted[left, 0], unsorted[left, 1] = start + first, start + end
                left += 1
    return left


@outlined_step
def _sort_by_measures(words: Int64s, count: int, tree: Int32s, space: _Space) -> None:
    """A key is a result's measures above its index. Measures too wide for one key take further rounds."""
    least_utility = most_utility = words[UTILITY]
    most_support = longest = 0
    for at in range(count):
        record = tail(words, RECORD_WORDS * at)
        least_utility, most_utility = min(least_utility, record[UTILITY]), max(most_utility, record[UTILITY])
        most_support = max(most_support, support_in(record[SUPPORT_AND_NODE]))
        longest = max(longest, length_of(record, tree))
    index_bits, length_bits = _bit_length(count), _bit_length(longest)
    minor_bits = _bit_length(most_support) + length_bits
    bits, done = _bit_length(most_utility - least_utility) + minor_bits, 0
    while done < bits:
        for at in range(count):
            record = tail(words, RECORD_WORDS * at)
            major = most_utility - record[UTILITY] >> max(done - minor_bits, 0) << max(minor_bits - done, 0)
            minor = most_support - support_in(record[SUPPORT_AND_NODE]) << length_bits | length_of(
                record, tree
            )
            space.keys[at] = (major | minor >> min(done, minor_bits)) << index_bits | at
        taken = min(bits - done, _KEY_BITS - index_bits)
        _radix_sort(space, count, index_bits, taken)
        for at in range(count):
            source = RECORD_WORDS * (space.keys[at] & ~(-1 << index_bits))
            for word in range(RECORD_WORDS):
                space.records[RECORD_WORDS * at + word] = words[source + word]
        for word in range(RECORD_WORDS * count):
            words[word] = space.records[word]
        done += taken


@outlined_step
def _radix_sort(space: _Space, count: int, lowest: int, bits: int) -> None:
    """Sort the keys by so many bits, from bit `lowest` up. Keys that tie keep their order."""
    source, target, heads = space.keys, space.records, space.heads
    widest = min(_bit_length(count) + 1, _DIGIT_BITS)
    passes = (bits + widest - 1) // widest
    for number in range(passes):
        shift = lowest + bits * number // passes
        digits = 1 << lowest + bits * (number + 1) // passes - shift
        for digit in range(digits):
            heads[digit] = 0
        for at in range(count):
            heads[source[at] >> shift & digits - 1] += 1
        total = 0
        for digit in range(digits):
            heads[digit], total = total, total + heads[digit]
        for at in range(count):
            key = source[at]
            digit = key >> shift & digits - 1
            place = heads[digit]
            target[place], heads[digit] = key, place + 1
        source, target = target, source
    for at in range(count * (passes % 2)):
        target[at] = source[at]


@step
def _bit_length(value: int) -> int:
    bits = 0
    while value >> bits:
        bits += 1
    return bits


@outlined_step
def _find_ties(words: Int64s, count: int, tree: Int32s, edges: Int64s) -> int:
    """Note where each run of results with equal measures starts and ends. No branch depends on them."""
    found, was_tied, utility, rest = 0, False, -1, -1
    for at in range(count):
        record = tail(words, RECORD_WORDS * at)
        its_rest = support_in(record[SUPPORT_AND_NODE]) << 32 | length_of(record, tree)
        is_tied = (record[UTILITY] == utility) & (its_rest == rest)
        edges[found] = at - is_tied
        found += is_tied != was_tied
        was_tied, utility, rest = is_tied, record[UTILITY], its_rest
    edges[found] = count
    return (found + 1) // 2


@step
def _sort_by_masks(words: Int64s, count: int, masks: Int64s) -> bool:
    """Sort a run of ties if they all have one path, and so differ in their masks alone."""
    if count == 2 and words[SUPPORT_AND_NODE] == words[RECORD_WORDS + SUPPORT_AND_NODE]:  # most runs
        first, second = words[MASK], words[RECORD_WORDS + MASK]
        words[MASK], words[RECORD_WORDS + MASK] = max(first, second), min(first, second)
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
