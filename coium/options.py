"""The options that change which itemsets are results, and how they reach a miner."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from numbers import Integral
from typing import TYPE_CHECKING, Any

from coium.errors import InputError, did_you_mean

if TYPE_CHECKING:
    from coium.database import Database

MEASURES = ("kulc", "cosine", "all-confidence", "bond")

Items = str | int | Iterable[str | int]


@dataclass(frozen=True)
class Options:
    """See `coium.mine` for the meaning of each. `require` and `exclude` hold codes or labels.

    >>> Options(min_support=3, exclude="POST").changed()
    {'min_support': 3, 'exclude': ('POST',)}
    """

    top_k: int | None = None
    min_length: int = 1
    max_length: int | None = None
    min_support: int = 1
    require: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    closed: bool = False
    distinct: bool = False
    measure: str = "kulc"

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            checked = field.default if value is None else _CHECKS[field.name](field.name, value)
            object.__setattr__(self, field.name, checked)
        if self.max_length is not None and self.max_length < self.min_length:
            raise InputError(f"{named('max_length')} {self.max_length} is below min_length {self.min_length}")

    def changed(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        return {f.name: value for f in fields(self) if (value := getattr(self, f.name)) != f.default}

    def check_miner(self, miner: Callable[..., object]) -> None:
        """Refuse a miner that cannot honour these options. No data is needed to tell."""
        _check_parameters(miner, self.changed())

    def arguments_for(self, miner: Callable[..., object], db: Database) -> dict[str, Any]:
        """The keyword arguments that make `miner` honour these options, and any losses, on `db`."""
        arguments = self.changed() | ({"losses": True} if db.has_losses else {})
        _check_parameters(miner, arguments)
        required, excluded = self.item_numbers(db)
        return arguments | {
            name: items for name, items in [("require", required), ("exclude", excluded)] if items
        }

    def item_numbers(self, db: Database) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The required and the excluded items of `db`, ascending.

        A name that several items share excludes them all, but does not say which one is required.
        """
        required = set()
        for name in self.require:
            items = _items_called(name, db, "require")
            if len(items) > 1:
                codes = ", ".join(repr(db.codes[item]) for item in items)
                raise InputError(
                    f"{named('require')}: several items are called {name!r}; give one of {codes}"
                )
            required.update(items)
        excluded = {item for name in self.exclude for item in _items_called(name, db, "exclude")}
        if both := required & excluded:
            raise InputError(
                f"{db.labels[min(both)]!r} is both required (--require) and excluded (--exclude)"
            )
        return tuple(sorted(required)), tuple(sorted(excluded))


def flag(name: str) -> str:
    """The command's flag for an argument of `mine`."""
    return "--" + name.replace("_", "-")


def as_flags(arguments: Mapping[str, Any]) -> str:
    """Arguments of `mine` as they would be typed in a shell.

    >>> print(as_flags({"top_k": 5, "closed": True, "exclude": ("GIFT WRAP", "-10%")}))
    --top-k 5 --closed --exclude 'GIFT WRAP' --exclude=-10%
    """
    from shlex import quote

    words = []
    for name, values in arguments.items():
        for value in values if isinstance(values, tuple) else [values]:
            joint = "=" if str(value).startswith("-") else " "  # or the value would be taken for a flag
            words.append(flag(name) if value is True else flag(name) + joint + quote(str(value)))
    return " ".join(words)


def named(name: str) -> str:
    """An argument as messages name it, for users of Python and of the command alike."""
    return f"{name} ({flag(name)})"


def checked_count(name: str, value: object) -> int:
    """`value` as an int, if it is a whole number of 1 or more."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 1:
        raise InputError(f"{named(name)} must be a whole number of 1 or more, not {value!r}")
    return int(value)


def _switch(name: str, value: object) -> bool:
    if value not in (True, False):  # the text "no" would count as true
        raise InputError(f"{named(name)} must be True or False, not {value!r}")
    return bool(value)


def _measure(name: str, value: object) -> str:
    if value not in MEASURES:
        raise InputError(f"{named(name)} must be one of {', '.join(MEASURES)}, not {value!r}")
    return str(value)


def _names(name: str, value: object) -> tuple[str, ...]:
    """One item, or a collection of them, as sorted text: equal requests give equal options."""
    items = list(value) if isinstance(value, Iterable) and not isinstance(value, str | bytes) else [value]
    for item in items:
        if isinstance(item, bool) or not isinstance(item, str | Integral):
            raise InputError(f"{named(name)} takes codes or labels of items, not {item!r}")
    return tuple(sorted({str(item) for item in items}))


_CHECKS: Mapping[str, Callable[[str, object], object]] = {
    "top_k": checked_count,
    "min_length": checked_count,
    "max_length": checked_count,
    "min_support": checked_count,
    "require": _names,
    "exclude": _names,
    "closed": _switch,
    "distinct": _switch,
    "measure": _measure,
}


def _check_parameters(miner: Callable[..., object], names: Mapping[str, object]) -> None:
    """`**kwargs` does not count: a miner that swallowed an option would return a wrong answer."""
    accepted = inspect.signature(miner).parameters if names else {}
    if lacking := [named(name) for name in names if name not in accepted]:
        raise InputError(f"this algorithm does not take {' or '.join(lacking)}; coium_fast does")


def _items_called(name: str, db: Database, option: str) -> list[int]:
    """The item with that code, else those with that label."""
    if name in db.codes:
        return [db.codes.index(name)]
    # Readers tell items of one name apart as "name (code)".
    pairs = enumerate(zip(db.codes, db.labels, strict=True))
    if items := [item for item, (code, label) in pairs if label in (name, f"{name} ({code})")]:
        return items
    hint = did_you_mean(name, [*db.labels, *db.codes])
    raise InputError(f"{named(option)}: no item has the code or label {name!r}{hint}")
