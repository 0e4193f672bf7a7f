"""Which figures there are, which cells each shows, and in which section of the page."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from matplotlib.figure import Figure

from experiments.report.cells import NOT_MEASURED, Cell, in_study
from experiments.report.figures import dots, lines, style, verdicts
from experiments.report.page import SUMMARY, Picture
from experiments.report.tables.peers import timed_as

_MEASURES = {"runtime": "Runtime", "memory": "The algorithms' own peak allocation"}


class Plan(NamedTuple):
    name: str
    section: str  # a title in building.SECTIONS
    caption: str
    cells: Sequence[Cell]  # none, if the figure is not to be drawn
    draw: Callable[[Sequence[Cell]], Figure]


def plans(cells: Sequence[Cell]) -> Iterator[Plan]:
    judged = cells if verdicts.runtime_findings(cells) else []
    caption = "Runtime ratios, as claimed and as measured."
    yield Plan("claims", SUMMARY, caption, judged, verdicts.claimed_and_measured)

    looks = style.looks(cell.algorithm for cell in cells)
    for plan in _papers_figures(cells, looks, log=False):
        yield plan._replace(cells=[cell for cell in plan.cells if not _is_fast(cell)])
    # coium_fast would lie flat on a linear axis, so each of those has a twin that adds it.
    for name, _, caption, shown, draw in _papers_figures(cells, looks, log=True):
        caption = f"{caption[:-1]}, with coium_fast, on a log scale."
        yield Plan(f"{name}_log", "Speed-ups", caption, shown if any(map(_is_fast, shown)) else [], draw)

    draw = partial(dots.by_problem, measures=("candidates", "runtime"), looks=looks)
    for fast, name, part in ((False, "ablation", "strategy"), (True, "ablation_fast", "part of coium_fast")):
        shown = [cell for cell in in_study(cells, "ablation") if _is_fast(cell) == fast]
        caption = f"Candidates and runtime with each {part} switched off in turn."
        yield Plan(name, "Ablation", caption, shown, draw)

    times = [measure for measure in ("command_time", "search_time") if timed_as(cells, measure)]
    draw = partial(dots.by_problem, measures=(*times, "process_memory"), looks=looks)
    yield Plan(
        "peers", "Peers", "Time and resident memory beside other programs.", in_study(cells, "peers"), draw
    )


def _papers_figures(cells: Sequence[Cell], looks: style.Looks, *, log: bool) -> Iterator[Plan]:
    for measure, title in _MEASURES.items():
        for kind in ("dense", "sparse"):
            shown = [cell for cell in in_study(cells, "grid") if cell.problem.dataset.kind == kind]
            if all(getattr(cell, measure).censored == NOT_MEASURED for cell in shown):
                shown = []
            draw = partial(lines.against_min_util, measure=measure, looks=looks, log=log)
            yield Plan(f"{measure}_{kind}", measure.capitalize(), f"{title} on {kind} datasets.", shown, draw)
    caption = "Runtime and peak allocation as the data grows."
    draw = partial(lines.against_size, looks=looks, log=log)
    yield Plan("scalability", "Scalability", caption, in_study(cells, "scalability"), draw)


def _is_fast(cell: Cell) -> bool:
    return cell.algorithm.role == "fast" or cell.algorithm.variant_of == "coium_fast"


def draw_all(cells: Sequence[Cell]) -> dict[str, Picture | None]:
    """Every figure by name, with None for those that have no cells."""
    pictures: dict[str, Picture | None] = {}
    with style.applied():
        for name, section, caption, shown, draw in plans(cells):
            pictures[name] = Picture(name, section, caption, *style.export(draw(shown))) if shown else None
    return pictures
