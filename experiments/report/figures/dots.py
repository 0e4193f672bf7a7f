"""Dot figures: a row per algorithm and a block per problem, on a log scale."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from coium.output.text import shortened
from experiments.paper.estimates import Estimate
from experiments.report import numbers
from experiments.report.cells import NOT_MEASURED, Cell, grouped
from experiments.report.figures import style
from experiments.report.tables.columns import problem_label
from experiments.report.tables.variants import ablation_order

_AXIS_LABELS = {
    "candidates": "Candidates (count, log)",
    "runtime": "Runtime (s, log)",
    "command_time": "Whole command (s, log)",
    "search_time": "Search (s, log)",
    "process_memory": "Peak resident (MiB, log)",
}

# Inches
_ROW, _BELOW, _GAP = 0.145, 0.45, 0.25
_LONGEST_LABEL = 42


def by_problem(cells: Sequence[Cell], measures: Sequence[str], looks: style.Looks) -> Figure:
    blocks = [ablation_order(own) for own in grouped(cells, lambda cell: cell.problem).values()]
    sheet = style.Sheet()
    left = 0.25 + 0.058 * min(max(len(cell.algorithm.label) for cell in cells), _LONGEST_LABEL)
    pitch = (sheet.width - left) / len(measures)
    # An ablation looks like the algorithm that it alters.
    named = {algorithm.name: look for algorithm, look in looks.items()}
    family = {algorithm: named.get(algorithm.variant_of, look) for algorithm, look in looks.items()}
    for block in blocks:
        problem = block[0].problem
        sheet.heading(
            f"{shortened(problem_label(problem), 55)}, minUtil {numbers.share(problem.share).text}, "
            f"minCor {numbers.in_full(problem.min_cor)}"
        )
        sheet.top += 0.04
        labels = [shortened(cell.algorithm.label, _LONGEST_LABEL) for cell in block]
        for column, measure in enumerate(measures):
            axes = sheet.axes(left + column * pitch, pitch - _GAP, _ROW * len(block))
            _draw(axes, block, measure, family)
            axes.set_yticks([] if column else range(len(block)), [] if column else labels)
        sheet.top += _ROW * len(block) + _BELOW
    estimates = [getattr(cell, measure) for cell in cells for measure in measures]
    shown = [estimate for estimate in estimates if estimate.censored != NOT_MEASURED]
    note = "An empty row was not measured." if len(shown) < len(estimates) else ""
    return sheet.finished(style.footnote(cells, shown, timed=True, extra=note))


def _draw(axes: Axes, block: Sequence[Cell], measure: str, looks: style.Looks) -> None:
    estimates: list[Estimate] = [getattr(cell, measure) for cell in block]
    low, high = style.value_limits(estimates, log=True)
    axes.set(xscale="log", xlim=(low, high), ylim=(len(block) - 0.4, -0.6), xlabel=_AXIS_LABELS[measure])
    style.set_value_ticks(axes.xaxis, low, high, log=True, most=5)
    if not any(estimate.measured for estimate in estimates):
        axes.set_xticks([])
    axes.hlines(range(len(block)), low, high, color="#eeeeee", linewidth=0.5, zorder=0)
    for row, (cell, estimate) in enumerate(zip(block, estimates, strict=True)):
        look = looks[cell.algorithm]
        if estimate.censored == NOT_MEASURED:
            continue
        if not estimate.measured:
            axes.plot(high, row, **look.line(), markerfacecolor="none", clip_on=False)
            label = style.failure_label(estimate)
            axes.annotate(
                label, (high, row), (-5, 0), textcoords="offset points", size=6.5, ha="right", va="center"
            )
            continue
        if estimate.low < estimate.high:
            ends = [max(estimate.low, low), min(estimate.high, high)]
            axes.plot(ends, [row, row], color=look.color, linewidth=0.7, marker="|", markeredgewidth=0.7)
        axes.plot(max(estimate.least, low), row, **look.line(), markersize=4, clip_on=False)
