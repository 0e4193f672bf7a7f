"""The figures that the dataset table shows."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal

from coium.database import Database


@dataclass(frozen=True)
class DatasetSummary:
    transactions: int
    items: int
    mean_length: float
    total_utility: Decimal
    fingerprint: str


def describe(db: Database) -> DatasetSummary:
    """The size of a database and the fingerprint of what miners see, generated utilities included."""
    mean_length = len(db.items) / len(db) if len(db) else 0.0
    return DatasetSummary(len(db), len(db.codes), mean_length, db.total_utility, db.fingerprint)
