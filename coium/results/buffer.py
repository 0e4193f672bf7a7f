"""The buffer in which every miner's search collects results, in the form that `itemsets.py` describes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from coium._numba.jit import outlined_step, step
from coium._numba.spans import prefetch, row_span, span, tail
from coium._numba.vectors import count_bits, lowest_bit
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
from coium.subset_sums import BLOCK_COLUMNS, add_up_subsets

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


def next_results(old: Results, capacity: int, subtree: int = 1) -> Results:
    """An empty buffer for the same search, whose tree has about twice the share that it needed so far."""
    nodes = 2 * capacity * int(old.counts[_NODES]) // (result_count(old) + 1) + capacity // 16 + subtree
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
    node, mask = _store_itemset(results, itemset, length)
    _write(row_span(results.records, RECORD_WORDS)[results.counts[_RESULTS]], utility, support, node, mask)
    results.counts[_RESULTS] += 1


class Subsets(NamedTuple):
    """How the subsets of a few items are stored. A subset is a bit mask of positions in `items`."""

    items: Int64s
    rare: int  # the subset of those that are not common
    masks: Int64s  # by subset
    nodes: Int64s  # spare room, by subset


@step
def code_subsets(results: Results, items: Int64s, count: int, masks: Int64s, nodes: Int64s) -> Subsets:
    rare = 0
    for position in range(BLOCK_COLUMNS):
        code = span(results.codes)[items[position]] if position < count else 0
        rare |= (code < 0) << position
        nodes[position] = max(code, 0)
    add_up_subsets(nodes, masks, 1 << count)
    return Subsets(items, rare, masks, nodes)


@step
def record_subsets(
    results: Results, itemset: Int32s, length: int, subsets: Subsets, found: int, sums: Int64s, shift: int
) -> None:
    """Store `itemset[:length]` with each subset whose bit is set in `found`. They must all fit.

    `sums` holds each subset's support in its lowest `shift` bits, and its utility above them.
    """
    items, rare, masks, nodes = subsets
    for subset in range(1, rare + 1):
        nodes[subset] = -1
    (nodes[0], mask), left = _store_itemset(results, itemset, length), found if rare else 0
    while left:
        subset, path = lowest_bit(left), 0
        left &= left - 1
        while path != subset & rare:
            position = lowest_bit(subset & rare ^ path)
            if nodes[path | 1 << position] < 0:
                item = ~span(results.codes)[items[position]]
                nodes[path | 1 << position] = _add_node(results, nodes[path], item)
            path |= 1 << position
    free = tail(span(results.records), RECORD_WORDS * results.counts[_RESULTS])
    results.counts[_RESULTS] += count_bits(found)
    _write_subsets(free, found, sums, shift, mask, rare, masks, nodes)


@outlined_step
def _write_subsets(
    free: Int64s, found: int, sums: Int64s, shift: int, mask: int, rare: int, masks: Int64s, nodes: Int64s
) -> None:
    while found:
        subset = lowest_bit(found)
        found &= found - 1
        prefetch(free, 256)
        utility, support = sums[subset] >> shift, sums[subset] & ~(-1 << shift)
        _write(free, utility, support, nodes[subset & rare], mask | masks[subset])
        free = tail(free, RECORD_WORDS)


@step
def _store_itemset(results: Results, itemset: Int32s, length: int) -> tuple[int, int]:
    """The node and the mask of `itemset[:length]`."""
    prefixes, counts = row_span(results.prefixes, _PREFIX_WORDS), span(results.counts)
    known = min(counts[_KNOWN], length)
    node, mask = prefixes[known, _PREFIX_NODE], prefixes[known, _PREFIX_MASK]
    while known < length:
        code = span(results.codes)[itemset[known]]
        if code > 0:
            mask |= code
        else:
            node = _add_node(results, node, ~code)
        known += 1
        prefixes[known, _PREFIX_NODE], prefixes[known, _PREFIX_MASK] = node, mask
    counts[_KNOWN] = length
    return node, mask


@step
def _add_node(results: Results, parent: int, item: int) -> int:
    tree, node = row_span(results.tree, NODE_FIELDS), results.counts[_NODES]
    tree[node, ITEM], tree[node, TO_PARENT], tree[node, DEPTH] = item, node - parent, tree[parent, DEPTH] + 1
    results.counts[_NODES] = node + 1
    return node


@step
def _write(stored: Int64s, utility: int, support: int, node: int, mask: int) -> None:
    stored[UTILITY], stored[SUPPORT_AND_NODE], stored[MASK] = utility, support_and_node(support, node), mask
