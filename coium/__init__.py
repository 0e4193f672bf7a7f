"""Exact mining of correlated high-utility itemsets."""

from coium.database import Database
from coium.errors import InputError, InputWarning, ResultLimitError
from coium.mining import mine
from coium.patterns import Patterns
from coium.readers import read
from coium.thresholds import Thresholds

__all__ = [
    "Database",
    "InputError",
    "InputWarning",
    "Patterns",
    "ResultLimitError",
    "Thresholds",
    "mine",
    "read",
]
