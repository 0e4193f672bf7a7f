"""Estimate a job on a large cluster: time its parts one by one, then replay them on Dask."""

from __future__ import annotations

import heapq
import pickle
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar
from unittest.mock import patch

from distributed import Client

import coium
from coium.fast.cluster import scheduler
from coium.fast.cluster.backlog import Backlog
from coium.fast.cluster.part import mine_part, source_hash
from coium.fast.collectors import Collector
from coium.fast.scheduler import Limits
from coium.fast.worker import Worker

T = TypeVar("T")


class TimedPart(NamedTuple):
    """Seconds and bytes, in the order in which they are spent."""

    preparing: float  # on the client
    sent: int
    running: float
    returned: int
    accepting: float  # on the client
    handed_back: range  # the numbers of the parts that its outcome gave


@dataclass
class Recording:
    """Takes the place of the `ClusterScheduler`, for so many workers whose messages take no time."""

    workers: int
    parts: dict[int, TimedPart] = field(default_factory=dict)  # numbered in the order of their start
    context_bytes: int = 0
    searching: float = 0.0  # the seconds in the parts that one thread would also spend without a cluster
    alone: float = 0.0  # the client's, before the first part and after the last
    makespan: float = 0.0  # from the first part to the last
    candidates: int = 0  # read by the miner

    def record(self, db: coium.Database, **options: Any) -> coium.Patterns:
        advance = Worker.advance

        def timed_advance(*arguments: Any) -> bool:
            unfinished, seconds = timed(advance, *arguments)
            self.searching += seconds
            return unfinished

        with (
            patch("coium.mining._cluster"),
            patch.object(scheduler, "ClusterScheduler", self._prepare),
            patch.object(Worker, "advance", timed_advance),
        ):
            patterns, seconds = timed(coium.mine, db, threads=1, **options)
        self.alone += seconds
        return patterns

    def _prepare(self, client: object, *search: Any) -> Recording:
        *backlog, self._limits = search
        self._backlog, self._collector = Backlog(*backlog), backlog[-1]
        self.context_bytes = len(self._backlog.context)
        return self

    def run(self, threads: int, progress: bool) -> None:
        self.alone -= timed(self._run_parts, self._backlog)[1]
        del self._backlog, self._collector

    def _run_parts(self, backlog: Backlog) -> None:
        running: list[tuple[float, int, tuple[float, int, float], bytes]] = []
        started = 0
        while running or backlog.waiting:
            while backlog.waiting and len(running) < self.workers:
                (part, allowed), preparing = timed(backlog.next_part, self.workers)
                outcome, seconds = timed(mine_part, source_hash(), backlog.context, part, allowed)
                self.makespan += preparing
                heapq.heappush(
                    running, (self.makespan + seconds, started, (preparing, len(part), seconds), outcome)
                )
                started += 1
            end, number, costs, outcome = heapq.heappop(running)
            known = started + backlog.waiting
            accepting = timed(backlog.accept, outcome, self.workers)[1]
            self._limits.check(backlog.candidates, len(self._collector))
            self.makespan = max(self.makespan, end) + accepting
            handed_back = range(known, started + backlog.waiting)
            self.parts[number] = TimedPart(*costs, len(outcome), accepting, handed_back)


class _RecordedBacklog:
    """A part is known only once the client has taken in the outcome that handed it back."""

    def __init__(self, recording: Recording) -> None:
        self._parts, self.context, self.candidates = recording.parts, bytes(recording.context_bytes), 0
        later = {number for part in self._parts.values() for number in part.handed_back}
        self._waiting = deque(sorted(self._parts.keys() - later))

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    def next_part(self, threads: int) -> tuple[bytes, tuple[int, float, int]]:
        part = self._parts[number := self._waiting.popleft()]
        time.sleep(part.preparing)
        return bytes(part.sent), (number, part.running, part.returned)

    def accept(self, outcome: bytes, threads: int) -> None:
        part = self._parts[pickle.loads(outcome)]
        time.sleep(part.accepting)
        self._waiting += part.handed_back


def replay(recording: Recording, client: Client) -> float:
    """The seconds that the real scheduler takes, if each part has its real size and sleeps for its time."""

    def sleep(_hash: str, _context: bytes, _part: object, orders: tuple[int, float, int]) -> bytes:
        """Dask sends a local function whole, so the workers need not import coium."""
        number, seconds, size = orders
        time.sleep(seconds)
        return pickle.dumps(number).ljust(size)

    with patch.multiple(
        scheduler,
        Backlog=lambda *_: _RecordedBacklog(recording),
        mine_part=sleep,
        checked_workers=lambda *_: client.nthreads(),
    ):
        unused: Any = None
        real = scheduler.ClusterScheduler(client, unused, unused, unused, Collector(), Limits())
        return timed(real.run, 1, False)[1]


def timed(function: Callable[..., T], *arguments: Any, **named: Any) -> tuple[T, float]:
    started = time.perf_counter()
    return function(*arguments, **named), time.perf_counter() - started
