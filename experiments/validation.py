"""From the keys of a YAML file to a frozen dataclass, checked by pydantic.

A field's type says what it accepts, and `must_be` says the same in the words of the error.
"""

from __future__ import annotations

import dataclasses
import difflib
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
    WrapValidator,
)

from coium.errors import InputError
from coium.options import Options

T = TypeVar("T")


def checked(kind: type[T], config: Any, **known: Any) -> T:
    """The dataclass `kind`, from `config` and the fields that are `known` already, or an `InputError`."""
    given = given_keys(config)
    require_known("key", config, [key for key in keys_of(kind) if key not in known])
    try:
        return _adapter(kind).validate_python(given | known)
    except ValidationError as failure:
        errors = failure.errors()
        if lacking := [str(error["loc"][0]) for error in errors if error["type"] == "missing"]:
            raise InputError(f"it lacks {', '.join(lacking)}") from None
        raise InputError(errors[0]["msg"].removeprefix("Value error, ")) from None


_adapter: Any = cache(TypeAdapter)


def keys_of(kind: Any) -> list[str]:
    return [field.name for field in dataclasses.fields(kind)]


def given_keys(config: Any) -> dict[str, Any]:
    """A key set to null counts as absent."""
    if not isinstance(config, Mapping):
        raise InputError(f"expected lines of `key: value`, not {config!r}")
    return {key: value for key, value in config.items() if value is not None}


def require_known(what: str, names: Iterable[Any], valid: Collection[str]) -> None:
    """Refuse the first name that is not valid, and list those that are."""
    for name in names:
        if name not in valid:
            close = difflib.get_close_matches(str(name), valid, 1)
            hint = f" (did you mean {close[0]}?)" if close else ""
            raise InputError(f"unknown {what} {name!r}{hint}; choose from {', '.join(valid)}")


@contextmanager
def naming(subject: str) -> Iterator[None]:
    """Begin the message of any `InputError` with what it is about."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{subject}: {error}") from None


def must_be(phrase: str) -> WrapValidator:
    def check(value: Any, validate: Any, info: ValidationInfo) -> Any:
        try:
            return validate(value)
        except ValidationError:
            raise InputError(f"{info.field_name} must be {phrase}, not {value!r}") from None

    return WrapValidator(check)


def one_of(*choices: str) -> BeforeValidator:
    def check(value: Any, info: ValidationInfo) -> Any:
        require_known(str(info.field_name), [value], choices)
        return value

    return BeforeValidator(check)


def section(kind: type) -> BeforeValidator:
    """For a key that holds keys of its own."""

    def check(config: Any, info: ValidationInfo) -> Any:
        with naming(str(info.field_name)):
            return checked(kind, config)

    return BeforeValidator(check)


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _distinct(values: tuple[T, ...]) -> tuple[T, ...]:
    return tuple(dict.fromkeys(values))


def _not_empty(value: Any, info: ValidationInfo) -> Any:
    if value in ([], ()):
        raise InputError(f"{info.field_name} needs at least one value")
    return value


def _mining_options(config: Any, info: ValidationInfo) -> Options:
    """`Options` checks its own values, in the words that users of `mine` get."""
    with naming(str(info.field_name)):
        given = given_keys(config)
        require_known("key", given, keys_of(Options))
        return Options(**given)


NOT_EMPTY = BeforeValidator(_not_empty)
ListOf = Annotated[tuple[T, ...], BeforeValidator(_listed)]  # a single value counts as a list of one

Flag = Annotated[bool, Field(strict=True), must_be("true or false")]
Whole = Annotated[int, Field(strict=True, ge=0), must_be("a whole number of 0 or more")]
Count = Annotated[int, Field(strict=True, ge=1), must_be("a whole number of 1 or more")]
Positive = Annotated[float, Field(strict=True, gt=0, allow_inf_nan=False), must_be("a number above 0")]
Text = Annotated[str, Field(coerce_numbers_to_str=True), must_be("text")]
Names = Annotated[ListOf[Text], AfterValidator(_distinct), must_be("a list of names such as [a,b]")]
Keys = Annotated[Mapping[Text, Any], must_be("lines of `key: value`")]
MiningOptions = Annotated[Options, PlainValidator(_mining_options)]
