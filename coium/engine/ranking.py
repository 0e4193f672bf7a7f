"""Results in their fixed order: by falling utility, falling support, rising length, then item by item."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from coium.arrays import Int32s, Int64s
from coium.engine.jit import kernel, step
from coium.engine.results import ITEM, LENGTH, NODE, NODES, PARENT, RESULTS, SUPPORT, Results
from coium.engine.spans import prefetch, span, tail

_LOOKAHEAD = 16  # results
_WORTH_A_THREAD = 50_000  # results


class Ranked(NamedTuple):
    """The first three fields of `Results`, with the database's item numbers and in order."""

    tree: Int32s
    found: Int32s
    utilities: Int64s


def rank(buffers: list[Results], item_of: Int32s, threads: int = 1) -> Ranked:
    """Empty `buffers` into one ordered whole. `item_of` maps the miner's items to the database's."""
    nodes, count = (sum(int(buffer.used[cell]) for buffer in buffers) for cell in (NODES, RESULTS))
    joined = Ranked(np.empty((nodes, 2), np.int32), np.empty((count, 3), np.int32), np.empty(count, np.int64))
    highest = np.zeros(3, np.int64)
    in_use = np.zeros(int(item_of.max(initial=0)) + 1, np.int32)
    while buffers:
        buffer = buffers.pop()
        nodes, count = nodes - int(buffer.used[NODES]), count - int(buffer.used[RESULTS])
        _copy(buffer, item_of, joined, (nodes, count), highest, in_use)
    count = len(joined.utilities)

    # Plain integers sort fastest, so as many leading bits of the order as fit go above each result's index.
    index_bits = count.bit_length()
    room, layout = 63 - index_bits, np.empty((3, 3), np.int64)
    for measure, top in enumerate(highest.tolist()):
        taken = min(top.bit_length(), room)
        room -= taken
        layout[measure] = top, top.bit_length() - taken, index_bits + room
    keys = np.empty(count, np.int64)
    _make_keys(joined, layout, keys)

    # The 63 lowest items get a bit each, falling, so that the sum over a path settles most ties at once.
    lower_items = np.cumsum(in_use) - 1
    signatures = np.empty(len(joined.tree), np.int64)
    _sum_paths(joined.tree, np.where(lower_items < 63, 1 << np.clip(62 - lower_items, 0, 62), 0), signatures)
    ranked = Ranked(joined.tree, np.empty_like(joined.found), np.empty_like(joined.utilities))
    _Sorting(joined, keys, index_bits, signatures, len(in_use), ranked).sort(0, count, threads)
    return ranked


class _Sorting(NamedTuple):
    results: Ranked
    keys: Int64s
    index_bits: int
    signatures: Int64s
    items: int
    ranked: Ranked

    def sort(self, start: int, stop: int, threads: int) -> None:
        """Fill `ranked[start:stop]` with the results of `keys[start:stop]`."""
        keys = self.keys[start:stop]
        if threads < 2 or len(keys) < _WORTH_A_THREAD:
            keys.sort()
            _gather(self.results, keys, self.index_bits, _part(self.ranked, start, stop))
            self.sort_ties(start, stop)
            return
        half = len(keys) // 2
        keys.partition(half)
        with ThreadPoolExecutor(1) as other:
            upper = other.submit(self.sort, start + half, stop, threads // 2)
            self.sort(start, start + half, threads // 2)
            upper.result()
        self.sort_ties(*start + np.searchsorted(keys, [keys[half], keys[half] + 1]))  # the divided run

    def sort_ties(self, start: int, stop: int) -> None:
        marks = np.zeros(self.items, np.int32)
        _sort_ties(_part(self.ranked, start, stop), self.keys[start:stop], self.signatures, marks)


def _part(results: Ranked, start: int, stop: int) -> Ranked:
    return Ranked(results.tree, results.found[start:stop], results.utilities[start:stop])


@kernel
def _copy(
    buffer: Results, item_of: Int32s, joined: Ranked, firsts: tuple[int, int], highest: Int64s, in_use: Int32s
) -> None:
    """Also note the highest utility, support and length, and which items appear."""
    first_node, first_result = firsts
    source, tree = span(buffer.tree), tail(span(joined.tree), 2 * first_node)
    for node in range(buffer.used[NODES]):
        parent, item = source[2 * node + PARENT], item_of[source[2 * node + ITEM]]
        tree[2 * node + PARENT] = parent + first_node if parent >= 0 else -1
        tree[2 * node + ITEM] = item
        in_use[item] = 1
    source, found = span(buffer.found), tail(span(joined.found), 3 * first_result)
    utility, support, length = highest[0], highest[1], highest[2]
    for result in range(buffer.used[RESULTS]):
        at = 3 * result
        found[at + NODE] = source[at + NODE] + first_node
        found[at + SUPPORT], found[at + LENGTH] = source[at + SUPPORT], source[at + LENGTH]
        span(joined.utilities)[first_result + result] = span(buffer.utilities)[result]
        utility = max(utility, span(buffer.utilities)[result])
        support, length = max(support, source[at + SUPPORT]), max(length, source[at + LENGTH])
    highest[0], highest[1], highest[2] = utility, support, length


@kernel
def _make_keys(results: Ranked, layout: Int64s, keys: Int64s) -> None:
    """A row of `layout` holds a measure's highest value, the low bits it loses, and its place in the key."""
    found, utilities, field = span(results.found), span(results.utilities), span(layout)
    for result in range(len(keys)):
        span(keys)[result] = (
            field[0] - utilities[result] >> field[1] << field[2]
            | field[3] - found[3 * result + SUPPORT] >> field[4] << field[5]
            | found[3 * result + LENGTH] >> field[7] << field[8]
            | result
        )


@kernel
def _gather(results: Ranked, sorted_keys: Int64s, index_bits: int, ranked: Ranked) -> None:
    """Also strip the indices from the keys."""
    keys, found, utilities = span(sorted_keys), span(results.found), span(results.utilities)
    index_mask = (1 << index_bits) - 1
    for place in range(len(keys)):
        ahead = keys[min(place + _LOOKAHEAD, len(keys) - 1)] & index_mask
        prefetch(found, 3 * ahead)
        prefetch(utilities, ahead)
        result = keys[place] & index_mask
        span(ranked.utilities)[place] = utilities[result]
        for column in range(3):
            span(ranked.found)[3 * place + column] = found[3 * result + column]
        keys[place] >>= index_bits


@kernel
def _sum_paths(nodes: Int32s, by_item: Int64s, by_node: Int64s) -> None:
    tree, values, sums = span(nodes), span(by_item), span(by_node)
    for node in range(len(sums)):
        parent = tree[2 * node + PARENT]
        sums[node] = values[tree[2 * node + ITEM]] + (sums[parent] if parent >= 0 else 0)


@kernel
def _sort_ties(results: Ranked, sorted_keys: Int64s, by_node: Int64s, marks: Int32s) -> None:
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
