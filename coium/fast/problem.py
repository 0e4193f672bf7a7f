"""One search as it is asked for, and the part of the database that it must read."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from coium.arrays import Int32s, Int64s
from coium.database import Database
from coium.fast.state import Criteria
from coium.tidsets import Tidsets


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

    @property
    def is_restricted(self) -> bool:
        return self.transactions.items is not self.db.items
