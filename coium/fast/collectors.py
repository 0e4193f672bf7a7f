"""Where the threads' results gather: all of them, or the best k."""

from __future__ import annotations

import numpy as np

from coium.arrays import Int32s, Int64s
from coium.results.buffer import ITEM, NODE, PARENT, Ranked, Results
from coium.results.itemsets import list_items
from coium.results.ranking import rank

_SLACK = 50_000  # results that a TopKCollector holds beyond 2k before it drops the beaten ones


class Collector:
    """Keeps every result."""

    threshold = 0  # no result below this is wanted
    batch = 1 << 19  # the most results in a worker's buffer: enough for the system to use large pages
    quota = 4_000_000  # words that a worker reads between pauses, which takes some milliseconds
    is_eager = False  # whether it wants results before a buffer is full

    def __init__(self, item_of: Int32s) -> None:
        self._item_of = item_of
        self._buffers: list[Results] = []
        self._stored = 0

    def __len__(self) -> int:
        return self._stored

    def add(self, buffer: Results) -> None:
        self._buffers.append(buffer)
        self._stored += len(buffer.utilities)

    def absorb(self, other: Collector) -> None:
        """Add the results that another part of the same search has collected."""
        for found in other._buffers:
            self.add(found)

    def take(self, threads: int = 1) -> Ranked:
        """Empty the collector into its results, in order."""
        self._stored = 0
        return rank(self._buffers, self._item_of, threads)


class TopKCollector(Collector):
    """Keeps the first k results in order. The k-th utility so far is the search's rising threshold."""

    quota = 1_000_000
    is_eager = True

    def __init__(self, item_of: Int32s, k: int) -> None:
        super().__init__(item_of)
        self.batch = min(max(k // 8, 1024), 1 << 14)
        self._k = k
        self._contenders: list[Int64s] = []  # utilities that include the k highest
        self._unexamined = 0

    def __len__(self) -> int:
        return min(self._stored, self._k)

    def add(self, buffer: Results) -> None:
        buffer = _buffer(buffer.tree.copy(), buffer.found.copy(), buffer.utilities.copy())  # frees spare room
        super().add(buffer)
        self._contenders.append(buffer.utilities)
        self._unexamined += len(buffer.utilities)
        # A look costs about k steps, so it waits for a share of k new results.
        if self._stored >= self._k and self._unexamined > self._k // 16:
            self._raise_threshold()
        if self._stored > 2 * self._k + _SLACK:
            self._drop_beaten()
            if self._stored > (3 * self._k + _SLACK) // 2:  # ties: only their order can tell which to keep
                super().add(self._as_buffer(self.take()))

    def take(self, threads: int = 1) -> Ranked:
        if self._stored >= self._k:
            self._raise_threshold()
            self._drop_beaten()
        tree, found, utilities = super().take(threads)
        return Ranked(tree, found[: self._k], utilities[: self._k])

    def _raise_threshold(self) -> None:
        utilities = np.concatenate(self._contenders)
        utilities.partition(-self._k)
        self._contenders, self._unexamined = [utilities[-self._k :]], 0
        self.threshold = int(utilities[-self._k])

    def _drop_beaten(self) -> None:
        buffers, self._buffers, self._stored = self._buffers, [], 0
        for tree, found, utilities, _, _ in buffers:
            kept = np.flatnonzero(utilities >= self.threshold)
            if len(kept):
                super().add(_buffer(tree, found.take(kept, axis=0), utilities[kept]))

    def _as_buffer(self, ranked: Ranked) -> Results:
        """The same results in the search's item numbers, in a tree with no other nodes."""
        offsets, items = list_items(ranked, 0, self._k)
        by_item = np.argsort(self._item_of)
        tree, found = np.empty((len(items), 2), np.int32), ranked.found.copy()
        tree[:, ITEM] = by_item[np.searchsorted(self._item_of[by_item], items)]
        tree[:, PARENT] = np.arange(len(items)) - 1
        tree[offsets[:-1], PARENT] = -1
        found[:, NODE] = offsets[1:] - 1
        return _buffer(tree, found, ranked.utilities.copy())


def _buffer(tree: Int32s, found: Int32s, utilities: Int64s) -> Results:
    return Results(
        tree, found, utilities, np.empty(0, np.int32), np.array([len(tree), len(found), 0], np.int64)
    )
