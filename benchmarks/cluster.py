"""Measure one job on Dask: `python -m benchmarks.cluster scaling|dense|sparse`.

`scaling` times a job on a local cluster of one worker and of two. The others estimate the speed-up of 64
workers: they run the real parts of a job one by one, and place their measured times on 64 imagined workers.
"""

from __future__ import annotations

import argparse
import heapq
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple, TypeVar
from unittest.mock import patch

from distributed import Client, LocalCluster

import coium
from benchmarks.checks import _spec
from coium.fast.cluster import scheduler
from coium.fast.cluster.backlog import Backlog
from coium.fast.cluster.part import mine_part, source_hash
from coium.fast.worker import Worker
from experiments.datasets import default_data_dir, load

T = TypeVar("T")

JOBS: dict[str, tuple[str, dict[str, Any]]] = {
    "scaling": ("chess", {"min_util": 0.0028, "min_length": 31}),
    "dense": ("chess", {"min_util": 0.0055, "min_length": 29}),
    "sparse": ("t40i10d100k_redrawn", {"min_util": 0.00008, "min_length": 21}),
}
WORKERS = 64

_ADVANCE = Worker.advance
_LARGE_MESSAGE = 2_000_000  # bytes


class Cost(NamedTuple):
    """Seconds that Dask takes to send a part and fetch its outcome."""

    per_part: float
    per_byte: float

    def of(self, size: int) -> float:
        """For one of the two ways."""
        return self.per_part / 2 + self.per_byte * size


@dataclass
class Simulation:
    """Takes the place of the `ClusterScheduler`. The client and Dask's scheduler share one core."""

    busy: Cost  # of that core
    delay: Cost  # of a worker
    clock: float = 0.0
    client_seconds: float = 0.0
    part_seconds: float = 0.0
    search_seconds: float = 0.0
    real_seconds: float = 0.0
    parts: int = 0
    candidates: int = 0  # read by the miner

    def prepare(self, client: object, *search: Any) -> Simulation:
        self._backlog = Backlog(*search[:-1])
        return self

    def run(self, threads: int, progress: bool) -> None:
        """A part is known only once the client has taken in the outcome that handed it back."""
        backlog, started = self._backlog, time.perf_counter()
        running: list[tuple[float, bytes]] = []
        self._spend(self.busy.of(len(backlog.context)))
        while running or backlog.has_waiting:
            while backlog.has_waiting and len(running) < WORKERS:
                (part, words), seconds = timed(lambda: backlog.next_part(WORKERS))
                self._spend(seconds + self.busy.of(len(part)))
                outcome, seconds = timed(mine_part, source_hash(), backlog.context, part, words)
                context = len(backlog.context) if self.parts < WORKERS else 0
                travel = self.delay.of(context + len(part)) + self.delay.of(len(outcome))
                heapq.heappush(running, (self.clock + seconds + travel, outcome))
                self.parts, self.part_seconds = self.parts + 1, self.part_seconds + seconds
            arrival, outcome = heapq.heappop(running)
            self.clock = max(self.clock, arrival)
            self._spend(timed(backlog.accept, outcome, WORKERS)[1] + self.busy.of(len(outcome)))
        self.real_seconds += time.perf_counter() - started

    def advance(self, worker: Worker, *arguments: Any) -> bool:
        """Takes the place of `Worker.advance`, to time what one thread would do without a cluster."""
        unfinished, seconds = timed(_ADVANCE, worker, *arguments)
        self.search_seconds += seconds
        return unfinished

    def _spend(self, seconds: float) -> None:
        self.clock += seconds
        self.client_seconds += seconds


def timed(function: Callable[..., T], *arguments: Any, **named: Any) -> tuple[T, float]:
    started = time.perf_counter()
    return function(*arguments, **named), time.perf_counter() - started


def local_cluster(workers: int) -> LocalCluster:
    no_dashboard = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    return LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", scheduler_kwargs=no_dashboard
    )


def warm_up(db: coium.Database, client: Client | None) -> None:
    coium.mine(db.head(500), top_k=10, max_length=2, client=client)


def scaling(db: coium.Database, options: dict[str, Any]) -> None:
    answers, seconds = [], []
    for workers in (1, 2):
        with local_cluster(workers) as cluster, Client(cluster) as client:
            warm_up(db, client)
            patterns, taken = timed(coium.mine, db, client=client, threads=1, **options)
        print(f"{workers} of one thread: {taken:.1f} s, {len(patterns):,} results", flush=True)
        answers.append([block.utilities.tobytes() + block.items.tobytes() for block in patterns.blocks()])
        seconds.append(taken)
    if answers[0] != answers[1]:
        raise SystemExit("two workers give other results than one")
    print(f"Speed-up: {seconds[0] / seconds[1]:.2f} (target: 1.6)")


def dask_costs(client: Client) -> tuple[Cost, Cost]:
    """From echoes: the processor time of the client and the scheduler, and the time that passes."""

    def echo(size: int) -> tuple[float, float]:
        started = time.process_time()
        waited = timed(lambda: client.submit(bytes, bytes(size), pure=False).result())[1]
        return time.process_time() - started, waited

    small, large = ([echo(size) for _ in range(25)] for size in (1, _LARGE_MESSAGE))
    costs = []
    for clock in range(2):
        least, most = (median(times[clock] for times in echoes) for echoes in (small, large))
        costs.append(Cost(least, (most - least) / (2 * _LARGE_MESSAGE)))
    return costs[0], costs[1]


def estimate(db: coium.Database, options: dict[str, Any]) -> None:
    with local_cluster(1) as cluster, Client(cluster) as client:
        busy, delay = dask_costs(client)
    simulation = Simulation(busy, delay)
    with patch("coium.mining._cluster"):
        with patch.object(scheduler, "ClusterScheduler", Simulation(busy, delay).prepare):
            warm_up(db, None)
        with (
            patch.object(scheduler, "ClusterScheduler", simulation.prepare),
            patch.object(Worker, "advance", lambda *arguments: simulation.advance(*arguments)),
        ):
            patterns, seconds = timed(coium.mine, db, threads=1, **options)
    serial = seconds - simulation.real_seconds  # before the first part, and ordering the results
    one, many = serial + simulation.search_seconds, serial + simulation.clock
    print(f"Dask: {1e3 * busy.per_part:.1f} ms a part and {1e9 * busy.per_byte:.1f} ms a MB on the client")
    print(f"{len(patterns):,} results; {simulation.parts} parts took {simulation.part_seconds:.1f} s")
    print(f"The client: {serial:.2f} s alone, and {simulation.client_seconds:.2f} s while parts run")
    print(f"One thread, with no cost for parts: {one:.1f} s")
    print(f"Estimate for {WORKERS} workers: {many:.2f} s, {one / many:.1f} times as fast (target: 30)")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.cluster", description=__doc__)
    parser.add_argument("job", choices=JOBS)
    parser.add_argument("--data-dir", type=Path, default=default_data_dir())
    parser.add_argument("--min-util", type=float, help="in place of the job's; a lower one makes it longer")
    arguments = parser.parse_args()
    dataset, options = JOBS[arguments.job]
    options |= {"min_util": arguments.min_util} if arguments.min_util else {}
    (scaling if arguments.job == "scaling" else estimate)(load(_spec(dataset), arguments.data_dir), options)
