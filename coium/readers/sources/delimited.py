"""CSV, TSV and their kin: find the separator, and split rows with the standard library's parser."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

from coium.errors import InputError
from coium.readers.limits import SAMPLE_ROWS
from coium.readers.sources.comments import is_comment
from coium.readers.sources.decoding import Text
from coium.readers.sources.rows import Record, Sheet
from coium.readers.tables.headers import best_likeness, likeness

SEPARATORS = ",;\t|"

_DECLARATION = re.compile(rb'"?sep=([ -~\t])"?[,;\t ]*(?=\n)', re.IGNORECASE)


def without_declaration(text: Text) -> tuple[Text, str | None]:
    """Excel's `sep=;` on the first line names the separator."""
    if (found := _DECLARATION.match(text.data)) and found[1] != b'"':
        return Text(text.name, text.data[found.end() :]), found[1].decode()
    return text, None


def split(text: Text, separator: str) -> Sheet:
    return Sheet(text.name, partial(_records, text, separator), separator)


def find_separator(text: Text, named: Collection[str]) -> str:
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


def _records(text: Text, separator: str) -> Iterator[Record]:
    line = ""

    def lines() -> Iterator[str]:
        nonlocal line
        for line in text.lines():
            yield line.strip(" \n") if separator == " " and line.count('"') % 2 == 0 else line

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)
    start = 1
    while True:
        try:
            for cells in reader:
                if cells and (cells[0].strip() or "".join(cells).strip()):
                    yield start, cells
                start = reader.line_num + 1
            return
        except csv.Error as error:
            if "limit" in str(error):
                raise InputError(
                    f"{text.name}, line {start}: a cell is longer than the limit of "
                    f"{csv.field_size_limit():,} characters, or its quote is never closed"
                ) from None
            yield start, _loosely(text.name, start, line if reader.line_num == start else '"\n', separator)
            start += 1


def _loosely(name: str, number: int, line: str, separator: str) -> list[str]:
    """Text after a closing quote is harmless within one line; an open quote would swallow other rows."""
    with suppress(csv.Error):
        cells = next(csv.reader([line.rstrip("\n") + "\n"], delimiter=separator, skipinitialspace=True))
        if line.count('"') % 2 == 0 and not cells[-1].endswith("\n"):
            return cells
    raise InputError(f'{name}, line {number}: a quote is not closed; inside a quoted cell, write " as ""')
