"""Line figures: a measure against minUtil, or against the size of the data, with a block per race."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from string import ascii_lowercase
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from coium.output.text import shortened
from experiments.paper.estimates import Estimate
from experiments.report import numbers
from experiments.report.cells import Cell, by_algorithm, grouped, size_series
from experiments.report.figures import style
from experiments.report.tables.columns import origins, problem_label

_AXIS_LABELS = {"runtime": "Runtime (s", "memory": "Peak allocation (MiB"}
_HEADINGS = {
    "printed": "As printed: the paper's rules and data structures",
    "tuned": "Tuned: all three exact, with equal care",
}

# Inches: a panel's plot area, the room around it, one strip of censored runs, and a digit of a tick.
_HEIGHT, _LEFT, _RIGHT, _BELOW, _ABOVE, _STRIP, _DIGIT = 1.1, 0.64, 0.1, 0.42, 0.12, 0.22, 0.062
_COLUMNS = 3
_MOST_TICKS = 8


@dataclass(frozen=True)
class _Panel:
    title: str
    setting: str
    measure: str
    x: dict[Cell, float]
    x_label: str
    ticks: dict[float, str]

    def estimate(self, cell: Cell) -> Estimate:
        return getattr(cell, self.measure)

    @property
    def strips(self) -> list[list[Cell]]:
        """The censored cells of each algorithm that has any."""
        return list(by_algorithm(cell for cell in self.x if not self.estimate(cell).measured).values())

    def slanted(self, width: float) -> bool:
        return len(self.ticks) * max(map(len, self.ticks.values())) * _DIGIT > width

    def title_lines(self, width: float) -> list[str]:
        return [
            line for text in (self.title, self.setting) for line in textwrap.wrap(text, int(18.3 * width))
        ]


Rows = list[list[_Panel | None]]


def against_min_util(cells: Sequence[Cell], measure: str, looks: style.Looks, *, log: bool) -> Figure:
    """A column per dataset, as in the paper, and a row per minCor. A lone dataset takes just one row."""

    def rows(shown: Sequence[Cell]) -> Rows:
        datasets = grouped(shown, lambda cell: problem_label(cell.problem))
        columns = [
            [
                _min_util_panel(_lettered(at, label) if len(datasets) > 1 else label, measure, own)
                for own in grouped(dataset, lambda cell: cell.problem.min_cor).values()
            ]
            for at, (label, dataset) in enumerate(datasets.items())
        ]
        if len(columns) == 1:
            columns = [[panel] for panel in columns[0]]
        starts = range(0, len(columns), _COLUMNS)
        return [list(row) for start in starts for row in zip_longest(*columns[start : start + _COLUMNS])]

    note = "The minUtil steps are evenly spaced, not to scale."
    if measure == "memory" and any(cell.algorithm.role in ("peer", "other") for cell in cells):
        note += " For an external program, the peak is that of its resident memory."
    return _figure(cells, rows, looks, log, note)


def _min_util_panel(title: str, measure: str, cells: list[Cell]) -> _Panel:
    shares = dict(sorted((cell.problem.min_util, cell.problem.share) for cell in cells))
    if all(map(math.isfinite, shares.values())):
        unit, labels = "% of total utility", [numbers.share(each).text[:-1] for each in shares.values()]
    else:
        unit, labels = "utility units", list(map(numbers.in_full, shares))
    origin = "" if origins(cells) == "recovered" else f", minUtil {origins(cells)}"  # if not the paper's
    return _Panel(
        shortened(title, 70),
        f"minCor {numbers.in_full(cells[0].problem.min_cor)}{origin}",
        measure,
        {cell: list(shares).index(cell.problem.min_util) for cell in cells},
        f"minUtil ({unit})",
        dict(list(enumerate(labels))[:: math.ceil(len(labels) / _MOST_TICKS)]),
    )


def against_size(cells: Sequence[Cell], looks: style.Looks, *, log: bool) -> Figure:
    """Runtime beside memory, for each scalability series."""

    def row(series: list[Cell]) -> list[_Panel | None]:
        problem = series[-1].problem
        setting = (
            f"minCor {numbers.in_full(problem.min_cor)}, "
            f"minUtil {numbers.share(problem.share).text} ({origins(series[:1])})"
        )
        x = {cell: 100 * cell.problem.fraction for cell in series}
        axis = "Transactions (% of the dataset)", {at: f"{at:g}" for at in x.values()}
        return [
            _Panel(_lettered(at, shortened(problem.label, 70)), setting, measure, x, *axis)
            for at, measure in enumerate(_AXIS_LABELS)
        ]

    note = "minUtil is a share of the utility of the transactions mined. The paper does not give its own."
    return _figure(cells, lambda shown: list(map(row, size_series(shown))), looks, log, note)


def _lettered(position: int, title: str) -> str:
    return f"({ascii_lowercase[position % len(ascii_lowercase)]}) {title}"


def _figure(
    cells: Sequence[Cell], rows_of: Callable[[Sequence[Cell]], Rows], looks: style.Looks, log: bool, note: str
) -> Figure:
    """An algorithm that is in neither race appears beside each."""
    sheet = style.Sheet()
    races = [race for race in _HEADINGS if any(cell.algorithm.race == race for cell in cells)]
    estimates = []
    for race in races or [""]:
        shown = [cell for cell in cells if cell.algorithm.race in (race, "")]
        if race == "printed" or len(races) > 1:
            sheet.heading(_HEADINGS[race])
        sheet.legend({algorithm.label: looks[algorithm] for algorithm in by_algorithm(shown)})
        rows = rows_of(shown)
        for row in rows:
            _add_row(sheet, row, max(map(len, rows)), looks, log)
            estimates += [panel.estimate(cell) for panel in row if panel for cell in panel.x]
    timed = any(panel and panel.measure == "runtime" for panel in rows[0])
    return sheet.finished(style.footnote(cells, estimates, timed=timed, extra=note))


def _add_row(
    sheet: style.Sheet, row: list[_Panel | None], columns: int, looks: style.Looks, log: bool
) -> None:
    panels = {column: panel for column, panel in enumerate(row) if panel}
    pitch = sheet.width / max(columns, 2)
    width = pitch - _LEFT - _RIGHT
    strips = _STRIP * max(len(panel.strips) for panel in panels.values())
    sheet.top += (
        _ABOVE + style.LINE * max(len(panel.title_lines(width)) for panel in panels.values()) + strips
    )
    for column, panel in panels.items():
        axes = sheet.axes((column + 0.5 * (columns == 1)) * pitch + _LEFT, width, _HEIGHT)
        axes.set_title("\n".join(panel.title_lines(width)), y=1 + strips / _HEIGHT)
        _draw_axes(axes, panel, log, panel.slanted(width))
        _draw_values(axes, panel, looks)
        _draw_censored(axes, panel, looks)
    sheet.top += _HEIGHT + _BELOW + 0.2 * any(panel.slanted(width) for panel in panels.values())


def _draw_axes(axes: Axes, panel: _Panel, log: bool, slanted: bool) -> None:
    low, high = style.value_limits(map(panel.estimate, panel.x), log)
    first, last = min(panel.x.values()), max(panel.x.values())
    margin = (last - first) * 0.06 or 1
    axes.set(yscale="log" if log else "linear", xlim=(first - margin, last + margin), ylim=(low, high))
    axes.set(xlabel=panel.x_label, ylabel=_AXIS_LABELS[panel.measure] + (", log)" if log else ")"))
    slant: dict[str, Any] = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if slanted else {}
    axes.set_xticks(list(panel.ticks), list(panel.ticks.values()), **slant)
    style.set_value_ticks(axes.yaxis, low, high, log=log)
    if not any(panel.estimate(cell).measured for cell in panel.x):
        axes.set_yticks([])
        axes.text(0.5, 0.5, "nothing was measured", transform=axes.transAxes, ha="center", color=style.GREY)


def _draw_values(axes: Axes, panel: _Panel, looks: style.Looks) -> None:
    floor = axes.get_ylim()[0]
    # In reverse, so that the first algorithm is on top. Sizes differ so that equal values show every marker.
    for depth, (algorithm, own) in reversed(list(enumerate(by_algorithm(panel.x).items()))):
        look, points = looks[algorithm], [(panel.x[cell], panel.estimate(cell)) for cell in own]
        values = [max(each.least, floor) if each.measured else math.nan for _, each in points]
        size = 3.2 + 0.6 * min(depth, 2)
        axes.plot([x for x, _ in points], values, **look.line(), markersize=size, clip_on=False, zorder=3)
        whiskers = [(x, max(each.low, floor), each.high) for x, each in points if each.measured]
        if whiskers and panel.measure == "runtime":
            xs, lows, highs = zip(*whiskers, strict=True)
            axes.vlines(xs, lows, highs, color=look.color, linewidth=0.7)


def _draw_censored(axes: Axes, panel: _Panel, looks: style.Looks) -> None:
    """Above the plot, where no height can be mistaken for a value. Each strip names its failures once."""
    place = axes.get_xaxis_transform()
    for strip, own in enumerate(panel.strips):
        look, y = looks[own[0].algorithm], 1 + (strip + 0.3) * _STRIP / _HEIGHT
        hollow: dict[str, Any] = look.line() | {"linestyle": "none", "markerfacecolor": "none"}
        axes.plot([panel.x[cell] for cell in own], [y] * len(own), **hollow, transform=place, clip_on=False)
        label = ", ".join(dict.fromkeys(style.failure_label(panel.estimate(cell)) for cell in own))
        axes.text(0.02, y + 0.05, label, transform=axes.transAxes, size=6)
