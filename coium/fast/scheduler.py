"""Threads that share one search: whoever runs out of work is given part of another's."""

from __future__ import annotations

import threading
from functools import partial
from typing import NamedTuple

import numpy as np

from coium.errors import ResultLimitError
from coium.fast.collectors import Collector
from coium.fast.problem import Problem
from coium.fast.root import Root
from coium.fast.worker import Task, Worker, whole_search
from coium.search.supervision import check_result_limit, supervise

_PAUSES_ALONE = 4  # the calling thread searches for so long, since a short search does not repay new threads


class Limits(NamedTuple):
    """Past either, the search raises `ResultLimitError`."""

    results: int | None = None
    candidates: int | None = None
    spent: int = 0  # the candidates of earlier searches, which count too

    def check(self, candidates: int, results: int) -> None:
        check_result_limit(results, self.results)
        if self.candidates is not None and self.spent + candidates > self.candidates:
            raise ResultLimitError(f"stopped at more than {self.candidates:,} candidates")


class Scheduler:
    def __init__(self, problem: Problem, root: Root, collector: Collector, limits: Limits) -> None:
        self._problem, self._root, self._criteria = problem, root, problem.criteria
        self._collector, self._limits = collector, limits
        self._workers: list[Worker] = []
        self._attention = np.zeros(1, np.int64)
        self._changed = threading.Condition()  # guards the collector and the four fields below
        self._tasks: list[Task] = []
        self._busy, self._waiting = 1, 0
        self._stopped = False

    @property
    def candidates(self) -> int:
        return sum(worker.candidates for worker in self._workers)

    @property
    def stored(self) -> int:
        held = 0 if self._collector.is_eager else sum(worker.held for worker in self._workers)
        return len(self._collector) + held

    def run(self, threads: int, progress: bool) -> None:
        """Search to the end, filling the collector."""
        counts = (lambda: (self.candidates, self.stored)) if progress else None
        first = self._new_worker()
        first.start(whole_search(self._root, self._criteria))
        if all(self._advance(first) for _ in range(_PAUSES_ALONE)):
            supervise(
                [partial(self._work, each) for each in [first, *[None] * (threads - 1)]], self._stop, counts
            )
        for worker in self._workers:
            self._collector.add(worker.take_results(is_last=True))

    def _new_worker(self) -> Worker:
        worker = Worker(self._problem, self._root, self._attention, self._collector.batch)
        self._workers.append(worker)
        return worker

    def _work(self, worker: Worker | None) -> None:
        if worker:
            self._finish_task(worker)
        while (task := self._next_task()) is not None:
            worker = worker or self._new_worker()  # a thread that is never needed allocates nothing
            worker.start(task)
            self._finish_task(worker)

    def _finish_task(self, worker: Worker) -> None:
        while self._advance(worker) and not self._stopped:
            if self._attention[0]:
                self._share(worker)
        with self._changed:
            self._busy -= 1
            if not self._busy:
                self._changed.notify_all()

    def _advance(self, worker: Worker) -> bool:
        unfinished = worker.advance(self._criteria, self._collector.quota)
        with self._changed:
            if worker.is_full or (self._collector.is_eager and worker.held):
                self._collector.add(worker.take_results())
                if self._collector.threshold > self._criteria.min_util:
                    self._criteria = self._criteria._replace(min_util=self._collector.threshold)
            self._limits.check(self.candidates, self.stored)
        return unfinished

    def _next_task(self) -> Task | None:
        with self._changed:
            self._waiting += 1
            while self._busy and not self._tasks and not self._stopped:
                self._call_for_attention()
                self._changed.wait()
            self._waiting -= 1
            if self._stopped or not self._tasks:
                return None
            self._busy += 1
            return self._tasks.pop()

    def _share(self, worker: Worker) -> None:
        with self._changed:
            if self._waiting > len(self._tasks) and (task := worker.split(self._criteria.min_util)):
                self._tasks.append(task)
                self._changed.notify()
            self._call_for_attention()

    def _stop(self) -> None:
        with self._changed:
            self._stopped = True
            self._call_for_attention()
            self._changed.notify_all()

    def _call_for_attention(self) -> None:
        self._attention[0] = self._stopped or self._waiting > len(self._tasks)
