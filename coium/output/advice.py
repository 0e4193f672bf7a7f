"""What to change when an answer is empty, or holds little to act on."""

from __future__ import annotations

import numpy as np

from coium.database import Database
from coium.options import Options, flag
from coium.output.text import counted
from coium.summary import item_utilities
from coium.thresholds import Number, exact

_FILTERS = ("min_support", "require", "exclude", "closed")


def how_to_get_results(db: Database, options: Options, min_cor: Number) -> str:
    """Name the flags to change, and a value that is certain to work where one is known."""
    if cause := _impossible(db, options):
        return cause
    limits = _limits(options, min_cor)
    if options.top_k is not None:
        if not limits:
            return "Every itemset loses money."
        return f"No itemset meets all the options: loosen {_either(limits)}."
    best = item_utilities(db)[db.supports > 0].max()  # a single item has a correlation of 1
    if set(limits) <= {"--min-cor"} and best >= 0:
        return (
            f"Lower the utility threshold: --min-util-abs {db.amount(best):f} admits the best single item. "
            "Or use --top-k 20 in its place."
        )
    also = f" Or loosen {_either(limits)}." if limits else ""
    return f"Lower the utility threshold, or use --top-k 20 in its place.{also}"


def why_no_bundles(db: Database, options: Options, min_cor: Number) -> str:
    """The same for a request with no threshold, once the loosest that may be chosen has found nothing."""
    if cause := _impossible(db, options):
        return cause
    if _limits(options, min_cor) == ["--min-length", "--min-support"] and not db.has_losses:
        return (
            f"No {options.min_length} items were bought together {options.min_support:,} times or more. "
            "A lower --min-support shows rarer sets, which may be chance."
        )
    return how_to_get_results(db, options, min_cor)


def on_one_offs(supports: np.ndarray) -> str:
    """A warning if most of the results with these supports occur in a single transaction, else nothing."""
    once = np.count_nonzero(supports == 1)
    if 2 * once <= len(supports):
        return ""
    return (
        f"{once:,} of {counted(len(supports), 'itemset')} occurred only once. min_support (--min-support 3) "
        "keeps those that recur, and closed (--closed) drops the parts of a set that add nothing to it."
    )


def _impossible(db: Database, options: Options) -> str:
    """A cause that no threshold on utility or correlation would cure, if there is one."""
    longest = int(np.diff(db.offsets).max(initial=0))
    if not longest:
        return "The input holds no items."
    if longest < options.min_length:
        cause = f"The longest transaction has {counted(longest, 'item')}"
        if longest == 1:
            return f"{cause}: set --min-length 1, or check that --transaction names the column of the order."
        return f"{cause}: lower --min-length."
    required = options.item_numbers(db)[0]
    if len(required) > (options.max_length or len(required)):
        return f"{counted(len(required), 'item')} are required: raise --max-length."
    for item in required:
        if db.supports[item] < options.min_support:
            held = counted(db.supports[item], "transaction")
            return f"{db.labels[item]!r} is in only {held}: lower --min-support, or drop it from --require."
    return ""


def _limits(options: Options, min_cor: Number) -> list[str]:
    """The flags in force that can leave an answer empty."""
    names = [name for name in ("min_length", *_FILTERS) if name in options.changed()]
    return [flag(name) for name in (["min_cor"] if exact(min_cor, "min_cor") else []) + names]


def _either(flags: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(flags[:-1]), flags[-1]]))
