"""The answer of a miner."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple, overload

import numpy as np

from coium.arrays import Floats, Int32s, Int64s
from coium.database import Database
from coium.errors import InputError
from coium.results.buffer import SUPPORT, Ranked, Results
from coium.results.itemsets import list_items
from coium.results.ranking import rank

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

# Short of a float's precision, so that a Kulc of exactly 0.2 is not reported as 0.19999999999999998.
KULC_PLACES = 14

_BLOCK_SIZE = 1 << 16


class Pattern(NamedTuple):
    """One result. Its utility is exact: an int, or a Decimal if the database has decimal places."""

    itemset: tuple[str, ...]
    length: int
    utility: int | Decimal
    support: int
    kulc: float


class Block(NamedTuple):
    """Consecutive results as arrays. Result r holds `items[offsets[r]:offsets[r + 1]]`, ascending."""

    offsets: Int64s
    items: Int32s
    utilities: Int64s  # in stored units
    supports: Int32s

    def kulc(self, db: Database) -> Floats:
        """Kulc of each result."""
        lengths = np.diff(self.offsets)
        confidences = np.repeat(self.supports, lengths) / db.supports[self.items]
        return np.round(np.add.reduceat(confidences, self.offsets[:-1]) / lengths, KULC_PLACES)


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
        db = self.db
        for block in self.blocks():
            labels = [db.labels[item] for item in block.items.tolist()]
            bounds = block.offsets.tolist()
            measures = block.utilities.tolist(), block.supports.tolist(), block.kulc(db).tolist()
            for start, end, stored, support, kulc in zip(bounds[:-1], bounds[1:], *measures, strict=True):
                utility = db.amount(stored) if db.decimals else stored
                yield Pattern(tuple(labels[start:end]), end - start, utility, support, kulc)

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
        ranked = self._ranked
        for start in range(0, len(self), _BLOCK_SIZE):
            stop = start + _BLOCK_SIZE
            offsets, items = list_items(ranked, start, stop)
            supports = np.ascontiguousarray(ranked.found[start:stop, SUPPORT])
            yield Block(offsets, items, ranked.utilities[start:stop], supports)

    # The output modules are imported on use: they import this one, and some import pandas or matplotlib.

    def to_frame(self) -> pd.DataFrame:
        """A row per result: itemset (a tuple of labels), length, utility, support and kulc.

        Utilities with decimal places become floats here; iterate over the results for exact Decimals.
        """
        from coium.output.frame import to_frame

        return to_frame(self)

    def write(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Write all results atomically as "csv", "jsonl" or "spmf"; by default the suffix decides."""
        from coium.atomic import replacing
        from coium.output.formats import choose_format
        from coium.output.writers import write

        chosen = choose_format(format, path)
        with replacing(path) as file:
            write(self, file, chosen)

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
