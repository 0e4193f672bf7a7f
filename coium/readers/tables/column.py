"""A column held as its distinct values, so that each is parsed once however often it occurs."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence, Set
from dataclasses import dataclass
from itertools import compress, count
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from coium.database import MAX_ENTRIES
from coium.errors import InputError

Value = TypeVar("Value", covariant=True)
Other = TypeVar("Other")
Mask = NDArray[np.bool_]
Integers = NDArray[np.signedinteger[Any]]

_MANY_ROWS = 2_000_000

# Names the place of a row for a message: "sales.csv, line 7".
Locator = Callable[[int], str]


@dataclass(frozen=True)
class Column(Generic[Value]):
    """Row r holds `values[positions[r]]`. Every value occurs, though not every value is distinct."""

    values: list[Value]
    positions: Integers

    @staticmethod
    def of(fields: Iterable[Any]) -> Column[Any]:
        builder = ColumnBuilder()
        builder.extend(fields)
        return builder.finish()

    @staticmethod
    def constant(value: Other, rows: int) -> Column[Other]:
        return Column([value] if rows else [], np.zeros(rows, np.int32))

    @staticmethod
    def joined(columns: Iterable[Column[Other]]) -> Column[Other]:
        """The rows of one column after those of another."""
        builder = ColumnBuilder()
        for column in columns:
            builder.append(column)
        return builder.finish()

    def __len__(self) -> int:
        return len(self.positions)

    def __getitem__(self, row: int) -> Value:
        return self.values[self.positions[row]]

    def tolist(self) -> list[Value]:
        return [self.values[position] for position in self.positions.tolist()]

    def map(self, function: Callable[[Value], Other]) -> Column[Other]:
        return Column(list(map(function, self.values)), self.positions)

    def merged(self) -> Column[Value]:
        """The same rows with equal values made one, numbered in the order of `values`."""
        return self if len(set(self.values)) == len(self.values) else Column.joined([self])

    def where(self, test: Callable[[Value], object]) -> Mask:
        passed = np.fromiter(map(bool, map(test, self.values)), bool, len(self.values))
        return passed[self.positions] if passed.any() else np.zeros(len(self), bool)

    def among(self, values: Set[object]) -> Mask:
        return (
            self.where(values.__contains__)
            if not values.isdisjoint(self.values)
            else np.zeros(len(self), bool)
        )

    def first(self, test: Callable[[Value], object]) -> int | None:
        """The first row whose value passes the test."""
        return int(self.where(test).argmax()) if any(map(test, self.values)) else None

    def take(self, rows: Integers | Mask | slice) -> Column[Value]:
        positions = self.positions[rows]
        used = np.zeros(len(self.values), bool)
        used[positions] = True
        if used.all():
            return Column(self.values, positions)
        return Column(list(compress(self.values, used.tolist())), _ranks(used)[positions])

    def paired(self, other: Column[Other]) -> Column[tuple[Value, Other]]:
        width = max(len(other.values), 1)
        keys = self.positions * (np.int32 if len(self.values) * width < 2**31 else np.int64)(width)
        keys += other.positions
        return number(keys).map(lambda pair: (self.values[pair // width], other.values[pair % width]))


def each_of(function: Callable[[Any], Other], parts: Iterable[Any], rows: int) -> Iterator[Other]:
    """`map`, on two threads if there are many rows. NumPy lets them run at once."""
    if rows < _MANY_ROWS:
        yield from map(function, parts)
        return
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(2) as threads:
        yield from threads.map(function, parts)


def _ranks(used: Mask) -> Integers:
    return np.cumsum(used, dtype=np.int32) - 1


def number(integers: Integers) -> Column[int]:
    """Integers of 0 or more as a column with ascending values."""
    if len(integers) and (largest := int(integers.max())) < 8 * len(integers):
        used = np.zeros(largest + 1, bool)
        used[integers] = True
        return Column(np.flatnonzero(used).tolist(), _ranks(used)[integers])
    values = np.unique(integers, return_counts=True)[0]  # with counts it sorts, and imports nothing more
    return Column(values.tolist(), np.searchsorted(values, integers).astype(np.int32))


def combined(columns: Sequence[Column[Any]]) -> Column[Any]:
    """One column with a value for each combination of several, in order of first appearance."""
    keys = columns[0]
    for column in columns[1:]:
        pairs = keys.positions * np.int64(len(column.values)) + column.positions
        _, firsts, positions = np.unique(pairs, return_index=True, return_inverse=True)
        keys = number(firsts[positions])
    return keys


class ColumnBuilder:
    """Collects a column piece by piece, with values in order of first appearance."""

    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = defaultdict(count().__next__)
        self._positions = array("i")

    def extend(self, fields: Iterable[Hashable]) -> None:
        self._positions.fromlist(list(map(self._numbers.__getitem__, fields)))

    def append(self, column: Column[Any]) -> None:
        if len(self._positions) + len(column) > MAX_ENTRIES:
            raise InputError(f"the input has more than the limit of {MAX_ENTRIES:,} rows")
        numbers = np.fromiter(map(self._numbers.__getitem__, column.values), np.int32, len(column.values))
        self._positions.frombytes(numbers.take(column.positions).view(np.uint8).data)

    def finish(self) -> Column[Any]:
        return Column(list(self._numbers), np.frombuffer(self._positions, np.int32))
