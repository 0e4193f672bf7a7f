"""The exact test Kulc(X) ≥ minCor, where Kulc(X) = sup(X) · Σ 1/sup(i) / |X|."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from coium._numba.jit import step
from coium.arrays import Int32s, Int64s

# Far above the rounding error of a sum of a million terms. Anything closer is settled with integers.
TOLERANCE = 1e-9

# Long integers are rows of 30-bit digits, so that two products with 31-bit factors sum within 64 bits.
_DIGIT_BITS = 30
_DIGIT_MASK = (1 << _DIGIT_BITS) - 1


class KulcTest(NamedTuple):
    """minCor and the space to compare with it. Each thread needs its own."""

    min_cor: float
    threshold_digits: int
    supports: Int64s  # by item, in the miner's numbering
    digits: Int64s  # rows 0 and 1: numerator and denominator of minCor; rows 2 to 4: scratch


def kulc_test(min_cor: Fraction, supports: Int64s, longest: int) -> KulcTest:
    """The test for itemsets of up to `longest` items."""
    width = min_cor.denominator.bit_length() // _DIGIT_BITS + 1
    digits = np.zeros((5, width + 2 * longest + 4), np.int64)
    for row, number in enumerate(min_cor.as_integer_ratio()):
        digits[row, :width] = [number >> _DIGIT_BITS * place & _DIGIT_MASK for place in range(width)]
    return KulcTest(float(min_cor), width, supports, digits)


@step
def is_correlated(test: KulcTest, itemset: Int32s, length: int, support: int, inverse_sum: float) -> bool:
    """Whether `itemset[:length]` reaches minCor. `inverse_sum` is Σ 1/sup(i) over its items."""
    reached, needed = support * inverse_sum, test.min_cor * length
    if reached >= needed * (1 + TOLERANCE):
        return True
    if reached < needed * (1 - TOLERANCE):
        return False
    return _is_correlated_exactly(test, itemset, length, support)


@step
def _is_correlated_exactly(test: KulcTest, itemset: Int32s, length: int, support: int) -> bool:
    """With minCor = p/q and Σ 1/sup(i) = n/d, compare sup(X)·q·n with |X|·p·d."""
    digits = test.digits
    pd, qd, qn = 2, 3, 4
    width = test.threshold_digits + 2 * length + 4
    for place in range(width):
        digits[pd, place], digits[qd, place], digits[qn, place] = digits[0, place], digits[1, place], 0
    repeats = 0
    for position in range(length):
        item_support = test.supports[itemset[position]]
        repeats += 1
        if position + 1 == length or test.supports[itemset[position + 1]] != item_support:
            _combine(digits, width, qn, item_support, qd, repeats)
            _combine(digits, width, qd, item_support, qd, 0)
            _combine(digits, width, pd, item_support, pd, 0)
            repeats = 0
    return _combine(digits, width, qn, support, pd, -length) >= 0


@step
def _combine(digits: Int64s, width: int, row: int, factor: int, other: int, other_factor: int) -> int:
    """Set row to row · factor + other · other_factor. The carry returned is negative if that is."""
    carry = 0
    for place in range(width):
        carry += digits[row, place] * factor + digits[other, place] * other_factor
        digits[row, place] = carry & _DIGIT_MASK
        carry >>= _DIGIT_BITS
    return carry
