"""Dot figures: a row per algorithm and a block per problem, on a log scale."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from coium.output.text import shortened
from experiments.paper.estimates import Estimate
from experiments.report import numbers
from experiments.report.cells import Cell, grouped
from experiments.report.figures import style
from experiments.report.tables.columns import problem_label
from experiments.report.tables.variants import ablation_order

_AXIS_LABELS = {
    "candidates": "Candidates (count, log)",
    "runtime": "Runtime (s, log)",
    "process_memory": "Peak process memory (MiB, log)",
}

# Inches
_ROW, _ABOVE, _BELOW, _GAP = 0.145, 0.26, 0.42, 0.25
_LONGEST_LABEL = 42


def by_problem(cells: Sequence[Cell], measures: Sequence[str], looks: style.Looks) -> Figure:
    blocks = [ablation_order(own) for own in grouped(cells, lambda cell: cell.problem).values()]
    estimates = [getattr(cell, measure) for cell in cells for measure in measures]
    footnote = style.footnote(cells, estimates, timed=True)
    height = sum(_ABOVE + _ROW * len(block) + _BELOW for block in blocks) + 0.1 + 0.12 * len(footnote)
    figure = Figure((style.WIDTH, height))
    left = 0.25 + 0.062 * min(max(len(cell.algorithm.label) for cell in cells), _LONGEST_LABEL)
    width = (style.WIDTH - left) / len(measures)
    # An ablation looks like the algorithm that it alters.
    named = {algorithm.name: look for algorithm, look in looks.items()}
    family = {algorithm: named.get(algorithm.variant_of, look) for algorithm, look in looks.items()}
    top = 0.0
    for block in blocks:
        problem = block[0].problem
        title = (
            f"{shortened(problem_label(problem), 60)}, minUtil {numbers.in_full(problem.min_util)} "
            f"({problem.origin}), minCor {numbers.in_full(problem.min_cor)}"
        )
        top += _ABOVE
        figure.text(0.01, 1 - (top - 0.07) / height, title, size=8.5)
        top += _ROW * len(block)
        for column, measure in enumerate(measures):
            box = (left + column * width) / style.WIDTH, 1 - top / height, (width - _GAP) / style.WIDTH
            axes = figure.add_axes((*box, _ROW * len(block) / height))
            _draw(axes, block, measure, family)
            labels = [shortened(cell.algorithm.label, _LONGEST_LABEL) for cell in block]
            axes.set_yticks([] if column else range(len(block)), [] if column else labels)
        top += _BELOW
    style.add_footnote(figure, footnote)
    return figure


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
