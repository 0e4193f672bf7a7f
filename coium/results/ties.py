"""The order of results whose sort keys are equal."""

from __future__ import annotations

import numpy as np

from coium._numba.jit import kernel, step
from coium._numba.spans import prefetch, span
from coium.arrays import Int32s, Int64s
from coium.results.buffer import ITEM, LENGTH, NODE, PARENT, SUPPORT, Ranked

_BITS = 63
_LOOKAHEAD = 16  # results


def path_signatures(tree: Int32s, in_use: Int32s) -> Int64s:
    """A number per node. Of two itemsets that tie, the one with the higher number comes first, if any."""
    ranks, count = np.cumsum(in_use, dtype=np.int64) - 1, int(in_use.sum())
    signatures = np.empty(len(tree), np.int64)
    if count <= 2 * _BITS:  # the lowest items get a bit each
        _sum_paths(
            tree, np.where(ranks < _BITS, 1 << np.clip(_BITS - 1 - ranks, 0, _BITS - 1), 0), signatures
        )
    else:
        _list_highest(tree, count - ranks, count.bit_length(), signatures)
    return signatures


@kernel
def _list_highest(nodes: Int32s, by_item: Int64s, bits: int, by_node: Int64s) -> None:
    """Pack as many of the highest values on each node's path as fit, in falling order."""
    tree, values, lists = span(nodes), span(by_item), span(by_node)
    for node in range(len(lists)):
        parent = tree[2 * node + PARENT]
        before, value, after = lists[parent] if parent >= 0 else 0, values[tree[2 * node + ITEM]], 0
        place = _BITS - bits
        while place >= 0:
            listed = before >> place & ~(-1 << bits)
            after |= max(listed, value) << place
            value, place = min(listed, value), place - bits
        lists[node] = after


@kernel
def _sum_paths(nodes: Int32s, by_item: Int64s, by_node: Int64s) -> None:
    tree, values, sums = span(nodes), span(by_item), span(by_node)
    for node in range(len(sums)):
        parent = tree[2 * node + PARENT]
        sums[node] = values[tree[2 * node + ITEM]] + (sums[parent] if parent >= 0 else 0)


@kernel
def sort_ties(results: Ranked, sorted_keys: Int64s, by_node: Int64s, marks: Int32s) -> None:
    """Shell-sort each run of equal keys."""
    tree, found, utilities = span(results.tree), span(results.found), span(results.utilities)
    keys, signatures = span(sorted_keys), span(by_node)
    start = 0
    for end in range(1, len(keys) + 1):
        prefetch(signatures, found[3 * min(end + _LOOKAHEAD, len(keys) - 1) + NODE])
        if end < len(keys) and keys[end] == keys[start]:
            continue
        gap = end - start
        while gap > 1:
            gap = gap // 3 | 1
            for last in range(start + gap, end):
                a, b = last, last - gap
                while b >= start and _precedes(tree, found, utilities, signatures, span(marks), a, b):
                    utilities[a], utilities[b] = utilities[b], utilities[a]
                    for column in range(3):
                        found[3 * a + column], found[3 * b + column] = (
                            found[3 * b + column],
                            found[3 * a + column],
                        )
                    a, b = b, b - gap
        start = end


@step
def _precedes(
    tree: Int32s, found: Int32s, utilities: Int64s, signatures: Int64s, marks: Int32s, a: int, b: int
) -> bool:
    if utilities[a] != utilities[b]:
        return utilities[a] > utilities[b]
    if found[3 * a + SUPPORT] != found[3 * b + SUPPORT]:
        return found[3 * a + SUPPORT] > found[3 * b + SUPPORT]
    if found[3 * a + LENGTH] != found[3 * b + LENGTH]:
        return found[3 * a + LENGTH] < found[3 * b + LENGTH]
    # The itemset that holds the lowest item not in both comes first.
    x, y = found[3 * a + NODE], found[3 * b + NODE]
    if signatures[x] != signatures[y]:
        return signatures[x] > signatures[y]
    while x != y:  # the paths are equally long, so they meet or end together
        marks[tree[2 * x + ITEM]] += 1
        marks[tree[2 * y + ITEM]] -= 1
        x, y = tree[2 * x + PARENT], tree[2 * y + PARENT]
    lowest, owner = len(marks), 0
    x, y = found[3 * a + NODE], found[3 * b + NODE]
    while x != y:
        for item in (tree[2 * x + ITEM], tree[2 * y + ITEM]):
            if marks[item] and item < lowest:
                lowest, owner = item, marks[item]
            marks[item] = 0
        x, y = tree[2 * x + PARENT], tree[2 * y + PARENT]
    return owner > 0
