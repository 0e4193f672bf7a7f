"""Kulc as it is reported. Miners test it exactly, and do not use these values.

A *scaled* value is a whole number of units of 10**-PLACES, so that every output shows the same digits.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from coium._numba.jit import step
from coium.arrays import Floats
from coium.database import Database

# Short of a float's precision, so that a Kulc of exactly 0.2 is not reported as 0.19999999999999998.
PLACES = 14
SCALE = 10.0**PLACES


def inverse_supports(db: Database) -> Floats:
    """1 / sup(i) for each item."""
    return 1 / np.maximum(db.supports, 1)


@step
def scaled_kulc(support: Any, inverse_sum: Any, length: Any) -> Any:
    """Of numbers or of arrays. `inverse_sum` adds up `inverse_supports` in ascending order of item."""
    return scaled(support * inverse_sum / length)


@step
def scaled(value: Any) -> Any:
    return np.int64(value * SCALE + 0.5)
