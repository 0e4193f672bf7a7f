"""What every format yields, and how it becomes a `Database`: scale amounts to integers, sort, sum repeats."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np

from coium.arrays import Int32s, Int64s
from coium.database import MAX_TOTAL_UTILITY, Database, code_order
from coium.errors import InputError
from coium.readers.messages import counted, log, quoted, warn
from coium.readers.options import Options
from coium.readers.tables.column import Column, Integers, Locator, each_of
from coium.readers.tables.labels import distinct_labels, warn_of_missing_values, warn_of_near_duplicates
from coium.readers.tables.numbers import EXACT
from coium.readers.tables.table import chained, joined_name

_FLOAT_DIGITS = 15
_MONEY_PLACES = 4
_NOISE = Decimal("1e-12")
_SORTED_AT_ONCE = 1 << 15  # entries; few enough to stay in the processor's cache


@dataclass(frozen=True)
class Entries:
    """Entry e puts item `codes[e]`, worth `amounts[e]`, in transaction `transactions[e]`, below `count`.

    Entries come in any order. With --profits, amounts are numbers of units until the profits are looked up.
    """

    name: str
    count: int
    transactions: Integers
    codes: Column[str]
    amounts: Column[Decimal]
    place: Locator
    names: Mapping[str, str] = field(default_factory=dict)
    has_name_column: bool = False  # so --names is no file

    @staticmethod
    def joined(parts: Sequence[Entries]) -> Entries:
        """The transactions of one part after those of another."""
        if len(parts) == 1:
            return parts[0]
        starts = np.cumsum([0, *(part.count for part in parts)]).tolist()
        return Entries(
            joined_name([part.name for part in parts]),
            starts[-1],
            np.concatenate([part.transactions + start for part, start in zip(parts, starts, strict=False)]),
            Column.joined(part.codes for part in parts),
            Column.joined(part.amounts for part in parts),
            chained([(len(part.codes), part.place) for part in parts]),
            {code: name for part in parts for code, name in part.names.items()},
        )


def assemble(entries: Entries, options: Options) -> Database:
    if not len(entries.codes):
        raise InputError(f"{entries.name}: holds no transactions")
    stored, decimals = _as_integers(entries, options)
    codes = tuple(sorted(dict.fromkeys(entries.codes.values), key=code_order))
    rank = {code: item for item, code in enumerate(codes)}
    numbered = np.array([rank[code] for code in entries.codes.values], np.int32)
    offsets, items, utilities = _compressed_rows(entries, numbered, stored)
    # Sums can need fewer places than their terms, and equal content must have one fingerprint.
    while decimals and not (utilities[:_SORTED_AT_ONCE] % 10).any() and not (utilities % 10).any():
        utilities, decimals = utilities // 10, decimals - 1
    warn_of_near_duplicates(entries.name, codes, "item")
    warn_of_missing_values(entries.codes, entries.place, "item")
    labels = distinct_labels(codes, entries.names)
    return Database(offsets, items, utilities, codes, labels, decimals, losses=bool(stored.min() < 0))


def _as_integers(entries: Entries, options: Options) -> tuple[Int64s, int]:
    """Each distinct amount in units of the last decimal place, and the number of places."""
    amounts = entries.amounts
    _check_range(entries, amounts, options.losses)
    rounded = amounts.map(lambda amount: _rounded(amount, options.places))
    _report_rounding(entries, amounts, rounded, options.places)
    decimals = max([0, *map(_places_of, rounded.values)])
    stored = [int(amount.scaleb(decimals, EXACT)) for amount in rounded.values]
    if max(map(abs, stored)) * len(amounts) > MAX_TOTAL_UTILITY:
        counts = np.bincount(amounts.positions).tolist()
        if sum(abs(value) * count for value, count in zip(stored, counts, strict=True)) > MAX_TOTAL_UTILITY:
            advice = (
                f" at {decimals} decimal places; keep fewer with --places"
                if decimals
                else "; use a larger unit"
            )
            raise InputError(
                f"{entries.name}: the total utility is too large for the 64-bit limit of "
                f"{Decimal(MAX_TOTAL_UTILITY).scaleb(-decimals, EXACT):,f}{advice}"
            )
    return np.array(stored, np.int64), decimals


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
        lambda pair: (
            EXACT.subtract(*pair).copy_abs() > EXACT.multiply(_NOISE, EXACT.max(pair[0].copy_abs(), 1))
        )
    )
    if lost.any():
        row = int(lost.argmax())
        warn(
            f"{entries.place(row)}: {amounts[row]} is read as {rounded[row]:f}; "
            f"{counted(int(lost.sum()), 'amount')} rounded to {places} decimal places (--places)"
        )
    else:
        log.info("%s: floating-point noise is rounded off, at %d decimal places", entries.name, places)


def _compressed_rows(entries: Entries, numbered: Int32s, stored: Int64s) -> tuple[Int64s, Int32s, Int64s]:
    """Sort by transaction, and then a few whole transactions at a time by item, which takes little memory."""
    transactions = entries.transactions
    order = np.argsort(transactions, kind="stable") if (transactions[1:] < transactions[:-1]).any() else None
    ascending = transactions if order is None else transactions[order]
    cuts = sorted({*np.searchsorted(ascending, ascending[::_SORTED_AT_ONCE]).tolist(), len(ascending)})

    def piece(rows: slice) -> tuple[int, Int64s, Int32s, Int64s]:
        """The first transaction, the sizes from there on, the items and the utilities."""
        own, found = ascending[rows], rows if order is None else order[rows]
        items = numbered.take(entries.codes.positions[found])
        amounts = stored.take(entries.amounts.positions[found])
        keys = own * np.int64(len(numbered)) + items
        if (keys[1:] <= keys[:-1]).any():
            by_key = _order_of(keys - keys[0] + len(numbered))
            firsts = np.flatnonzero(np.diff(keys[by_key], prepend=-1))
            own, items = own[firsts], items[by_key[firsts]]
            amounts = np.add.reduceat(amounts[by_key], firsts)
        return own[0], np.bincount(own - own[0]), items, amounts

    sizes, end = np.zeros(entries.count + 1, np.int64), 0
    items, utilities = np.empty(len(ascending), np.int32), np.empty(len(ascending), np.int64)
    for first, own_sizes, own_items, amounts in each_of(piece, map(slice, cuts, cuts[1:]), len(ascending)):
        sizes[first + 1 : first + 1 + len(own_sizes)] = own_sizes
        written = slice(end, end := end + len(own_items))
        items[written], utilities[written] = own_items, amounts
    return np.cumsum(sizes), items[:end], utilities[:end]


def _order_of(keys: Int64s) -> Int64s:
    """`np.argsort` of keys of 0 or more. Where a key has room for its position, a plain sort is faster."""
    bits = len(keys).bit_length()
    if int(keys.max()) >> 63 - bits:
        return np.argsort(keys)
    return np.sort(keys << bits | np.arange(len(keys))) & ~(-1 << bits)
