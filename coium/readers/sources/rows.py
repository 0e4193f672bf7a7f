"""Rows of cells, as text files and Excel hold them, and how they become a `Table`."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from operator import itemgetter

from coium.errors import InputError
from coium.readers.limits import ANY_RATIO_PADDING, MAX_PADDING_RATIO, SAMPLE_ROWS
from coium.readers.messages import counted, warn
from coium.readers.tables.column import Column, ColumnBuilder
from coium.readers.tables.headers import extent
from coium.readers.tables.labels import as_label
from coium.readers.tables.numbers import Field
from coium.readers.tables.table import Table

Record = tuple[int, Sequence[Field]]

_BATCH = 256  # small enough that rows are freed before the garbage collector has to look at them


@dataclass(frozen=True)
class Sheet:
    """`records` starts afresh on each call, and gives each row that is not empty with its number."""

    name: str
    records: Callable[[], Iterator[Record]]
    separator: str | None = None  # None for Excel, whose cells cannot slip into the wrong column

    @cached_property
    def sample(self) -> list[Sequence[Field]]:
        return [cells for _, cells in islice(self.records(), SAMPLE_ROWS)]

    def place(self, number: int) -> str:
        return f"{self.name}, {'line' if self.separator else 'row'} {number}"

    def table(self, header_at: int, header: list[str] | None = None) -> Table:
        """The rows below a header. For rows that have none, give -1 and the names to use."""
        if header is None:
            header = [as_label(cell) for cell in self.sample[header_at]]
        body = _Body(self, header_at + 1, len(header))
        usual_mark = "." if self.separator == "," else None
        return Table(self.name, header, body.sample, body.columns, body.place, usual_mark)


class _Body:
    def __init__(self, sheet: Sheet, start: int, width: int) -> None:
        self.sheet, self.start, self.width = sheet, start, width
        self.sample = sheet.sample[start:]
        self.numbers = array("q")
        self.short: list[int] = []
        self.padding = 0
        self.usual_width = Counter(map(len, self.sample or [()])).most_common(1)[0][0]
        self.last_is_optional = any(extent(row) == width - 1 for row in self.sample)

    def place(self, row: int) -> str:
        return self.sheet.place(self.numbers[row])

    def columns(self, wanted: Sequence[int]) -> Iterator[Column[Field]]:
        self.numbers, self.short, self.padding = array("q"), [], 0
        builders = [ColumnBuilder() for _ in wanted]
        records = islice(self.sheet.records(), self.start, None)
        needed = max(wanted, default=0) + 1
        while batch := list(islice(records, _BATCH)):
            self.numbers.extend(map(itemgetter(0), batch))
            rows = [row if len(row) == self.width else self._fitted(n, row, needed) for n, row in batch]
            for at, builder in zip(wanted, builders, strict=True):
                builder.extend(map(itemgetter(at), rows))
        if self.short:
            warn(
                f"{self.sheet.place(self.short[0])}: fewer cells than the header has columns "
                f"({counted(len(self.short), 'such row')}); the last cells are taken to be empty"
            )
        return (builder.finish() for builder in builders)

    def _fitted(self, number: int, row: Sequence[Field], needed: int) -> Sequence[Field]:
        if self.sheet.separator and len(row) > self.width:
            # Even an empty extra cell may be an optional last column, pushed along by a stray separator.
            if extent(row) > self.width or (self.last_is_optional and len(row) != self.usual_width):
                raise InputError(
                    f"{self.sheet.place(number)}: {len(row):,} cells under a header of {self.width:,}; "
                    f"put quotes around a cell that holds {self.sheet.separator!r}, or check --separator"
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
