"""The best k results so far, whose lowest utility is a threshold that the search may rise to."""

from __future__ import annotations

import numpy as np

from coium.arrays import Int32s, Int64s
from coium.engine.ranking import Ranked, rank, spell_out
from coium.engine.results import ITEM, NODE, PARENT, RESULTS, Results

# Beaten results are dropped when there are this many more than k, or this many buffers.
_SLACK, _MOST_BUFFERS = 100_000, 256


def kth_highest(utilities: Int64s, k: int) -> int:
    """The utility that k of them reach, or 0 if there are fewer."""
    return int(np.partition(utilities, -k)[-k]) if len(utilities) >= k else 0


class Leaders:
    def __init__(self, k: int, item_of: Int32s) -> None:
        self.buffers: list[Results] = []
        self.threshold = 0
        self._k, self._item_of = k, item_of
        self._contenders: list[Int64s] = []  # utilities that include the k highest
        self._stored = self._unexamined = 0

    def __len__(self) -> int:
        return min(self._stored, self._k)

    def add(self, buffers: list[Results]) -> None:
        for buffer in buffers:
            count = int(buffer.used[RESULTS])
            self.buffers.append(buffer)
            self._contenders.append(buffer.utilities[:count])
            self._stored += count
            self._unexamined += count
        # Each look costs about k steps, so it waits for a share of k new results.
        if self._stored >= self._k and self._unexamined > self._k // 64:
            utilities = np.concatenate(self._contenders)
            utilities.partition(-self._k)
            self._contenders, self._unexamined = [utilities[-self._k :]], 0
            self.threshold = int(utilities[-self._k])
        if self._stored > 2 * self._k + _SLACK or len(self.buffers) > _MOST_BUFFERS + self._k // 16:
            self.buffers = [self._as_buffer(self.best())]
            self._stored = len(self)

    def best(self) -> Ranked:
        """The first k in order, with no trace of the others."""
        ranked = rank(self.buffers, self._item_of)
        offsets, items = spell_out(ranked, 0, self._k)
        tree = np.empty((len(items), 2), np.int32)
        tree[:, PARENT], tree[:, ITEM] = np.arange(len(items)) - 1, items
        tree[offsets[:-1], PARENT] = -1
        found = ranked.found[: self._k].copy()
        found[:, NODE] = offsets[1:] - 1
        return Ranked(tree, found, ranked.utilities[: self._k].copy())

    def _as_buffer(self, ranked: Ranked) -> Results:
        tree, found, utilities = ranked
        by_item = np.argsort(self._item_of)
        tree[:, ITEM] = by_item[np.searchsorted(self._item_of[by_item], tree[:, ITEM])]
        return Results(
            tree, found, utilities, np.empty(0, np.int32), np.array([len(tree), len(found), 0], np.int64)
        )
