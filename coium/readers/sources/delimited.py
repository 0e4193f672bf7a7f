"""CSV, TSV and their kin: find the separator, and split rows."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice

import numpy as np

from coium.errors import InputError
from coium.readers.limits import SAMPLE_ROWS
from coium.readers.options import Options
from coium.readers.sources import integers
from coium.readers.sources.comments import is_comment, split_comments
from coium.readers.sources.decoding import Block, Text
from coium.readers.tables.column import number
from coium.readers.tables.headers import best_likeness, likeness
from coium.readers.tables.lists import are_lists, split_list
from coium.readers.tables.rows import Parsed, Record, RowSheet
from coium.readers.tables.sheet import Ragged

SEPARATORS = ",;\t|"

_DECLARATION = re.compile(rb'"?sep=([ -!#-~\t])"?[,;\t ]*(?=\n)', re.IGNORECASE)
_ARROW_BYTES = 1 << 20  # Python splits less than this in the time that Arrow takes to import


class TextSheet(RowSheet):
    unit = "line"

    def __init__(self, text: Text, options: Options) -> None:
        self.name, self.text, self._options = text.name, text, options
        # Excel's `sep=;` on the first line names the separator.
        self._declaration = _DECLARATION.match(text.head.data)
        self._given = options.separator or (self._declaration[1].decode() if self._declaration else None)

    def split_at(self, separator: str | None) -> TextSheet:
        return TextSheet(self.text, replace(self._options, separator=separator))

    @cached_property
    def separator(self) -> str:  # type: ignore[override]
        return self._given or _find_separator(self.text, self._options.headers)

    @cached_property
    def top_lines(self) -> list[str]:
        """The first lines that are neither empty nor comments."""
        lines = (line.strip() for line in self.text.lines() if not line.isspace() and not is_comment(line))
        return list(islice(lines, 20))

    def records(self) -> Iterator[Record]:
        blocks = self.text.peek()
        records = chain.from_iterable(_records(self.name, block, blocks, self.separator) for block in blocks)
        return islice(records, 1 if self._declaration else 0, None)

    def parts(self, wanted: Sequence[int], width: int, usual: int) -> Iterator[Iterator[Record] | Parsed]:
        blocks = self.text.stream()
        for block in blocks:
            is_large = block.numbers[0] > self.top[-1][0] and len(block.data) >= _ARROW_BYTES
            if is_large and self.separator != " " and self.separator.isascii() and usual > max(1, *wanted):
                break
            records = _records(self.name, block, blocks, self.separator)
            yield (record for record in records if record[0] > 1 or not self._declaration)
        else:
            return
        from coium.readers.sources.arrow_text import parsed_blocks

        attempts = parsed_blocks(chain([block], blocks), self.separator, wanted, width, usual)
        for block, parsed in attempts:
            yield parsed or _records(self.name, block, (later for later, _ in attempts), self.separator)

    def ragged(self) -> Ragged:
        """Lines are not held to one width here, so the commonest separator counts. Comments are skipped."""
        whole = self.text.whole()[self._declaration.end() if self._declaration else 0 :]
        data, names = split_comments(self.name, whole)
        separator = self._given
        between = (separator or SEPARATORS).encode()
        # Under a separator that the user gave, a space is part of an item, unless it follows that separator.
        keeps_spaces = separator not in (None, " ") and b" " in data.replace(between + b" ", b"")
        if not keeps_spaces and b":" not in data and (scanned := integers.scan(data, between + b" ")):
            lines = np.flatnonzero(scanned.sizes)
            labels = number(scanned.numbers).map(str)
            return Ragged(
                self.name, scanned.sizes[lines], labels, lambda row: self.place(lines[row] + 1), names
            )
        block = Block(data, range(1, 2))
        if are_lists(self.top_lines):
            lists = ((at, split_list(line.strip(), None)) for at, line in enumerate(block.lines(), 1))
            return replace(self.ragged_from(lists), names=names)
        if not separator and not data.translate(None, b"0123456789 \n" + between):
            data = data.translate(bytes.maketrans(between, b" " * len(between)))
        separator = separator or _commonest_separator(data, self._options.item_separator)
        block = block._replace(data=data.replace(b"\t", b" ") if separator == " " else data)
        return replace(self.ragged_from(_records(self.name, block, iter(()), separator)), names=names)


def _commonest_separator(data: bytes, within_fields: str | None) -> str:
    """Spaces separate items only where nothing else does, since names have spaces in them."""
    unquoted = re.sub(rb'"[^"\n]*"', b"", data)
    counts = {separator: unquoted.count(separator.encode()) for separator in SEPARATORS}
    if within_fields and sum(map(bool, counts.values())) > 1:
        counts.pop(within_fields, None)
    return max(counts, key=counts.__getitem__) if any(counts.values()) else " "


def _find_separator(text: Text, named: Collection[str]) -> str:
    """The separator that reveals a header; failing that, the one that gives most rows one width."""
    lines = list(islice((line for line in text.lines() if not line.isspace()), SAMPLE_ROWS))
    data_lines = (line for line in text.lines() if not line.isspace() and not is_comment(line))
    plain = list(islice(data_lines, SAMPLE_ROWS)) or lines  # a table's rows may all start like #1001

    def merit(separator: str) -> tuple[tuple[int, int], int, int]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows.extend(
                csv.reader(plain if separator == " " else lines, delimiter=separator, skipinitialspace=True)
            )
        widths = Counter(len(row) for row in rows if len(row) > 1)
        width, share = max(widths.items(), key=lambda pair: pair[::-1], default=(0, 0))
        if separator != " ":
            return best_likeness(rows, named), share, width
        # Any sentence splits at spaces, so only a header on the first line counts.
        return (likeness(rows[0], named) if rows and len(rows[0]) == width else (0, 0)), 0, 0

    present = [separator for separator in SEPARATORS if any(separator in line for line in plain)]
    best = max(present, key=merit, default=" ")
    return " " if best != " " and not any(merit(best)[0]) and any(merit(" ")[0]) else best


def _records(name: str, block: Block, later: Iterator[Block], separator: str) -> Iterator[Record]:
    """The rows of a block, and of as many later ones as a quoted field runs on into."""
    line, first = "", block.numbers[0]

    def lines() -> Iterator[str]:
        nonlocal line
        for current in chain([block], later):
            for line in current.lines():
                if separator == " " and line.count('"') % 2 == 0:
                    yield "" if is_comment(line) else line.strip(" \n")
                else:
                    yield "" if separator == " " and is_comment(line) else line
            if start == first + reader.line_num:
                return

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)
    start = first
    while True:
        try:
            for fields in reader:
                if fields and (fields[0].strip() or "".join(fields).strip()):
                    yield start, fields
                start = first + reader.line_num
            return
        except csv.Error as error:
            if "limit" in str(error):
                raise InputError(
                    f"{name}, line {start}: a field is longer than the limit of "
                    f"{csv.field_size_limit():,} characters, or its quote is never closed"
                ) from None
            is_one_line = first + reader.line_num == start + 1
            yield start, _loosely(name, start, line if is_one_line else '"\n', separator)
            start += 1


def _loosely(name: str, number: int, line: str, separator: str) -> list[str]:
    """Text after a closing quote is harmless within one line; an open quote would swallow other rows."""
    with suppress(csv.Error):
        fields = next(csv.reader([line.rstrip("\n") + "\n"], delimiter=separator, skipinitialspace=True))
        if line.count('"') % 2 == 0 and not fields[-1].endswith("\n"):
            return fields
    raise InputError(f'{name}, line {number}: a quote is not closed; inside a quoted field, write " as ""')
