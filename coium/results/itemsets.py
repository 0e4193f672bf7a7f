"""Results as they are stored: three words each, and a prefix tree.

An itemset has two parts. Its *common* items, those among the 63 most frequent of the search, are the bits
of a mask. The others are the path from a node of the tree to the root. Searches take rare items first, so
many results share a path, and on dense data there is next to no tree.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from coium._numba.jit import kernel, step
from coium._numba.spans import prefetch, row_span, span
from coium._numba.vectors import count_bits, load, lowest_bit, store
from coium.arrays import Int32s, Int64s

RECORD_WORDS = 3
UTILITY, SUPPORT_AND_NODE, MASK = range(RECORD_WORDS)

NODE_FIELDS = 3
ITEM, DEPTH, TO_PARENT = range(NODE_FIELDS)  # the parent is so many nodes back, so trees join by copying
ROOT = 0  # the node of the empty path

_MASK_BITS = 63
_LOOKAHEAD = 8  # results
_SHORT_PATH = 12  # items; up to here, inserting each beats a bitmap


def common_items(items: Int32s, supports: Int64s) -> Int32s:
    """The item of each bit. Lower items get higher bits, so the higher of two masks comes first in order."""
    frequent = items[np.argsort(-supports, kind="stable")[:_MASK_BITS]]
    return np.sort(frequent)[::-1].astype(np.int32)


@dataclass(frozen=True, eq=False)
class Itemsets:
    """Results in the database's item numbers. Those with the same `common` items can be ranked together."""

    records: Int64s
    tree: Int32s
    common: Int32s

    @classmethod
    def listed(cls, itemsets: Sequence[tuple[Sequence[int], int, int]]) -> Itemsets:
        """From `(items, utility, support)` triples. No item counts as common."""
        records, tree = [], [(0, 0, 0)]
        for items, utility, support in itemsets:
            tree += [(item, depth, 1 if depth > 1 else len(tree)) for depth, item in enumerate(items, 1)]
            records.append((utility, support_and_node(support, len(tree) - 1), 0))
        return cls(
            np.array(records, np.int64).reshape(-1, RECORD_WORDS),
            np.array(tree, np.int32),
            np.empty(0, np.int32),
        )

    def __len__(self) -> int:
        return len(self.records)

    def __getitem__(self, chosen: slice | Int64s) -> Itemsets:
        """Some of the results, with the whole tree."""
        records = self.records[chosen] if isinstance(chosen, slice) else self.records.take(chosen, axis=0)
        return Itemsets(np.ascontiguousarray(records), self.tree, self.common)

    @property
    def utilities(self) -> Int64s:
        return self.records[:, UTILITY]

    @property
    def supports(self) -> Int32s:
        return support_in(self.records[:, SUPPORT_AND_NODE]).astype(np.int32)

    def reaching(self, min_util: int) -> Itemsets:
        """Those with at least this utility. The copy keeps no search's buffer alive."""
        kept = np.empty_like(self.records)
        return Itemsets(kept[: _copy_reaching(self.records, min_util, kept)], self.tree.copy(), self.common)

    def compacted(self) -> Itemsets:
        """A copy without the nodes that no result uses."""
        nodes = node_in(self.records[:, SUPPORT_AND_NODE])
        parents = np.arange(len(self.tree)) - self.tree[:, TO_PARENT]
        used, reached = np.zeros(len(self.tree), bool), np.append(nodes, ROOT)
        while len(reached := reached[~used[reached]]):
            used[reached] = True
            reached = parents[reached]
        number = np.cumsum(used) - 1
        records, tree = self.records.copy(), self.tree[used]
        records[:, SUPPORT_AND_NODE] += number[nodes] - nodes
        tree[:, TO_PARENT] = number[used] - number[parents[used]]
        return Itemsets(records, tree, self.common)

    def items(self) -> tuple[Int64s, Int32s]:
        """Offsets and items: result r holds `items[offsets[r]:offsets[r + 1]]`, ascending."""
        offsets = np.empty(len(self) + 1, np.int64)
        _add_up_lengths(self.records, self.tree, offsets)
        room, by_byte = np.empty(offsets[-1] + 8, np.int32), np.empty(8 * 256 * 8, np.int32)
        items = room[:-8]
        if _list_items(self.records, self.tree, self.common, by_byte, offsets, room) > _SHORT_PATH:
            shift = (int(items.max()) >> 12).bit_length()
            _sort_each(offsets, items, np.zeros(64 << shift, np.int64), shift)
        return offsets, items


