"""The correlation of results, as it is reported.

With r(i) = sup(X) / sup(i), Kulc is the mean of r, cosine its geometric mean and all-confidence its minimum.
Bond is sup(X) over the number of transactions that hold any item of X.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from coium.arrays import Floats, Int64s
from coium.block import Block
from coium.database import Database
from coium.kulc import SCALE, inverse_supports, scaled


def reporter(db: Database, measure: str) -> Callable[[Block], dict[str, Floats]]:
    """A function that gives a block's correlations by name: Kulc, then `measure` if that is another."""
    scalers = {name: scaler(db, name) for name in reported(measure)}
    return lambda block: {name: of(block) / SCALE for name, of in scalers.items()}


def reported(measure: str) -> tuple[str, ...]:
    """The names of those columns."""
    return ("kulc",) if measure == "kulc" else ("kulc", measure)


def scaler(db: Database, measure: str) -> Callable[[Block], Int64s]:
    """A function that gives the scaled measure of each result of a block. Threads may share it."""
    if measure == "bond":
        from coium.tidset_counts import union_sizes  # kernels that other measures need not load

        return lambda block: scaled(block.supports / union_sizes(db, block))
    if measure == "kulc":
        return partial(Block.scaled_kulc, inverses=inverse_supports(db))
    return partial({"cosine": _cosine, "all-confidence": _all_confidence}[measure], db.supports)


def _cosine(supports: Int64s, block: Block) -> Int64s:
    shares = np.repeat(block.supports, block.lengths) / supports[block.items]
    return scaled(np.exp(np.add.reduceat(np.log(shares), block.offsets[:-1]) / block.lengths))


def _all_confidence(supports: Int64s, block: Block) -> Int64s:
    return scaled(block.supports / np.maximum.reduceat(supports[block.items], block.offsets[:-1]))
