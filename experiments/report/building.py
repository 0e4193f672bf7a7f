"""From runs.csv to the files of the report."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from coium.atomic import replacing
from experiments.report import page, summary
from experiments.report.cells import Cell, gather
from experiments.report.formats import FORMATS, Table
from experiments.report.tables import checks, measurements, paper, peers, variants
from experiments.runs import table as run_table

SECTIONS: dict[str, list[Callable[[Sequence[Cell]], Table]]] = {
    "Claims": [paper.claims],
    "Runtime": [variants.speedups],
    "Memory": [],
    "Candidates": [paper.candidate_deviations, paper.candidates_vs_paper, measurements.candidates],
    "Scalability": [measurements.scalability],
    "Ablation": [variants.ablation],
    "Variants": [variants.twu_order, variants.skip_earlier],
    "Peers": [peers.commands, peers.searches],
    "Checks": [checks.agreement, checks.disagreements, checks.failures, checks.noise],
    "Setup": [measurements.datasets, measurements.algorithms, checks.environment, measurements.every_cell],
}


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
    sections = {title: [make(cells) for make in makers] for title, makers in SECTIONS.items()}
    tables = {
        f"{table.name}.{suffix}": write(table).encode() if table.rows else None
        for own in sections.values()
        for table in own
        for suffix, write in FORMATS.items()
    }
    # Version 0.1.0 gave coium_fast's speed-ups under this name too.
    tables |= {f"speed_targets.{suffix}": tables[f"speedups.{suffix}"] for suffix in FORMATS}
    table_paths = _update(out / "tables", tables)
    drawn: dict[str, page.Picture | None] = {}
    if os.environ.get("COIUM_REPORT_FIGURES") != "0" if figures is None else figures:
        from experiments.report.figures import draw_all  # matplotlib is slow to import

        drawn = draw_all(cells)
    images = {
        f"{name}.{suffix}": getattr(picture, suffix, None)
        for name, picture in drawn.items()
        for suffix in ("pdf", "png")
    }
    figure_paths = _update(out / "figures", images)
    sentences = [*summary.findings(cells), *summary.caveats(cells)]
    filled = {title: [table for table in own if table.rows] for title, own in sections.items()}
    html = page.render(cells, sentences, filled, [picture for picture in drawn.values() if picture])
    (page_path,) = _update(out, {"report.html": html.encode()})
    return Report(page_path, figure_paths, table_paths, (*summary.candidate_table(cells), *sentences))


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
