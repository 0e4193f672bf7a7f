"""Sheets that come a row at a time, as text and workbooks do, and how their rows become columns."""

from __future__ import annotations

from abc import abstractmethod
from array import array
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from coium.errors import InputError
from coium.readers.limits import ANY_RATIO_PADDING, MAX_PADDING_RATIO, SAMPLE_ROWS
from coium.readers.messages import counted, warn
from coium.readers.tables.column import Column, ColumnBuilder, Integers, Locator
from coium.readers.tables.headers import extent, find_header
from coium.readers.tables.labels import as_label
from coium.readers.tables.numbers import Field, is_number
from coium.readers.tables.sheet import Ragged, Sheet
from coium.readers.tables.table import Table

# A row with its number in the file.
Record = tuple[int, Sequence[Field]]

_BATCH = 256  # small enough that rows are freed before the garbage collector has to look at them


class Parsed(NamedTuple):
    """Rows that a source has split into the wanted columns by itself."""

    numbers: range | Integers
    columns: list[Column[Field]]


class RowSheet(Sheet):
    unit = "row"

    @abstractmethod
    def records(self) -> Iterator[Record]:
        """The rows that are not empty, from the top."""

    def parts(self, wanted: Sequence[int], width: int, usual: int) -> Iterator[Iterator[Record] | Parsed]:
        """All rows, in stretches. The header has `width` fields and most rows `usual`."""
        yield self.records()

    @cached_property
    def top(self) -> list[Record]:
        return list(islice(self.records(), SAMPLE_ROWS))

    @cached_property
    def sample(self) -> list[Sequence[Field]]:
        return [fields for _, fields in self.top]

    def place(self, number: int) -> str:
        return f"{self.name}, {self.unit} {number}"

    def table(self, named: Collection[str]) -> Table:
        if not self.sample:
            raise InputError(f"{self.name}: holds no transactions")
        at = find_header(self.sample, named)
        return self.below(at, [as_label(field) for field in self.sample[at]])

    def below(self, header_at: int, header: list[str]) -> Table:
        """The rows below a row of the sample; -1 gives them all."""
        body = _Body(self, header_at, len(header))
        return Table(self.name, header, body.sample, body.columns, "." if self.separator == "," else None)

    def checked_table(self, named: Collection[str]) -> Table:
        """A title does not fill the columns of the table, with numbers where the table has them."""
        table = self.table(named)
        if not (header_at := len(self.sample) - len(table.sample) - 1):
            return table
        filled = [at for at in range(len(table.header)) if table.content(at).is_full]
        numeric = [at for at in filled if table.content(at).is_numeric]
        rows = {number: [as_label(field) for field in row] for number, row in self.top[:header_at]}
        fitting = [
            number
            for number, row in rows.items()
            if all(at < len(row) and row[at] for at in filled) and sum(map(is_number, row)) >= len(numeric)
        ]
        wide = [
            number for number, row in rows.items() if sum(map(bool, row)) > 2 and any(map(is_number, row))
        ]
        is_enough = len(filled) > 1 and len(fitting) > (0 if numeric and len(filled) > 2 else 1)
        if above := fitting if is_enough else wide if len(wide) > 1 else []:
            warn(
                f"{self.place(above[0])}: skipped {counted(len(above), 'row')} like data above the header in "
                f"{self.unit} {self.top[header_at][0]}; to read such rows, move that header to the top"
            )
        return table

    def ragged(self) -> Ragged:
        return self.ragged_from(self.records())

    def ragged_from(self, records: Iterable[Record]) -> Ragged:
        numbers, widths, builder = array("q"), array("q"), ColumnBuilder()
        for number, fields in records:
            numbers.append(number)
            widths.append(len(fields))
            builder.extend(fields)
        labels = builder.finish().map(as_label).merged()
        rows = Ragged(self.name, np.array(widths), labels, lambda row: self.place(numbers[row]))
        return rows.keeping(labels.where(bool))


class ListedSheet(RowSheet):
    def __init__(self, name: str, records: list[Record]) -> None:
        self.name, self._records = name, records

    def records(self) -> Iterator[Record]:
        return iter(self._records)


class _Body:
    def __init__(self, sheet: RowSheet, header_at: int, width: int) -> None:
        self.sheet, self.width = sheet, width
        self.header_number = sheet.top[header_at][0] if header_at >= 0 else 0
        self.sample = sheet.sample[header_at + 1 :]
        self.numbers: list[Sequence[int] | Integers] = []
        self.short: list[int] = []
        self.padding = 0
        self.usual_width = Counter(map(len, self.sample or [()])).most_common(1)[0][0]
        self.last_is_optional = any(extent(row) == width - 1 for row in self.sample)

    def place(self, row: int) -> str:
        for numbers in self.numbers:
            if row < len(numbers):
                break
            row -= len(numbers)
        return self.sheet.place(int(numbers[row]))

    def columns(self, wanted: Sequence[int]) -> tuple[list[Column[Field]], Locator]:
        builders = [ColumnBuilder() for _ in wanted]
        for part in self.sheet.parts(wanted, self.width, self.usual_width):
            if isinstance(part, Parsed):
                self.numbers.append(part.numbers)
                for builder, column in zip(builders, part.columns, strict=True):
                    builder.append(column)
            else:
                self._add_records(part, wanted, builders)
        if self.short:
            warn(
                f"{self.sheet.place(self.short[0])}: fewer fields than the header has columns "
                f"({counted(len(self.short), 'such row')}); the last fields are taken to be empty"
            )
        return [builder.finish() for builder in builders], self.place

    def _add_records(
        self, records: Iterator[Record], wanted: Sequence[int], builders: list[ColumnBuilder]
    ) -> None:
        self.numbers.append(numbers := array("q"))
        needed = max(wanted, default=0) + 1
        records = (
            (number, row if len(row) == self.width else self._fitted(number, row, needed))
            for number, row in records
            if number > self.header_number
        )
        while batch := list(islice(records, _BATCH)):
            own_numbers, rows = zip(*batch, strict=True)
            numbers.extend(own_numbers)
            for at, builder in zip(wanted, builders, strict=True):
                builder.extend(map(itemgetter(at), rows))

    def _fitted(self, number: int, row: Sequence[Field], needed: int) -> Sequence[Field]:
        if self.sheet.separator and len(row) > self.width:
            # Even an empty extra field may be an optional last column, pushed along by a stray separator.
            if extent(row) > self.width or (self.last_is_optional and len(row) != self.usual_width):
                raise InputError(
                    f"{self.sheet.place(number)}: {len(row):,} fields under a header of {self.width:,}; "
                    f"put quotes around a field that holds {self.sheet.separator!r}, or check --separator"
                    + ("; for a basket on each line, pass --input-format baskets" if self.width <= 2 else "")
                )
        elif self.sheet.separator and 1 < len(row) < self.usual_width:
            self.short.append(number)
        self.padding += max(needed - len(row) * MAX_PADDING_RATIO, 0)
        if self.padding > ANY_RATIO_PADDING:
            raise InputError(
                f"{self.sheet.place(number)}: the header is wider than the rows by more than "
                f"the limit of {MAX_PADDING_RATIO} times"
            )
        return [*row, *[""] * (needed - len(row))]
