"""The fast miner's entry point."""

from __future__ import annotations

from coium.database import Database
from coium.engine.ranking import rank
from coium.fast.root import build_root, item_totals
from coium.fast.state import Rules
from coium.fast.team import Team
from coium.fast.top_k import Leaders, kth_highest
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
    merge_rows: bool = True,
    narrow_rows: bool = True,
) -> Patterns:
    """Mine exactly. The last four switches change the work done and never the answer; see `coium.mine`."""
    totals = item_totals(db)
    min_util = thresholds.min_util
    if top_k is not None and min_length == 1:  # every single item has Kulc 1
        min_util = max(min_util, kth_highest(totals.utilities, top_k))
    too_long = len(db.codes) + 1
    lengths = min(min_length, too_long), min(max_length or too_long, too_long)
    switches = map(bool, (kulc_filter, kulc_budget, merge_rows, narrow_rows))
    rules = Rules(min_util, float(thresholds.min_cor), *lengths, *switches)

    root = build_root(db, totals, rules)
    item_of = root.item_of
    leaders = None if top_k is None else Leaders(top_k, item_of)
    team = Team(root, rules, thresholds.min_cor, leaders, max_results)
    buffers = team.run(min(max(threads, 1), _MOST_THREADS), progress)
    candidates = team.candidates
    del root, team  # sorting needs the memory more
    return Patterns(db, rank(buffers, item_of) if leaders is None else leaders.best(), candidates)
