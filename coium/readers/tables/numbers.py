"""Read numbers as people write them, exactly: 1.249,00 €, $1,249.00, (3.50), 1e-3."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, Context, Decimal
from functools import cache

from coium.errors import InputError
from coium.readers.limits import MAX_NUMBER_LENGTH
from coium.readers.messages import listed, quoted
from coium.readers.tables.column import Column, Locator

# A Decimal comes from a typed source such as Excel, where no decimal mark needs working out.
Field = str | Decimal

# Wide enough that a product of three fields is exact, and independent of the caller's decimal context.
EXACT = Context(prec=4 * MAX_NUMBER_LENGTH, rounding=ROUND_HALF_EVEN)

# Compiled when it is first needed, which for files of plain numbers is never.
_CURRENCY = (
    r"(?:US|AU|CA|NZ|HK|NT|MX|[ACRS])?[$¢-¥֏؋৳฿₠-⃀﷼＄￠￡￥￦円元]"
    r"|(?<![^\W\d])(?:AED|ARS|AUD|BGN|BRL|CAD|CHF|CLP|CNY|COP|CZK|DKK|EGP|EUR|GBP|HKD|HUF|IDR|ILS|INR|JPY|KES"
    r"|KRW|MXN|MYR|NGN|NOK|NZD|PHP|PKR|PLN|RMB|RON|RUB|SAR|SEK|SGD|THB|TRY|TWD|UAH|USD|VND|ZAR"
    r"|[Kk]r\.?|zł|Kč|Ft|lei|Fr\.|Rs\.?|Rp\.?|RM|TL|руб\.?|грн\.?)(?![^\W\d])"
)
_PLAIN = re.compile(r"[0-9]+|(?:[0-9]{4,}|0)\.[0-9]+|[0-9]+\.(?:[0-9]{1,2}|[0-9]{4,})")
_TYPOGRAPHY = str.maketrans("−–－．，’\xa0\u202f\u2009", "---.,'   ", "\u200b\u200e\u200f")


@cache
def _grammar(mark: str) -> re.Pattern[str]:
    thousands = "," if mark == "." else "."
    # Groups of two digits before the last are the Indian style: 12,34,567.
    grouped = (
        rf"[1-9]\d{{0,2}}(?P<group>[{thousands} '])(?:(?:\d{{3}}(?P=group))*|(?:\d\d(?P=group))+)\d{{3}}"
    )
    return re.compile(rf"(?=[{mark}]?\d)(?:{grouped}|\d*)(?:[{mark}]\d*)?(?:[eE][-+]?\d{{1,3}})?")


@dataclass(frozen=True, slots=True)
class Reading:
    """What a field means if the decimal mark is a point, and if it is a comma; None if it cannot be."""

    point: Decimal | None
    comma: Decimal | None
    currency: str = ""

    def under(self, mark: str) -> Decimal | None:
        return self.point if mark == "." else self.comma

    @property
    def is_number(self) -> bool:
        return self.point is not None or self.comma is not None

    @property
    def is_zero(self) -> bool:
        return 0 in (self.point, self.comma)

    @property
    def is_negative(self) -> bool:
        return (self.point or self.comma or 0) < 0

    @property
    def mark(self) -> str | None:
        """The decimal mark that this field proves."""
        if (self.point is None) == (self.comma is None):
            return None
        return "." if self.comma is None else ","


def reading(field: Field) -> Reading:
    if isinstance(field, Decimal):
        return (
            Reading(field, field)
            if field.is_finite() and abs(field.adjusted()) < 1000
            else Reading(None, None)
        )
    text = field.strip()
    if len(text) > MAX_NUMBER_LENGTH:
        return Reading(None, None)
    if _PLAIN.fullmatch(text):
        value = Decimal(text)
        return Reading(value, None if "." in text else value)
    if not any(map(str.isdigit, text)) and not re.search("[-−–－]", text):
        return Reading(None, None)
    text, currency = _without_currency(text.translate(_TYPOGRAPHY).removeprefix("'"))
    if currency and text == "-":  # the accounting format for zero
        text = "0"
    sign, text = _without_sign(re.sub(r"(?<=\d[.,])--?$", "0", text))
    return Reading(_value(sign, text, "."), _value(sign, text, ","), currency)


def _without_currency(text: str) -> tuple[str, str]:
    found = re.search(_CURRENCY, text)
    if not found:
        return text, ""
    before, after = text[: found.start()], text[found.end() :]
    if re.search(r"\d", before) and re.search(r"\d", after):
        return text, ""
    return (before + after).strip(), found[0].rstrip(".")


def _without_sign(text: str) -> tuple[str, str]:
    if text.startswith("(") and text.endswith(")"):
        return "-", text[1:-1].strip()
    if text.startswith(("-", "+")):
        return text[0], text[1:].strip()
    return ("-", text[:-1].strip()) if text.endswith("-") else ("", text)


def _value(sign: str, text: str, mark: str) -> Decimal | None:
    if not (found := _grammar(mark).fullmatch(text)):
        return None
    return Decimal(sign + (text.replace(found["group"], "") if found["group"] else text).replace(mark, "."))


def is_number(field: Field) -> bool:
    return reading(field).is_number


def is_negative(field: Field) -> bool:
    """A sign does not depend on the decimal mark, so it can be read before that is known."""
    return reading(field).is_negative


def rough_value(field: Field) -> float:
    """A number that is good enough as evidence, or NaN."""
    found = reading(field)
    return float(found.point or found.comma or 0) if found.is_number else float("nan")


def times(left: Column[Decimal], right: Column[Decimal]) -> Column[Decimal]:
    return left.paired(right).map(lambda pair: EXACT.multiply(*pair))


def proven_mark(fields: Column[Field]) -> str | None:
    """The decimal mark that a column proves, if it proves just one."""
    marks = {reading(field).mark for field in fields.values} - {None}
    return marks.pop() if len(marks) == 1 else None


def parse_numbers(
    columns: Mapping[str, Column[Field]], place: Locator, decimal: str | None, usual: str | None = None
) -> list[Column[Decimal]]:
    """Parse columns of the same rows, keyed by what messages call them.

    The decimal mark of a column is `decimal`, else the one that its own fields prove, else the one that the
    other columns prove. Failing those, `usual` settles a field such as 1.234 in which that mark appears.
    """
    readings = {what: column.map(reading) for what, column in columns.items()}
    proven = {field.mark for column in readings.values() for field in column.values} - {None}
    elsewhere = proven.pop() if len(proven) == 1 else None
    parsed = []
    for what, fields in columns.items():
        numbers = _Numbers(what, fields, readings[what], place)
        numbers.check()
        parsed.append(numbers.under(decimal or numbers.own_mark() or elsewhere or numbers.any_mark(usual)))
    return parsed


@dataclass(frozen=True)
class _Numbers:
    what: str
    fields: Column[Field]
    readings: Column[Reading]
    place: Locator

    def refuse(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.place(row)}: {self.what} {quoted(self.fields[row])} {cause}")

    def check(self) -> None:
        if (row := self.readings.first(lambda field: not field.is_number)) is not None:
            if not str(self.fields[row]).strip():
                raise InputError(f"{self.place(row)}: {self.what} is empty; fill it in or remove the row")
            raise self.refuse(row, "is not a number")
        currencies = list(dict.fromkeys(field.currency for field in self.readings.values if field.currency))
        if len(currencies) > 1:
            row = self.readings.first(lambda field: field.currency == currencies[1]) or 0
            raise self.refuse(row, f"mixes currencies ({listed(currencies)}); convert them to one")

    def own_mark(self) -> str | None:
        row = self.readings.first(lambda field: field.mark)
        if row is None:
            return None
        mark = self.readings[row].mark
        if (other := self.readings.first(lambda field: field.mark not in (None, mark))) is not None:
            raise self.refuse(
                other,
                f"and {quoted(self.fields[row])} have different decimal marks; "
                "write them one way, which --decimal can name",
            )
        return mark

    def any_mark(self, usual: str | None) -> str:
        """A mark for a column that proves none, provided that the choice is safe."""
        doubtful = self.readings.where(lambda field: field.point != field.comma)
        if usual:
            doubtful &= self.fields.where(lambda field: usual not in str(field))
        if doubtful.any():
            row = int(doubtful.argmax())
            field = self.readings[row]
            raise self.refuse(
                row,
                f"is ambiguous: pass --decimal . to read {field.point}, or --decimal , to read {field.comma}",
            )
        return usual or "."

    def under(self, mark: str) -> Column[Decimal]:
        if (row := self.readings.first(lambda field: field.under(mark) is None)) is not None:
            raise self.refuse(row, f"is not a number with the decimal mark {mark!r} (--decimal)")
        return self.readings.map(lambda field: field.under(mark) or Decimal(0))
