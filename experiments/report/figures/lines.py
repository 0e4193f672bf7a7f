"""Line figures: a measure against minUtil, or against the size of the data."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from coium.output.text import shortened
from experiments.paper.estimates import Estimate
from experiments.report import numbers
from experiments.report.cells import Cell, by_algorithm, grouped, size_series
from experiments.report.figures import style
from experiments.report.tables.columns import origins

_AXIS_LABELS = {"runtime": "Runtime (s", "memory": "Peak allocation (MiB"}

# Inches: a panel's plot area, the room around it, and one lane of censored runs.
_HEIGHT, _LEFT, _RIGHT, _BELOW, _ABOVE, _LANE = 1.35, 0.68, 0.12, 0.45, 0.14, 0.14
_MOST_TICKS = 12


@dataclass(frozen=True)
class _Panel:
    title: str
    measure: str
    x: dict[Cell, float]
    x_label: str
    ticks: dict[float, str]

    def estimate(self, cell: Cell) -> Estimate:
        return getattr(cell, self.measure)

    @property
    def lanes(self) -> list[list[Cell]]:
        """The censored cells of each algorithm that has any."""
        return list(by_algorithm(cell for cell in self.x if not self.estimate(cell).measured).values())

    @property
    def slanted(self) -> bool:
        return len(self.ticks) * (max(map(len, self.ticks.values())) + 0.5) > 46

    @property
    def title_lines(self) -> list[str]:
        return textwrap.wrap(self.title, 44)


def against_min_util(cells: Sequence[Cell], measure: str, looks: style.Looks, *, log: bool) -> Figure:
    """A panel per dataset and minCor. Each dataset starts a row, unless each has just one panel."""
    rows: list[list[_Panel]] = []
    for dataset, own in grouped(cells, lambda cell: cell.problem.dataset).items():
        panels = []
        for min_cor, shown in grouped(own, lambda cell: cell.problem.min_cor).items():
            steps = sorted({cell.problem.min_util for cell in shown})
            ticks = list(enumerate(map(numbers.in_full, steps)))[:: math.ceil(len(steps) / _MOST_TICKS)]
            panels.append(
                _Panel(
                    f"{shortened(dataset.label, 70)}, minCor {numbers.in_full(min_cor)}",
                    measure,
                    {cell: steps.index(cell.problem.min_util) for cell in shown},
                    f"minUtil (utility units; {origins(shown)})",
                    dict(ticks),
                )
            )
        rows += _in_pairs(panels)
    if all(len(row) == 1 for row in rows):
        rows = _in_pairs([row[0] for row in rows])
    note = "The minUtil steps are evenly spaced, not to scale."
    if measure == "memory" and any(cell.algorithm.role in ("peer", "other") for cell in cells):
        note += " For an external program, the peak is that of its resident memory."
    return _figure(rows, looks, log, note)


def against_size(cells: Sequence[Cell], looks: style.Looks, *, log: bool) -> Figure:
    """Runtime beside memory, for each scalability series."""
    rows = []
    for series in size_series(cells):
        largest = series[-1]
        problem, share = largest.problem, largest.runs[0].min_util
        threshold = f"{100 * share:.3g}%" if math.isfinite(share) else numbers.in_full(problem.min_util)
        title = (
            f"{shortened(problem.dataset.label, 70)}, minCor\xa0{numbers.in_full(problem.min_cor)}, "
            f"minUtil\xa0{threshold}\xa0({origins(series[:1])})"
        )
        x = {cell: 100 * cell.problem.fraction for cell in series}
        ticks = {at: f"{at:g}" for at in x.values()}
        rows.append(
            [_Panel(title, measure, x, "Transactions (% of the dataset)", ticks) for measure in _AXIS_LABELS]
        )
    note = (
        "minUtil, a share of the utility of the transactions mined, is this run's choice and not the paper's."
    )
    return _figure(rows, looks, log, note)


def _in_pairs(panels: list[_Panel]) -> list[list[_Panel]]:
    return [panels[start : start + 2] for start in range(0, len(panels), 2)]


def _figure(rows: list[list[_Panel]], looks: style.Looks, log: bool, note: str) -> Figure:
    """Laid out by hand: it is exact, and several times faster than matplotlib's layout engines."""
    panels = [panel for row in rows for panel in row]
    cells = list(dict.fromkeys(cell for panel in panels for cell in panel.x))
    algorithms = list(by_algorithm(cells))
    estimates = [panel.estimate(cell) for panel in panels for cell in panel.x]
    footnote = style.footnote(cells, estimates, timed=panels[0].measure == "runtime", extra=note)
    top = 0.12 + 0.17 * math.ceil(len(algorithms) / style.legend_columns(algorithms))
    boxes = []
    for row in rows:
        lanes = max(len(panel.lanes) for panel in row)
        top += _ABOVE + style.LINE * max(len(panel.title_lines) for panel in row) + _LANE * lanes + _HEIGHT
        boxes += [(panel, column, top, lanes) for column, panel in enumerate(row)]
        top += _BELOW + 0.25 * any(panel.slanted for panel in row)
    height = top + 0.08 + 0.12 * len(footnote)
    figure = Figure((style.WIDTH, height))
    width = style.WIDTH / 2
    for panel, column, bottom, lanes in boxes:
        left = (column + 0.5 * (len(panels) == 1)) * width + _LEFT
        box = (
            left / style.WIDTH,
            1 - bottom / height,
            (width - _LEFT - _RIGHT) / style.WIDTH,
            _HEIGHT / height,
        )
        axes = figure.add_axes(box)
        axes.set_title("\n".join(panel.title_lines), y=1 + lanes * _LANE / _HEIGHT)
        _draw_frame(axes, panel, log)
        _draw_values(axes, panel, looks)
        _draw_censored(axes, panel, looks)
    style.add_legend(figure, algorithms, looks)
    style.add_footnote(figure, footnote)
    return figure


