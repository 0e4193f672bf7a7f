"""Fields that hold several items: `tea; jam`, or `['tea', 'jam']` as Python, JSON, R and SQL write them."""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Collection
from itertools import chain

import numpy as np

from coium.readers.tables.column import Column, Integers
from coium.readers.tables.labels import as_label

_BRACKETED = re.compile(r"""\[.*\]|\{.*\}|c?\(['"].*\)""", re.DOTALL)
_ELEMENT = re.compile(r"""('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")(?=[\s,\]})]|$)|([^,\s\[\]{}][^,\[\]{}]*)""")


def are_lists(labels: Collection[str]) -> bool:
    """Brackets alone may be part of a name, so some label must also have a comma or a quote."""
    lists = list(filter(_BRACKETED.fullmatch, labels))
    return len(lists) * 2 > len(labels) and any(re.search("[,'\"]", label) for label in lists)


def split_list(label: str, separator: str | None) -> list[str]:
    if _BRACKETED.fullmatch(label):
        label = label.removeprefix("c")[1:-1]
        if separator in (None, ","):
            found = _ELEMENT.findall(label)
            return [item for text, bare in found if (item := as_label(_unquoted(text) if text else bare))]
    return [item for item in map(as_label, label.split(separator) if separator else [label]) if item]


def _unquoted(text: str) -> str:
    if "\\" not in text:
        return text[1:-1]
    try:
        with warnings.catch_warnings(action="ignore"):  # of escapes that Python does not know
            # JSON writes an emoji as two halves, which UTF-16 joins.
            return str(ast.literal_eval(text)).encode("utf-16", "surrogatepass").decode("utf-16")
    except (SyntaxError, ValueError):
        return text[1:-1]


def exploded(labels: Column[str], separator: str | None) -> tuple[Integers, Column[str]]:
    """How many items each row has, and the items of all rows. An empty list is one empty item."""
    lists = [split_list(label, separator) or [""] for label in labels.values]
    items, lengths = Column.of(chain.from_iterable(lists)), np.array(list(map(len, lists)), np.int64)
    widths = lengths[labels.positions]
    shifts = np.cumsum(lengths)[labels.positions] - np.cumsum(widths)
    return widths, items.take(np.arange(widths.sum()) + np.repeat(shifts, widths))


def likely_separator(labels: Collection[str], is_expected: bool = False) -> str | None:
    """The separator of distinct labels that seem to be lists. Expected lists take less evidence."""
    for separator in ",;|\n+/ " if is_expected else ",;|":
        lists = [parts for label in labels if (parts := split_list(label, separator))]
        longer = sum(len(parts) > 1 for parts in lists)
        firsts, laters = {parts[0] for parts in lists}, {part for parts in lists for part in parts[1:]}
        # The parts of names such as "Shirt, blue" keep to their places, whereas items do not.
        have_moved = len(firsts & laters) * 5 >= len(firsts | laters) and longer * 4 > len(lists)
        alone = {parts[0] for parts in lists if len(parts) == 1}
        if separator in ",;|" and any(len(parts) > 1 and alone.issuperset(parts) for parts in lists):
            return separator
        if longer > 1 and (have_moved or (is_expected and separator in ",;|" and longer * 2 > len(lists))):
            return separator
    return None
