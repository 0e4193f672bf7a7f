"""The answer of a miner."""

from __future__ import annotations

import os
from collections import namedtuple
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple, overload

from coium.arrays import Int32s
from coium.block import Block
from coium.database import MAX_ENTRIES, MAX_TOTAL_UTILITY, Database
from coium.errors import InputError
from coium.measures import reporter
from coium.results.itemsets import Itemsets
from coium.results.ranking import rank

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from coium.output.formats import Format
    from coium.thresholds import Number

_BLOCK_SIZE = 1 << 16


class Pattern(NamedTuple):
    """One result. Its utility is exact: an int, or a Decimal if the database has decimal places."""

    itemset: tuple[str, ...]
    length: int
    utility: int | Decimal
    support: int
    kulc: float


# Another measure adds a last field of its name. A `Pattern` itself always unpacks into five.
CosinePattern = namedtuple("CosinePattern", [*Pattern._fields, "cosine"])  # type: ignore[misc]
AllConfidencePattern = namedtuple("AllConfidencePattern", [*Pattern._fields, "all_confidence"])  # type: ignore[misc]
BondPattern = namedtuple("BondPattern", [*Pattern._fields, "bond"])  # type: ignore[misc]

_PATTERN_TYPES: dict[str, Any] = {
    "kulc": Pattern,
    "cosine": CosinePattern,
    "all-confidence": AllConfidencePattern,
    "bond": BondPattern,
}


@dataclass(frozen=True, eq=False, repr=False)
class Patterns:
    """Itemsets by falling utility; ties go by falling support, rising length, then item by item.

    `candidates` is the miner's count of its work, or None if it keeps none.
    `measure` is what the correlation threshold applied to; one other than Kulc is shown beside Kulc.
    """

    db: Database
    _ranked: Itemsets
    candidates: int | None = None
    measure: str = "kulc"

    @classmethod
    def from_itemsets(
        cls, db: Database, itemsets: Iterable[tuple[Iterable[int], int, int]], candidates: int | None = None
    ) -> Patterns:
        """Wrap a miner's `(item numbers, stored utility, support)` triples, given in any order."""
        checked = []
        for itemset, utility, support in itemsets:
            *items, utility, support = _whole_numbers([*sorted(itemset), utility, support])
            if not items or items[0] < 0 or items[-1] >= len(db.codes) or len(set(items)) < len(items):
                raise InputError(f"{items} is not a set of item numbers from 0 to {len(db.codes) - 1}")
            if utility < 0 or support < 0:
                raise InputError(f"itemset {items} has a negative utility or support")
            if utility > MAX_TOTAL_UTILITY or support > MAX_ENTRIES:
                raise InputError(f"itemset {items} has a utility or support beyond that of any database")
            checked.append((items, utility, support))
        return cls(db, rank([Itemsets.listed(checked)]), candidates)

    def __len__(self) -> int:
        return len(self._ranked)

    @property
    def _supports(self) -> Int32s:
        return self._ranked.supports

    def __iter__(self) -> Iterator[Pattern]:
        db, correlations = self.db, reporter(self.db, self.measure)
        for block in self.blocks():
            stored = block.utilities.tolist()
            yield from map(
                _PATTERN_TYPES[self.measure],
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
        return Patterns(self.db, self._ranked[index], self.candidates, self.measure)

    def head(self, count: int = 10) -> Patterns:
        """The first `count` results."""
        return self[:count]

    def blocks(self) -> Iterator[Block]:
        """All results in order, as arrays, a bounded number at a time."""
        for start in range(0, len(self), _BLOCK_SIZE):
            yield Block.of(self._ranked, start, start + _BLOCK_SIZE)

    # The output modules are imported on use: some load pandas or matplotlib, and no miner needs any of them.

    def to_frame(self) -> pd.DataFrame:
        """A row per result: itemset (a tuple of labels), length, utility, support, kulc, any other measure.

        Utilities with decimal places become floats here; iterate over the results for exact Decimals.
        """
        from coium.output.dataframe import to_frame

        return to_frame(self)

    def rules(self, min_confidence: Number = 0) -> pd.DataFrame:
        """The rule X − z → z for each item z of each result X of two or more items, in the results' order.

        The columns are antecedent (a tuple of labels), consequent (a label), the utility and support of X,
        confidence and lift. `min_confidence` is inclusive and exact.
        """
        from coium.output.dataframe import rules_frame
        from coium.rules import checked_confidence, rules

        return rules_frame(self.db, rules(self.db, self.blocks(), checked_confidence(min_confidence)))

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
        """Plot utility against correlation, on `ax` or in a new figure. Name the best `labelled` bundles."""
        from coium.output.plot import plot

        return plot(self, ax, labelled)

    def __repr__(self) -> str:
        from coium.output.display import as_repr

        return as_repr(self)

    def _repr_html_(self) -> str:
        from coium.output.display import as_html

        return as_html(self)


def _whole_numbers(values: list[Any]) -> list[int]:
    with suppress(TypeError, ValueError, OverflowError):
        if (whole := [int(value) for value in values]) == values:
            return whole
    raise InputError(
        f"itemset {values[:-2]} with utility {values[-2]!r} and support {values[-1]!r}: all must be whole "
        "numbers. Utilities are in the stored units of the database"
    )
