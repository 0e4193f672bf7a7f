"""SPMF's utility format: `items:transaction utility:item utilities`, perhaps with a timestamp.

SPMF writes the timestamp last. PAMI writes it first, and puts tabs between items, so names may have spaces.
"""

from __future__ import annotations

import io
import re
from array import array
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from coium.errors import InputError
from coium.readers.entries import Entries
from coium.readers.messages import counted, log, quoted, warn
from coium.readers.options import Options
from coium.readers.sources import integers
from coium.readers.sources.comments import split_comments
from coium.readers.sources.delimited import TextSheet
from coium.readers.tables.column import Column, ColumnBuilder, Integers, number
from coium.readers.tables.headers import likeness
from coium.readers.tables.labels import as_label
from coium.readers.tables.numbers import Field, is_number, parse_numbers, rough_value
from coium.readers.tables.sheet import Sheet

_NUMERIC_LINE = re.compile(r"[-+\d\s.:]*")


class _Lines(NamedTuple):
    """`numbers`, `widths` and `totals` have a row per transaction; the others one per entry."""

    numbers: Integers
    widths: Integers
    totals: Column[Field]
    codes: Column[str]
    utilities: Column[Field]


class _Layout(NamedTuple):
    timestamp_ends: str = ""  # the character after a leading timestamp
    has_tabs: bool = False

    def split(self, line: str) -> list[list[str]]:
        """The words between the colons, without a leading timestamp."""
        parts = (line.partition(self.timestamp_ends)[2] if self.timestamp_ends else line).split(":", 4)
        words = [part.split() for part in parts]
        if self.has_tabs and len(words) > 2 and len(words[0]) != len(words[2]):
            words[0] = [name for name in parts[0].split("\t") if name.strip()]
        return words


def _layout(lines: list[str]) -> _Layout:
    """The layout in which most lines add up, or failing that have the right shape."""
    has_tabs = any("\t" in line for line in lines)

    def merit(layout: _Layout) -> tuple[int, int]:
        fitting = [words for words in map(layout.split, lines) if not _fault("", words)]
        sums = (sum(map(rough_value, words[2])) - rough_value(words[1][0]) for words in fitting)
        return sum(abs(gap) < 1e-6 for gap in sums), len(fitting)

    layouts = [_Layout("", has_tabs)]
    if all(line.count(":") == 3 and is_number(line.partition(":")[0]) for line in lines):
        layouts.append(_Layout(":", has_tabs))
    if len(lines) > 1 and all("\t" in line and line.partition("\t")[0].isdigit() for line in lines):
        layouts.append(_Layout("\t", has_tabs))
    return max(layouts, key=merit) if len(layouts) > 1 else layouts[0]


def recognises(sheet: Sheet, options: Options) -> bool:
    """A table may have times in most lines, and in its title, but they do not count like SPMF's fields."""
    if not isinstance(sheet, TextSheet) or not any(":" in line for line in sheet.top_lines):
        return False
    lines = sheet.top_lines
    layout = _layout(lines)
    votes = [_has_shape(line, layout) for line in lines]
    if votes[0]:
        return sum(votes) * 2 >= len(votes)
    # Either the first line is damaged, or it heads a table whose times are between tabs or spaces.
    is_header = "\t" in lines[0] and ":" not in lines[0]
    return (
        sum(votes) * 2 > len(votes) and not is_header and not any(likeness(lines[0].split(), options.headers))
    )


def _has_shape(line: str, layout: _Layout) -> bool:
    if ":" in line and _NUMERIC_LINE.fullmatch(line):
        return True
    words = layout.split(line)
    if len(words) < 3 or len(words[1]) != 1 or len(words[0]) != len(words[2]):
        return False
    is_row = not layout.has_tabs and any(separator in item for item in words[0] for separator in ",;|")
    return not is_row and all(map(is_number, (*words[1], *words[2])))


def read(sheets: Sequence[Sheet], options: Options) -> Entries:
    return Entries.joined([_entries(sheet, options) for sheet in sheets])


