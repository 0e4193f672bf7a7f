"""Where the threads' results gather: all of them, or the best k."""

from __future__ import annotations

from coium.fast.histogram import Histogram
from coium.results.itemsets import Itemsets
from coium.results.ranking import rank

_SLACK = 50_000  # results that a TopKCollector holds beyond 2k before it drops the beaten ones


class Collector:
    """Keeps every result."""

    threshold = 0  # no result below this is wanted
    batch = 1 << 19  # the most results in a worker's buffer: enough for the system to use large pages
    quota = 4_000_000  # words that a worker reads between pauses, which takes some milliseconds
    is_eager = False  # whether it wants results before a buffer is full

    def __init__(self) -> None:
        self.parts: list[Itemsets] = []
        self._stored = 0

    def __len__(self) -> int:
        return self._stored

    def add(self, found: Itemsets) -> None:
        self.parts.append(found)
        self._stored += len(found)

    def emptied(self) -> Collector:
        """A new collector of the same kind."""
        return Collector()

    def take(self, threads: int = 1) -> Itemsets:
        """Empty the collector into its results, in order."""
        self._stored = 0
        return rank(self.parts, threads)


class TopKCollector(Collector):
    """Keeps the first k results in order. The search's threshold rises with the k-th utility so far."""

    quota = 1_000_000
    is_eager = True

    def __init__(self, k: int) -> None:
        super().__init__()
        self.batch = min(max(k // 2, 1024), 1 << 14)
        self.k = k
        self._histogram = Histogram(k)

    def __len__(self) -> int:
        return min(self._stored, self.k)

    def add(self, found: Itemsets) -> None:
        found = found.reaching(self.threshold)
        super().add(found)
        self.threshold = max(self.threshold, self._histogram.add(found))
        if self._stored > 2 * self.k + _SLACK:
            self._drop_beaten()
            if self._stored > (3 * self.k + _SLACK) // 2:  # near ties: only their order tells which to keep
                super().add(best := super().take()[: self.k].compacted())
                self.threshold = int(best.utilities[-1])

    def take(self, threads: int = 1) -> Itemsets:
        if self._stored > self.k:
            self._drop_beaten()
        return super().take(threads)[: self.k]

    def emptied(self) -> Collector:
        return TopKCollector(self.k)

    def _drop_beaten(self) -> None:
        parts, self.parts, self._stored = self.parts, [], 0
        for found in parts:
            if kept := found.reaching(self.threshold):
                super().add(kept)
