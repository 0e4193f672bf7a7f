"""Recognise column headers, and find the row that holds them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Sequence
from functools import lru_cache

from coium.readers.tables.labels import as_label
from coium.readers.tables.numbers import Field

_ID = "(id|no|nr|num|number|code|key|ref)"
_PRODUCT = "(item|product|prod|article|stock|sku|goods|material|variant|lineitem)"

# A "description" stands in for the item only in a table that has no item column.
_ROLES = {
    "transaction": rf"(sales)?(transaction|trans|txn|tx|order|invoice|basket|receipt|ticket|bill|cart){_ID}?"
    rf"|tid|sale{_ID}",
    "item": rf"{_PRODUCT}{_ID}|items?|products?|article|(lineitem|product|item)?sku"
    r"|upc|ean|gtin|asin|barcode|(item|product)s?list",
    "description": rf"{_PRODUCT}(name|title|desc|description)|description|material",
    "quantity": r"(order|item|lineitem|sales)?(quantity|qty)(ordered|sold)?|units(sold)?|count|pieces|pcs",
    "price": r"(unit|item|product|lineitem|sales?|selling)?price(each|perunit)?|unitprofit|profitperunit",
    "utility": r"(line|net|gross|total|sales)?(utility|amount|revenue|sales|profit|margin|value)"
    r"|(line|sub|row)?total|(line|total|extended)price",
    "discount": r"\w*(discount|rebate|markdown|rabatt|remise|descuento)(?!\w*(id|code|name|type))\w*"
    r"|(disc|off)(pct|percent)?|(pct|percent)off",
    "customer": rf"(customer|cust|client|member|user|buyer|shopper|household){_ID}?",
    "currency": r"currency(code)?|währung|devise|moneda",
}
MAIN_ROLES = {"transaction", "item", "description", "quantity", "price", "utility"}
# The last word of a column that identifies something, and any word of one that holds no sales.
_NO_AMOUNT = (
    r"line|position|pos|row|index|(.* )?id|.* (no|nr|number|code|key)"
    r"|(.* )?(date|time|timestamp|year|month|week|day|hour|dow|zip|postcode|phone"
    r"|freight|shipping|postage|tax|vat|fee)( .*)?"
)
_UNIT = re.compile(r"\(.*?\)|\[.*?\]|\b(eur|usd|gbp)$")
_MAX_HEADER_LENGTH = 80
_MAX_TITLE_ROWS = 50
_MAX_COMPARED = 1000


def key(header: str) -> str:
    """What is left of a header when case and spacing are ignored."""
    return re.sub(r"[\s_-]+", "", unicodedata.normalize("NFKC", header).casefold())


@lru_cache(maxsize=4096)
def role_of(header: str) -> str | None:
    if len(header) > _MAX_HEADER_LENGTH:
        return None
    letters = re.sub(r"[\W_]+", "", _UNIT.sub("", header.casefold()))
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, letters)), None)


def is_vague_key(header: str) -> bool:
    """Whether a header could be that of the order, if the content agrees."""
    return bool(re.fullmatch(rf"name|reference|(doc|document)?{_ID}|doc|document", key(header)))


def is_no_amount(header: str) -> bool:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]+", " ", header[:_MAX_HEADER_LENGTH]).strip().lower()
    return bool(re.fullmatch(_NO_AMOUNT, words))


def extent(row: Sequence[Field]) -> int:
    """The width of a row without its trailing empty fields."""
    return next((at + 1 for at in reversed(range(len(row))) if str(row[at]).strip()), 0)


def likeness(row: Sequence[Field], named: Collection[str]) -> tuple[int, int]:
    """How many of the user's columns a row has, and how many roles; one role alone can be chance."""
    labels = {as_label(field) for field in row[:_MAX_COMPARED]}
    roles = {role_of(field) for field in labels if not field.isdigit()} & MAIN_ROLES
    return len({*map(key, named)} & {*map(key, labels)}), len(roles) if len(roles) > 1 else 0


def best_likeness(sample: Sequence[Sequence[Field]], named: Collection[str]) -> tuple[int, int]:
    return max((likeness(row, named) for row in sample[:_MAX_TITLE_ROWS]), default=(0, 0))


def find_header(sample: Sequence[Sequence[Field]], named: Collection[str]) -> int:
    """The first row that is most like a header; failing any, the first that is as wide as the data."""
    best = best_likeness(sample, named)
    if any(best):
        return next(at for at, row in enumerate(sample) if likeness(row, named) == best)
    extents = [extent(row) for row in sample]
    usual = sorted(extents)[len(extents) * 3 // 4]
    wide = (at for at, row in enumerate(sample[:_MAX_TITLE_ROWS]) if extents[at] >= usual)
    return next(wide, 0)
