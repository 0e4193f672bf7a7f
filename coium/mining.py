"""`mine`: check a user's request and hand it to a miner."""

from __future__ import annotations

import inspect
import os
import sys
from collections.abc import Callable
from importlib import import_module
from numbers import Integral
from typing import TYPE_CHECKING, Any

from coium.database import Database
from coium.errors import InputError
from coium.patterns import Patterns
from coium.readers import read
from coium.search.supervision import check_result_limit
from coium.thresholds import Number, Thresholds

if TYPE_CHECKING:
    import pandas as pd

MAX_RESULTS = 20_000_000

# By module, so that a run imports only the miner that it uses.
ALGORITHMS = {"coium_fast": "coium.fast", "coium": "coium.paper", "coium_as_printed": "coium.paper"}


def mine(
    source: Database | str | os.PathLike[str] | pd.DataFrame,
    *,
    min_util: Number | None = None,
    min_util_abs: Number | None = None,
    top_k: int | None = None,
    min_cor: Number = 0,
    min_length: int = 1,
    max_length: int | None = None,
    threads: int | None = None,
    algorithm: str | Callable[..., Patterns] = "coium_fast",
    max_results: int | None = MAX_RESULTS,
    progress: bool | None = None,
    **read_options: Any,
) -> Patterns:
    """Find the itemsets whose utility and Kulc both reach their thresholds, by falling utility.

    Args:
        source: A `Database`, or anything that `read` takes, with its options in `read_options`.
        min_util: The utility threshold as a fraction of the total utility.
        min_util_abs: The same as an amount, in the units of the source.
        top_k: In place of either, the first k results that a threshold of 0 would give.
        min_cor: The Kulc threshold, from 0 to 1.
        min_length: The fewest items in a result.
        max_length: The most items in a result.
        threads: How many threads `coium_fast` uses; by default one per core. The answer is the same.
        algorithm: "coium_fast", "coium", "coium_as_printed" (which can miss results), or a miner function.
        max_results: Raise `ResultLimitError` past this many results. None lifts the limit.
        progress: Show progress on standard error; by default, if that is a terminal.

    >>> db = Database.from_transactions([{"tea": 3, "cake": 4}, {"tea": 3}, {"tea": 6, "cake": 4}])
    >>> [(found.itemset, found.utility) for found in mine(db, min_util=0.5, min_cor=0.8)]
    [(('cake', 'tea'), 17), (('tea',), 12)]
    """
    if sum(value is not None for value in (min_util, min_util_abs, top_k)) != 1:
        raise InputError(
            "give exactly one of min_util (--min-util), min_util_abs (--min-util-abs) and top_k (--top-k)"
        )
    scope = {"top_k": top_k, "min_length": None if min_length == 1 else min_length, "max_length": max_length}
    _check_counts(**scope, threads=threads, max_results=max_results)
    if max_length is not None and max_length < min_length:
        raise InputError(f"max_length (--max-length) {max_length} is below min_length {min_length}")
    miner = _find_miner(algorithm)
    running = {
        "threads": threads or _usable_cores(),
        "max_results": max_results,
        "progress": bool(sys.stderr and sys.stderr.isatty()) if progress is None else progress,
    }
    options = _options_for(miner, scope, running)

    def thresholds_for(db: Database) -> Thresholds:
        amount = min_util_abs if top_k is None else 0
        return Thresholds.of(db, min_util=min_util, min_util_abs=amount, min_cor=min_cor)

    if not isinstance(source, Database):
        thresholds_for(Database.from_transactions([]))  # refuse a bad threshold before a long read
        source = read(source, **read_options)
    elif read_options:
        raise InputError(f"{', '.join(read_options)}: not an option of mine, and a Database is already read")
    patterns = miner(source, thresholds_for(source), **options)
    check_result_limit(len(patterns), max_results)
    return patterns


def _check_counts(**counts: int | None) -> None:
    for name, count in counts.items():
        if count is not None and (isinstance(count, bool) or not isinstance(count, Integral) or count < 1):
            flag = name.replace("_", "-")
            raise InputError(f"{name} (--{flag}) must be a whole number of 1 or more, not {count!r}")


def _find_miner(algorithm: str | Callable[..., Patterns]) -> Callable[..., Patterns]:
    if callable(algorithm):
        return algorithm
    if algorithm not in ALGORITHMS:
        raise InputError(f"unknown algorithm {algorithm!r}; choose from {', '.join(ALGORITHMS)}")
    return getattr(import_module(ALGORITHMS[algorithm]), algorithm)


def _options_for(
    miner: Callable[..., Patterns], scope: dict[str, Any], running: dict[str, Any]
) -> dict[str, Any]:
    """A miner may lack the options about how to run, but not those that change the answer."""
    accepted = inspect.signature(miner).parameters
    asked = {name: int(value) for name, value in scope.items() if value is not None}
    if lacking := [name for name in asked if name not in accepted]:
        raise InputError(f"this algorithm does not take {' or '.join(lacking)}; coium_fast does")
    return asked | {name: value for name, value in running.items() if name in accepted}


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
