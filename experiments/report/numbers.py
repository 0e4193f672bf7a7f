"""How numbers are written, for people and for CSV."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from experiments.paper.estimates import Estimate

MIXED = "†"
MIXED_NOTE = f"{MIXED} mixes runs from different machines, or different versions of Python, NumPy or Numba."


@dataclass(frozen=True)
class Number:
    text: str
    plain: str  # without separators or unit
    extras: dict[str, str] = field(default_factory=dict)  # for columns of their own in a CSV file


def significant(value: float, digits: int = 3) -> str:
    """Never an exponent, and never fewer digits than the whole part has."""
    if not value or math.isinf(value):
        return "∞" if value else "0"
    places = digits - 1 - Decimal(f"{value:.{digits - 1}e}").adjusted()
    return f"{value:,.{max(places, 0)}f}"


def in_full(value: float) -> str:
    """A count or a threshold, with every digit."""
    return f"{Decimal(repr(float(value))).normalize():,f}" if math.isfinite(value) else "n/a"


def count(value: float) -> Number:
    return Number(in_full(value), in_full(value).replace(",", ""))


def percent(share: float, sign: str = "") -> Number:
    text = f"{100 * share:{sign}.1f}%"
    return Number(text, text)


def share(value: float) -> Number:
    """A threshold, which may be as small as 0.0001%."""
    text = in_full(float(f"{100 * value:.4g}")) + "%" if math.isfinite(value) else "n/a"
    return Number(text, text)


def counted(estimate: Estimate) -> Number:
    return count(estimate.least) if estimate.measured else Number(estimate.censored, estimate.censored)


def measured(estimate: Estimate, unit: str = "", scale: float = 1, digits: int = 3) -> Number:
    """`1.52 (1.49–1.60)`; if censored, `≥ 60.0 (timeout)` or just the failure."""

    def write(value: float) -> str:
        return significant(value * scale, digits)

    def plain(value: float) -> str:
        return significant(value * scale, digits + 1).replace(",", "").replace("∞", "inf")

    mark, extras = (MIXED, {"notice": "mixes machines or versions"}) if estimate.mixed else ("", {})
    if not estimate.measured:
        text = _bounds(estimate, lambda value: write(value) + unit, digits)
        return Number(text + mark, text, extras)
    text, low, high = write(estimate.least) + unit + mark, write(estimate.low), write(estimate.high)
    if low != high:
        text += f" ({low}–{high})"
        extras = {"low": plain(estimate.low), "high": plain(estimate.high)} | extras
    return Number(text, plain(estimate.least), extras)


def point(estimate: Estimate, unit: str = "") -> Number:
    """Without its uncertainty."""
    return measured(replace(estimate, low=estimate.least, high=estimate.least), unit)


def ratio(estimate: Estimate) -> Number:
    return measured(estimate, "×")


def _bounds(estimate: Estimate, write: Callable[[float], str], digits: int) -> str:
    # Rounded outwards, so that what is printed is still a bound.
    sides = [
        f"{sign} {write(float(Context(digits, rounding).create_decimal(f'{value:.12g}')))}"
        for sign, value, rounding in (("≥", estimate.least, ROUND_FLOOR), ("≤", estimate.most, ROUND_CEILING))
        if 0 < value < math.inf
    ]
    return f"{' and '.join(sides)} ({estimate.censored})" if sides else estimate.censored
