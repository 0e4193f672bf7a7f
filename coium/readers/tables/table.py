"""Named columns, whatever their source."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from coium.errors import InputError
from coium.readers.messages import listed, quoted, warn
from coium.readers.tables.column import Column, ColumnBuilder, Locator
from coium.readers.tables.content import Content
from coium.readers.tables.headers import key, role_of
from coium.readers.tables.numbers import Field

_DECIMAL_COMMA = re.compile(r"[^.,]*\d,\d\d(\D[^.,]*)?")


@dataclass(frozen=True)
class Table:
    """`sample` is the first few rows. `columns` reads every row of the columns at the given positions."""

    name: str
    header: list[str]
    sample: Sequence[Sequence[Field]]
    columns: Callable[[Sequence[int]], tuple[list[Column[Field]], Locator]]
    usual_mark: str | None = None  # the decimal mark that the kind of file implies
    index_columns: int = 0  # how many leading columns are the index of a DataFrame
    lacking: dict[int, Table] = field(default_factory=dict)  # of joined tables, one without that column
    _contents: dict[int, Content] = field(default_factory=dict)

    def called(self, name: str) -> list[int]:
        """The columns of that exact name, or else of the same in another case or spacing."""
        found = [at for at, header in enumerate(self.header) if header == name.strip()]
        return found or [at for at, header in enumerate(self.header) if key(header) == key(name)]

    def find(self, role: str, name: str) -> int:
        if len(found := self.called(name)) != 1:
            cause = "several columns are" if found else "no column is"
            raise self.refuse(f"{cause} called {quoted(name)} (--{role})")
        return found[0]

    @cached_property
    def roles(self) -> list[str | None]:
        """What each header suggests."""
        return [role_of(header) for header in self.header]

    def with_role(self, role: str) -> list[int]:
        return [at for at, found in enumerate(self.roles) if found == role]

    def content(self, at: int) -> Content:
        if at not in self._contents:
            self._contents[at] = Content([row[at] if at < len(row) else "" for row in self.sample])
        return self._contents[at]

    def refuse(self, cause: str, advice: str = "") -> InputError:
        return InputError(
            f"{self.name}: {cause}. The columns are {listed(self.header, 60)}. {advice}".strip()
        )

    def warn_of_split_decimals(self, at: int) -> None:
        """An unquoted 3,50 is two fields. If the last column is empty, the row seems to end in a comma."""
        pairs = [f"{row[at]},{row[at + 1]}" for row in self.sample if len(row) > len(self.header)]
        if self.usual_mark == "." and pairs and all(map(_DECIMAL_COMMA.fullmatch, pairs)):
            warn(
                f"{self.name}: rows are wider than the header, and {quoted(pairs[0])} is read as two fields; "
                f"if it is one {quoted(self.header[at])}, put quotes around it or export with semicolons"
            )


def joined_name(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"{names[0]} and {len(names) - 1:,} more"


def joined(tables: Sequence[Table]) -> Table:
    """One table after another, with columns matched by their headers. Those that one lacks are empty."""
    if len(tables) == 1:
        return tables[0]
    layouts = [_layout(table) for table in tables]
    headers: dict[tuple[str, int], str] = {}
    for table, layout in zip(tables, layouts, strict=True):
        headers |= {name: table.header[at] for name, at in layout.items() if name not in headers}
    order = list(headers)
    parts = [
        (table, [layout.get(name) for name in order]) for table, layout in zip(tables, layouts, strict=True)
    ]

    def columns(wanted: Sequence[int]) -> tuple[list[Column[Field]], Locator]:
        builders, places = [ColumnBuilder() for _ in wanted], []
        for table, own in parts:
            present = [at for at in map(own.__getitem__, wanted) if at is not None]
            found, place = table.columns(present)
            read, size = dict(zip(present, found, strict=True)), len(found[0])
            for builder, at in zip(builders, map(own.__getitem__, wanted), strict=True):
                builder.append(Column.constant("", size) if at is None else read[at])
            places.append((size, place))
        return [builder.finish() for builder in builders], chained(places)

    marks = {table.usual_mark for table in tables}
    return Table(
        joined_name([table.name for table in tables]),
        list(headers.values()),
        [
            [row[at] if at is not None and at < len(row) else "" for at in own]
            for table, own in parts
            for row in table.sample
        ],
        columns,
        marks.pop() if len(marks) == 1 else None,
        lacking={at: table for table, own in parts for at, found in enumerate(own) if found is None},
    )


def _layout(table: Table) -> dict[tuple[str, int], int]:
    """The position of each header, which is numbered in case it repeats."""
    seen: Counter[str] = Counter()
    layout = {}
    for at, name in enumerate(map(key, table.header)):
        layout[name, seen[name]] = at
        seen[name] += 1
    return layout


def chained(parts: Sequence[tuple[int, Locator]]) -> Locator:
    """The place of a row among parts that follow each other, given the size and the places of each."""

    def place(row: int) -> str:
        for size, own_place in parts:
            if row < size:
                return own_place(row)
            row -= size
        raise IndexError(row)

    return place
