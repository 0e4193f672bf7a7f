"""The figure that answers first: each runtime ratio that the paper claims, beside what each race measured."""

from __future__ import annotations

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from coium.output.text import shortened
from experiments.report import numbers
from experiments.report.cells import Cell, grouped
from experiments.report.figures import style
from experiments.report.findings import Finding, judge
from experiments.report.page import VERDICT_COLORS

# By race: its name in the legend, its marker, and that marker as a character.
_RACES = {"printed": ("As printed (incomplete)", "o", "●"), "tuned": ("Tuned", "D", "◆")}
_NOTE = (
    "The ratio is the geometric mean over the thresholds, or the largest where the paper says “up to”. "
    "Lines show the uncertainty, and an arrow a bound from a timeout. Slices settle no claim."
)

# Inches. It is narrower than the other figures, so that it can be read on a phone.
_WIDTH, _LEFT, _PLOT, _LINE = 5.2, 1.6, 1.85, 0.125


def runtime_findings(cells: Sequence[Cell]) -> list[Finding]:
    return [finding for finding in judge(cells) if finding.topic == "Runtime"]


def claimed_and_measured(cells: Sequence[Cell]) -> Figure:
    findings = runtime_findings(cells)
    sheet = style.Sheet(_WIDTH)
    keys = [
        ("The paper's claim", "|"),
        *(_RACES[race][:2] for race in sorted({each.race for each in findings})),
    ]
    sheet.legend({label: style.Look("black", marker, "none") for label, marker in keys})

    # Positions are in lines, from the top. A claim takes two, for its text and its two races.
    datasets = grouped(findings, lambda finding: finding.dataset)
    claims = {
        dataset: grouped(own, lambda finding: finding.subject) for dataset, own in sorted(datasets.items())
    }
    lines = sum(1.3 + 2.4 * len(own) for own in claims.values())
    axes = sheet.axes(_LEFT, _PLOT, _LINE * lines)
    _draw_axes(axes, findings, lines)
    line = 0.0
    for dataset, subjects in claims.items():
        _write(axes, 0.05, line + 0.8, shortened(dataset.label, 60), weight="bold", color="black")
        line += 1.3
        for subject, own in subjects.items():
            _draw_claim(axes, subject, own, line)
            line += 2.4
    sheet.top += _LINE * lines + 0.45
    mixed = any(finding.ours.mixed for finding in findings)
    return sheet.finished(f"{_NOTE} {numbers.MIXED_NOTE}" if mixed else _NOTE)


def _draw_axes(axes: Axes, findings: list[Finding], lines: float) -> None:
    ends = [
        end for each in findings for end in (each.ours.low, each.ours.least, each.ours.high, each.claimed)
    ]
    shown = [1, *(end for end in ends if end and end < math.inf)]
    low, high = min(shown) / 1.3, max(shown) * 1.3
    axes.set(xscale="log", xlim=(low, high), ylim=(lines, 0), yticks=[])
    axes.set_xlabel("CoIUM's speed over the baseline's (×, log)")
    style.set_value_ticks(axes.xaxis, low, high, log=True)
    axes.axvline(1, color="#888888", linewidth=0.8, zorder=1)
    axes.spines["left"].set_visible(False)


def _draw_claim(axes: Axes, subject: str, findings: list[Finding], line: float) -> None:
    baseline, _, scope = subject.removeprefix("against ").partition(" at ")
    _write(axes, 0.15, line + 0.7, f"against {baseline}", color="black")
    _write(axes, 0.15, line + 1.7, f"paper: {findings[0].paper}{scope and ', '}{scope}")
    axes.vlines(findings[0].claimed or [], line + 0.3, line + 2.1, color="black", linewidth=1.4)
    for at, finding in enumerate(findings):
        y = line + 1.2 + at - (len(findings) - 1) / 2
        color, ours = VERDICT_COLORS[finding.verdict], finding.ours
        _, marker, character = _RACES[finding.race]
        value = ""
        if ours.measured:
            axes.plot([ours.low, ours.high], [y, y], color=color, linewidth=1.2)
            axes.plot(ours.least, y, color=color, marker=marker, markersize=3.5)
            value = f"{numbers.significant(ours.least)}×"
        elif ours.least or ours.most < math.inf:
            axes.plot(ours.least or ours.most, y, color=color, marker=">" if ours.least else "<")
        words = filter(None, [character, value + numbers.MIXED * ours.mixed, finding.verdict])
        _write(axes, _LEFT + _PLOT + 0.05, y, " ".join(words), color=color)


def _write(
    axes: Axes, inches: float, line: float, text: str, color: str = style.GREY, weight: str = "normal"
) -> None:
    """At a distance from the figure's left edge."""
    place = axes.get_yaxis_transform()
    axes.text(
        (inches - _LEFT) / _PLOT, line, text, transform=place, size=7, va="center", color=color, weight=weight
    )
