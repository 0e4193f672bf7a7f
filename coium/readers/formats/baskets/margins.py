"""Take away what programs write around baskets: a header, leading ids and counts, and padding.

Only what can be nothing else is taken, and always with a warning. `checks` speaks of the rest.
"""

from __future__ import annotations

import re

import numpy as np

from coium.readers.limits import SAMPLE_ROWS
from coium.readers.messages import counted, listed, quoted, warn
from coium.readers.tables.content import counts_up
from coium.readers.tables.headers import role_of
from coium.readers.tables.labels import MISSING_SIGNS, MISSING_WORDS
from coium.readers.tables.shape import numbered_from
from coium.readers.tables.sheet import Ragged, Sheet

_MANY_ROWS = 20  # too many for numbers that are items to follow a pattern by chance
_MAX_TITLE_ROWS = 4
_MAX_LEADING_COLUMNS = 3  # IBM's generator writes a customer, a transaction and a count


def without_margins(rows: Ragged, sheet: Sheet) -> Ragged:
    top = rows.head(SAMPLE_ROWS)
    header_at = next((at for at in range(min(len(top), _MAX_TITLE_ROWS)) if _is_header(top, at, sheet)), -1)
    if has_header := header_at >= 0:
        title = ", with the title above it" if header_at else ""
        warn(f"{rows.place(header_at)}: skipped as a header{title}: {listed(top[header_at], 4)}")
        rows = rows.keeping(rows.rows > header_at)
    rows = _without_padding(rows)
    named = (numbered_from(top[header_at]) or 0) if has_header else 0
    for column in range(_MAX_LEADING_COLUMNS):
        if not (what := _first_column(rows.head(SAMPLE_ROWS), has_header, column < named)):
            break
        warn(f"{rows.place(0)}: skipped the first column, from {quoted(rows.labels[0])} on, as it {what}")
        rows = rows.keeping(np.diff(rows.rows, prepend=-1) == 0)
    return rows


def _is_header(top: list[list[str]], at: int, sheet: Sheet) -> bool:
    """Column numbers, or the name of a list of items, which no later row has."""
    header, body = top[at], top[at + 1 :]
    if (start := numbered_from(header)) is None:
        is_named = (
            not at and len(header) <= 2 and role_of(header[-1]) == "item" and len(set(map(len, body))) > 1
        )
        return is_named and all(set(header).isdisjoint(row) for row in body)
    later = {label for row in body for label in row[1:]}
    if header[start].isdigit() and (not later or any(map(str.isdigit, later))):
        # Numbers among numbers may well be items, unless they are what pandas writes above padded rows.
        if at or header[0] != "0" or not 0 < max(map(len, body), default=0) <= len(header) + 1:
            return False
        return len(set(map(len, sheet.sample))) == 1 and any(row[-1] == "" for row in sheet.sample)
    return later.isdisjoint(header) and len(header) + 1 >= max(map(len, body), default=0)


def _without_padding(rows: Ragged) -> Ragged:
    """Words for a missing value are padding if they only ever fill up the ends of rows to one width."""
    found = (MISSING_WORDS | MISSING_SIGNS | {"NA"}).intersection(rows.labels.values)
    numbers = [label for label in rows.labels.values if label.isdigit()]
    if numbers == ["0"] and len(rows.labels.values) > 1:  # a lone 0 among words
        found |= {"0"}
    if not found:
        return rows
    is_missing = rows.labels.among(found)
    comes_before_item = is_missing[:-1] & ~is_missing[1:] & (rows.rows[:-1] == rows.rows[1:])
    if comes_before_item.any() or rows.widths.min() < rows.widths.max() or rows.widths[0] == 1:
        found &= MISSING_SIGNS
        is_missing = rows.labels.among(found)
    if found:
        place, count = rows.label_place(int(is_missing.argmax())), int(is_missing.sum())
        warn(f"{place}: skipped {listed(sorted(found))} as missing ({counted(count, 'field')})")
    return rows.keeping(~is_missing)


def _first_column(top: list[list[str]], has_header: bool, has_own_header: bool) -> str | None:
    """What the first field of each row does, if it is certainly no item."""
    if len(top) < 3 or max(map(len, top)) < 2:
        return None
    firsts, others = [row[0] for row in top], {label for row in top for label in row[1:]}
    stands_out = not any(map(str.isdigit, others)) or has_header
    if stands_out or len(top) >= _MANY_ROWS:
        if counts_up(firsts) and (stands_out or sum(len(row) > 1 for row in top) * 2 > len(top)):
            return "numbers the rows"
        if all(row[0] == str(len(row) - 1) for row in top) and (stands_out or len(set(firsts)) > 1):
            return "counts the items"
    are_ids = len(set(firsts)) == len(firsts) and others.isdisjoint(firsts)
    shapes = {re.sub(r"\d+", "0", label) for label in firsts}
    if are_ids and len(shapes) == 1 and "0" in min(shapes):
        is_alone = shapes.isdisjoint(re.sub(r"\d+", "0", label) for label in others)
        if is_alone or (has_header and sum(len(row) - 1 for row in top) > len(others)):
            return "holds ids"
    return "is not headed as an item" if has_own_header and others.isdisjoint(firsts) else None
