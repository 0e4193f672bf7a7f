"""Count the rows that are left out, so that one warning can account for them all."""

from __future__ import annotations

import numpy as np

from coium.errors import InputError
from coium.readers.messages import counted, warn
from coium.readers.tables.column import Locator, Mask


class Sieve:
    """Narrows rows step by step. `kept` marks those that remain."""

    def __init__(self, name: str, size: int, place: Locator, noun: str = "row") -> None:
        self.kept = np.ones(size, bool)
        self._name, self._place, self._noun = name, place, noun
        self._reasons: list[str] = []

    def place(self, remaining: int) -> str:
        """The place of a row that is numbered among those that remain."""
        return self._place(int(np.flatnonzero(self.kept)[remaining]))

    def drop(self, unwanted: Mask, reason: str) -> None:
        if unwanted.any() and (unwanted := unwanted & self.kept).any():
            first = self._place(int(unwanted.argmax())).removeprefix(self._name + ", ")
            self._reasons.append(f"{np.count_nonzero(unwanted):,} {reason}, first at {first}")
            self.kept &= ~unwanted

    def report(self) -> None:
        if not self._reasons:
            return
        size, left = len(self.kept), np.count_nonzero(self.kept)
        message = f"dropped {size - left:,} of {counted(size, self._noun)}: {'; '.join(self._reasons)}"
        if not left:
            raise InputError(f"{self._name}: holds no transactions, having {message}")
        warn(f"{self._name}: {message}")
