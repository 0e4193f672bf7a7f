"""Build a `Database` from entries in any order: scale amounts to integers, sort, and sum repeats."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, Context, Decimal

import numpy as np

from coium.arrays import Int64s
from coium.database import MAX_TOTAL_UTILITY, Database, code_order
from coium.errors import InputError
from coium.readers.limits import MAX_NUMBER_LENGTH
from coium.readers.messages import counted, log, quoted, warn
from coium.readers.options import Options
from coium.readers.tables.column import Column, Locator

# Wide enough that a product of two cells is exact, and independent of the caller's decimal context.
EXACT = Context(prec=4 * MAX_NUMBER_LENGTH, rounding=ROUND_HALF_EVEN)

_FLOAT_DIGITS = 15
_MONEY_PLACES = 4
_NOISE = Decimal("1e-12")


@dataclass(frozen=True)
class Entries:
    """Entry e puts item `codes[e]` in transaction `transactions[e]`, which is below `count`."""

    name: str
    count: int
    transactions: Int64s
    codes: Column[str]
    place: Locator


def times(left: Column[Decimal], right: Column[Decimal]) -> Column[Decimal]:
    return left.paired(right).map(lambda pair: EXACT.multiply(*pair))


def assemble(entries: Entries, amounts: Column[Decimal], options: Options) -> Database:
    places = options.places
    _check_range(entries, amounts, options.losses)
    rounded = amounts.map(lambda amount: _rounded(amount, places))
    _report_rounding(entries, amounts, rounded, places)
    decimals = max([0, *map(_places_of, rounded.values)])
    stored = [int(amount.scaleb(decimals, EXACT)) for amount in rounded.values]
    occurrences = np.bincount(amounts.positions, minlength=len(stored)).tolist()
    if sum(abs(value) * count for value, count in zip(stored, occurrences, strict=True)) > MAX_TOTAL_UTILITY:
        advice = (
            f"at {decimals} decimal places; keep fewer with --places" if decimals else "; use a larger unit"
        )
        raise InputError(
            f"{entries.name}: the total utility is too large for the 64-bit limit of "
            f"{Decimal(MAX_TOTAL_UTILITY).scaleb(-decimals, EXACT):,f}{' ' if decimals else ''}{advice}"
        )
    return _build(entries, np.array(stored, np.int64)[amounts.positions], decimals)


def _check_range(entries: Entries, amounts: Column[Decimal], losses: bool) -> None:
    if not losses and (row := amounts.first(lambda amount: amount < 0)) is not None:
        raise InputError(
            f"{entries.place(row)}: item {quoted(entries.codes[row])} has the negative utility "
            f"{amounts[row]}; to keep negative utilities, pass --losses"
        )
    if (row := amounts.first(lambda amount: amount.copy_abs() > MAX_TOTAL_UTILITY)) is not None:
        raise InputError(
            f"{entries.place(row)}: the utility {quoted(amounts[row])} is too large for the 64-bit limit of "
            f"{MAX_TOTAL_UTILITY:,}; use a larger unit"
        )


def _places_of(amount: Decimal) -> int:
    return -int(amount.as_tuple().exponent)


def _rounded(amount: Decimal, places: int) -> Decimal:
    """Digits past the 15th are floating-point noise too, but never in the places that money has."""
    kept = min(places, max(_MONEY_PLACES, _FLOAT_DIGITS - 1 - amount.adjusted()))
    if _places_of(amount) > kept:
        amount = amount.quantize(Decimal((0, (1,), -kept)), context=EXACT)
    return amount.normalize(EXACT)


def _report_rounding(
    entries: Entries, amounts: Column[Decimal], rounded: Column[Decimal], places: int
) -> None:
    if amounts.values == rounded.values:
        return
    pairs = Column(list(zip(amounts.values, rounded.values, strict=True)), amounts.positions)
    lost = pairs.where(
        lambda pair: EXACT.subtract(*pair).copy_abs() > EXACT.multiply(_NOISE, EXACT.max(pair[0], 1))
    )
    if lost.any():
        row = int(lost.argmax())
        warn(
            f"{entries.place(row)}: {amounts[row]} is read as {rounded[row]:f}; "
            f"{counted(int(lost.sum()), 'amount')} rounded to {places} decimal places (--places)"
        )
    else:
        log.info("%s: floating-point noise is rounded off, at %d decimal places", entries.name, places)


def _build(entries: Entries, utilities: Int64s, decimals: int) -> Database:
    if not len(utilities):
        raise InputError(f"{entries.name}: holds no transactions")
    codes = tuple(sorted(set(entries.codes.values), key=code_order))
    rank = {code: item for item, code in enumerate(codes)}
    items = np.array([rank[code] for code in entries.codes.values], np.int32)[entries.codes.positions]
    transactions = entries.transactions
    keys = transactions * len(codes) + items
    if (keys[1:] <= keys[:-1]).any():
        order = np.argsort(keys, kind="stable")
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        utilities = np.add.reduceat(utilities[order], starts)
        transactions, items = transactions[order[starts]], items[order[starts]]
    # Sums can need fewer places than their terms, and equal content must have one fingerprint.
    while decimals and not (utilities % 10).any():
        utilities, decimals = utilities // 10, decimals - 1
    offsets = np.searchsorted(transactions, np.arange(entries.count + 1))
    return Database(offsets, items, utilities, codes, codes, decimals, losses=bool(utilities.min() < 0))
