"""Targets for `mine` on a loaded database."""

from __future__ import annotations

import tracemalloc
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from coium import Database, Patterns, Thresholds, mine
from coium.fast import coium_fast
from experiments.speed.ratios import Comparison, seconds

Load = Callable[[str], Database]
Mining = Callable[[], Patterns]

MB = 2**20

_THREAD_JOBS = [  # each takes a second or more on one thread
    ("chess", 280_000, 0),
    ("mushroom", 40_000, 0),
    ("t40i10d100k_slice", 5_500, 0),
    ("t10i4d100k", 650, 0),
    ("bmspos_slice", 4_500, 0),
]
_GROWTH_JOBS = [(20_000, 0), (697, 0.6), (1_000, 0.2)]
_MEMORY_JOBS = [
    ("chess", 631_400, 0.3),
    ("chess", 534_600, 0.2),  # this and Mushroom at 3182 are the worst cells of their grids
    ("chess", 350_000, 0),
    ("mushroom", 152_440, 0.5),
    ("mushroom", 3_182, 0.4),
    ("mushroom", 100_000, 0),
    ("retail", 1_000, 0.2),
    ("retail", 20_000, 0),
]
_TOP_K_JOBS = [(20, 0.5, 2), (1_000, 0, 1), (10_000, 0, 1), (100_000, 0, 1)]  # k, minCor, min_length


def threads(load: Load) -> Iterator[Comparison]:
    for name, min_util, min_cor in _THREAD_JOBS:
        job = partial(mine, load(name), min_util_abs=min_util, min_cor=min_cor, progress=False)
        one, two = partial(job, threads=1), partial(job, threads=2)
        _require_same(one(), two())
        title = f"{name} {min_util} / {min_cor}"
        yield Comparison("One thread over two", title, "s", seconds(one), seconds(two), at_least=1.7)
    # What the machine itself gives for a second core, with nothing to divide.
    in_turn, at_once = (partial(_twice, one, workers) for workers in (1, 2))
    yield Comparison(
        "Two separate runs, in turn over at once", title, "s", seconds(in_turn), seconds(at_once)
    )


def _twice(job: Mining, workers: int) -> None:
    with ThreadPoolExecutor(workers) as pool:
        for run in [pool.submit(job), pool.submit(job)]:
            run.result()


def growth(load: Load) -> Iterator[Comparison]:
    once = load("retail")
    tenfold = replace(
        once,
        offsets=np.concatenate([[0], np.cumsum(np.tile(np.diff(once.offsets), 10))]),
        items=np.tile(once.items, 10),
        utilities=np.tile(once.utilities, 10),
    )
    for min_util, min_cor in _GROWTH_JOBS:
        small, large = (
            partial(coium_fast, db, Thresholds.of(db, min_util_abs=times * min_util, min_cor=min_cor))
            for db, times in ((once, 1), (tenfold, 10))
        )
        what, job = "Ten copies over one", f"retail {min_util} / {min_cor}"
        yield Comparison(f"{what}: time", job, "s", seconds(large), seconds(small), at_most=12)
        peaks = partial(_peak_mb, large), partial(_peak_mb, small)
        yield Comparison(f"{what}: memory", job, "MB", *peaks, at_most=12, repeatable=True)
        # Copies of a row merge, which flatters the figures above.
        unmerged = seconds(partial(large, merge_rows=False)), seconds(partial(small, merge_rows=False))
        yield Comparison(f"{what}: time without merging", job, "s", *unmerged)


def memory(load: Load) -> Iterator[Comparison]:
    for name, min_util, min_cor in _MEMORY_JOBS:
        db = load(name)
        job = partial(mine, db, min_util_abs=min_util, min_cor=min_cor, threads=1, progress=False)
        costs = partial(_peak_mb, job), partial(_database_and_results_mb, job)
        title = f"{name} {min_util} / {min_cor}"
        yield Comparison(
            "Peak memory over database plus results", title, "MB", *costs, at_most=4, repeatable=True
        )


def top_k(load: Load) -> Iterator[Comparison]:
    for name in ("chess", "mushroom", "retail"):
        for k, min_cor, min_length in _TOP_K_JOBS:
            job = partial(mine, load(name), min_cor=min_cor, min_length=min_length, threads=1, progress=False)
            best = job(top_k=k)
            given = partial(job, min_util_abs=best[-1].utility)
            _require_same(best, given().head(k))
            title = f"{name} k = {k} / {min_cor}, min_length {min_length}"
            costs = seconds(partial(job, top_k=k)), seconds(given)
            yield Comparison("Top-k over its threshold given", title, "s", *costs, at_most=3)


def _peak_mb(job: Mining) -> float:
    job()  # loads the kernels
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1] / MB
    finally:
        tracemalloc.stop()


def _database_and_results_mb(job: Mining) -> float:
    tracemalloc.start()
    try:
        db = (kept := job()).db
        results = tracemalloc.get_traced_memory()[0]
        del kept
    finally:
        tracemalloc.stop()
    return (db.offsets.nbytes + db.items.nbytes + db.utilities.nbytes + results) / MB


def _arrays(patterns: Patterns) -> Iterator[Any]:
    for block in patterns.blocks():
        yield from block


def _require_same(a: Patterns, b: Patterns) -> None:
    """The same results in the same order."""
    if len(a) != len(b) or not all(map(np.array_equal, _arrays(a), _arrays(b))):
        raise RuntimeError("two runs that must agree gave different results")
