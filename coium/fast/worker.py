"""One thread's search: its arrays, their growth, and the handing over of part of its work."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from coium.arrays import Int32s, Int64s
from coium.fast.constraints.admission import new_constraints
from coium.fast.problem import Problem
from coium.fast.projection.layout import COLUMNS, SIZE, STRIDE, SUBTREE, table_at
from coium.fast.root import Root
from coium.fast.search import (
    ARENA_FULL,
    BASE,
    CANDIDATES,
    DEPTH,
    FINISHED,
    FLOOR,
    GAP,
    IN_USE,
    NEEDED,
    NEXT,
    RESULTS_PER_STEP,
    SHARED,
    Shared,
    Stack,
    advance,
)
from coium.fast.state import Criteria, aligned, new_scratch
from coium.results.buffer import contents, forget_itemset, is_full, new_results, next_results, result_count
from coium.results.itemsets import Itemsets
from coium.search.correlation import kulc_test

_FIRST_BUFFER = RESULTS_PER_STEP + 1024
_SMALL_BUFFER = 1 << 16  # results; up to here spare room counts for more than large pages do
_FIRST_ARENA = 1 << 10


@dataclass(frozen=True)
class Task:
    """The subtrees of `itemset` at columns `first`, `first + gap` and so on of its projection."""

    itemset: Int32s
    inverse_sum: float
    projection: Int64s  # the worker's to change; empty for a root that is shared
    first: int
    gap: int


def whole_search(root: Root, criteria: Criteria) -> Task:
    """The first task. It may use up the root."""
    itemset = np.empty(0, np.int32)
    # Narrow rows are trimmed from the rarest item on, but a top-k threshold rises soonest on common items.
    if root.projection[STRIDE] and not criteria.rarest_first:
        return Task(itemset, 0.0, root.projection, int(root.projection[COLUMNS]) - 1, -1)
    return Task(itemset, 0.0, np.empty(0, np.int64), 0, 1)


def primary_columns(projection: Int64s, first: int, gap: int, min_util: int) -> Int64s:
    """Those of `first`, `first + gap` and so on that are worth visiting."""
    if not 0 <= first < projection[COLUMNS]:
        return np.empty(0, np.int64)
    columns = np.arange(first, projection[COLUMNS] if gap > 0 else -1, gap)
    return columns[projection[table_at(columns) + SUBTREE] >= min_util]


class Worker:
    def __init__(self, problem: Problem, root: Root, attention: Int64s, batch: int) -> None:
        """`batch` is about the most results that its buffer may hold."""
        levels = root.longest + 1
        self._shared = Shared(root.projection, root.inverses, attention)
        self._scratch = new_scratch(len(root.item_of), root.rows)
        self._kulc = kulc_test(problem.min_cor, root.supports, root.longest)
        self._constraints = new_constraints(problem, root.item_of, root.longest)
        self._stack = Stack(
            arena=aligned(_FIRST_ARENA),
            levels=np.zeros((levels, 4), np.int64),
            itemset=np.zeros(levels, np.int32),
            inverse_sums=np.zeros(levels),
            status=np.zeros(5, np.int64),
        )
        self._batch = batch + RESULTS_PER_STEP
        self._results = new_results(root.item_of, root.common, root.longest, min(_FIRST_BUFFER, self._batch))

    @property
    def candidates(self) -> int:
        return int(self._stack.status[CANDIDATES])

    @property
    def held(self) -> int:
        """The results in its buffer."""
        return result_count(self._results)

    @property
    def is_full(self) -> bool:
        return is_full(self._results, RESULTS_PER_STEP)

    def start(self, task: Task) -> None:
        if len(task.projection) > len(self._stack.arena):
            self._stack = self._stack._replace(arena=task.projection)
        else:
            self._stack.arena[: len(task.projection)] = task.projection
        stack, depth = self._stack, len(task.itemset)
        stack.itemset[:depth] = task.itemset
        forget_itemset(self._results)
        self._constraints.followed[0] = 0
        stack.inverse_sums[depth] = task.inverse_sum
        stack.levels[depth, [BASE, NEXT, GAP]] = 0 if len(task.projection) else SHARED, task.first, task.gap
        stack.status[DEPTH] = stack.status[FLOOR] = depth

    def advance(self, criteria: Criteria, quota: int) -> bool:
        """Search for a short while, or until the buffer is full. Return whether any of the task is left."""
        outcome = advance(
            self._shared,
            self._stack,
            self._scratch,
            self._kulc,
            self._constraints,
            self._results,
            criteria,
            quota,
        )
        if outcome == ARENA_FULL:
            self._reserve(int(self._stack.status[NEEDED]), keep=int(self._stack.status[IN_USE]))
        return outcome != FINISHED

    def take_results(self, is_last: bool = False) -> Itemsets:
        """Empty the buffer. One that was full is replaced by a larger one."""
        old = self._results
        growth = 1 if not self.is_full else 2 if len(old.records) < _SMALL_BUFFER else 4
        capacity = min(growth * len(old.records), self._batch)
        self._results = next_results(old, 0 if is_last else capacity, RESULTS_PER_STEP)
        return contents(old)

    def split(self, min_util: int) -> Task | None:
        """Give away every other subtree that is left at the shallowest level that has one to spare."""
        arena, levels, itemset, inverse_sums, status = self._stack
        for depth in range(status[FLOOR], status[DEPTH] + 1):
            status[FLOOR] = depth  # the levels above have nothing left, and need no second look
            base, first, gap = (int(levels[depth, field]) for field in (BASE, NEXT, GAP))
            projection = self._shared.root if base == SHARED else arena[base:]
            primary = primary_columns(projection, first, gap, min_util)
            # At the deepest level the next subtree is all that this worker has in hand, so it keeps that.
            keeps_first = depth == status[DEPTH]
            if len(primary) < 1 + keeps_first:
                continue
            turns = int(primary[0]), int(primary[0]) + gap
            kept, given = turns if keeps_first else turns[::-1]
            # Any gap past the last column means the same, and doubling it for ever would overflow.
            gap *= 2 if abs(gap) < projection[COLUMNS] else 1
            levels[depth, NEXT], levels[depth, GAP] = kept, gap
            copy = aligned(0 if base == SHARED else projection[SIZE])
            copy[:] = projection[: len(copy)]
            return Task(itemset[:depth].copy(), float(inverse_sums[depth]), copy, given, gap)
        return None

    def remainder(self, min_util: int) -> list[Task]:
        """All that is left, as a task for each level from the shallowest. The worker must not go on."""
        arena, levels, itemset, inverse_sums, status = self._stack
        tasks = []
        for depth in range(status[FLOOR], status[DEPTH] + 1):
            base, first, gap = (int(levels[depth, field]) for field in (BASE, NEXT, GAP))
            projection = self._shared.root if base == SHARED else arena[base:]
            if len(primary_columns(projection, first, gap, min_util)):
                own = projection[: 0 if base == SHARED else projection[SIZE]]
                tasks.append(Task(itemset[:depth], float(inverse_sums[depth]), own, first, gap))
        return tasks

    def _reserve(self, words: int, keep: int) -> None:
        old = self._stack.arena
        if words > len(old):
            arena = aligned(words + words // 2)
            keep = min(keep, len(old))  # the last projection's padding may lie past the end
            arena[:keep] = old[:keep]
            self._stack = self._stack._replace(arena=arena)
