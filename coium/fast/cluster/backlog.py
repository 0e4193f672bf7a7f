"""The client's account of a search: what is left, how it is cut into parts, and how long each may run.

Nobody knows beforehand which subtrees are heavy. So a part runs for a limited time and hands back the rest of
its work, which is split while there are too few parts to keep every thread of the cluster busy.
"""

from __future__ import annotations

import math
import pickle
from collections import deque

from coium.fast.cluster.part import Outcome, Part, context_of
from coium.fast.cluster.rows import rows_for
from coium.fast.cluster.subtrees import Subtrees, deal, subtrees_of
from coium.fast.collectors import Collector
from coium.fast.problem import Problem
from coium.fast.root import ItemTotals, Root
from coium.fast.worker import whole_search

# The seconds that a part may run. Short parts waste time on messages; long ones leave threads idle.
_SHORTEST, _LONGEST = 0.05, 1.0
_SHARE = 0.25  # of the time that the search has taken, while others wait to run
_PER_PART, _PER_BYTE = 0.005, 3e-9  # seconds of the client for a part, and the short ones beside it

_PARTS_PER_THREAD = 2  # since many prove short
_MOST_WAYS = 8


class Backlog:
    def __init__(self, problem: Problem, totals: ItemTotals, root: Root, collector: Collector) -> None:
        self._problem, self._item_of, self._collector = problem, root.item_of, collector
        self.context = pickle.dumps(context_of(problem, totals, root, collector), pickle.HIGHEST_PROTOCOL)
        self.candidates = 0
        first_items = subtrees_of(whole_search(root, problem.criteria), root, problem.criteria.min_util)
        self._waiting = deque(deal([first_items], 1))
        self._running = 0
        self._is_grouped = False
        self._seconds = 0.0  # of all parts so far

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    def next_part(self, threads: int) -> tuple[bytes, float]:
        """A part for a cluster of that many threads, and the seconds that it may run."""
        if not self._is_grouped:
            self._waiting, self._is_grouped = deque(deal(self._waiting.pop(), threads)), True
        stack = self._waiting.popleft()
        self._running += 1
        rows = rows_for(self._problem, self._item_of, stack[0].items) if stack[0].task is None else None
        min_util = max(self._problem.criteria.min_util, self._collector.threshold)
        part = pickle.dumps(Part(stack, rows, min_util), pickle.HIGHEST_PROTOCOL)
        share = _SHARE * self._seconds / threads if self._waiting else 0
        # If parts like this one came back any sooner, the client could not keep up with them.
        serving = min(self._running + self.waiting, threads) * (_PER_PART + _PER_BYTE * len(part))
        return part, max(_SHORTEST, min(share, _LONGEST), serving)

    def accept(self, pickled: bytes, threads: int) -> None:
        """Take in the outcome of a part, once."""
        outcome: Outcome = pickle.loads(pickled)
        self._running -= 1
        self.candidates += outcome.candidates
        self._seconds += outcome.seconds
        for found in outcome.results:
            self._collector.add(found)
        # A group is always halved, as its rows must be sent again and a smaller one has fewer.
        self._waiting += deal([each for each in outcome.rest if each.task is None], 2)
        deeper: list[Subtrees] = [each for each in outcome.rest if each.task is not None]
        ways = math.ceil(_PARTS_PER_THREAD * threads / (self._running + self.waiting + 1))
        self._waiting += deal(deeper, min(ways, _MOST_WAYS))
