"""Which figures there are, and which cells each shows."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

from matplotlib.figure import Figure

from experiments.report.cells import NOT_MEASURED, Cell, in_study
from experiments.report.figures import dots, lines, style
from experiments.report.page import Picture

_MEASURES = {"runtime": "Runtime", "memory": "The algorithms' own peak allocation"}
_SETS = ((False, "", "."), (True, "_log", ", with coium_fast, on a log scale."))


class Plan(NamedTuple):
    name: str
    section: str
    caption: str
    cells: list[Cell]  # none, if the figure is not to be drawn
    draw: Callable[[list[Cell]], Figure]


def plans(cells: Sequence[Cell]) -> Iterator[Plan]:
    looks = style.looks(cell.algorithm for cell in cells)
    for (log, suffix, ending), measure, kind in product(_SETS, _MEASURES, ("dense", "sparse")):
        shown = _set([cell for cell in in_study(cells, "grid") if cell.problem.dataset.kind == kind], log)
        if all(getattr(cell, measure).censored == NOT_MEASURED for cell in shown):
            shown = []
        caption = f"{_MEASURES[measure]} on {kind} datasets{ending}"
        draw = partial(lines.against_min_util, measure=measure, looks=looks, log=log)
        yield Plan(f"{measure}_{kind}{suffix}", measure.capitalize(), caption, shown, draw)
    for log, suffix, ending in _SETS:
        caption = f"Runtime and peak allocation as the data grows{ending}"
        draw = partial(lines.against_size, looks=looks, log=log)
        yield Plan(
            f"scalability{suffix}", "Scalability", caption, _set(in_study(cells, "scalability"), log), draw
        )
    draw = partial(dots.by_problem, measures=("candidates", "runtime"), looks=looks)
    for fast, name, part in ((False, "ablation", "strategy"), (True, "ablation_fast", "part of coium_fast")):
        shown = [cell for cell in in_study(cells, "ablation") if _is_fast(cell) == fast]
        yield Plan(
            name, "Ablation", f"Candidates and runtime with each {part} switched off in turn.", shown, draw
        )
    caption = "Runtime and resident memory beside other programs."
    draw = partial(dots.by_problem, measures=("runtime", "process_memory"), looks=looks)
    yield Plan("peers", "Peers", caption, in_study(cells, "peers"), draw)


def _is_fast(cell: Cell) -> bool:
    return "coium_fast" in (cell.algorithm.name, cell.algorithm.variant_of)


def _set(cells: list[Cell], with_fast: bool) -> list[Cell]:
    """coium_fast would lie flat on a linear axis, so it appears only in the second set."""
    if not with_fast:
        return [cell for cell in cells if not _is_fast(cell)]
    return cells if any(map(_is_fast, cells)) else []


def draw_all(cells: Sequence[Cell]) -> dict[str, Picture | None]:
    """Every figure by name, with None for those that have no cells."""
    pictures: dict[str, Picture | None] = {}
    with style.applied():
        for name, section, caption, shown, draw in plans(cells):
            pictures[name] = Picture(name, section, caption, *style.export(draw(shown))) if shown else None
    return pictures
