"""The options of `read`, checked once."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from coium.errors import InputError
from coium.readers.limits import MAX_PLACES

INPUT_FORMATS = ("spmf", "baskets", "pairs", "sales", "matrix")
DEFAULT_PLACES = 9

_COLUMN_OPTIONS = ("transaction", "item", "utility", "quantity", "price", "names")
_CHARACTERS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";", "point": "."}


@dataclass(frozen=True)
class Options:
    """See `read` for the meaning of each."""

    transaction: str | None = None
    item: str | None = None
    utility: str | None = None
    quantity: str | None = None
    price: str | None = None
    profits: Any = None
    names: str | None = None
    input_format: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    places: int = DEFAULT_PLACES
    losses: bool = False

    def __post_init__(self) -> None:
        for name in ("separator", "decimal"):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, _CHARACTERS.get(str(value).lower(), str(value)))
        self._check_values()
        self._check_combination()

    @property
    def columns(self) -> dict[str, str]:
        """The columns that the user named, by role."""
        return {role: str(name) for role in _COLUMN_OPTIONS if (name := getattr(self, role)) is not None}

    def _check_values(self) -> None:
        if self.input_format not in (None, *INPUT_FORMATS):
            choices = ", ".join(INPUT_FORMATS)
            raise InputError(f"--input-format must be one of {choices}, not {self.input_format!r}")
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n\0'):
            raise InputError(f"--separator must be one character, 'tab' or 'space', not {self.separator!r}")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"--decimal must be '.' or ',', not {self.decimal!r}")
        if type(self.places) is not int or not 0 <= self.places <= MAX_PLACES:
            raise InputError(f"--places must be a whole number from 0 to {MAX_PLACES}, not {self.places!r}")
        if self.encoding is not None:
            try:
                "".encode(self.encoding)
            except (LookupError, TypeError, ValueError):
                raise InputError(
                    f"--encoding {self.encoding!r} is unknown; examples are utf-8, cp1252 and shift_jis"
                ) from None

    def _check_combination(self) -> None:
        given = {*self.columns, *(["profits"] if self.profits is not None else [])}
        for first, second in (
            ("utility", "quantity"),
            ("utility", "price"),
            ("utility", "profits"),
            ("price", "profits"),
        ):
            if {first, second} <= given:
                raise InputError(
                    f"--{first} and --{second} cannot be combined: utility is --utility, "
                    "or --quantity times either --price or --profits"
                )
        allowed = {
            "spmf": set(),
            "baskets": {"profits"},
            "pairs": {"profits"},
            "matrix": {"transaction", "profits"},
        }
        if unused := sorted(given - allowed.get(self.input_format or "sales", given)):
            raise InputError(f"--{unused[0]} does not apply to --input-format {self.input_format}")
