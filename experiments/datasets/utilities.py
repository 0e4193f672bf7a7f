"""Seeded utilities for baskets that have none, or whose own are not to be used."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import StrictInt

from coium.arrays import Int64s
from coium.database import MAX_TOTAL_UTILITY, Database
from coium.errors import InputError
from coium.readers import read_profits
from experiments.datasets.draws import Draws
from experiments.validation import Count, Text, must_be


def with_seeded_utilities(db: Database, seed: int) -> Database:
    """As SPMF does it: a quantity from 1 to 10 per entry, times a profit of ⌊4·|N(0,1)|⌋ + 1 per item."""
    profits = (4 * np.abs(Draws(seed, "profits").normal(len(db.codes)))).astype(np.int64) + 1
    return replace(db, utilities=_quantities(db, 10, seed) * profits[db.items], decimals=0)


@dataclass(frozen=True)
class Redraw:
    """Keep the baskets, draw a quantity for each entry, and take the unit profits from a table."""

    profits: Text
    max_quantity: Count = 5
    item_shift: Annotated[StrictInt, must_be("a whole number")] = 0  # from the file's numbers to the table's

    def apply(self, db: Database, profit_table: Path, seed: int) -> Database:
        if self.item_shift:
            if not all(code.isdecimal() and int(code) + self.item_shift >= 0 for code in db.codes):
                raise InputError(
                    "item_shift needs items that are whole numbers, and that it keeps at 0 or more"
                )
            codes = tuple(str(int(code) + self.item_shift) for code in db.codes)
            db = replace(db, codes=codes, labels=codes)
        table = read_profits(profit_table)
        if lacking := [code for code in db.codes if code not in table]:
            raise InputError(f"item {lacking[0]} has no profit in {profit_table}")
        profits = [table[code].normalize() for code in db.codes]
        decimals = max(0, *(-int(profit.as_tuple().exponent) for profit in profits))
        stored = [int(profit.scaleb(decimals)) for profit in profits]
        if max(map(abs, stored)) * self.max_quantity > MAX_TOTAL_UTILITY:
            raise InputError("max_quantity times the largest profit needs more than 62 bits")
        utilities = _quantities(db, self.max_quantity, seed) * np.array(stored, np.int64)[db.items]
        return replace(db, utilities=utilities, decimals=decimals)


def _quantities(db: Database, most: int, seed: int) -> Int64s:
    return Draws(seed, "quantities").below(most, len(db.items)) + 1
