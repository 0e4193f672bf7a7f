"""From runs.csv to the files of the report."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from coium.atomic import replacing
from coium.output.text import printable
from experiments.report import page, summary
from experiments.report.cells import Cell, gather
from experiments.report.formats import FORMATS, Table
from experiments.report.tables import checks, measurements, paper, peers, variants
from experiments.runs import table as run_table

# The page from top to bottom: each section's title and tables. Figures name their section themselves.
SECTIONS: dict[str, list[Callable[[Sequence[Cell]], Table]]] = {
    page.SUMMARY: [],
    "Datasets": [measurements.datasets],
    "Runtime": [],
    "Memory": [],
    "Candidates": [paper.candidates_vs_paper],
    "Scalability": [],
    "Claims": [paper.claims],
    "Speed-ups": [variants.speedups],
    "Counts": [
        paper.candidate_deviations,
        variants.twu_order,
        variants.skip_earlier,
        measurements.candidates,
    ],
    "Ablation": [variants.ablation],
    "Peers": [peers.commands, peers.searches],
    "Checks": [checks.agreement, checks.disagreements, checks.failures, checks.noise],
    "Setup": [measurements.algorithms, checks.environment],
    "Every measurement": [measurements.scalability, measurements.every_cell],
}
# Those before this one follow the paper. The rest are folded, unless they hold the only results.
_FIRST_DETAIL = list(SECTIONS).index("Speed-ups")


@dataclass(frozen=True)
class Report:
    """What `build` wrote. Its `str` is meant for the terminal."""

    page: Path
    figures: tuple[Path, ...]
    tables: tuple[Path, ...]
    summary: tuple[str, ...]

    def __str__(self) -> str:
        folders = [
            f"{name} {paths[0].parent}"
            for name, paths in (("Figures:", self.figures), ("Tables: ", self.tables))
            if paths
        ]
        return "\n".join([*self.summary, *folders, f"Report:  {self.page}"])


def build(out: str | os.PathLike[str], *, figures: bool | None = None) -> Report:
    """Write `tables/`, `figures/` and `report.html` in `out`, from `out/runs.csv` alone.

    Figures take most of the time. `figures=False`, or `COIUM_REPORT_FIGURES=0`, leaves `figures/` as it is.
    A table or figure of an earlier build that no longer has any runs is removed.
    """
    out = Path(out)
    cells = gather(run_table.read(out / "runs.csv"))
    tables = {title: [make(cells) for make in makers] for title, makers in SECTIONS.items()}
    pictures: dict[str, page.Picture | None] = {}
    if os.environ.get("COIUM_REPORT_FIGURES") != "0" if figures is None else figures:
        from experiments.report.figures import draw_all  # matplotlib is slow to import

        pictures = draw_all(cells)
    table_paths = _update(out / "tables", _table_files([table for own in tables.values() for table in own]))
    figure_paths = _update(out / "figures", _figure_files(pictures))

    findings, caveats = summary.findings(cells), summary.caveats(cells)
    commands = sorted({printable(run.command) for cell in cells for run in cell.runs} - {""})
    html = page.render(findings, caveats, _sections(tables, list(filter(None, pictures.values()))), commands)
    (page_path,) = _update(out, {"report.html": html.encode()})
    return Report(
        page_path, figure_paths, table_paths, (*summary.candidate_table(cells), *findings, *caveats)
    )


def _sections(tables: dict[str, list[Table]], pictures: list[page.Picture]) -> list[page.Section]:
    sections = [
        page.Section(
            title,
            at >= _FIRST_DETAIL,
            [picture for picture in pictures if picture.section == title],
            [table for table in own if table.rows],
        )
        for at, (title, own) in enumerate(tables.items())
    ]
    results = [section for section in sections[:_FIRST_DETAIL] if section.title != "Datasets"]
    if any(section.pictures or section.tables for section in results):
        return sections
    return [replace(section, detail=False) for section in sections]


def _table_files(tables: list[Table]) -> dict[str, bytes | None]:
    named = {table.name: table for table in tables}
    named["speed_targets"] = named["speedups"]  # where version 0.1.0 put the speed-ups of coium_fast
    return {
        f"{name}.{suffix}": write(table).encode() if table.rows else None
        for name, table in named.items()
        for suffix, write in FORMATS.items()
    }


def _figure_files(pictures: dict[str, page.Picture | None]) -> dict[str, bytes | None]:
    return {
        f"{name}.{suffix}": getattr(picture, suffix, None)
        for name, picture in pictures.items()
        for suffix in ("pdf", "png")
    }


def _update(folder: Path, contents: dict[str, bytes | None]) -> tuple[Path, ...]:
    """Write the files that have content and remove the others. Files of other names are the user's."""
    for name, content in contents.items():
        if content is None:
            (folder / name).unlink(missing_ok=True)
        else:
            folder.mkdir(exist_ok=True)
            with replacing(folder / name) as file:
                file.write(content)
    return tuple(folder / name for name, content in contents.items() if content is not None)
