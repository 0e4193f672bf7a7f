"""What text, Excel and DataFrames have in common: named columns of cells."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from coium.errors import InputError
from coium.readers.messages import listed, quoted, warn
from coium.readers.tables.column import Column, Locator
from coium.readers.tables.headers import key, role_of
from coium.readers.tables.numbers import Field, is_number

_DECIMAL_COMMA = re.compile(r"[^.,]*\d,\d\d(\D[^.,]*)?")


@dataclass(frozen=True)
class Table:
    """`sample` is the first few rows. `columns` reads every row of the columns at the given positions."""

    name: str
    header: list[str]
    sample: Sequence[Sequence[Field]]
    columns: Callable[[Sequence[int]], Iterator[Column[Field]]]
    place: Locator
    usual_mark: str | None = None  # the decimal mark that the kind of file implies
    index_columns: int = 0  # how many leading columns are the index of a DataFrame

    def find(self, role: str, name: str) -> int:
        """The column that the user means: the exact name, or else the same in another case or spacing."""
        found = [at for at, header in enumerate(self.header) if header == name.strip()]
        found = found or [at for at, header in enumerate(self.header) if key(header) == key(name)]
        if len(found) != 1:
            cause = "several columns are" if found else "no column is"
            raise self.refuse(f"{cause} called {quoted(name)} (--{role})")
        return found[0]

    def with_role(self, role: str) -> list[int]:
        return [at for at, header in enumerate(self.header) if role_of(header) == role]

    def sampled(self, at: int) -> list[Field]:
        """The filled cells of a column in the sample."""
        return [row[at] for row in self.sample if at < len(row) and str(row[at]).strip()]

    def is_numeric(self, at: int, test: Callable[[Field], bool] = is_number) -> bool:
        """Whether most of a column's sample is numbers, so that the rest are mistakes."""
        cells = Counter(self.sampled(at))
        return sum(count for cell, count in cells.items() if test(cell)) * 2 > cells.total()

    def refuse(self, cause: str, advice: str = "") -> InputError:
        return InputError(
            f"{self.name}: {cause}. The columns are {listed(self.header, 60)}. {advice}".strip()
        )


def warn_of_split_decimals(table: Table, at: int) -> None:
    """An unquoted 3,50 is two cells. If the last column is empty, the row just seems to end in a comma."""
    pairs = [f"{row[at]},{row[at + 1]}" for row in table.sample if len(row) > len(table.header)]
    if table.usual_mark == "." and pairs and all(map(_DECIMAL_COMMA.fullmatch, pairs)):
        warn(
            f"{table.name}: rows are wider than the header, and {quoted(pairs[0])} is read as two cells; "
            f"if it is one {quoted(table.header[at])}, put quotes around it or export with semicolons"
        )


def as_field(value: object) -> Field:
    """A typed value as a cell. A float means its shortest decimal: 2.55, in 32 bits or in 64."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, int | float | Decimal | np.number):
        return "" if value is None else str(value)
    if isinstance(value, np.complexfloating):
        return str(value)
    number = Decimal(value if isinstance(value, int) else str(value))
    return number if number.is_finite() else "" if number.is_nan() else str(value)
