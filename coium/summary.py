"""Summary statistics of a database. They need no search, and show where thresholds take effect."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from coium.arrays import Floats, Int32s, Int64s
from coium.database import Database

_ROWS_AT_ONCE = 1 << 13
_GREEDY_STEPS = 30
_LONG_TRANSACTION = 25  # items; it has over 30 million subsets


class Pairs(NamedTuple):
    """Pairs of items that occur together. Utilities are in stored units, and rounded past 53 bits."""

    utilities: Floats
    supports: Floats
    kulc: Floats


class Itemset(NamedTuple):
    """The size of an itemset and its utility in stored units."""

    length: int
    utility: int


def sums(keys: np.ndarray, values: Int64s, size: int) -> Int64s:
    """The sum of the values under each key; `np.bincount` would round it to a float."""
    totals = np.zeros(size, np.int64)
    np.add.at(totals, keys, values)
    return totals


def item_utilities(db: Database) -> Int64s:
    """The utility of each item on its own."""
    return sums(db.items, db.utilities, len(db.codes))


def transaction_utilities(db: Database) -> Int64s:
    """The utility of each transaction."""
    return sums(_row_of_entry(db), db.utilities, len(db))


def earnings_within(db: Database, items: Int32s) -> Int64s:
    """What each item of an itemset earns in the transactions that hold the whole of it."""
    entries = np.flatnonzero(np.isin(db.items, items))
    rows = np.searchsorted(db.offsets, entries, "right") - 1
    whole = entries[np.bincount(rows)[rows] == len(items)]
    return sums(db.items[whole], db.utilities[whole], len(db.codes))[items]


def pairs_among(db: Database, items: Int64s) -> Pairs:
    """Every pair of a few items that occurs."""
    column_of = np.full(len(db.codes), -1)
    column_of[items] = np.arange(len(items))
    supports, utilities = np.zeros((2, len(items), len(items)))
    for start in range(0, len(db), _ROWS_AT_ONCE):
        offsets = db.offsets[start : start + _ROWS_AT_ONCE + 1]
        entries = slice(offsets[0], offsets[-1])
        columns = column_of[db.items[entries]]
        kept = columns >= 0
        slots = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))[kept], columns[kept]
        present, worth = np.zeros((2, len(offsets) - 1, len(items)))
        present[slots], worth[slots] = 1, db.utilities[entries][kept]
        supports += present.T @ present
        utilities += worth.T @ present
    a, b = np.nonzero(np.triu(supports, 1))
    kulc = supports[a, b] * (supports[a, a] + supports[b, b]) / (2 * supports[a, a] * supports[b, b])
    return Pairs(utilities[a, b] + utilities[b, a], supports[a, b], kulc)


def greedy_itemset(db: Database) -> Itemset:
    """Add the item that gives the highest utility, while that rises. The best itemset is worth no less."""
    rows, items, utilities = _row_of_entry(db), db.items, db.utilities
    prefix = np.zeros(len(db), np.int64)
    found = Itemset(0, -1)
    while len(items) and found.length < _GREEDY_STEPS:
        extended = sums(items, prefix[rows] + utilities, len(db.codes))
        present = np.flatnonzero(np.bincount(items))  # with losses, the 0 of an absent item could win
        best = present[extended[present].argmax()]
        if extended[best] <= found.utility:
            break
        found = Itemset(found.length + 1, int(extended[best]))
        is_best, holds_best = items == best, np.zeros(len(db), bool)
        holds_best[rows[is_best]] = True
        prefix[rows[is_best]] += utilities[is_best]
        kept = holds_best[rows] & ~is_best
        rows, items, utilities = rows[kept], items[kept], utilities[kept]
    return found


def richest_long_transaction(db: Database) -> Itemset | None:
    """Among the transactions with millions of subsets, the one of highest utility."""
    lengths, utilities = np.diff(db.offsets), transaction_utilities(db)
    long = np.flatnonzero(lengths >= _LONG_TRANSACTION)
    if not len(long):
        return None
    richest = long[utilities[long].argmax()]
    return Itemset(int(lengths[richest]), int(utilities[richest]))


def _row_of_entry(db: Database) -> np.ndarray:
    return np.repeat(np.arange(len(db)), np.diff(db.offsets))
