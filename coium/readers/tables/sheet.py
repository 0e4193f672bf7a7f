"""What every source yields. A format reads it either as named columns or as ragged rows."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from coium.readers.tables.column import Column, Integers, Locator, Mask
from coium.readers.tables.numbers import Field
from coium.readers.tables.shape import is_table
from coium.readers.tables.table import Table


class Sheet(ABC):
    """Rows of fields. The sample may be looked at freely, but all rows can be read only once."""

    name: str
    separator: str | None = None  # of text, whose fields can slip into the wrong column
    has_header = False  # known to, as a DataFrame does
    input_format: str | None = None  # where the source leaves no choice

    @cached_property
    @abstractmethod
    def sample(self) -> list[Sequence[Field]]:
        """The first rows that are not empty, any title and header among them."""

    @cached_property
    def is_table(self) -> bool:
        return is_table(self.sample, self.separator, self.has_header)

    @abstractmethod
    def table(self, named: Collection[str]) -> Table:
        """The columns under the header, which is the row that has the `named` columns."""

    def checked_table(self, named: Collection[str]) -> Table:
        """The table, with a warning if rows that look like data lie outside it."""
        return self.table(named)

    @abstractmethod
    def ragged(self) -> Ragged:
        """Every field that is filled, as a label."""


@dataclass(frozen=True)
class Ragged:
    """Rows of any length: row r is the next `widths[r]` of `labels`. `names` are those of item codes."""

    name: str
    widths: Integers
    labels: Column[str]
    place: Locator
    names: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def rows(self) -> Integers:
        """The row of each label."""
        return np.repeat(np.arange(len(self.widths), dtype=np.int32), self.widths)

    def label_place(self, at: int) -> str:
        return self.place(int(self.rows[at]))

    def head(self, rows: int) -> list[list[str]]:
        ends = np.cumsum(self.widths[:rows]).tolist()
        labels = Column(self.labels.values, self.labels.positions[: ends[-1] if ends else 0]).tolist()
        return [labels[start:end] for start, end in zip([0, *ends], ends, strict=False)]

    def keeping(self, kept: Mask) -> Ragged:
        """Only the marked labels, and only the rows that still have one."""
        widths = np.bincount(self.rows[kept], minlength=len(self.widths))
        rows, place = np.flatnonzero(widths), self.place
        return replace(
            self, widths=widths[rows], labels=self.labels.take(kept), place=lambda row: place(int(rows[row]))
        )
