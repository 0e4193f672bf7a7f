"""A column held as its distinct values, so that each is parsed once however often it occurs."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from itertools import accumulate, count
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from coium.arrays import Int64s

Value = TypeVar("Value", covariant=True)
Other = TypeVar("Other")
Result = TypeVar("Result")
Mask = NDArray[np.bool_]

# Names the place of a row for a message: "sales.csv, line 7".
Locator = Callable[[int], str]


@dataclass(frozen=True)
class Column(Generic[Value]):
    """Row r holds `values[positions[r]]`. Every value occurs, though not every value is distinct."""

    values: list[Value]
    positions: Int64s

    @staticmethod
    def of(cells: Iterable[Any]) -> Column[Any]:
        builder = ColumnBuilder()
        builder.extend(cells)
        return builder.finish()

    @staticmethod
    def constant(value: Other, rows: int) -> Column[Other]:
        return Column([value] if rows else [], np.zeros(rows, np.int64))

    @staticmethod
    def joined(columns: list[Column[Other]]) -> Column[Other]:
        """The rows of one column after those of another."""
        starts = accumulate((len(column.values) for column in columns), initial=0)
        positions = [column.positions + start for column, start in zip(columns, starts, strict=False)]
        values = [value for column in columns for value in column.values]
        return Column(values, np.concatenate(positions)).merged()

    def __len__(self) -> int:
        return len(self.positions)

    def __getitem__(self, row: int) -> Value:
        return self.values[self.positions[row]]

    def map(self, function: Callable[[Value], Result]) -> Column[Result]:
        return Column([function(value) for value in self.values], self.positions)

    def merged(self) -> Column[Value]:
        """The same rows with equal values made one, numbered in the order of `values`."""
        distinct = Column.of(self.values)
        return Column(distinct.values, distinct.positions[self.positions])

    def where(self, test: Callable[[Value], object]) -> Mask:
        return np.array([bool(test(value)) for value in self.values], bool)[self.positions]

    def first(self, test: Callable[[Value], object]) -> int | None:
        """The first row whose value passes the test."""
        return int(self.where(test).argmax()) if any(map(test, self.values)) else None

    def take(self, rows: Int64s | Mask) -> Column[Value]:
        positions = self.positions[rows]
        used = np.bincount(positions, minlength=len(self.values)) > 0
        values = [self.values[position] for position in np.flatnonzero(used).tolist()]
        return Column(values, (np.cumsum(used) - 1)[positions])

    def paired(self, other: Column[Other]) -> Column[tuple[Value, Other]]:
        width = max(len(other.values), 1)
        pairs = number(self.positions * width + other.positions)
        return pairs.map(lambda pair: (self.values[pair // width], other.values[pair % width]))


def number(integers: Int64s) -> Column[int]:
    """Integers of 0 or more as a column with ascending values."""
    if len(integers) and integers.max() < 8 * len(integers):
        used = np.zeros(integers.max() + 1, bool)
        used[integers] = True
        return Column(np.flatnonzero(used).tolist(), (np.cumsum(used) - 1)[integers])
    values, positions = np.unique(integers, return_inverse=True)
    return Column(values.tolist(), positions)


class ColumnBuilder:
    """Collects a column piece by piece, with values in order of first appearance."""

    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = defaultdict(count().__next__)
        self._positions = array("q")

    def extend(self, cells: Iterable[Hashable]) -> None:
        self._positions.fromlist(list(map(self._numbers.__getitem__, cells)))

    def finish(self) -> Column[Any]:
        return Column(list(self._numbers), np.frombuffer(self._positions, np.int64))
