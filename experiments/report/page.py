"""report.html: everything on one page that needs no other file."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from coium.output.text import printable
from experiments.report.cells import Cell
from experiments.report.formats import Table


@dataclass(frozen=True)
class Picture:
    """A finished figure."""

    name: str
    section: str
    caption: str
    png: bytes
    pdf: bytes


def render(
    cells: Sequence[Cell],
    summary: Sequence[str],
    tables: Mapping[str, Sequence[Table]],
    pictures: Sequence[Picture],
) -> str:
    """`tables` holds those of each section, in the order of the page. Empty sections are left out."""
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["base64"] = lambda data: b64encode(data).decode()
    template = environment.from_string(files("experiments.report").joinpath("page.html").read_text("utf-8"))
    sections = [
        (title, [picture for picture in pictures if picture.section == title], own)
        for title, own in tables.items()
    ]
    return template.render(
        summary=summary,
        sections=[section for section in sections if section[1] or section[2]],
        commands=sorted({printable(run.command) for cell in cells for run in cell.runs} - {""}),
    )
