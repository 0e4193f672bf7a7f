"""The options of `read`, checked once."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any

from coium.errors import InputError
from coium.readers.limits import MAX_PLACES

_SALES_OPTIONS = ("transaction", "item", "utility", "quantity", "price", "discount", "customer")

# Each is a module of `formats`, with the options that it takes beside those about the file.
# A file has the first format that recognises it.
FORMAT_OPTIONS = {
    "spmf": (),
    "matrix": ("transaction", "profits"),
    "sales": (*_SALES_OPTIONS, "profits", "returns", "item_separator"),
    "baskets": ("profits", "item_separator"),
    "pairs": ("profits",),
}
INPUT_FORMATS = tuple(FORMAT_OPTIONS)
DEFAULT_PLACES = 9

_CHARACTERS = {
    "tab": "\t",
    "\\t": "\t",
    "\\n": "\n",
    "space": " ",
    "comma": ",",
    "semicolon": ";",
    "point": ".",
}


@dataclass(frozen=True)
class Options:
    """See `read` for the meaning of each. None stands for the default."""

    transaction: Any = None
    item: str | None = None
    utility: str | None = None
    quantity: str | None = None
    price: str | None = None
    discount: str | None = None
    customer: str | None = None
    profits: Any = None
    names: Any = None
    item_separator: str | None = None
    losses: bool = False
    returns: str | None = None
    input_format: str | None = None
    sheet: Any = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    places: int = DEFAULT_PLACES
    progress: bool | None = None
    prefers_utf8: bool = False  # `encoding` then applies only to text that is not UTF-8

    def __post_init__(self) -> None:
        for name in ("separator", "item_separator", "decimal"):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, _CHARACTERS.get(str(value).lower(), str(value)))
        if self.places is None:
            object.__setattr__(self, "places", DEFAULT_PLACES)
        if self.returns == "drop":
            object.__setattr__(self, "returns", None)
        self._check_values()
        self._check_combination()
        if self.input_format:
            self.check_format(self.input_format)

    def each(self, option: str) -> list[str]:
        """The values of an option that may be one, several or none."""
        given = getattr(self, option)
        values = given if isinstance(given, list | tuple) else [] if given is None else [given]
        return list(dict.fromkeys(map(str, values)))

    @property
    def headers(self) -> list[str]:
        """The columns that the user named. `names` is not among them, as it may be a file."""
        return [header for role in _SALES_OPTIONS for header in self.each(role)]

    def check_format(self, input_format: str, where: str = "") -> None:
        for option in FORMAT_OPTIONS["sales"]:
            if getattr(self, option) is not None and option not in FORMAT_OPTIONS[input_format]:
                flag = option.replace("_", "-")
                raise InputError(f"{where}--{flag} does not apply to --input-format {input_format}")

    def _check_values(self) -> None:
        if self.input_format not in (None, *INPUT_FORMATS):
            choices = ", ".join(INPUT_FORMATS)
            raise InputError(f"--input-format must be one of {choices}, not {self.input_format!r}")
        if self.returns not in (None, "net"):
            raise InputError(f"--returns must be drop or net, not {self.returns!r}")
        if self.losses not in (None, True, False):
            raise InputError(f"losses must be True or False, not {self.losses!r}")
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n\0'):
            raise InputError(f"--separator must be one character, 'tab' or 'space', not {self.separator!r}")
        if self.item_separator == "":
            raise InputError("--item-separator must not be empty")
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
        for role in _SALES_OPTIONS[1:]:
            if len(self.each(role)) > 1:
                raise InputError(f"--{role} takes one column; only --transaction takes several")

    def _check_combination(self) -> None:
        clashes = [("utility", "price"), ("utility", "profits"), ("price", "profits")]
        if not self.returns:  # netting counts units, whatever the utility is
            clashes.append(("utility", "quantity"))
        for first, second in clashes:
            if getattr(self, first) is not None and getattr(self, second) is not None:
                raise InputError(
                    f"--{first} and --{second} cannot be combined: utility is --utility, "
                    "or --quantity times either --price or --profits"
                )


def is_file(name: str) -> bool:
    """Whether the value of --names is meant as a path, if no column has that name."""
    return name == "-" or os.path.exists(os.path.expanduser(name)) or bool(os.path.splitext(name)[1])
