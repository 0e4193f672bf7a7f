"""Keep one part of a search running on each thread of a Dask cluster."""

from __future__ import annotations

import logging
import time
from collections import Counter
from concurrent.futures import CancelledError
from contextlib import suppress
from queue import Empty, SimpleQueue
from uuid import uuid4

import dask
import numpy as np
from distributed import Client, Future, KilledWorker

from coium.fast.cluster.backlog import Backlog
from coium.fast.cluster.connection import checked_workers
from coium.fast.cluster.part import mine_part, source_hash
from coium.fast.collectors import Collector
from coium.fast.problem import Problem
from coium.fast.root import ItemTotals, Root
from coium.fast.scheduler import Limits
from coium.search.supervision import supervise

_POLL_SECONDS = 0.5  # between looks for workers that have come or gone
_BATCH_BYTES = 4_000_000  # past this, the parts that are ready go ahead of the others
# A part is meant to carry its rows, so Dask need not warn of that.
_ANY_SIZE = {"distributed.admin.large-graph-warning-threshold": 2**62}


class ClusterScheduler:
    def __init__(
        self,
        client: Client,
        problem: Problem,
        totals: ItemTotals,
        root: Root,
        collector: Collector,
        limits: Limits,
    ) -> None:
        self._client, self._collector, self._limits = client, collector, limits
        self._backlog = Backlog(problem, totals, root, collector)
        self._workers: dict[str, int] | None = None  # the threads of each
        self._next_look = 0.0
        self._running: dict[Future, str] = {}  # with the worker that each was meant for
        self._finished: SimpleQueue[Future | None] = SimpleQueue()
        self._stopped = False

    @property
    def candidates(self) -> int:
        return self._backlog.candidates

    def run(self, threads: int, progress: bool) -> None:
        """Search to the end, filling the collector. The client's own `threads` take no part."""
        counts = (lambda: (self.candidates, len(self._collector))) if progress else None
        try:
            supervise([self._work], self._stop, counts)
        except KilledWorker as error:
            raise ConnectionError(
                "several Dask workers in turn died on the same part of the search. "
                "They may need more memory; their logs tell"
            ) from error
        except (OSError, CancelledError) as error:
            raise ConnectionError(f"the Dask scheduler was lost, or cancelled the search: {error}") from error

    def _work(self) -> None:
        # The result of a task, since scattered data would be lost with the workers that hold it.
        with dask.config.set(_ANY_SIZE):
            context = self._client.submit(bytes, _uncopied(self._backlog.context), pure=False)
        try:
            while (self._running or self._backlog.waiting) and not self._stopped:
                workers = self._look_for_workers()
                threads = sum(workers.values())
                idle = list((Counter(workers) - Counter(self._running.values())).elements())
                while idle and self._backlog.waiting and not self._stopped:
                    self._submit_batch(context, idle, threads)
                for outcome in self._gather():
                    self._backlog.accept(outcome, threads)
                    self._limits.check(self.candidates, len(self._collector))
        finally:
            if self._client.status == "running":
                self._client.cancel([context, *self._running])

    def _submit_batch(self, context: Future, idle: list[str], threads: int) -> None:
        """Take workers off the list and give each a part. Dask spends less on parts that come together."""
        address_of, calls, size = {}, [], 0
        while idle and self._backlog.waiting and size < _BATCH_BYTES:
            part, seconds = self._backlog.next_part(threads)
            address_of[f"mine_part-{uuid4().hex}"] = idle.pop()
            calls.append((source_hash(), context, _uncopied(part), seconds))
            size += len(part)
        # Left to itself, Dask would queue parts on the few workers that hold the context already.
        with dask.config.set(_ANY_SIZE), dask.annotate(workers=address_of.get, allow_other_workers=True):
            futures = self._client.map(mine_part, *zip(*calls, strict=True), key=list(address_of), pure=False)
        for future, address in zip(futures, address_of.values(), strict=True):
            self._running[future] = address
            future.add_done_callback(self._finished.put)

    def _gather(self) -> list[bytes]:
        """The outcomes that are ready, after a short wait for the first."""
        ready = []
        with suppress(Empty):
            ready.append(self._finished.get(timeout=_POLL_SECONDS))
            while True:
                ready.append(self._finished.get_nowait())
        futures = [future for future in ready if future is not None]
        if any(future.status == "error" for future in futures):
            checked_workers(self._client, self._workers or {})  # a newcomer may be the cause
        outcomes = self._client.gather(futures) if futures else []
        for future in futures:
            del self._running[future]
            future.release()
        return outcomes

    def _look_for_workers(self) -> dict[str, int]:
        if self._workers is None or time.monotonic() >= self._next_look:
            before, self._workers = self._workers, checked_workers(self._client, self._workers or {})
            self._next_look = time.monotonic() + _POLL_SECONDS
            if not self._workers and before != {}:
                logging.getLogger("coium").warning("The Dask cluster has no workers; waiting for one")
        return self._workers

    def _stop(self) -> None:
        self._stopped = True
        self._finished.put(None)


def _uncopied(pickled: bytes) -> np.ndarray:
    """Dask passes an array on as it is, where it would copy bytes several times."""
    return np.frombuffer(pickled, np.uint8)
