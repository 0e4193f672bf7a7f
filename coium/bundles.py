"""What a request with no threshold gets: the best distinct bundles, at thresholds chosen from the data."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from coium.arrays import Int64s
from coium.block import Block
from coium.database import Database
from coium.errors import ResultLimitError
from coium.options import Options, as_flags
from coium.output.advice import why_no_bundles
from coium.output.text import itemset_parts, printable
from coium.patterns import Patterns
from coium.summary import earnings_within
from coium.thresholds import Number

_BUNDLES = 20
_LEAST_SUPPORT = 3
_LONGEST = 6  # items; more are an order that was repeated, not a bundle to offer
_TRANSACTIONS_PER_SUPPORT = 1000  # in a large file, a few large orders share many items by chance
_CORRELATIONS = ("0.5", "0.3", "0.2", "0.1", "0.05")
_CHANCE_LIFT = 1.1
_DOMINANT_SHARE = 0.9

# Work is bounded by a count and not by the clock, so that a slow machine gives the same answer.
# A candidate costs more in a larger database, so a search may try this many divided by the entries.
_WORK = 100_000_000_000
_MAX_CANDIDATES, _CANDIDATES_PER_ITEM = 500_000, 20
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
    # Of equals, the strictest; but if none finds anything, the loosest shows how little there is.
    best = max(trials, key=_merit)
    best = best if best.patterns else trials[-1]
    _report(best)
    return best.patterns


def _trials(
    db: Database, search: Search, given: Mapping[str, Any], min_cor: Number | None
) -> Iterator[_Trial]:
    """Search at falling thresholds until there are enough bundles, or the searches grow too long."""
    max_candidates = min(_WORK // (len(db.items) + 1), _MAX_CANDIDATES) + _CANDIDATES_PER_ITEM * len(db.codes)
    options, most, overruns = default_options(given), 0, 0
    for min_support, correlation, enough in _thresholds(db, given, min_cor):
        attempt: Options | None = replace(options, min_support=min_support)
        while attempt and most < enough and overruns <= _MAX_OVERRUNS:
            try:
                patterns = search(attempt, correlation, max_candidates)
            except ResultLimitError:
                if most:
                    return
                attempt, overruns = _cheaper(attempt, given), overruns + 1
            else:
                options, most = attempt, max(most, len(patterns))
                yield _Trial(attempt, correlation, patterns)
                break
    if overruns and not most:  # bundles may well exist
        raise ResultLimitError(
            "these options leave too much to search for a quick answer. Raise min_support (--min-support) or "
            "min_cor (--min-cor), or give top_k (--top-k) to search for as long as it takes"
        )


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


def _merit(trial: _Trial) -> tuple[int, int]:
    """A lower threshold is worth it if it adds more real bundles than chance ones. Else number counts."""
    count = len(trial.patterns)
    lead = count - 2 * sum(len(_by_chance(trial.patterns.db, block)) for block in trial.patterns.blocks())
    return (lead, 0) if lead > 0 else (0, count)


def _by_chance(db: Database, block: Block) -> Int64s:
    """The rows whose items meet hardly more often than unrelated ones. Popular items do so at a high Kulc."""
    expected = len(db) * np.multiply.reduceat(db.supports[block.items] / len(db), block.offsets[:-1])
    return np.flatnonzero((block.supports < _CHANCE_LIFT * expected) & (block.lengths > 1))


def _first_digit(count: int) -> int:
    """For example 80 for 88."""
    return count - count % 10 ** (len(str(count)) - 1)


def _cheaper(options: Options, given: Mapping[str, Any]) -> Options | None:
    """Options that leave less to search, and keep the user's."""
    shortest = max(options.min_length, len(options.require) + 1)
    if "max_length" not in given and options.max_length and options.max_length > shortest:
        return replace(options, max_length=max(options.max_length // 2, shortest))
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
        return
    db, block = patterns.db, next(patterns.blocks())
    for remark in filter(None, (_on_chance(db, block), _on_charges(db, block, options))):
        log.warning(remark)


def _on_chance(db: Database, block: Block) -> str:
    rows = _by_chance(db, block)
    if not len(rows):
        return ""
    numbers = [str(row + 1) for row in rows]
    numbers[0] += f" ({' '.join(itemset_parts(block.itemsets(db.labels)[rows[0]], 40))})"
    if len(rows) == 1:
        which = f"bundle {numbers[0]}"
    else:
        which = (
            "all of these bundles" if len(rows) == len(block.supports) else f"bundles {', '.join(numbers)}"
        )
    return (
        f"Chance explains {which}: the items sell together about as often as unrelated ones would, or less."
    )


def _on_charges(db: Database, block: Block, options: Options) -> str:
    """A charge such as postage heads the list by its own worth, whatever stands beside it."""
    items = block.items[: block.offsets[1]]
    earned = earnings_within(db, items)
    item, share = items[earned.argmax()], earned.max() / max(np.abs(earned).sum(), 1)
    if len(items) == 1 or share < _DOMINANT_SHARE or item in options.item_numbers(db)[0]:
        return ""
    return (
        f"{itemset_parts([db.labels[item]])[0]} earns {share:.0%} of the first bundle. "
        f"If it is a charge and not a product, add {printable(as_flags({'exclude': db.codes[item]}))}"
    )
