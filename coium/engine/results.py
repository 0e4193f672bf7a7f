"""The buffer in which every miner collects results, as a prefix tree."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from coium.arrays import Int32s, Int64s
from coium.engine.jit import allocating_step, step

PARENT, ITEM = 0, 1  # columns of `tree`; the parent of a single item is -1
NODE, LENGTH, SUPPORT = 0, 1, 2  # columns of `found`
NODES, RESULTS, LINKED = 0, 1, 2  # cells of `used`


class Results(NamedTuple):
    """Result r is the path from `tree[found[r, NODE]]` to the root."""

    tree: Int32s
    found: Int32s
    utilities: Int64s
    path: Int32s  # the nodes of the itemset recorded last; the first used[LINKED] are valid
    used: Int64s


@allocating_step
def new_results(longest: int, capacity: int) -> Results:
    """An empty buffer for itemsets of up to `longest` items."""
    return Results(
        np.empty((capacity + longest, 2), np.int32),
        np.empty((capacity, 3), np.int32),
        np.empty(capacity, np.int64),
        np.empty(longest, np.int32),
        np.zeros(3, np.int64),
    )


@step
def is_full(results: Results) -> bool:
    """Whether one more result might not fit."""
    used = results.used
    return used[RESULTS] == len(results.utilities) or used[NODES] + len(results.path) > len(results.tree)


@allocating_step
def enlarged(results: Results) -> Results:
    """The same results with half as much room again."""
    nodes, count = results.used[NODES], results.used[RESULTS]
    capacity = count + count // 2 + 64
    tree = np.empty((nodes + nodes // 2 + 64 + len(results.path), 2), np.int32)
    found, utilities = np.empty((capacity, 3), np.int32), np.empty(capacity, np.int64)
    for node in range(nodes):
        for column in range(2):
            tree[node, column] = results.tree[node, column]
    for result in range(count):
        utilities[result] = results.utilities[result]
        for column in range(3):
            found[result, column] = results.found[result, column]
    return Results(tree, found, utilities, results.path, results.used)


@step
def record(results: Results, itemset: Int32s, length: int, utility: int, support: int) -> None:
    """Store `itemset[:length]`, sharing its prefix with the result before. The buffer must not be full."""
    tree, path, used = results.tree, results.path, results.used
    shared = 0
    while shared < min(length, used[LINKED]) and tree[path[shared], ITEM] == itemset[shared]:
        shared += 1
    for position in range(shared, length):
        node = used[NODES]
        tree[node, PARENT] = path[position - 1] if position else -1
        tree[node, ITEM] = itemset[position]
        path[position] = node
        used[NODES] = node + 1
    used[LINKED] = length
    result = used[RESULTS]
    results.found[result, NODE] = path[length - 1]
    results.found[result, LENGTH] = length
    results.found[result, SUPPORT] = support
    results.utilities[result] = utility
    used[RESULTS] = result + 1


def drained(results: Results) -> Results:
    """Empty the buffer into one that is exactly full."""
    tree, found, utilities, path, used = results
    count = used[RESULTS]
    taken = Results(
        tree[: used[NODES]].copy(), found[:count].copy(), utilities[:count].copy(), path, used.copy()
    )
    used[:] = 0
    return taken
