"""What a request with no threshold gets: the best distinct bundles, at thresholds chosen from the data."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from coium.database import Database
from coium.errors import ResultLimitError
from coium.options import Options, as_flags
from coium.output.advice import why_no_bundles
from coium.output.text import itemset_parts
from coium.patterns import Patterns
from coium.thresholds import Number

_BUNDLES = 20
_LEAST_SUPPORT = 3
_LONGEST = 6  # items; more are an order that was repeated, not a bundle to offer
_TRANSACTIONS_PER_SUPPORT = 1000  # in a large file, a few large orders share many items by chance
_CORRELATIONS = ("0.5", "0.3", "0.2", "0.1", "0.05")
_CHANCE_LIFT = 1.1

# Work is bounded by a count and not by the clock, so that a slow machine gives the same answer.
_MAX_CANDIDATES = 200_000  # in one search
_MAX_OVERRUNS = 3

# From options, minCor and the most candidates; past those it raises ResultLimitError.
Search = Callable[[Options, Number, int], Patterns]

log = logging.getLogger("coium")


class _Trial(NamedTuple):
    options: Options
    min_cor: Number
    patterns: Patterns


def default_options(given: Mapping[str, Any]) -> Options:
    """The options that the user gave, and for the others those that any data starts from."""
    asked = Options(**given)
    defaults = {
        "top_k": _BUNDLES,
        "min_length": min(2, asked.max_length or 2),
        "max_length": max(_LONGEST, asked.min_length, len(asked.require) + 1),
        "min_support": _LEAST_SUPPORT,
        "distinct": not asked.require,  # or the first bundle would be the only one
    }
    return Options(**{**defaults, **given})


def best_bundles(db: Database, search: Search, given: Mapping[str, Any], min_cor: Number | None) -> Patterns:
    """Choose the thresholds that the user left open, and report them as flags that give the same answer."""
    trials = list(_trials(db, search, given, min_cor))
    if not trials:
        raise ResultLimitError(
            "these options leave too much to search for a quick answer. Raise min_support (--min-support) or "
            "min_cor (--min-cor), or give top_k (--top-k) to search for as long as it takes"
        )
    # The strictest that finds most; if none finds any, the loosest shows how little there is.
    best = max(trials, key=lambda trial: len(trial.patterns))
    best = best if best.patterns else trials[-1]
    _report(best)
    return best.patterns


def _trials(
    db: Database, search: Search, given: Mapping[str, Any], min_cor: Number | None
) -> Iterator[_Trial]:
    """Search at falling thresholds until there are enough bundles, or the searches grow too long."""
    options, most, overruns = default_options(given), 0, 0
    for min_support, correlation, enough in _thresholds(db, given, min_cor):
        if most >= enough:
            continue
        options = replace(options, min_support=min_support)
        while True:
            try:
                trial = _Trial(options, correlation, search(options, correlation, _MAX_CANDIDATES))
                break
            except ResultLimitError:
                overruns, cheaper = overruns + 1, _cheaper(options, given)
                if most or cheaper is None or overruns > _MAX_OVERRUNS:
                    return
                options = cheaper
        most = max(most, len(trial.patterns))
        yield trial


def _thresholds(
    db: Database, given: Mapping[str, Any], min_cor: Number | None
) -> list[tuple[int, Number, int]]:
    """Each least support and minCor to try, with the number of bundles that makes the try needless."""
    correlations = _CORRELATIONS if min_cor is None else [min_cor]
    least = given.get("min_support", _LEAST_SUPPORT)
    usual = given.get("min_support", max(_first_digit(len(db) // _TRANSACTIONS_PER_SUPPORT), least))
    steps = [(usual, correlation, _BUNDLES) for correlation in correlations]
    if usual > least:
        steps += [(least, correlation, _BUNDLES // 2) for correlation in correlations]
    if min_cor is None:
        steps.append((least, "0", 1))
    return steps


def _first_digit(count: int) -> int:
    """For example 80 for 88."""
    return count - count % 10 ** (len(str(count)) - 1)


def _cheaper(options: Options, given: Mapping[str, Any]) -> Options | None:
    """Options that leave less to search, and keep the user's."""
    shortest = max(options.min_length, len(options.require) + 1)
    if "max_length" not in given and options.max_length and options.max_length > shortest:
        return replace(options, max_length=max(options.max_length * 2 // 3, shortest))
    if "min_support" not in given:
        return replace(options, min_support=10 * options.min_support)
    return None


def _report(trial: _Trial) -> None:
    # Warnings, because Python shows no lesser level unless asked, and the answer means little without them.
    options, min_cor, patterns = trial
    extent = {"top_k": options.top_k, "min_length": options.min_length, "max_length": options.max_length}
    flags = as_flags(extent | {"min_support": options.min_support, "min_cor": min_cor} | options.changed())
    log.warning(
        "No threshold was given, so these were chosen from the data. Add them to change any:\n  %s", flags
    )
    if not patterns:
        log.warning("No bundles found. %s", why_no_bundles(patterns.db, options, min_cor))
    elif by_chance := _by_chance(patterns):
        log.warning(
            "Chance explains %d of these bundles, such as %s: the items sell together about as often as "
            "unrelated ones would, or less.",
            len(by_chance),
            " ".join(itemset_parts(by_chance[0], 40)),
        )


def _by_chance(patterns: Patterns) -> list[tuple[str, ...]]:
    """The bundles whose support is hardly above that of independent items."""
    db, block = patterns.db, next(patterns.blocks())
    expected = len(db) * np.multiply.reduceat(db.supports[block.items] / len(db), block.offsets[:-1])
    chance = (block.supports < _CHANCE_LIFT * expected) & (block.lengths > 1)
    return [
        itemset for itemset, is_chance in zip(block.itemsets(db.labels), chance, strict=True) if is_chance
    ]
