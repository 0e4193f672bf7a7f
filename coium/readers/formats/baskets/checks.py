"""Any text splits into baskets, so look for signs that it was meant as something else."""

from __future__ import annotations

import re

import numpy as np

from coium.arrays import Int64s
from coium.errors import InputError
from coium.readers.entries import Entries
from coium.readers.messages import quoted, warn
from coium.readers.sources.decoding import Text

# Signs of a damaged file in another format: SPMF's colons, its -1 for sequences, and amounts.
_NOT_AN_ITEM = re.compile(r"[^:]*\d:[-\d.]+(:.*)?|-\d+|\d+\.\d+")
_WITH_AMOUNT = re.compile(r"[^:]+:\s*[\d.]+")
_TITLE_WORD = re.compile(r"\b(baskets|transactions|orders|sales|report|export|items?|products)\b|:$", re.I)
_NUMBERED = re.compile(rb"^#\d", re.MULTILINE)
_FEWEST_BASKETS = 3
_NARROW_TABLE = 8


def check_baskets(entries: Entries) -> None:
    """Refuse what cannot be baskets, and warn of what may not be. Entries are in the order of the file."""
    _refuse_other_formats(entries)
    if not len(entries.codes):
        return
    starts = np.flatnonzero(np.diff(entries.transactions, prepend=-1))
    widths = np.diff(starts, append=len(entries.codes))
    doubt = _amounts(entries)
    if entries.count >= _FEWEST_BASKETS:
        doubt = doubt or _title(entries, widths) or _unsplit(entries, widths)
        doubt = doubt or _table(entries, widths) or _leading_ids(entries, starts, widths)
    if doubt:
        warn(f"{doubt}. If these are baskets as they stand, pass --input-format baskets")


def warn_of_numbered_comments(text: Text) -> None:
    """Order numbers such as #1001, and products such as #2 pencil, start as comments do."""
    if b"#" in text.data and (found := _NUMBERED.search(text.data)):
        line = text.data.count(b"\n", 0, found.start()) + 1
        warn(
            f"{text.name}, line {line}: skipped as a comment, like every line that starts with #; put quotes "
            "around a first item that starts so. If these are comments, pass --input-format baskets"
        )


def _refuse_other_formats(entries: Entries) -> None:
    words = entries.codes.where(lambda code: not code.isdigit())
    if (
        entry := entries.codes.first(lambda code: len(code) < 200 and _NOT_AN_ITEM.fullmatch(code))
    ) is not None:
        cause = "looks like part of an SPMF line or a table, not like an item of a plain basket"
    elif words.any() and entries.count > 2 and not entries.transactions[words].any():
        entry, cause = int(words.argmax()), "looks like a title or a header, as all later items are numbers"
    else:
        return
    raise InputError(
        f"{entries.place(entry)}: {quoted(entries.codes[entry])} {cause}; "
        "correct the line, or name the format with --input-format"
    )


def _amounts(entries: Entries) -> str | None:
    if not all(map(_WITH_AMOUNT.fullmatch, entries.codes.values)):
        return None
    return (
        f"{entries.place(0)}: {quoted(entries.codes[0])} is read as one item, not as an item and an amount; "
        "amounts need a sales table or SPMF's format"
    )


def _title(entries: Entries, widths: Int64s) -> str | None:
    """A title's words do not come back, whereas nearly every basket shares an item with another."""
    codes, width = entries.codes.merged(), int(widths[0])
    first = codes.positions[:width]
    later = np.bincount(codes.positions[width:], minlength=len(codes.values))
    own = [codes.values[position] for position in first[later[first] == 0].tolist()]
    if all(map(str.isdigit, own)):
        return None
    if not any(map(_TITLE_WORD.search, own)):
        sharing = np.unique(entries.transactions[width:][later[codes.positions[width:]] > 1])
        if len(own) < width or len(sharing) * 3 < (entries.count - 1) * 2:
            return None
    return (
        f"{entries.place(0)}: read as a basket, but may be a title or a header, as {quoted(own[0])} "
        "is in no other basket; if so, remove it"
    )


def _unsplit(entries: Entries, widths: Int64s) -> str | None:
    """The first line is left out, as the comma of a title can pass for the separator."""
    if widths[1:].max() > 1:
        return None
    lists = entries.codes.where(re.compile(r"[\s,;|]").search) & (entries.transactions > 0)
    if not lists.any():
        return None
    entry = int(lists.argmax())
    return (
        f"{entries.place(entry)}: {quoted(entries.codes[entry])} is read as one item, like each line after "
        "the first; to split it, pass --separator, and remove any quotes around it"
    )


def _usual_width(widths: Int64s) -> int:
    """The width of nine rows in ten, or 0. A table may have a few empty cells."""
    counts = np.bincount(widths)
    return int(counts.argmax()) if counts.max() * 10 >= len(widths) * 9 else 0


def _table(entries: Entries, widths: Int64s) -> str | None:
    width = _usual_width(widths)
    if width < 2 or not all(map(str.isdigit, entries.codes.values)):
        return None
    if width > _NARROW_TABLE:
        # Dense benchmarks such as Chess are of one width too, but no item repeats within their rows.
        codes = entries.codes.merged()
        pairs = np.sort(entries.transactions * len(codes.values) + codes.positions)
        if np.diff(pairs).all():
            return None
    return (
        f"{entries.name}: read as baskets, but rows of {width} whole numbers may be a table; "
        "if so, add a header line such as order,item,quantity"
    )


def _leading_ids(entries: Entries, starts: Int64s, widths: Int64s) -> str | None:
    leading = entries.codes.take(starts)
    if widths.min() < 2 or not all(re.search(r"\d", code) for code in leading.values):
        return None
    if all(map(str.isdigit, entries.codes.values)):
        # Numbers are items too, so only counting up by one marks them as ids.
        if max(map(len, leading.values)) > 18 or not all(map(str.isdecimal, leading.values)):
            return None
        numbers = np.array(list(map(int, leading.values)))[leading.positions]
        are_ids = len(numbers) >= 5 and bool((np.diff(numbers) == 1).all())
    else:
        others = entries.codes.take(np.delete(np.arange(len(entries.codes)), starts))
        is_column = len(set(leading.values)) == len(leading) or 0 < _usual_width(widths) <= _NARROW_TABLE
        are_ids = is_column and set(leading.values).isdisjoint(others.values)
    if not are_ids:
        return None
    return (
        f"{entries.place(0)}: {quoted(entries.codes[0])} is read as an item, but each line may start with "
        "an id; if so, remove the ids, or add a header line if there is a row per order line"
    )
