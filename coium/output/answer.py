"""What the output needs of `Patterns`, which imports it and not the other way round."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Protocol

from coium.arrays import Int32s
from coium.block import Block
from coium.database import Database


class Answer(Protocol):
    """Results in their order."""

    @property
    def db(self) -> Database: ...
    @property
    def measure(self) -> str: ...
    @property
    def _supports(self) -> Int32s: ...
    def __len__(self) -> int: ...
    def __getitem__(self, index: slice) -> Answer: ...
    def blocks(self) -> Iterator[Block]: ...
