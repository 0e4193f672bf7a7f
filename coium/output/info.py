"""What `coium info` says about a database."""

from __future__ import annotations

import shutil
import textwrap
from collections.abc import Sequence
from decimal import ROUND_DOWN, Context, Decimal

import numpy as np

from coium import summary
from coium.arrays import Floats, Int64s
from coium.database import Database
from coium.output.text import amounts, columns, counted, named_rows

_BEST_ITEMS = 5
_PAIRED_ITEMS = 200
_CORRELATIONS = (0, 0.1, 0.3, 0.5, 0.7, 0.9)
_SUPPORTS = (1, 3, 10, 100, 1000)
_RANKS = (1, 10, 100, 1000)
_INDENT = "  "


def describe(db: Database) -> str:
    """The size of a database, its best items, and what each threshold would let through."""
    sections = [_sizes(db)]
    if db.total_gains:
        utilities = summary.item_utilities(db)
        order = np.argsort(-utilities, kind="stable")
        order = order[db.supports[order] > 0]
        pairs = summary.pairs_among(db, order[:_PAIRED_ITEMS])
        pairs = summary.Pairs(*(column[pairs.utilities >= 0] for column in pairs))  # a loss is never a result
        among = (
            f"Pairs among the {_PAIRED_ITEMS} best items" if len(order) > _PAIRED_ITEMS else "Pairs of items"
        )
        sections += [
            _best_items(db, order[:_BEST_ITEMS], utilities),
            _utility_thresholds(db, utilities[order][utilities[order] >= 0]),
            _pairs_reaching(
                db,
                pairs,
                pairs.supports,
                "--min-support",
                _SUPPORTS,
                f"{among} that reach a support threshold:",
            ),
            _pairs_reaching(
                db, pairs, pairs.kulc, "--min-cor", _CORRELATIONS, f"{among} that reach a Kulc threshold:"
            ),
            _where_to_start(db),
        ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _sizes(db: Database) -> list[str]:
    facts = {
        "Transactions": f"{len(db):,}",
        "Items": f"{len(db.codes):,}",
        "Total utility": _amount(db, db.total),
    }
    if db.has_losses:
        facts["Gains"], facts["Losses"] = _amount(db, db.total_gains), _amount(db, db.total_gains - db.total)
        losing = np.count_nonzero(summary.item_utilities(db) < 0)
        facts["Items that lose"] = f"{losing:,}, over all their transactions"
    if len(db.items):
        lengths, worth = np.diff(db.offsets), summary.transaction_utilities(db)
        median = np.sort(worth)[(len(db) - 1) // 2]
        facts["Transaction length"] = f"mean {lengths.mean():,.1f}, longest {lengths.max():,}"
        facts["Transaction utility"] = f"median {_amount(db, median)}, highest {_amount(db, worth.max())}"
        density = _rounded_down(100 * len(db.items), len(db) * len(db.codes))
        facts["Density"] = f"{density}% (mean length / items)"
    return [f"{name:<21}{value}" for name, value in facts.items()]


def _best_items(db: Database, items: Int64s, utilities: Int64s) -> list[str]:
    worth = amounts([db.amount(stored) for stored in utilities[items]])
    rows = [("utility", "support"), *zip(worth, (f"{count:,}" for count in db.supports[items]), strict=True)]
    names = [["item"], *([db.labels[item]] for item in items)]
    return _section("Items of highest utility:", named_rows(rows, names, _width() - len(_INDENT)))


def _utility_thresholds(db: Database, falling: Int64s) -> list[str]:
    """Thresholds are rounded down and have no thousands separators, so that they can be pasted."""
    if not len(falling):
        return []
    rows = [("--min-util-abs", "--min-util", "items")]
    for rank in sorted({min(rank, len(falling)) for rank in _RANKS}):
        threshold = _rounded_down(int(falling[rank - 1]), 10**db.decimals)
        stored = Decimal(threshold).scaleb(db.decimals)
        reaching = np.count_nonzero(falling >= int(stored))
        rows.append((threshold, _share(db, int(stored)) or "-", f"{reaching:,}"))
    title = "Single items that reach a utility threshold (they are results at any --min-cor):"
    return _section(title, columns(list(dict.fromkeys(rows))))


def _pairs_reaching(
    db: Database, pairs: summary.Pairs, values: Floats, flag: str, thresholds: Sequence[float], title: str
) -> list[str]:
    if not len(values):
        return []
    rows = [(flag, "pairs", "best utility")]
    reaching = [pairs.utilities[values >= threshold] for threshold in thresholds]
    best = amounts([db.amount(utilities.max(initial=0)) for utilities in reaching])
    for threshold, utilities, amount in zip(thresholds, reaching, best, strict=True):
        rows.append((str(threshold), f"{len(utilities):,}", amount if len(utilities) else "-"))
    return _section(title, columns(rows))


def _where_to_start(db: Database) -> list[str]:
    hints = [
        "`coium mine` with no threshold gives the best distinct bundles, and the flags that it chose.",
        "With thresholds of your own, --min-support 3 drops what was bought only once or twice, and --closed "
        "drops the parts of a set that add nothing to it.",
    ]
    greedy = summary.greedy_itemset(db)
    if greedy.length > 1:
        share = _share(db, greedy.utility)
        start = (
            f"--min-util {share}"
            if share
            else f"--min-util-abs {_rounded_down(greedy.utility, 10**db.decimals)}"
        )
        hints.append(
            f"Bundles can outweigh single items: one of {greedy.length} items is worth "
            f"{_amount(db, greedy.utility)}. To list every itemset, start near {start} "
            "and lower it in small steps."
        )
    if long := summary.richest_long_transaction(db):
        hints.append(
            f"A transaction of {counted(long.length, 'item')} is worth {_amount(db, long.utility)}. "
            "Its subsets alone can give millions of results at a lower threshold, unless "
            "--min-support, --closed or --max-length rules them out."
        )
    width = min(_width(), 100) - len(_INDENT)
    wrapper = textwrap.TextWrapper(width, "* ", "  ", break_on_hyphens=False, break_long_words=False)
    return _section("Where to start:", [line for hint in hints for line in wrapper.wrap(hint)])


def _section(title: str, lines: list[str]) -> list[str]:
    return [title, *(_INDENT + line for line in lines)]


def _amount(db: Database, stored: int) -> str:
    return amounts([db.amount(stored)])[0]


def _share(db: Database, stored: int) -> str:
    """The --min-util that admits this utility. With losses there may be none."""
    return _rounded_down(stored, db.total) if db.total >= max(stored, 1) else ""


def _rounded_down(numerator: int, denominator: int) -> str:
    """A quotient to three significant digits."""
    return f"{Context(3, ROUND_DOWN).divide(numerator, denominator).normalize():f}"


def _width() -> int:
    return max(shutil.get_terminal_size().columns, 40)
