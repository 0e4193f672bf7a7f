"""`mine`: check a user's request and hand it to a miner."""

from __future__ import annotations

import inspect
import os
import sys
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING, Any

from coium.database import Database
from coium.errors import InputError, UnknownArgumentError, did_you_mean
from coium.options import Items, Options, checked_count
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
    min_support: int = 1,
    require: Items = (),
    exclude: Items = (),
    closed: bool = False,
    distinct: bool = False,
    measure: str = "kulc",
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
        min_support: The fewest transactions that hold a result.
        require: Items that every result holds, by code or label.
        exclude: Items that no result holds. The total utility and all supports stay as they are.
        closed: Keep only itemsets that no further item accompanies in all their transactions.
        distinct: Going down the order, keep only itemsets that share no item with one kept before.
        measure: What `min_cor` applies to: "kulc", "cosine", "all-confidence" or "bond".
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
    _check_read_options(read_options, source)
    options = Options(top_k, min_length, max_length, min_support, require, exclude, closed, distinct, measure)
    miner = _find_miner(algorithm)
    options.check_miner(miner)
    running = {
        "threads": _usable_cores() if threads is None else checked_count("threads", threads),
        "max_results": None if max_results is None else checked_count("max_results", max_results),
        "progress": bool(sys.stderr and sys.stderr.isatty()) if progress is None else progress,
    }
    # A miner may lack the options about how to run, as they do not change the answer.
    running = {name: running[name] for name in running.keys() & inspect.signature(miner).parameters}

    def thresholds_for(db: Database) -> Thresholds:
        amount = min_util_abs if top_k is None else 0
        return Thresholds.of(db, min_util=min_util, min_util_abs=amount, min_cor=min_cor)

    if not isinstance(source, Database):
        thresholds_for(Database.from_transactions([]))  # refuse a bad threshold before a long read
        source = read(source, **read_options)
    patterns = miner(source, thresholds_for(source), **options.arguments_for(miner, source), **running)
    check_result_limit(len(patterns), max_results)
    return replace(patterns, measure=options.measure)


def _check_read_options(given: dict[str, Any], source: object) -> None:
    of_mine, of_read = (
        [
            name
            for name, parameter in inspect.signature(function).parameters.items()
            if parameter.kind is parameter.KEYWORD_ONLY
        ]
        for function in (mine, read)
    )
    for name in given:
        if name not in of_read:
            raise UnknownArgumentError(
                f"mine() has no argument {name!r}{did_you_mean(name, of_mine + of_read)}"
            )
    if given and isinstance(source, Database):
        raise InputError(f"{', '.join(given)}: an option of read, but a Database is already read")


def _find_miner(algorithm: str | Callable[..., Patterns]) -> Callable[..., Patterns]:
    if callable(algorithm):
        return algorithm
    if algorithm not in ALGORITHMS:
        raise InputError(f"unknown algorithm {algorithm!r}; choose from {', '.join(ALGORITHMS)}")
    return getattr(import_module(ALGORITHMS[algorithm]), algorithm)


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
