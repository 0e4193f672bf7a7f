"""The fast miner's entry point."""

from __future__ import annotations

from coium.database import Database
from coium.fast.opening import opening_threshold
from coium.fast.pools import Pool, TopPool
from coium.fast.root import build_root, item_totals
from coium.fast.state import Rules
from coium.fast.team import Team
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
    rules = Rules(thresholds.min_util, float(thresholds.min_cor), *lengths, top_k is not None, *switches)
    if top_k is not None:
        rules = rules._replace(min_util=opening_threshold(db, totals, top_k, thresholds.min_cor, rules))

    root = build_root(db, totals, rules)
    pool = Pool(root.item_of) if top_k is None else TopPool(root.item_of, top_k)
    team = Team(root, rules, thresholds.min_cor, pool, max_results)
    team.run(min(max(threads, 1), _MOST_THREADS), progress)
    candidates = team.candidates
    del root, team  # sorting needs the memory more
    return Patterns(db, pool.take(threads), candidates)
