"""The buffer in which every miner's search collects results, in the form that `itemsets.py` describes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from coium._numba.jit import step
from coium._numba.spans import row_span, span
from coium.arrays import Int32s, Int64s
from coium.results.itemsets import (
    DEPTH,
    ITEM,
    MASK,
    NODE_FIELDS,
    RECORD_WORDS,
    ROOT,
    SUPPORT_AND_NODE,
    TO_PARENT,
    UTILITY,
    Itemsets,
    support_and_node,
)

_RESULTS, _NODES, _KNOWN = range(3)  # the slots of `counts`
_PREFIX_WORDS = 2
_PREFIX_NODE, _PREFIX_MASK = range(_PREFIX_WORDS)


class Results(NamedTuple):
    """A search uses it through the functions below, and names items by its own numbers."""

    records: Int64s
    tree: Int32s
    common: Int32s
    codes: Int64s  # by the search's item: its bit if it is common, else the complement of its database number
    prefixes: Int64s  # row n stores `itemset[:n]`, for n up to counts[_KNOWN]
    counts: Int64s


def new_results(item_of: Int32s, common: Int32s, longest: int, capacity: int) -> Results:
    """An empty buffer for itemsets of up to `longest` items. `item_of` gives their database numbers."""
    bit_of = np.zeros(max(item_of.max(initial=0), common.max(initial=0)) + 1, np.int64)
    bit_of[common] = 1 << np.arange(len(common))
    codes = np.where(bit_of[item_of], bit_of[item_of], ~item_of)
    return _allocate(common, codes, longest, capacity, capacity)


def next_results(old: Results, capacity: int) -> Results:
    """An empty buffer for the same search, whose tree has about twice the share that it needed so far."""
    nodes = 2 * capacity * int(old.counts[_NODES]) // (result_count(old) + 1) + capacity // 16
    return _allocate(old.common, old.codes, len(old.prefixes) - 1, capacity, min(nodes, capacity))


def _allocate(common: Int32s, codes: Int64s, longest: int, capacity: int, nodes: int) -> Results:
    records = np.empty((capacity, RECORD_WORDS), np.int64)
    tree = np.empty((1 + longest + nodes, NODE_FIELDS), np.int32)
    tree[ROOT] = 0
    prefixes = np.zeros((longest + 1, _PREFIX_WORDS), np.int64)
    return Results(records, tree, common, codes, prefixes, np.array([0, 1, 0], np.int64))


def result_count(results: Results) -> int:
    return int(results.counts[_RESULTS])


def contents(results: Results) -> Itemsets:
    """A view of the results so far."""
    counts = results.counts
    return Itemsets(results.records[: counts[_RESULTS]], results.tree[: counts[_NODES]], results.common)


def forget_itemset(results: Results) -> None:
    """To be called when the search's itemset was changed other than by `set_item`."""
    results.counts[_KNOWN] = 0


@step
def is_full(results: Results, subtree: int = 1) -> bool:
    """Whether the results in a subtree of that many itemsets might not fit."""
    nodes = results.counts[_NODES] + len(results.prefixes) - 1 + subtree
    return results.counts[_RESULTS] + subtree > len(results.records) or nodes > len(results.tree)


@step
def set_item(results: Results, itemset: Int32s, position: int, item: int) -> None:
    """Change the search's itemset."""
    itemset[position] = item
    results.counts[_KNOWN] = min(results.counts[_KNOWN], position)


@step
def record(results: Results, itemset: Int32s, length: int, utility: int, support: int) -> None:
    """Store `itemset[:length]`, which only `set_item` may have changed. The buffer must not be full."""
    tree, prefixes = row_span(results.tree, NODE_FIELDS), row_span(results.prefixes, _PREFIX_WORDS)
    counts = span(results.counts)
    known = min(counts[_KNOWN], length)
    node, mask = prefixes[known, _PREFIX_NODE], prefixes[known, _PREFIX_MASK]
    while known < length:
        code = span(results.codes)[itemset[known]]
        if code > 0:
            mask |= code
        else:
            child = counts[_NODES]
            tree[child, ITEM], tree[child, TO_PARENT] = ~code, child - node
            tree[child, DEPTH] = tree[node, DEPTH] + 1
            node, counts[_NODES] = child, child + 1
        known += 1
        prefixes[known, _PREFIX_NODE], prefixes[known, _PREFIX_MASK] = node, mask
    count = counts[_RESULTS]
    stored = row_span(results.records, RECORD_WORDS)[count]
    stored[UTILITY], stored[SUPPORT_AND_NODE], stored[MASK] = utility, support_and_node(support, node), mask
    counts[_KNOWN], counts[_RESULTS] = length, count + 1
