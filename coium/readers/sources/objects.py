"""Baskets as Python objects: each a collection of items, or a mapping from item to utility."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from coium.errors import InputError
from coium.readers.messages import quoted
from coium.readers.tables.column import Column
from coium.readers.tables.labels import as_field, as_label
from coium.readers.tables.numbers import Field
from coium.readers.tables.sheet import Ragged, Sheet
from coium.readers.tables.table import Table


class BasketSheet(Sheet):
    name = "the baskets"
    input_format = "baskets"

    def __init__(self, baskets: list[Any]) -> None:
        items, amounts, widths = [], [], []
        for row, basket in enumerate(baskets):
            if isinstance(basket, str | bytes) or not isinstance(basket, Iterable):
                raise self._refuse(row, f"{quoted(basket)} is not a collection of items or a mapping")
            pairs = basket.items() if hasattr(basket, "keys") else ((item, 1) for item in basket)  # type: ignore[attr-defined]
            widths.append(0)
            for item, amount in pairs:
                if (
                    type(item) is not str
                    and isinstance(item, bool | np.bool_ | Collection)
                    and not isinstance(item, str | bytes)
                ):
                    raise self._refuse(
                        row,
                        f"{quoted(item)} is not an item; give amounts as {{item: utility}}, "
                        "and a one-hot matrix as a DataFrame",
                    )
                if label := as_label(as_field(item)):
                    items.append(label)
                    amounts.append(amount)
                    widths[-1] += 1
        self._rows = Ragged(self.name, np.array(widths, np.int64), Column.of(items), self._place)
        self.amounts: Column[Field] = Column.of(map(as_field, amounts))

    def _place(self, row: int) -> str:
        return f"{self.name}, basket {row + 1}"

    def _refuse(self, row: int, cause: str) -> InputError:
        return InputError(f"{self._place(row)}: {cause}")

    @cached_property
    def sample(self) -> list[Sequence[Field]]:
        return []

    def table(self, named: Collection[str]) -> Table:
        raise InputError(f"{self.name}: these have no columns; give a table as a DataFrame")

    def ragged(self) -> Ragged:
        return self._rows
