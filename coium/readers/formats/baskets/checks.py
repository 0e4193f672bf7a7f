"""Any text splits into baskets, so look for signs that it was meant as something else.

Naming the format turns a refusal into a warning. It silences only the signs that baskets can have too.
"""

from __future__ import annotations

import re
from collections import Counter

import numpy as np

from coium.database import code_order
from coium.errors import InputError
from coium.readers.limits import SAMPLE_ROWS
from coium.readers.messages import listed, quoted, warn
from coium.readers.sources.delimited import SEPARATORS, TextSheet
from coium.readers.tables.content import counts_up
from coium.readers.tables.headers import likeness
from coium.readers.tables.lists import likely_separator
from coium.readers.tables.shape import is_quantity
from coium.readers.tables.sheet import Ragged, Sheet

# Signs of a damaged file in another format: SPMF's colons, its -1 for sequences, and amounts.
_NOT_AN_ITEM = re.compile(r"[^:]*\d:[-\d.]+(:.*)?|[^:]+:[\d.]+:[\d.]+|-\d+|\d+\.\d+")
_COUNTED = re.compile(r"(.{1,200}?)(?: ?[=:*×(\[] ?| x ?)[\d.]+[)\]]?|\d+ ?[x×*] (.+)")
_TITLE_WORD = re.compile(r"\b(baskets|transactions|orders|sales|report|export|items?|products)\b|:$", re.I)
_FEWEST_BASKETS = 3
_NARROW_TABLE = 8

_Rows = list[list[str]]


def check_comments(sheet: Sheet) -> None:
    """Order numbers such as #1001, and products such as #2 pencil, start as comments do."""
    if isinstance(sheet, TextSheet):
        for block in sheet.text.peek():
            if b"#" in block.data and (found := re.search(rb"(?m)^#(\d|N/A)", block.data)):
                line = block.numbers[0] + block.data.count(b"\n", 0, found.start())
                warn(
                    f"{sheet.place(line)}: skipped as a comment, like every line that starts with #; "
                    "put quotes around a first item that starts so, or a space after the # of a comment"
                )
                return


def check_quantities(rows: Ragged) -> None:
    words = [label for label in rows.labels.values if not label.isdigit()]
    counted = {match[0]: match[1] or match[2] for match in map(_COUNTED.fullmatch, words) if match}
    if len(counted) * 2 > len(rows.labels.values) or not set(counted.values()).isdisjoint(words):
        at = int(rows.labels.among(counted.keys()).argmax())
        warn(
            f"{rows.label_place(at)}: {quoted(rows.labels[at])} is read as one item, not as an item and its "
            "quantity; for quantities, write a sales table with the columns order, item and quantity"
        )


def check_baskets(rows: Ragged, is_named: bool) -> None:
    if not len(rows.labels):
        return
    top = rows.head(SAMPLE_ROWS)
    if cause := _other_format(rows, top):
        if not is_named:
            raise InputError(cause)
        warn(f"{cause}. It is read as baskets all the same")
    elif len(top) >= _FEWEST_BASKETS:
        cause = (
            _title(rows, top) or _unsplit(rows, top) or _maybe_pairs(rows, top) or _leading_column(rows, top)
        )
        if cause := cause or _numeric_table(rows, top, is_named):
            warn(cause)


def _other_format(rows: Ragged, top: _Rows) -> str | None:
    labels = rows.labels
    if any(likeness(top[0], ())):
        return f"{rows.place(0)}: {listed(top[0], 4)} looks like a header; pass --input-format sales"
    if _has_pairs(top, 0) and sum(len(set(row)) < len(row) for row in top) * 4 > len(top) > 1:
        return (
            f"{rows.name}: the lines look like quantity, item, quantity, item, ...; pass --input-format pairs"
        )
    words = [label for label in labels.values if not label.isdigit()]
    if odd := {word for word in words if len(word) < 200 and _NOT_AN_ITEM.fullmatch(word)}:
        at = int(labels.among(odd).argmax())
        return (
            f"{rows.label_place(at)}: {quoted(labels[at])} looks like part of an SPMF line or a table, "
            "not like an "
            "item of a plain basket; correct the line, or name the format with --input-format"
        )
    if words and len(top) > 2 and not rows.rows[labels.among(set(words))].any():
        return (
            f"{rows.place(0)}: {quoted(next(label for label in top[0] if not label.isdigit()))} looks "
            "like a title "
            "or a header, as all later items are numbers; remove the line, "
            "or name the format with --input-format"
        )
    return None


def _has_pairs(top: _Rows, side: int) -> bool:
    """Whether every second field, from `side` on, could be the quantity of the item beside it."""
    if any(len(row) % 2 for row in top) or max(map(len, top)) < 4:
        return False
    are_numbers = all(label.isdigit() and label != "0" for row in top for label in row[side::2])
    return are_numbers and all(len(set(row[1 - side :: 2])) * 2 == len(row) for row in top)


