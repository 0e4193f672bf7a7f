"""Results in their fixed order: by falling utility, falling support, rising length, then item by item."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from coium.arrays import Int32s, Int64s
from coium.engine.jit import lean_kernel, step
from coium.engine.results import ITEM, LENGTH, NODE, NODES, PARENT, RESULTS, SUPPORT, Results


class Ranked(NamedTuple):
    """The first three fields of `Results`, with the database's item numbers and in order."""

    tree: Int32s
    found: Int32s
    utilities: Int64s


def rank(buffers: Sequence[Results], item_of: Int32s) -> Ranked:
    """Join at least one buffer and sort. `item_of` maps the miner's item numbers to the database's."""
    nodes, count = (sum(int(buffer.used[cell]) for buffer in buffers) for cell in (NODES, RESULTS))
    joined = Ranked(np.empty((nodes, 2), np.int32), np.empty((count, 3), np.int32), np.empty(count, np.int64))
    nodes = count = 0
    for buffer in buffers:
        _append(buffer, item_of, joined, nodes, count)
        nodes, count = nodes + int(buffer.used[NODES]), count + int(buffer.used[RESULTS])
    if not count:
        return joined
    keys, index_bits = _sorted_keys(joined)
    order = keys & ((1 << index_bits) - 1)
    ranked = Ranked(joined.tree, joined.found.take(order, axis=0), joined.utilities.take(order))
    keys >>= index_bits
    _sort_ties(ranked, keys, np.zeros(int(item_of.max()) + 1, np.int32))
    return ranked


@lean_kernel
def _append(buffer: Results, item_of: Int32s, joined: Ranked, first_node: int, first_result: int) -> None:
    for node in range(buffer.used[NODES]):
        parent = buffer.tree[node, PARENT]
        joined.tree[first_node + node, PARENT] = parent + first_node if parent >= 0 else -1
        joined.tree[first_node + node, ITEM] = item_of[buffer.tree[node, ITEM]]
    for result in range(buffer.used[RESULTS]):
        joined.found[first_result + result, NODE] = buffer.found[result, NODE] + first_node
        joined.found[first_result + result, LENGTH] = buffer.found[result, LENGTH]
        joined.found[first_result + result, SUPPORT] = buffer.found[result, SUPPORT]
        joined.utilities[first_result + result] = buffer.utilities[result]


def _sorted_keys(results: Ranked) -> tuple[Int64s, int]:
    """As many leading bits of the order as fit above each result's index: plain integers sort fastest."""
    count = len(results.utilities)
    index_bits = count.bit_length()
    keys, room = np.zeros(count, np.int64), 63 - index_bits
    for column, falling in (
        (results.utilities, True),
        (results.found[:, SUPPORT], True),
        (results.found[:, LENGTH], False),
    ):
        highest = column.max()
        bits = int(highest).bit_length()
        taken = min(bits, room)
        part = highest - column if falling else column.copy()
        part >>= bits - taken
        keys <<= taken
        keys |= part
        room -= taken
    keys <<= index_bits
    keys |= np.arange(count)
    keys.sort()
    return keys, index_bits


@lean_kernel
def _sort_ties(results: Ranked, keys: Int64s, marks: Int32s) -> None:
    """Shell-sort each run of equal keys."""
    start = 0
    for end in range(1, len(keys) + 1):
        if end < len(keys) and keys[end] == keys[start]:
            continue
        gap = end - start
        while gap > 1:
            gap = gap * 5 // 11 | 1
            for last in range(start + gap, end):
                at = last
                while at - gap >= start and _precedes(results, at, at - gap, marks):
                    _swap(results, at, at - gap)
                    at -= gap
        start = end


@step
def _precedes(results: Ranked, a: int, b: int, marks: Int32s) -> bool:
    tree, found, utilities = results
    if utilities[a] != utilities[b]:
        return utilities[a] > utilities[b]
    if found[a, SUPPORT] != found[b, SUPPORT]:
        return found[a, SUPPORT] > found[b, SUPPORT]
    if found[a, LENGTH] != found[b, LENGTH]:
        return found[a, LENGTH] < found[b, LENGTH]
    # The itemset that holds the lowest item not in both comes first. Paths are equally long, and meet.
    x, y = found[a, NODE], found[b, NODE]
    while x != y:
        marks[tree[x, ITEM]] += 1
        marks[tree[y, ITEM]] -= 1
        x, y = tree[x, PARENT], tree[y, PARENT]
    lowest, owner = len(marks), 0
    x, y = found[a, NODE], found[b, NODE]
    while x != y:
        for item in (tree[x, ITEM], tree[y, ITEM]):
            if marks[item] and item < lowest:
                lowest, owner = item, marks[item]
            marks[item] = 0
        x, y = tree[x, PARENT], tree[y, PARENT]
    return owner > 0


@step
def _swap(results: Ranked, a: int, b: int) -> None:
    results.utilities[a], results.utilities[b] = results.utilities[b], results.utilities[a]
    for column in range(3):
        results.found[a, column], results.found[b, column] = (
            results.found[b, column],
            results.found[a, column],
        )


def spell_out(results: Ranked, start: int, stop: int) -> tuple[Int64s, Int32s]:
    """Offsets and ascending items of results `start:stop`."""
    found = results.found[start:stop]
    offsets = np.zeros(len(found) + 1, np.int64)
    np.cumsum(found[:, LENGTH], out=offsets[1:])
    items = np.empty(offsets[-1], np.int32)
    _walk_paths(results.tree, found, offsets, items)
    return offsets, items


@lean_kernel
def _walk_paths(tree: Int32s, found: Int32s, offsets: Int64s, items: Int32s) -> None:
    for result in range(len(found)):
        node, start = found[result, NODE], offsets[result]
        for end in range(start, offsets[result + 1]):
            item, at = tree[node, ITEM], end
            while at > start and items[at - 1] > item:
                items[at] = items[at - 1]
                at -= 1
            items[at] = item
            node = tree[node, PARENT]
