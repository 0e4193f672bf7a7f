"""The correlation of results, as it is reported. Miners test it exactly, and do not use these values.

With r(i) = sup(X) / sup(i), Kulc is the mean of r, cosine its geometric mean and all-confidence its minimum.
Bond is sup(X) over the number of transactions that hold any item of X.
A *scaled* value is a whole number of units of 10**-PLACES, so that every output shows the same digits.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from coium._numba.jit import step
from coium.arrays import Floats, Int64s
from coium.block import Block
from coium.database import Database

# Short of a float's precision, so that a Kulc of exactly 0.2 is not reported as 0.19999999999999998.
PLACES = 14

_SCALE = 10.0**PLACES


def reporter(db: Database, measure: str) -> Callable[[Block], dict[str, Floats]]:
    """A function that gives a block's correlations by name: Kulc, then `measure` if that is another."""
    scalers = {name: scaler(db, name) for name in reported(measure)}
    return lambda block: {name: scaled(block) / _SCALE for name, scaled in scalers.items()}


def reported(measure: str) -> tuple[str, ...]:
    """The names of those columns."""
    return ("kulc",) if measure == "kulc" else ("kulc", measure)


def scaler(db: Database, measure: str) -> Callable[[Block], Int64s]:
    """A function that gives the scaled measure of each result of a block. Threads may share it."""
    if measure == "bond":
        from coium.tidset_counts import union_sizes  # kernels that other measures need not load

        return lambda block: _scaled(block.supports / union_sizes(db, block))
    if measure == "kulc":
        return partial(_kulc, inverse_supports(db))
    return partial({"cosine": _cosine, "all-confidence": _all_confidence}[measure], db.supports)


def inverse_supports(db: Database) -> Floats:
    """1 / sup(i) for each item."""
    return 1 / np.maximum(db.supports, 1)


@step
def scaled_kulc(support: Any, inverse_sum: Any, length: Any) -> Any:
    """Of numbers or of arrays. `inverse_sum` adds up `inverse_supports` in ascending order of item."""
    return _scaled(support * inverse_sum / length)


@step
def _scaled(value: Any) -> Any:
    return np.int64(value * _SCALE + 0.5)


def _kulc(inverses: Floats, block: Block) -> Int64s:
    # bincount adds in order, as a kernel does; reduceat would add in pairs, and could round otherwise.
    lengths = block.lengths
    sums = np.bincount(np.repeat(np.arange(len(lengths)), lengths), inverses[block.items])
    return scaled_kulc(block.supports, sums, lengths)


def _cosine(supports: Int64s, block: Block) -> Int64s:
    shares = np.repeat(block.supports, block.lengths) / supports[block.items]
    return _scaled(np.exp(np.add.reduceat(np.log(shares), block.offsets[:-1]) / block.lengths))


def _all_confidence(supports: Int64s, block: Block) -> Int64s:
    return _scaled(block.supports / np.maximum.reduceat(supports[block.items], block.offsets[:-1]))
