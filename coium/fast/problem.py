"""One search as it is asked for, and the part of the database that it must read."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from coium.arrays import Int32s, Int64s
from coium.database import Database
from coium.fast.state import Criteria
from coium.thresholds import Thresholds
from coium.tidsets import Tidsets, no_tidsets, tidsets_of


class Transactions(NamedTuple):
    """The arrays of a `Database`. Restricting them keeps every item number and every tid."""

    offsets: Int64s
    items: Int32s
    utilities: Int64s

    def without(self, items: tuple[int, ...]) -> Transactions:
        return self._keeping(~np.isin(self.items, items)) if items else self

    def holding(self, items: tuple[int, ...]) -> Transactions:
        """Empty each transaction that lacks one of `items`."""
        if not items:
            return self
        held = np.diff(self._counted(np.isin(self.items, items)))
        return self._keeping(np.repeat(held == len(items), np.diff(self.offsets)))

    def _keeping(self, entries: NDArray[np.bool_]) -> Transactions:
        return Transactions(self._counted(entries), self.items[entries], self.utilities[entries])

    def _counted(self, entries: NDArray[np.bool_]) -> Int64s:
        """How many of these entries come before each transaction."""
        return np.concatenate([[0], np.cumsum(entries)])[self.offsets]


@dataclass(frozen=True)
class Problem:
    db: Database  # whole, for the supports that every measure divides by
    transactions: Transactions  # the entries that a result can be made of
    criteria: Criteria
    min_cor: Fraction
    measure: str
    required: tuple[int, ...]
    closure_of: Transactions | None  # if results must be closed: the entries that count as further items
    tidsets: Tidsets  # of `db`, if bond or closure needs them
    searched: int = 0  # the itemsets of this many of the commonest items are done already

    def reaching(self, min_util: int) -> Problem:
        return replace(self, criteria=self.criteria._replace(min_util=max(min_util, self.criteria.min_util)))

    @property
    def is_restricted(self) -> bool:
        return self.transactions.items is not self.db.items


def problem_of(
    db: Database,
    thresholds: Thresholds,
    *,
    min_length: int = 1,
    max_length: int | None = None,
    min_support: int = 1,
    required: tuple[int, ...] = (),
    excluded: tuple[int, ...] = (),
    closed: bool = False,
    measure: str = "kulc",
    **switches: bool,
) -> Problem:
    """`switches` are the fields of `Criteria` that have a default."""
    too_long = len(db.codes) + 1
    is_constrained = bool(required or closed or (measure != "kulc" and thresholds.min_cor > 0))
    if is_constrained or db.has_losses:  # subset sums know neither
        switches["subset_sums"] = False
    criteria = Criteria(
        min_util=thresholds.min_util,
        min_cor=float(thresholds.min_cor),
        min_length=int(min(min_length, too_long)),
        max_length=int(min(max_length or too_long, too_long)),
        min_support=int(min(min_support, len(db) + 1)),
        needs_confidence=measure in ("all-confidence", "bond"),
        is_constrained=is_constrained,
        losses=db.has_losses,
        **{name: bool(is_on) for name, is_on in switches.items()},
    )
    transactions = Transactions(db.offsets, db.items, db.utilities).holding(required).without(excluded)
    tidsets = tidsets_of(db) if closed or measure == "bond" else no_tidsets()
    closure_of = transactions if closed else None
    return Problem(db, transactions, criteria, thresholds.min_cor, measure, required, closure_of, tidsets)
