"""Exact comparisons with minCor: of Kulc(X) = sup(X) · Σ 1/sup(i) / |X|, of cosine, and of a plain ratio."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from coium._numba.jit import outlined_step, step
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
    digits = np.zeros((5, (width + 2) * (longest + 2)), np.int64)
    for row, number in enumerate(min_cor.as_integer_ratio()):
        digits[row, :width] = [number >> _DIGIT_BITS * place & _DIGIT_MASK for place in range(width)]
    return KulcTest(float(min_cor), width, supports, digits)


@step
def is_correlated(test: KulcTest, itemset: Int32s, length: int, support: int, inverse_sum: float) -> bool:
    """Whether `itemset[:length]` reaches minCor. `inverse_sum` is Σ 1/sup(i) over its items."""
    if is_close(test, length, support, inverse_sum):
        return _is_correlated_exactly(test, itemset, length, support)
    return support * inverse_sum >= test.min_cor * length


@step
def is_close(test: KulcTest, length: int, support: int, inverse_sum: float) -> bool:
    """Whether floating point cannot tell."""
    needed = test.min_cor * length
    return abs(support * inverse_sum - needed) < needed * TOLERANCE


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


@outlined_step
def reaches_share(test: KulcTest, part: int, whole: int) -> bool:
    """Whether part / whole reaches minCor = p/q."""
    digits, width, p, q = test.digits, test.threshold_digits, 0, 1
    carry = 0
    for place in range(width):
        carry = carry + digits[q, place] * part - digits[p, place] * whole >> _DIGIT_BITS
    return carry >= 0


@outlined_step
def reaches_cosine(test: KulcTest, itemset: Int32s, length: int, support: int) -> bool:
    """Whether Π sup(X)/sup(i) ≥ minCor ** |X|. The items must be in order of ascending support."""
    if reaches_share(test, support, test.supports[itemset[length - 1]]):
        return True
    excess = 0.0
    for position in range(length):
        excess += math.log(support / test.supports[itemset[position]] / test.min_cor)
    if abs(excess) > TOLERANCE * length:
        return excess > 0
    # With minCor = p/q, compare (q · sup(X)) ** |X| with Π p · sup(i).
    digits, width = test.digits, (test.threshold_digits + 2) * (length + 1)
    p, q, reached, needed = 0, 1, 2, 3
    for place in range(width):
        digits[reached, place] = digits[needed, place] = place == 0
    for position in range(length):
        _multiply(digits, width, reached, q, test.threshold_digits, support)
        _multiply(digits, width, needed, p, test.threshold_digits, test.supports[itemset[position]])
    return _combine(digits, width, reached, 1, needed, -1) >= 0


@outlined_step
def _multiply(digits: Int64s, width: int, row: int, other: int, other_width: int, factor: int) -> None:
    """Set row to row · other · factor. Row 4 is used up."""
    product = 4
    for place in range(width):
        digits[product, place] = 0
    for shift in range(other_width):
        carry = 0
        for place in range(shift, width):
            carry += digits[product, place] + digits[row, place - shift] * digits[other, shift]
            digits[product, place] = carry & _DIGIT_MASK
            carry >>= _DIGIT_BITS
    _combine(digits, width, row, 0, product, factor)


@step
def _combine(digits: Int64s, width: int, row: int, factor: int, other: int, other_factor: int) -> int:
    """Set row to row · factor + other · other_factor. The carry returned is negative if that is."""
    carry = 0
    for place in range(width):
        carry += digits[row, place] * factor + digits[other, place] * other_factor
        digits[row, place] = carry & _DIGIT_MASK
        carry >>= _DIGIT_BITS
    return carry
