"""Tell the formats apart by their first lines."""

from __future__ import annotations

import re
from collections.abc import Collection
from itertools import islice

from coium.errors import InputError
from coium.readers.formats.matrix import is_quantity
from coium.readers.limits import SAMPLE_ROWS
from coium.readers.sources.comments import is_comment
from coium.readers.sources.decoding import Text
from coium.readers.sources.rows import Sheet
from coium.readers.tables.headers import best_likeness, extent, find_header, likeness
from coium.readers.tables.labels import as_label
from coium.readers.tables.numbers import is_number

_DOCUMENT = re.compile(rb'\s*(?:(?P<JSON>\{\s*["}]|\[\s*[\[{"\]]|\[\d)|<(?:[?!]|html|head|body|table))', re.I)
_ARFF_DATA = re.compile(rb"\n@data[ \t]*\n", re.I)
_ARFF_HEADER_BYTES = 1 << 20
_NUMERIC_LINE = re.compile(r"[-+\d\s.:]*")


def refuse_documents(text: Text) -> None:
    if found := _DOCUMENT.match(text.data):
        kind = "JSON" if found["JSON"] else "HTML or XML"
    elif _ARFF_DATA.search(text.data, 0, _ARFF_HEADER_BYTES):
        kind = "ARFF"
    else:
        return
    raise InputError(
        f"{text.name}: looks like {kind}, which is not an input format; "
        "export the data as CSV, or name the format with --input-format"
    )


def is_spmf(text: Text, named: Collection[str]) -> bool:
    """A table may have times in most lines, and in its title, but they do not count like SPMF's fields."""
    data_lines = (line for line in text.lines() if line.strip() and not is_comment(line))
    lines = list(islice(data_lines, 20))
    votes = [_is_spmf_line(line) for line in lines]
    if not any(votes):
        return False
    if votes[0]:
        return sum(votes) * 2 >= len(votes)
    # Either the first line is damaged, or it heads a table whose times are between tabs or spaces.
    is_header = any("\t" in line for line in lines) or any(likeness(lines[0].split(), named))
    return sum(votes) * 2 > len(votes) and not is_header


def _is_spmf_line(line: str) -> bool:
    if ":" in line and _NUMERIC_LINE.fullmatch(line):
        return True
    fields = [field.split() for field in line.split(":", 3)]
    if len(fields) < 3 or len(fields[1]) != 1 or len(fields[0]) != len(fields[2]):
        return False
    is_row = any(separator in item for item in fields[0] for separator in ",;|")
    return not is_row and all(map(is_number, (*fields[1], *fields[2][:SAMPLE_ROWS])))


def is_table(sheet: Sheet) -> bool:
    """Whether rows are columns under a header, as opposed to baskets. In doubt, a table, which can refuse."""
    rows = [row for row in sheet.sample if not is_comment(str(row[0]))]
    if not rows:
        return False
    if any(best_likeness(sheet.sample[: 1 if sheet.separator == " " else None], ())):
        return True
    header, *body = ([as_label(cell) for cell in row] for row in rows[find_header(rows, ()) :])
    width = extent(header)
    if not body or width < 2:
        return False
    if sheet.separator != " " and not any(map(is_number, header)) and _has_column_of_numbers(body, width):
        return True
    if sheet.separator and sum(len(row) >= width >= extent(row) for row in body) * 10 < len(body) * 8:
        return False
    filled = [[cell for cell in row if cell] for row in body]
    cells = {cell for row in filled for cell in row}
    if all(cell.isdigit() for cell in (*cells, *filter(None, header))):
        # Items do not repeat within baskets, whereas the cells of a matrix do.
        repeats = sum(len(set(row)) < len(row) for row in filled)
        return "0" in cells and repeats * 2 > len(body)
    if all(map(is_quantity, cells)) and not cells & set(header):
        return True
    if sheet.separator == " ":
        return False
    if _has_column_of_numbers(body, width):
        return True
    # Words only: a first row whose words never come back is a header, if the rows are all as wide.
    return all(extent(row) == width for row in body) and not cells & set(header)


def _has_column_of_numbers(rows: list[list[str]], width: int) -> bool:
    columns = ([row[at] for row in rows if at < len(row)] for at in range(width))
    return any(len(cells) * 2 > len(rows) and all(map(is_number, cells)) for cells in columns)
