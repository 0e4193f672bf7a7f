"""Tell columns under a header from ragged rows of items, by the top of a sheet."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from coium.readers.tables.content import counts_up
from coium.readers.tables.headers import best_likeness, extent, find_header
from coium.readers.tables.labels import MISSING_WORDS, as_label
from coium.readers.tables.lists import are_lists
from coium.readers.tables.numbers import Field, is_number

_WORDS = dict.fromkeys(["true", "t", "yes", "y", "x", "wahr", "vrai", "verdadero"], Decimal(1))
_WORDS |= dict.fromkeys(
    ["false", "f", "no", "n", "falsch", "faux", "falso", "", "?", "na", "nan"], Decimal(0)
)
_NUMBERED = re.compile(r"(|v|x|item|product|article|col|column|field|var|unnamed|\.\.\.)[\s_.:#]*(\d+)", re.I)


def as_quantity(field: Field) -> Field:
    """A field of a matrix, in which words such as yes and no stand for 1 and 0."""
    return _WORDS.get(field.strip().lower(), field) if isinstance(field, str) else field


def is_quantity(field: Field) -> bool:
    return is_number(as_quantity(field))


def numbered_from(header: Sequence[str]) -> int | None:
    """Where a header starts to number its columns, as `id, Item 1, Item 2` does at 1."""
    for start in range(min(3, len(header) - 1)):
        found = [match for label in header[start:] if (match := _NUMBERED.fullmatch(label))]
        if len(found) == len(header) - start and len({match[1] for match in found}) == 1:
            return start if int(found[0][2]) <= 2 and counts_up([match[2] for match in found]) else None
    return None


def is_table(sample: Sequence[Sequence[Field]], separator: str | None, has_header: bool) -> bool:
    """Whether rows are columns under a header, as opposed to baskets. In doubt, a table, which can refuse."""
    if any(best_likeness(sample[: 1 if separator == " " or has_header else None], ())):
        return True
    rows = [[as_label(field) for field in row] for row in sample]
    if not has_header:
        rows = [row for row in rows if not row[0].startswith(("#", "%", "@"))]
        if not rows or are_lists([(separator or "").join(row) for row in rows]):
            return False
    header, *body = rows[0 if has_header else find_header(rows, ()) :]
    width = extent(header)
    if _has_wandering_items(header[:width], body):
        return False
    if has_header or (
        body and any(are_lists({row[at] for row in body if row[at:]}) for at in range(min(width, 9)))
    ):
        return True
    if not body or width < 2:
        return False
    if separator != " " and not any(map(is_number, header)) and _has_column_of_numbers(body, width):
        return True
    if separator and sum(len(row) >= width >= extent(row) for row in body) * 10 < len(body) * 8:
        return False
    filled = [[label for label in row if label] for row in body]
    labels = {label for row in filled for label in row}
    if all(label.isdigit() for label in (*labels, *filter(None, header))):
        # Items do not repeat within baskets, whereas the fields of a matrix do.
        repeats = sum(len(set(row)) < len(row) for row in filled)
        return "0" in labels and repeats * 2 > len(body)
    if all(map(is_quantity, labels)) and not labels & set(header):
        return True
    if separator == " ":
        return False
    if _has_column_of_numbers(body, width):
        return True
    # Words only: a first row whose words never come back is a header, if the rows are all as wide.
    return all(extent(row) == width for row in body) and not labels & set(header)


def _has_column_of_numbers(rows: list[list[str]], width: int) -> bool:
    columns = ([row[at] for row in rows if at < len(row)] for at in range(width))
    return any(len(labels) * 2 > len(rows) and all(map(is_number, labels)) for labels in columns)


def _has_wandering_items(header: list[str], body: list[list[str]]) -> bool:
    """Baskets fill their rows from the left, and an item turns up now in one column and now in another."""
    start = numbered_from(header)
    digits = {label for row in body for label in row if label.isdigit()}
    padding = "0" if digits == {"0"} else ""
    places = defaultdict(set)
    rows = [
        ["" if label in MISSING_WORDS or label in ("NA", padding) else label for label in row[start or 0 :]]
        for row in body
    ]
    rows = [row[: extent(row)] for row in rows]
    for row in rows:
        for at, label in enumerate(row):
            places[label].add(at)
    if "" in places or not places:
        return False
    for at, label in enumerate(header if start is None else ()):
        if label in places:
            places[label].add(at)
    words = [own for label, own in places.items() if not label.isdigit() and not is_quantity(label)]
    is_ragged = len(set(map(len, rows))) > 1
    if not words:  # the quantities of a matrix repeat within a row, and some are 0
        return (
            start is not None
            and is_ragged
            and all(len(set(row)) == len(row) for row in rows)
            and "0" not in places
        )
    if start is not None and len(words) * 2 > len(places) and is_ragged:
        return True
    return (is_ragged or start is not None or len(header) > 3) and sum(
        len(own) > 1 for own in words
    ) * 4 > len(words)
