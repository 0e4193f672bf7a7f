"""The fast miner's entry point."""

from __future__ import annotations

from coium.database import Database
from coium.fast.collectors import Collector, TopKCollector
from coium.fast.root import build_root, item_totals
from coium.fast.scheduler import Scheduler
from coium.fast.state import Criteria
from coium.fast.top_k import initial_threshold
from coium.patterns import Patterns
from coium.thresholds import Thresholds

_MOST_THREADS = 1024


def coium_fast(
    db: Database,
    thresholds: Thresholds,
    *,
    top_k: int | None = None,
    min_length: int = 1,
    max_length: int | None = None,
    threads: int = 1,
    max_results: int | None = None,
    progress: bool = False,
    kulc_filter: bool = True,
    kulc_budget: bool = True,
    early_exit: bool = True,
    merge_rows: bool = True,
    narrow_rows: bool = True,
    subset_sums: bool = True,
) -> Patterns:
    """Mine exactly. The last six switches change the work done and never the answer; see `coium.mine`."""
    totals = item_totals(db)
    too_long = len(db.codes) + 1
    lengths = min(min_length, too_long), min(max_length or too_long, too_long)
    switches = map(bool, (kulc_filter, kulc_budget, early_exit, merge_rows, narrow_rows, subset_sums))
    criteria = Criteria(
        thresholds.min_util, float(thresholds.min_cor), *lengths, top_k is not None, *switches
    )
    if top_k is not None:
        criteria = criteria._replace(
            min_util=initial_threshold(db, totals, top_k, thresholds.min_cor, criteria)
        )

    root = build_root(db, totals, criteria)
    collector = Collector(root.item_of) if top_k is None else TopKCollector(root.item_of, top_k)
    scheduler = Scheduler(root, criteria, thresholds.min_cor, collector, max_results)
    scheduler.run(min(max(threads, 1), _MOST_THREADS), progress)
    candidates = scheduler.candidates
    del root, scheduler  # sorting needs the memory more
    return Patterns(db, collector.take(threads), candidates)