def _maybe_pairs(rows: Ragged, top: _Rows) -> str | None:
    if all(row == sorted(set(row), key=code_order) for row in top):
        return None
    # Quantities are small, and of two sides that could hold them, the smaller.
    sides = [
        (max((label for row in top for label in row[side::2]), key=code_order), side)
        for side in (0, 1)
        if _has_pairs(top, side)
    ]
    if not (found := sorted((int(most), side) for most, side in sides if most.isdecimal() and len(most) < 3)):
        return None
    return (
        f"{rows.name}: read as baskets, but every second field may be a quantity; "
        f"if so, {'put it before its item and ' if found[0][1] else ''}pass --input-format pairs"
    )


def _title(rows: Ragged, top: _Rows) -> str | None:
    """A title's words do not come back, whereas nearly every basket shares an item with another."""
    if all(map(str.isdigit, top[0])) and all(label.isdigit() for row in top for label in row):
        return None
    positions, width = rows.labels.positions, len(top[0])
    later = np.bincount(positions[width:], minlength=len(rows.labels.values))
    own = [label for label, position in zip(top[0], positions, strict=False) if not later[position]]
    if not any(map(_TITLE_WORD.search, own)):
        sharing = np.bincount(rows.rows[width:][later[positions[width:]] > 1])
        if len(own) < width or np.count_nonzero(sharing) * 3 < (len(rows.widths) - 1) * 2:
            return None
    return (
        f"{rows.place(0)}: read as a basket, but may be a title or a header, "
        f"as {quoted(own[0])} is in no other "
        "basket; if so, remove it, or name the columns of a table with --transaction and --item"
    )


def _unsplit(rows: Ragged, top: _Rows) -> str | None:
    """The first line is left out, as the comma of a title can pass for the separator."""
    labels = list(
        dict.fromkeys(label for row in top[len(top[0]) > 1 :] for label in row if not label.isdigit())
    )
    separator = likely_separator(labels, is_expected=max(map(len, top[1:])) == 1)
    if not separator and max(map(len, top[1:])) == 1 < len(top[0]) and any(" " in label for label in labels):
        separator = " "
    # An id may be set off from the items by another separator than theirs.
    separator = separator or next(
        (other for other in SEPARATORS if all(other in row[0] for row in top)), None
    )
    if not separator:
        return None
    at = int(rows.labels.among({label for label in labels if separator in label}).argmax())
    return (
        f"{rows.label_place(at)}: {quoted(rows.labels[at])} is read as one item, but looks like a list; "
        f"to split it, pass --item-separator {separator!r}"
    )


def _usual_width(top: _Rows) -> int:
    """The width of nine rows in ten, or 0. A table may have a few empty fields."""
    width, count = Counter(map(len, top)).most_common(1)[0]
    return width if count * 10 >= len(top) * 9 else 0


def _numeric_table(rows: Ragged, top: _Rows, is_named: bool) -> str | None:
    width = _usual_width(top)
    if width < 2 or not all(label.isdigit() or is_quantity(label) for label in rows.labels.values):
        return None
    # Dense benchmarks such as Chess are of one width too, but no item repeats within their rows.
    have_repeats = any(len(set(row)) < len(row) for row in top)
    if not have_repeats and (is_named or width > _NARROW_TABLE):
        return None
    return (
        f"{rows.name}: read as baskets, but rows of {width} whole numbers may be a table; if so, "
        "add a header line "
        f"such as order,item,quantity{'' if have_repeats else ', and if not, pass --input-format baskets'}"
    )


def _leading_column(rows: Ragged, top: _Rows) -> str | None:
    """Ids, dates, names or counts that `margins` could not be sure of."""
    if min(map(len, top)) < 2:
        return None
    firsts, others = [row[0] for row in top], {label for row in top for label in row[1:]}
    if all(label.isdigit() for label in (*firsts, *others)):
        # Numbers are items too, so only a pattern marks them.
        are_counts = len(set(firsts)) > 1 and all(row[0] == str(len(row) - 1) for row in top)
        are_ids = (
            len(set(firsts)) == len(firsts) >= 10 and others.isdisjoint(firsts) and len(others) < len(top)
        )
        is_column = are_counts or are_ids or (len(top) >= 5 and counts_up(firsts))
    else:
        have_digits = all(re.search(r"\d", label) for label in firsts)
        are_distinct = len(set(firsts)) == len(firsts)
        is_narrow = 0 < _usual_width(top) <= _NARROW_TABLE
        stand_out = have_digits and (
            are_distinct or is_narrow or not any(re.search(r"\d", label) for label in others)
        )
        recur = sum(map(len, top)) - len(top) > len(others) * 1.5
        is_column = others.isdisjoint(firsts) and (stand_out or (are_distinct and recur and len(top) >= 5))
    if not is_column:
        return None
    return (
        f"{rows.place(0)}: {quoted(firsts[0])} is read as an item, "
        "but the first column may hold ids or counts; "
        "if so, remove it, or add a header line if there is a row per order line"
    )
