"""The answer of a miner."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, BinaryIO, NamedTuple, overload

import numpy as np

from coium.block import Block
from coium.database import Database
from coium.errors import InputError
from coium.measures import reporter
from coium.results.buffer import Ranked, Results
from coium.results.ranking import rank

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from coium.output.formats import Format

_BLOCK_SIZE = 1 << 16


class Pattern(NamedTuple):
    """One result. Its utility is exact: an int, or a Decimal if the database has decimal places."""

    itemset: tuple[str, ...]
    length: int
    utility: int | Decimal
    support: int
    kulc: float


@dataclass(frozen=True, eq=False, repr=False)
class Patterns:
    """Itemsets by falling utility; ties go by falling support, rising length, then item by item.

    `candidates` is the miner's count of its work, or None if it keeps none.
    `measure` is what the correlation threshold applied to; one other than Kulc is shown beside Kulc.
    """

    db: Database
    _ranked: Ranked
    candidates: int | None = None
    measure: str = "kulc"

    @classmethod
    def from_itemsets(
        cls, db: Database, itemsets: Iterable[tuple[Iterable[int], int, int]], candidates: int | None = None
    ) -> Patterns:
        """Wrap a miner's `(item numbers, stored utility, support)` triples, given in any order."""
        tree: list[tuple[int, int]] = []
        found, utilities = [], []
        for itemset, utility, support in itemsets:
            items = sorted(itemset)
            if not items or items[0] < 0 or items[-1] >= len(db.codes) or len(set(items)) < len(items):
                raise InputError(f"{items} is not a set of item numbers from 0 to {len(db.codes) - 1}")
            if utility < 0 or support < 0:
                raise InputError(f"itemset {items} has a negative utility or support")
            for position, item in enumerate(items):
                tree.append((len(tree) - 1 if position else -1, item))
            found.append((len(tree) - 1, len(items), support))
            utilities.append(utility)
        buffer = Results(
            np.array(tree, np.int32).reshape(-1, 2),
            np.array(found, np.int32).reshape(-1, 3),
            np.array(utilities, np.int64),
            np.empty(0, np.int32),
            np.array([len(tree), len(found), 0], np.int64),
        )
        return cls(db, rank([buffer], np.arange(len(db.codes), dtype=np.int32)), candidates)

    def __len__(self) -> int:
        return len(self._ranked.utilities)

    def __iter__(self) -> Iterator[Pattern]:
        db, correlations = self.db, reporter(self.db, "kulc")
        for block in self.blocks():
            stored = block.utilities.tolist()
            yield from map(
                Pattern,
                block.itemsets(db.labels),
                block.lengths.tolist(),
                map(db.amount, stored) if db.decimals else stored,
                block.supports.tolist(),
                *(column.tolist() for column in correlations(block).values()),
            )

    @overload
    def __getitem__(self, index: int) -> Pattern: ...
    @overload
    def __getitem__(self, index: slice) -> Patterns: ...
    def __getitem__(self, index: int | slice) -> Pattern | Patterns:
        if not isinstance(index, slice):
            position = range(len(self))[index]
            return next(iter(self[position : position + 1]))
        tree, found, utilities = self._ranked
        part = Ranked(tree, np.ascontiguousarray(found[index]), np.ascontiguousarray(utilities[index]))
        return Patterns(self.db, part, self.candidates, self.measure)

    def head(self, count: int = 10) -> Patterns:
        """The first `count` results."""
        return self[:count]

    def blocks(self) -> Iterator[Block]:
        """All results in order, as arrays, a bounded number at a time."""
        for start in range(0, len(self), _BLOCK_SIZE):
            yield Block.of(self._ranked, start, start + _BLOCK_SIZE)

    # The output modules are imported on use: some load pandas or matplotlib, and no miner needs any of them.

    def to_frame(self) -> pd.DataFrame:
        """A row per result: itemset (a tuple of labels), length, utility, support and kulc.

        Utilities with decimal places become floats here; iterate over the results for exact Decimals.
        """
        from coium.output.dataframe import to_frame

        return to_frame(self)

    def write(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Write all results atomically as "csv", "jsonl" or "spmf"; by default the suffix decides."""
        from coium.atomic import replacing
        from coium.output.formats import choose_format

        chosen = choose_format(format, path)
        with replacing(path) as file:
            self._write_to(file, chosen)

    def _write_to(self, stream: BinaryIO, format: Format, threads: int | None = None) -> None:
        from coium.output.writers import write

        write(self.db, self._ranked, stream, format, threads, self.measure)

    def plot(self, ax: Axes | None = None, *, labelled: int = 8) -> Axes:
        """Plot utility against Kulc, on `ax` or in a new figure, and name the best `labelled` bundles."""
        from coium.output.plot import plot

        return plot(self, ax, labelled)

    def __repr__(self) -> str:
        from coium.output.display import as_repr

        return as_repr(self)

    def _repr_html_(self) -> str:
        from coium.output.display import as_html

        return as_html(self)