def _entries(sheet: Sheet, options: Options) -> Entries:
    if not isinstance(sheet, TextSheet):
        raise InputError(f"{sheet.name}: not text, so it cannot be read as --input-format spmf")
    data, names = split_comments(sheet.name, sheet.text.whole())
    layout = _layout(sheet.top_lines)
    if layout.timestamp_ends:
        log.info("%s: the number that starts each line is read as a timestamp", sheet.name)
    lines = (None if layout.timestamp_ends else _whole_number_lines(data)) or _lines(sheet.name, data, layout)
    transactions = np.repeat(np.arange(len(lines.widths), dtype=np.int32), lines.widths)

    def line_of(transaction: int) -> str:
        return sheet.place(lines.numbers[transaction])

    def place(entry: int) -> str:
        return line_of(transactions[entry])

    (amounts,) = parse_numbers({"the utility": lines.utilities}, place, options.decimal, ".")
    has_commas = any("," in str(field) for field in lines.utilities.values)
    mark = options.decimal or (
        "," if has_commas and any(amount != int(amount) for amount in amounts.values) else None
    )
    (totals,) = parse_numbers({"the transaction utility": lines.totals}, line_of, mark, ".")
    if len(wrong := _wrong_totals(totals, amounts, lines.widths)):
        warn(
            f"{line_of(wrong[0])}: the transaction utility {totals[wrong[0]]} is not the sum of the item "
            f"utilities ({counted(len(wrong), 'such line')}); the item utilities are used"
        )
    return Entries(sheet.name, len(lines.widths), transactions, lines.codes, amounts, place, names)


def _wrong_totals(totals: Column[Decimal], amounts: Column[Decimal], widths: Integers) -> Integers:
    """In floating point, which is how the programs that write these files add."""
    stated = np.array(totals.values, float)[totals.positions]
    values, summed = np.array(amounts.values, float)[amounts.positions], np.zeros(len(widths))
    summed[widths > 0] = np.add.reduceat(values, (np.cumsum(widths) - widths)[widths > 0])
    return np.flatnonzero(~np.isclose(stated, summed, rtol=1e-12, atol=1e-9))


def _whole_number_lines(data: bytes) -> _Lines | None:
    """What `_lines` gives, all at once. None leaves anything unusual, and every error, to it."""
    if (scanned := integers.scan(data)) is None:
        return None
    numbers, sizes, ends_line = scanned
    last = np.flatnonzero(ends_line)
    groups = np.diff(last, prepend=-1)
    lines = np.flatnonzero((groups > 1) | (sizes[last] > 0))
    first, groups = (last - groups + 1)[lines], groups[lines]
    if ((groups < 3) | (groups > 4)).any():
        return None
    widths = sizes[first]
    if (sizes[first + 1] != 1).any() or (sizes[first + 2] != widths).any():
        return None
    if (sizes[first[groups == 4] + 3] > 1).any():
        return None
    parts = np.full(len(sizes), 3, np.uint8)
    parts[first], parts[first + 1], parts[first + 2] = range(3)
    part_of = np.repeat(parts, sizes)
    codes, totals, utilities = (number(numbers[part_of == part]) for part in range(3))
    return _Lines(lines + 1, widths, totals.map(Decimal), codes.map(str), utilities.map(Decimal))


def _lines(name: str, data: bytes, layout: _Layout) -> _Lines:
    numbers, widths = array("q"), array("q")
    codes, totals, utilities = builders = ColumnBuilder(), ColumnBuilder(), ColumnBuilder()
    for line_number, line in enumerate(map(bytes.decode, io.BytesIO(data)), 1):
        if line.isspace():
            continue
        words = layout.split(line)
        if cause := _fault(line, words):
            raise InputError(f"{name}, line {line_number}: {cause}")
        if not layout.has_tabs and "," in line and any("," in code for code in words[0]):
            raise InputError(
                f"{name}, line {line_number}: items are separated by spaces in this format, not by commas"
            )
        numbers.append(line_number)
        widths.append(len(words[0]))
        for builder, own in zip(builders, words, strict=False):
            builder.extend(own)
    labels = codes.finish().map(as_label)
    return _Lines(np.array(numbers), np.array(widths), totals.finish(), labels, utilities.finish())


def _fault(line: str, words: list[list[str]]) -> str | None:
    if not 3 <= len(words) <= 4:
        return f"expected items:transaction utility:item utilities, not {quoted(line.strip())}"
    if len(words[1]) != 1:
        return f"expected one transaction utility between the colons, not {quoted(' '.join(words[1]))}"
    if len(words[0]) != len(words[2]):
        utilities = "1 utility" if len(words[2]) == 1 else f"{len(words[2]):,} utilities"
        return f"{counted(len(words[0]), 'item')} but {utilities}"
    if len(words) == 4 and (len(words[3]) > 1 or not all(map(is_number, words[3]))):
        return f"expected a timestamp after the third colon, not {quoted(' '.join(words[3]))}"
    return None
