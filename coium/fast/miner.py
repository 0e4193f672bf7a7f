"""The fast miner's entry point."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from coium.database import Database
from coium.fast.collectors import Collector, TopKCollector
from coium.fast.distinct import distinct_results
from coium.fast.problem import Problem, Transactions
from coium.fast.root import build_root, item_totals
from coium.fast.scheduler import Limits, Scheduler
from coium.fast.state import Criteria
from coium.fast.top_k import initial_threshold
from coium.options import Options
from coium.patterns import Patterns
from coium.thresholds import Thresholds
from coium.tidsets import no_tidsets, tidsets_of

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
    Options(min_support=min_support, closed=closed, distinct=distinct, measure=measure)
    required, too_long = tuple(set(require)), len(db.codes) + 1
    is_constrained = bool(required or closed or (measure != "kulc" and thresholds.min_cor > 0))
    criteria = Criteria(
        min_util=thresholds.min_util,
        min_cor=float(thresholds.min_cor),
        min_length=min(min_length, too_long),
        max_length=min(max_length or too_long, too_long),
        min_support=min(int(min_support), len(db) + 1),
        needs_confidence=measure in ("all-confidence", "bond"),
        is_constrained=is_constrained,
        losses=db.has_losses,
        rarest_first=top_k is not None or bool(distinct),
        kulc_filter=bool(kulc_filter),
        kulc_budget=bool(kulc_budget),
        early_exit=bool(early_exit),
        merge_rows=bool(merge_rows),
        narrow_rows=bool(narrow_rows),
        subset_sums=bool(subset_sums) and not is_constrained and not db.has_losses,
    )
    transactions = Transactions(db.offsets, db.items, db.utilities).holding(required).without(tuple(exclude))
    tidsets = tidsets_of(db) if closed or measure == "bond" else no_tidsets()
    closure_of = transactions if closed else None
    problem = Problem(db, transactions, criteria, thresholds.min_cor, measure, required, closure_of, tidsets)
    threads = min(max(threads, 1), _MOST_THREADS)
    if not distinct:
        return _search(problem, top_k, Limits(max_results, max_candidates), threads, client, progress)

    limits = Limits(None, max_candidates)

    def search_round(rest: Problem, k: int) -> Patterns:
        nonlocal limits
        best = _search(rest, k, limits, threads, client, progress)
        limits = limits._replace(spent=limits.spent + (best.candidates or 0))
        return best

    return distinct_results(problem, search_round, top_k, max_results)


def _search(
    problem: Problem, top_k: int | None, limits: Limits, threads: int, client: Client | None, progress: bool
) -> Patterns:
    totals = item_totals(problem)
    if top_k is not None:
        threshold = initial_threshold(problem, totals, top_k)
        problem = replace(problem, criteria=problem.criteria._replace(min_util=threshold))
    root = build_root(problem, totals)
    collector = Collector() if top_k is None else TopKCollector(top_k)
    scheduler: Scheduler | ClusterScheduler
    if client is None:
        scheduler = Scheduler(problem, root, collector, limits)
    else:
        from coium.fast.cluster.scheduler import ClusterScheduler

        scheduler = ClusterScheduler(client, problem, totals, root, collector, limits)
    scheduler.run(threads, progress)
    candidates = scheduler.candidates
    del root, scheduler  # sorting needs the memory more
    return Patterns(problem.db, collector.take(threads), candidates, problem.measure)
