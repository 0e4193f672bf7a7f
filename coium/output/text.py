"""Labels, amounts and columns as text that a terminal shows and never obeys."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal

# Controls other than tab and line feed, line separators, bidirectional overrides, and what is no character.
_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_GAP = "  "
_NARROWEST_NAMES = 24


def code_point(match: re.Match[str]) -> str:
    """The matched character as `\\uXXXX`."""
    return f"\\u{ord(match[0]):04x}"


def printable(text: str) -> str:
    """`text` with everything that a terminal would act on spelled out, except tabs and line feeds."""
    return _UNSAFE.sub(code_point, text)


def one_line(label: str) -> str:
    """A printable label without tabs or line feeds."""
    return re.sub("[\t\n]", code_point, printable(label))


def shortened(text: str, length: int) -> str:
    """At most `length` characters. Product names often differ only at the end, so the middle goes."""
    if len(text) <= length:
        return text
    tail = (length - 3) // 2
    return f"{text[: length - 3 - tail]}...{text[-tail:]}"


def counted(count: int, noun: str) -> str:
    """For example "1 item" or "2,000 items"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def amounts(values: Sequence[Decimal | int]) -> list[str]:
    """Exact amounts with a common number of places: none for whole units, else two, or more if needed."""
    fractions = [f"{Decimal(value):f}".partition(".")[2] for value in values]
    places = max((max(len(digits.rstrip("0")), 2 if digits else 0) for digits in fractions), default=0)
    return [f"{Decimal(value):,.{places}f}" for value in values]


def itemset_parts(labels: Iterable[str], longest: int = 80, last: str = "+") -> list[str]:
    """An itemset as `["tea", "+ cake"]`: a line may break between the parts. `last` joins the last."""
    names = (shortened(one_line(label), longest) for label in labels)
    parts = [f'"{name}"' if {"+", last} & set(name.split()) else name for name in names]
    for position in range(1, len(parts)):
        parts[position] = f"{last if position == len(parts) - 1 else '+'} {parts[position]}"
    return parts


def wrapped(parts: Iterable[str], width: int) -> list[str]:
    """Lines of at most `width` terminal columns, unless a single part is wider."""
    lines: list[str] = []
    for part in parts:
        if lines and _display_width(lines[-1]) + 1 + _display_width(part) <= width:
            lines[-1] += f" {part}"
        else:
            lines.append(part)
    return lines


def columns(rows: Sequence[Sequence[str]]) -> list[str]:
    """One line per row, with every column aligned to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [_GAP.join(map(str.rjust, row, widths)) for row in rows]


def named_rows(
    rows: Sequence[Sequence[str]], itemsets: Sequence[Sequence[str]], width: int, last: str = "+"
) -> list[str]:
    """`columns`, each followed by an itemset. Names go last so that no script can upset the alignment."""
    lines = []
    for numbers, itemset in zip(columns(rows), itemsets, strict=True):
        room = max(width - len(numbers) - len(_GAP), _NARROWEST_NAMES)
        for position, names in enumerate(
            wrapped(itemset_parts(itemset, room - len(f'{last} ""'), last), room)
        ):
            lines.append(f"{' ' * len(numbers) if position else numbers}{_GAP}{names}")
    return lines


def _display_width(text: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(character) in "WF") for character in text)
