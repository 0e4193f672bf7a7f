"""The buffer in which every miner collects results, as a prefix tree."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from coium._numba.jit import step
from coium._numba.spans import span
from coium.arrays import Int32s, Int64s

PARENT, ITEM = 0, 1  # columns of `tree`; the parent of a single item is -1
NODE, LENGTH, SUPPORT = 0, 1, 2  # columns of `found`
NODES, RESULTS, LINKED = 0, 1, 2  # cells of `used`


class Results(NamedTuple):
    """Result r is the path from `tree[found[r, NODE]]` to the root."""

    tree: Int32s
    found: Int32s
    utilities: Int64s
    path: Int32s  # the nodes of the search's itemset; the first used[LINKED] are valid
    used: Int64s


class Ranked(NamedTuple):
    """The first three fields of `Results`, with the database's item numbers and in order."""

    tree: Int32s
    found: Int32s
    utilities: Int64s


def new_results(longest: int, capacity: int) -> Results:
    """An empty buffer for itemsets of up to `longest` items."""
    # One allocation, since the system gives large pages only to the middle of a large one.
    nodes = capacity + longest
    cells = np.empty(2 * nodes + 5 * capacity, np.int32)
    return Results(
        cells[2 * capacity : 2 * (capacity + nodes)].reshape(nodes, 2),
        cells[2 * (capacity + nodes) :].reshape(capacity, 3),
        cells[: 2 * capacity].view(np.int64),
        np.empty(longest, np.int32),
        np.zeros(3, np.int64),
    )


@step
def is_full(results: Results, subtree: int = 1) -> bool:
    """Whether the results in a subtree of that many itemsets might not fit."""
    nodes, count = results.used[NODES] + len(results.path) + subtree, results.used[RESULTS] + subtree
    return count > len(results.utilities) or nodes > len(results.tree)


@step
def set_item(results: Results, itemset: Int32s, position: int, item: int) -> None:
    """Change the search's itemset. The nodes stored for it are then valid only before `position`."""
    itemset[position] = item
    results.used[LINKED] = min(results.used[LINKED], position)


@step
def record(results: Results, itemset: Int32s, length: int, utility: int, support: int) -> None:
    """Store `itemset[:length]`, which only `set_item` may have changed. The buffer must not be full."""
    tree, found, path, used = span(results.tree), span(results.found), span(results.path), span(results.used)
    position, node = used[LINKED], used[NODES]
    parent = path[position - 1] if position else -1
    while position < length:
        tree[2 * node + PARENT], tree[2 * node + ITEM] = parent, itemset[position]
        path[position] = parent = node
        position, node = position + 1, node + 1
    result = used[RESULTS]
    found[3 * result + NODE], found[3 * result + LENGTH], found[3 * result + SUPPORT] = (
        parent,
        length,
        support,
    )
    span(results.utilities)[result] = utility
    used[NODES], used[LINKED], used[RESULTS] = node, length, result + 1
