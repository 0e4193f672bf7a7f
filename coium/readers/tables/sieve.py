"""Count the rows that are left out, so that one warning can account for them all."""

from __future__ import annotations

import numpy as np

from coium.errors import InputError
from coium.readers.messages import counted, warn
from coium.readers.tables.column import Locator, Mask


class Sieve:
    """Narrows rows step by step. `rows` are those that remain, as positions in the original."""

    def __init__(self, name: str, size: int, place: Locator, noun: str = "row") -> None:
        self.rows = np.arange(size)
        self._name, self._size, self._place, self._noun = name, size, place, noun
        self._reasons: dict[str, tuple[int, int]] = {}

    def place(self, remaining: int) -> str:
        return self._place(int(self.rows[remaining]))

    def drop(self, unwanted: Mask, reason: str) -> None:
        """`unwanted` has a value for each remaining row."""
        if unwanted.any():
            self._reasons[reason] = int(unwanted.sum()), int(self.rows[unwanted.argmax()])
            self.rows = self.rows[~unwanted]

    def report(self) -> None:
        if not self._reasons:
            return
        reasons = "; ".join(
            f"{count:,} {reason}, first at {self._place(row).removeprefix(self._name + ', ')}"
            for reason, (count, row) in self._reasons.items()
        )
        message = f"dropped {self._size - len(self.rows):,} of {counted(self._size, self._noun)}: {reasons}"
        if not len(self.rows):
            raise InputError(f"{self._name}: holds no transactions, having {message}")
        warn(f"{self._name}: {message}")
