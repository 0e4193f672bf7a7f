"""What a Dask worker runs: one part of the search, for a limited time.

Wherever a run stops, its results and what it hands back make up the whole part, so Dask may run it again.
Both travel as pickles: each run then has arrays of its own, writable and aligned as the kernels need them.
"""

from __future__ import annotations

import pickle
import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from coium.dependencies import content_hash, source_files
from coium.fast.cluster.rows import PackedRows, unpack
from coium.fast.cluster.subtrees import Subtrees, subtrees_of, task_for
from coium.fast.collectors import Collector
from coium.fast.problem import Problem, Transactions
from coium.fast.root import ItemTotals, Root, build_root
from coium.fast.worker import Worker
from coium.results.itemsets import Itemsets

# Taken on import: a worker that outlives an upgrade goes on running the old code.
_SOURCE_HASH = content_hash(source_files(__name__))

_QUOTA = 500_000  # words that are read between looks at the clock
_MOST_RESULTS = 1 << 20  # a part stops past this many, so that the client can enforce its limit in time


class Context(NamedTuple):
    """What all parts of a search share. It holds no rows, but for those that closure reads."""

    problem: Problem
    totals: ItemTotals  # of all transactions, so that every group's root has the same items in the same order
    root: Root
    collector: Collector  # empty


class Part(NamedTuple):
    stack: list[Subtrees]  # the deepest last
    rows: PackedRows | None  # if the stack is a group of first items
    min_util: int


class Outcome(NamedTuple):
    results: list[Itemsets]
    rest: list[Subtrees]  # the deepest last
    candidates: int
    seconds: float


def source_hash() -> str:
    """Tells versions of the search apart, also those that bear the same number."""
    return _SOURCE_HASH


def context_of(problem: Problem, totals: ItemTotals, root: Root, collector: Collector) -> Context:
    db, no_items, nothing = problem.db, np.empty(0, np.int32), np.empty(0, np.int64)
    blanks = ("",) * len(db.codes)
    outline = replace(
        db, offsets=np.zeros_like(db.offsets), items=no_items, utilities=nothing, codes=blanks, labels=blanks
    )
    for name in ("supports", "total", "total_gains", "has_losses"):  # it answers for the whole database
        object.__setattr__(outline, name, getattr(db, name))
    without_rows = replace(
        problem,
        db=outline,
        transactions=Transactions(outline.offsets, no_items, nothing),
        closure_of=problem.closure_of and problem.closure_of._replace(utilities=nothing),
    )
    return Context(without_rows, totals, root._replace(projection=nothing), collector.emptied())


def mine_part(client_hash: str, context: bytes, part: bytes, seconds: float) -> bytes:
    """Search until the part is done or about `seconds` have passed, and return the `Outcome`."""
    if client_hash != _SOURCE_HASH:  # Dask can move a part to a new worker that the client has yet to check
        raise ImportError("this worker has another version of coium than the client")
    return pickle.dumps(_search(pickle.loads(context), pickle.loads(part), seconds), pickle.HIGHEST_PROTOCOL)


def _search(context: Context, part: Part, seconds: float) -> Outcome:
    problem, totals, root, collector = context
    if part.rows is not None:
        root = build_root(replace(problem, transactions=unpack(part.rows)), totals)
    criteria, stack = problem.criteria._replace(min_util=part.min_util), part.stack
    worker = Worker(problem, root, np.zeros(1, np.int64), collector.batch)
    is_busy, started = False, time.perf_counter()
    while True:
        if not is_busy:
            worker.start(task_for(stack.pop(), root, criteria))
        is_busy = worker.advance(criteria, _QUOTA)
        if worker.is_full or (collector.is_eager and worker.held):
            collector.add(worker.take_results())
            criteria = criteria._replace(min_util=max(criteria.min_util, collector.threshold))
        spent = time.perf_counter() - started
        is_time_up = spent >= seconds and worker.candidates > 0  # or it could come back unchanged for ever
        if not (is_busy or stack) or is_time_up or len(collector) > _MOST_RESULTS:
            break
    if is_busy:
        stack += [subtrees_of(task, root, criteria.min_util) for task in worker.remainder(criteria.min_util)]
    collector.add(worker.take_results(is_last=True))
    return Outcome(collector.parts, stack, worker.candidates, spent)
