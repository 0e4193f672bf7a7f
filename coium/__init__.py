"""Exact mining of correlated high-utility itemsets."""

from importlib import import_module
from typing import TYPE_CHECKING

from coium.errors import InputError, InputWarning, ResultLimitError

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

if TYPE_CHECKING:
    from coium.database import Database
    from coium.mining import mine
    from coium.patterns import Patterns
    from coium.readers import read
    from coium.thresholds import Thresholds
else:
    # Imported on first use, so that the command can parse its arguments before Numba loads.
    _MODULES = {
        "Database": "coium.database",
        "Patterns": "coium.patterns",
        "Thresholds": "coium.thresholds",
        "mine": "coium.mining",
        "read": "coium.readers",
    }

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'coium' has no attribute {name!r}")
        return getattr(import_module(_MODULES[name]), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
