"""`mine`: check a user's request and hand it to a miner."""

from __future__ import annotations

import inspect
import os
import sys
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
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
    from distributed import Client

MAX_RESULTS = 20_000_000

# By module, so that a run imports only the miner that it uses.
ALGORITHMS = {"coium_fast": "coium.fast", "coium": "coium.paper", "coium_as_printed": "coium.paper"}

_LIMITS = "min_util (--min-util), min_util_abs (--min-util-abs) and top_k (--top-k)"


def mine(
    source: Database | str | os.PathLike[str] | pd.DataFrame | Iterable[Any],
    *,
    min_util: Number | None = None,
    min_util_abs: Number | None = None,
    top_k: int | None = None,
    min_cor: Number | None = None,
    min_length: int | None = None,
    max_length: int | None = None,
    min_support: int | None = None,
    require: Items = (),
    exclude: Items = (),
    closed: bool = False,
    distinct: bool | None = None,
    measure: str = "kulc",
    threads: int | None = None,
    client: Client | str | None = None,
    algorithm: str | Callable[..., Patterns] = "coium_fast",
    max_results: int | None = MAX_RESULTS,
    progress: bool | None = None,
    **read_options: Any,
) -> Patterns:
    """Find the itemsets whose utility and correlation both reach their thresholds, by falling utility.

    Without `min_util`, `min_util_abs` or `top_k`, find up to 20 distinct bundles of two or more items: the
    options that are left out are chosen from the data, and reported on standard error. With one of the three,
    an option that is left out sets no limit.

    Args:
        source: A `Database`, or anything that `read` takes, with its options in `read_options`.
        min_util: The utility threshold as a fraction of the total utility.
        min_util_abs: The same as an amount, in the units of the source.
        top_k: In place of either, the first k results that a threshold of 0 would give.
        min_cor: The correlation threshold, from 0 to 1.
        min_length: The fewest items in a result.
        max_length: The most items in a result.
        min_support: The fewest transactions that hold a result.
        require: Items that every result holds, by code or label.
        exclude: Items that no result holds. The total utility and all supports stay as they are.
        closed: Keep only itemsets that no further item accompanies in all their transactions.
        distinct: Going down the order, keep only itemsets that share no item with one kept before.
        measure: What `min_cor` applies to: "kulc", "cosine", "all-confidence" or "bond".
        threads: How many threads `coium_fast` uses; by default one per core. The answer is the same.
        client: A Dask `Client`, or a scheduler's address, on whose cluster to search.
        algorithm: "coium_fast", "coium", "coium_as_printed" (which can miss results), or a miner function.
        max_results: Raise `ResultLimitError` past this many results. None lifts the limit.
        progress: Show progress on standard error; by default, if that is a terminal.

    >>> db = Database.from_transactions([{"tea": 3, "cake": 4}, {"tea": 3}, {"tea": 6, "cake": 4}])
    >>> [(found.itemset, found.utility) for found in mine(db, min_util=0.5, min_cor=0.8)]
    [(('cake', 'tea'), 17), (('tea',), 12)]
    """
    limits = sum(value is not None for value in (min_util, min_util_abs, top_k))
    if limits > 1:
        raise InputError(f"give exactly one of {_LIMITS}, or none")
    _check_read_options(read_options, source)
    asked = {
        "top_k": top_k,
        "min_length": min_length,
        "max_length": max_length,
        "min_support": min_support,
        "require": require,
        "exclude": exclude,
        "closed": closed,
        "distinct": distinct,
        "measure": measure,
    }
    given: dict[str, Any] = {name: value for name, value in asked.items() if value is not None}
    options = Options(**given)
    given = {name: getattr(options, name) for name in given}  # an iterator of items can be read only once
    miner = _find_miner(algorithm)
    options.check_miner(miner)
    if not limits:
        from coium.bundles import best_bundles, default_options

        try:
            default_options(given).check_miner(miner)
        except InputError as error:
            raise InputError(f"without one of {_LIMITS} the best bundles are sought, but {error}") from None
    running = {
        "threads": _usable_cores() if threads is None else checked_count("threads", threads),
        "max_results": None if max_results is None else checked_count("max_results", max_results),
        "progress": bool(sys.stderr and sys.stderr.isatty()) if progress is None else progress,
    }
    utility = {
        "min_util": min_util,
        "min_util_abs": 0 if min_util is None and min_util_abs is None else min_util_abs,
    }
    correlation = 0 if min_cor is None else min_cor

    if not isinstance(source, Database):  # fail before a long read
        Thresholds.of(Database.from_transactions([]), **utility, min_cor=correlation)

    def search(options: Options, min_cor: Number, max_candidates: int | None = None) -> Patterns:
        how = running
        if max_candidates:  # with more threads, the count would vary from run to run
            how = running | {"max_candidates": max_candidates, "max_results": None, "threads": 1}
        return _run(miner, db, Thresholds.of(db, **utility, min_cor=min_cor), options, how)

    with _cluster(client, miner) as connection:
        running |= {"client": connection} if connection else {}
        db = source if isinstance(source, Database) else read(source, progress=progress, **read_options)
        patterns = search(options, correlation) if limits else best_bundles(db, search, given, min_cor)
    check_result_limit(len(patterns), max_results)
    return patterns


def _run(
    miner: Callable[..., Patterns],
    db: Database,
    thresholds: Thresholds,
    options: Options,
    running: dict[str, Any],
) -> Patterns:
    """A miner may lack the arguments about how to run, but not the options that change the answer."""
    accepted = inspect.signature(miner).parameters
    running = {name: value for name, value in running.items() if name in accepted}
    patterns = miner(db, thresholds, **options.arguments_for(miner, db), **running)
    return replace(patterns, measure=options.measure)


def _cluster(client: Client | str | None, miner: Callable[..., Patterns]) -> AbstractContextManager[Any]:
    if client is None:
        return nullcontext()
    if "client" not in inspect.signature(miner).parameters:
        raise InputError("this algorithm does not take client (--scheduler); coium_fast does")
    from coium.fast.cluster.connection import connected

    return connected(client)


def _check_read_options(given: dict[str, Any], source: object) -> None:
    if not given:
        return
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
    if isinstance(source, Database):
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