def _draw_frame(axes: Axes, panel: _Panel, log: bool) -> None:
    low, high = style.value_limits(map(panel.estimate, panel.x), log)
    first, last = min(panel.x.values()), max(panel.x.values())
    margin = (last - first) * (0.1 if panel.lanes else 0.06) or 1
    axes.set(yscale="log" if log else "linear", xlim=(first - margin, last + margin), ylim=(low, high))
    axes.set(xlabel=panel.x_label, ylabel=_AXIS_LABELS[panel.measure] + (", log)" if log else ")"))
    slant = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if panel.slanted else {}
    axes.set_xticks(list(panel.ticks), list(panel.ticks.values()), size=style.SMALL_FONT, **slant)  # type: ignore[arg-type]
    style.set_value_ticks(axes.yaxis, low, high, log=log)
    if not any(panel.estimate(cell).measured for cell in panel.x):
        axes.set_yticks([])
        axes.text(0.5, 0.5, "nothing was measured", transform=axes.transAxes, ha="center", color="#444444")


def _draw_values(axes: Axes, panel: _Panel, looks: style.Looks) -> None:
    floor, ceiling = axes.get_ylim()
    # In reverse, so that the first algorithm is on top. Sizes differ so that equal values show every marker.
    for depth, (algorithm, own) in reversed(list(enumerate(by_algorithm(panel.x).items()))):
        look, points = looks[algorithm], [(panel.x[cell], panel.estimate(cell)) for cell in own]
        values = [max(each.least, floor) if each.measured else math.nan for _, each in points]
        size = 3.6 + 0.7 * min(depth, 2)
        axes.plot([x for x, _ in points], values, **look.line(), markersize=size, clip_on=False, zorder=3)
        spreads = [
            (x, max(each.low, floor), min(each.high, ceiling))
            for x, each in points
            if each.measured and each.low < each.high
        ]
        if spreads:
            xs = [value for x, _, _ in spreads for value in (x, x, math.nan)]
            ys = [value for _, low, high in spreads for value in (low, high, math.nan)]
            axes.plot(xs, ys, color=look.color, linewidth=0.7, marker="_", markeredgewidth=0.7)


def _draw_censored(axes: Axes, panel: _Panel, looks: style.Looks) -> None:
    """Above the plot, where no height can be mistaken for a value."""
    place = axes.get_xaxis_transform()
    crowded = len(set(panel.x.values())) > 6
    for lane, own in enumerate(panel.lanes):
        look, y = looks[own[0].algorithm], 1 + (lane + 0.6) * _LANE / _HEIGHT
        hollow: dict[str, Any] = look.line() | {"linestyle": "none", "markerfacecolor": "none"}
        axes.plot([panel.x[cell] for cell in own], [y] * len(own), **hollow, transform=place, clip_on=False)
        labels = [
            style.failure_label(panel.estimate(cell)).replace("skipped", "skip").replace("timeout", "time")
            for cell in own
        ]
        named = [(own[-1], "/".join(sorted(set(labels))))] if crowded else zip(own, labels, strict=True)
        for cell, label in named:
            axes.annotate(
                label,
                (panel.x[cell], y),
                (4, 0),
                place,
                "offset points",
                size=6,
                va="center",
                annotation_clip=False,
            )