@step
def support_and_node(support: int, node: int) -> Any:
    return np.int64(support) << 32 | np.int64(node)


@step
def support_in(word: Any) -> Any:
    return word >> 32


@step
def node_in(word: Any) -> Any:
    return word & 0xFFFFFFFF


@step
def length_of(record: Int64s, tree: Int32s) -> Any:
    """`tree` is a span of rows."""
    return count_bits(record[MASK]) + np.int64(tree[node_in(record[SUPPORT_AND_NODE]), DEPTH])


@kernel
def _copy_reaching(stored: Int64s, min_util: int, copied: Int64s) -> int:
    records, kept, count = row_span(stored, RECORD_WORDS), row_span(copied, RECORD_WORDS), 0
    for result in range(len(stored)):
        utility, word, mask = (
            records[result, UTILITY],
            records[result, SUPPORT_AND_NODE],
            records[result, MASK],
        )
        kept[count, UTILITY], kept[count, SUPPORT_AND_NODE], kept[count, MASK] = utility, word, mask
        count += utility >= min_util
    return count


@kernel
def _add_up_lengths(stored: Int64s, nodes: Int32s, sums: Int64s) -> None:
    records, tree, offsets = row_span(stored, RECORD_WORDS), row_span(nodes, NODE_FIELDS), span(sums)
    offsets[0] = total = 0
    for result in range(len(stored)):
        total += length_of(records[result], tree)
        offsets[result + 1] = total


@kernel
def _list_items(
    stored: Int64s, nodes: Int32s, common: Int32s, spare: Int32s, bounds: Int64s, listed: Int32s
) -> int:
    """Return the length of the longest path. Unless that is short, the itemsets are not yet in order."""
    records, tree = row_span(stored, RECORD_WORDS), row_span(nodes, NODE_FIELDS)
    by_byte, offsets, items = span(spare), span(bounds), span(listed)
    _list_bytes(span(common), by_byte)
    longest = 0
    for result in range(len(stored)):
        ahead = records[min(result + _LOOKAHEAD, len(stored) - 1), SUPPORT_AND_NODE]
        prefetch(span(nodes), NODE_FIELDS * node_in(ahead))
        mask, node = records[result, MASK], node_in(records[result, SUPPORT_AND_NODE])
        at = end = offsets[result] + tree[node, DEPTH]
        for place in range(7, -1, -1):
            byte = mask >> 8 * place & 255
            store(items, end, load(by_byte, 8 * (256 * place + byte)))
            end += count_bits(byte)
        longest = max(longest, at - offsets[result])
        while at > offsets[result]:
            at -= 1
            item, last = tree[node, ITEM], end - 1 if longest <= _SHORT_PATH else at
            for place in range(at, last):
                items[place], item = min(item, items[place + 1]), max(item, items[place + 1])
            items[last] = item
            node -= tree[node, TO_PARENT]
    return longest


@step
def _list_bytes(common: Int32s, by_byte: Int32s) -> None:
    """For each byte of a mask and each of its values, a vector that starts with its items, ascending."""
    for bit in range(len(common)):
        first = 256 * (bit >> 3)
        for lower in range(1 << (bit & 7)):
            at = 8 * (first + (1 << (bit & 7)) + lower)
            by_byte[at] = common[bit]
            for position in range(7):
                by_byte[at + 1 + position] = by_byte[8 * (first + lower) + position]


@kernel
def _sort_each(bounds: Int64s, listed: Int32s, zeros: Int64s, shift: int) -> None:
    """Set a bit for each item and read the bits back. A bit of `regions` stands for 2**shift words."""
    offsets, items, bitmap, one = span(bounds), span(listed), span(zeros), np.uint64(1)
    for result in range(len(offsets) - 1):
        at, regions = offsets[result], np.uint64(0)
        for entry in range(at, offsets[result + 1]):
            item = np.int64(items[entry])
            bitmap[item >> 6] |= 1 << (item & 63)
            regions |= one << np.uint64(item >> 6 >> shift)
        while regions:
            region = np.int64(lowest_bit(regions))  # type: ignore[arg-type]
            regions &= regions - one
            for word in range(region << shift, region + 1 << shift):
                bits, bitmap[word] = np.uint64(bitmap[word]), 0
                while bits:
                    items[at] = 64 * word + np.int64(lowest_bit(bits))  # type: ignore[arg-type]
                    bits &= bits - one
                    at += 1
