"""What an .xlsx sheet shows and calamine does not pass on: errors such as #N/A, and zeros before a number."""

from __future__ import annotations

import io
import re
from functools import reduce
from xml.etree import ElementTree
from zipfile import ZipFile, is_zipfile

from coium.errors import InputError
from coium.readers.limits import MAX_SHEET_AREA

_FILLED = rb'<c r="([A-Z]+)(\d+)"%b[^>/]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)</v>'


def shown_values(name: str, workbook: bytes, title: str) -> dict[tuple[int, int], str]:
    """The text of such cells, by row and column from 0. Other kinds of workbook have none."""
    if not is_zipfile(io.BytesIO(workbook)):
        return {}
    with ZipFile(io.BytesIO(workbook)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return {}
        xml = archive.read(_sheet_path(archive, title))
        paddings = _zero_paddings(archive)
    _check_area(name, xml)
    shown = {}
    if b't="e"' in xml:
        for column, row, error in re.findall(_FILLED % rb'[^>/]* t="e"', xml):
            shown[int(row) - 1, _column_number(column) - 1] = error.decode()
    for style, width in paddings.items():
        for column, row, value in re.findall(_FILLED % (rb' s="%d"(?! t="[^n])' % style), xml):
            if value.isdigit():
                shown[int(row) - 1, _column_number(column) - 1] = value.decode().zfill(width)
    return shown


def _elements(archive: ZipFile, part: str, path: str) -> list[dict[str, str]]:
    """The attributes of the elements at a path, without their namespaces."""
    found = ElementTree.fromstring(archive.read(part)).iterfind(path) if part in archive.namelist() else ()
    return [{name.rpartition("}")[2]: value for name, value in element.items()} for element in found]


def _sheet_path(archive: ZipFile, title: str) -> str:
    ids = {sheet["name"]: sheet["id"] for sheet in _elements(archive, "xl/workbook.xml", "{*}sheets/*")}
    targets = {link["Id"]: link["Target"] for link in _elements(archive, "xl/_rels/workbook.xml.rels", "*")}
    return "xl/" + targets[ids[title]].removeprefix("/").removeprefix("xl/")


def _zero_paddings(archive: ZipFile) -> dict[int, int]:
    """The styles with a number format such as 000, and its width."""
    formats = _elements(archive, "xl/styles.xml", "{*}numFmts/*")
    widths = {
        one["numFmtId"]: len(one["formatCode"]) for one in formats if re.fullmatch("00+", one["formatCode"])
    }
    styles = [style.get("numFmtId") for style in _elements(archive, "xl/styles.xml", "{*}cellXfs/*")]
    return {at: widths[style] for at, style in enumerate(styles) if style in widths}


def _column_number(letters: bytes) -> int:
    return reduce(lambda number, letter: number * 26 + letter - ord("A") + 1, letters.upper(), 0)


def _check_area(name: str, xml: bytes) -> None:
    """calamine makes room for the whole rectangle, and ends the process if there is none."""
    columns = set(re.findall(rb' r="([A-Za-z]{2,})\d+"[^>/]*>', xml))
    rows = re.findall(rb' r="[A-Za-z]*(\d{4,})"[^>/]*>', xml)
    if max(map(_column_number, columns), default=26) * max(map(int, rows), default=999) > MAX_SHEET_AREA:
        raise InputError(
            f"{name}: spans more than the limit of {MAX_SHEET_AREA:,} cells; "
            "delete stray cells far from the table"
        )
