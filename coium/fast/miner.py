"""The fast miner's entry point."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from coium.database import Database
from coium.fast.collectors import Collector, TopKCollector
from coium.fast.distinct import distinct_results
from coium.fast.problem import Problem, problem_of
from coium.fast.root import build_root, item_totals
from coium.fast.scheduler import Limits, Scheduler
from coium.fast.stages import early_stage
from coium.fast.top_k import known_threshold
from coium.options import Options
from coium.patterns import Patterns
from coium.thresholds import Thresholds

if TYPE_CHECKING:
    from distributed import Client

_MOST_THREADS = 1024


def coium_fast(
    db: Database,
    thresholds: Thresholds,
    *,
    top_k: int | None = None,
    min_length: int = 1,
    max_length: int | None = None,
    min_support: int = 1,
    require: tuple[int, ...] = (),
    exclude: tuple[int, ...] = (),
    closed: bool = False,
    distinct: bool = False,
    measure: str = "kulc",
    losses: bool = False,
    threads: int = 1,
    client: Client | None = None,
    max_results: int | None = None,
    max_candidates: int | None = None,
    progress: bool = False,
    kulc_filter: bool = True,
    kulc_budget: bool = True,
    early_exit: bool = True,
    merge_rows: bool = True,
    narrow_rows: bool = True,
    subset_sums: bool = True,
) -> Patterns:
    """Mine exactly. `coium.mine` explains the options; here `require` and `exclude` hold item numbers.

    Losses are honoured whenever `db` has them. Past `max_candidates` it raises `ResultLimitError`.
    The last six switches change the work done and never the answer.
    """
    Options(min_support=min_support, closed=closed, distinct=distinct, measure=measure)  # checks them
    problem = problem_of(
        db,
        thresholds,
        min_length=min_length,
        max_length=max_length,
        min_support=min_support,
        required=tuple(set(require)),
        excluded=tuple(exclude),
        closed=closed,
        measure=measure,
        rarest_first=top_k is not None or distinct,
        kulc_filter=kulc_filter,
        kulc_budget=kulc_budget,
        early_exit=early_exit,
        merge_rows=merge_rows,
        narrow_rows=narrow_rows,
        subset_sums=subset_sums,
    )
    threads = min(max(threads, 1), _MOST_THREADS)
    search = partial(_search, threads=threads, client=client, progress=progress)
    limits = Limits(max_results, max_candidates)
    return distinct_results(problem, search, top_k, limits) if distinct else search(problem, top_k, limits)


def _search(
    problem: Problem, top_k: int | None, limits: Limits, threads: int, client: Client | None, progress: bool
) -> Patterns:
    totals, collector, candidates = item_totals(problem), Collector(), 0
    if top_k is not None:
        problem, collector = problem.reaching(known_threshold(problem, totals, top_k)), TopKCollector(top_k)
    while True:
        width = early_stage(problem, totals, top_k is not None, client is None)
        root = build_root(problem, totals, width, threads)
        left = limits._replace(spent=limits.spent + candidates)
        scheduler: Scheduler | ClusterScheduler
        if client is None or width:
            scheduler = Scheduler(problem, root, collector, left)
        else:
            from coium.fast.cluster.scheduler import ClusterScheduler

            scheduler = ClusterScheduler(client, problem, totals, root, collector, left)
        scheduler.run(threads, progress)
        candidates += scheduler.candidates
        del root, scheduler  # what follows needs the memory more
        problem = problem.reaching(collector.threshold)
        if not width or not np.any(totals.twu[totals.order[width:]] >= problem.criteria.min_util):
            return Patterns(problem.db, collector.take(threads), candidates, problem.measure)
        problem = replace(problem, searched=width)
