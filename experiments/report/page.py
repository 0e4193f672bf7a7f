"""report.html: everything on one page that needs no other file."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from experiments.paper import claims
from experiments.report.formats import Table

SUMMARY = "What was found"  # the first section

# Dark enough to be read as text. A verdict is always written out as well.
VERDICT_COLORS = {
    claims.HOLDS: "#007a55",
    claims.DIRECTION: "#9c6500",
    claims.FAILS: "#c0271d",
    claims.TOO_CLOSE: "#5b4bb7",
    claims.UNTESTABLE: "#6b6b6b",
}


@dataclass(frozen=True)
class Picture:
    """A finished figure."""

    name: str
    section: str
    caption: str
    png: bytes
    pdf: bytes


@dataclass(frozen=True)
class Section:
    title: str
    detail: bool  # it comes after the paper's own figures and tables, and is folded
    pictures: Sequence[Picture]
    tables: Sequence[Table]


def render(
    findings: Sequence[str], caveats: Sequence[str], sections: Sequence[Section], commands: Sequence[str]
) -> str:
    """The first section stands beside the findings. Of the others, empty ones are left out."""
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["base64"] = lambda data: b64encode(data).decode()
    template = environment.from_string(files("experiments.report").joinpath("page.html").read_text("utf-8"))
    return template.render(
        findings=findings,
        caveats=caveats,
        summary=sections[0],
        sections=[section for section in sections[1:] if section.pictures or section.tables],
        commands=commands,
        verdict_colors=VERDICT_COLORS,
    )
