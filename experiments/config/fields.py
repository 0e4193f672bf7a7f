"""Checked access to the keys of a config."""

from __future__ import annotations

import difflib
import math
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from coium.errors import InputError


def require_known(what: str, names: Iterable[Any], valid: Collection[str]) -> None:
    """Refuse the first name that is not valid, and list those that are."""
    for name in names:
        if name not in valid:
            close = difflib.get_close_matches(str(name), valid, 1)
            hint = f" (did you mean {close[0]}?)" if close else ""
            raise InputError(f"unknown {what} {name!r}{hint}; choose from {', '.join(valid)}")


class Fields:
    """A mapping with only the given keys. A key set to null counts as absent."""

    def __init__(self, config: Any, keys: Collection[str]) -> None:
        if not isinstance(config, Mapping):
            raise InputError(f"expected lines of `key: value`, not {config!r}")
        require_known("key", config, keys)
        self.given = {key: value for key, value in config.items() if value is not None}

    def text(self, key: str, default: str = "") -> str:
        value = self.given.get(key, default)
        if isinstance(value, bool | list | dict):
            raise InputError(f"{key} must be text, not {value!r}")
        return str(value)

    def flag(self, key: str, default: bool) -> bool:
        if not isinstance(value := self.given.get(key, default), bool):
            raise InputError(f"{key} must be true or false, not {value!r}")
        return value

    def whole(self, key: str, least: int = 1) -> int | None:
        value = self.given.get(key)
        if value is not None and (type(value) is not int or value < least):
            raise InputError(f"{key} must be a whole number of {least} or more, not {value!r}")
        return value

    def positive(self, key: str) -> float | None:
        value = self.given.get(key)
        if value is not None and (type(value) not in (int, float) or not 0 < value < math.inf):
            raise InputError(f"{key} must be a number above 0, not {value!r}")
        return value

    def values(self, key: str, may_be_empty: bool = False) -> tuple[Any, ...]:
        """A list; a single value counts as a list of one."""
        if key not in self.given:
            return ()
        values = self.given[key] if isinstance(self.given[key], list) else [self.given[key]]
        if not values and not may_be_empty:
            raise InputError(f"{key} needs at least one value")
        if any(value is None or isinstance(value, list | dict) for value in values):
            raise InputError(f"{key} must be a list of plain values such as [a,b], not {self.given[key]!r}")
        return tuple(values)

    def names(self, key: str, may_be_empty: bool = False) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(str, self.values(key, may_be_empty))))
