"""Seeded utilities for datasets that have none."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from coium.database import Database
from experiments.datasets.draws import Draws


def with_seeded_utilities(db: Database, seed: int) -> Database:
    """As SPMF does it: a quantity from 1 to 10 per entry, times a profit of ⌊4·|N(0,1)|⌋ + 1 per item."""
    profits = (4 * np.abs(Draws(seed, "profits").normal(len(db.codes)))).astype(np.int64) + 1
    quantities = Draws(seed, "quantities").below(10, len(db.items)) + 1
    return replace(db, utilities=quantities * profits[db.items], decimals=0)
