"""How every figure looks: sizes, fonts, axes, and a fixed look for each algorithm."""

from __future__ import annotations

import io
import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any
from warnings import catch_warnings, filterwarnings

import matplotlib.style
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator
from PIL import Image

from coium.output.text import shortened
from experiments.paper.estimates import Estimate
from experiments.report import numbers
from experiments.report.cells import NOT_MEASURED, Algorithm, Cell

# Inches. Figures are drawn at print size: the text width of a two-column paper.
WIDTH = 7.0
LINE = 0.15
SMALL_FONT = 7

_RC = {
    "figure.dpi": 200,
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.titlepad": 5,
    "axes.titley": 1.0,
    "xtick.labelsize": 7.5,
    "ytick.labelsize": 7.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "grid.color": "#e2e2e2",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.1,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # publishers refuse Type 3
    "text.parse_math": False,  # a name is text, whatever it holds
}


@dataclass(frozen=True)
class Look:
    """The marker and the dashes tell algorithms apart in grey."""

    color: str
    marker: Any
    linestyle: Any

    def line(self) -> dict[str, Any]:
        return {"color": self.color, "marker": self.marker, "linestyle": self.linestyle}


# The colours are Okabe and Ito's, which are safe for colour-blind readers.
_FIXED = {
    "coium": Look("#0072B2", "o", "-"),
    "coupm": Look("#E69F00", "s", "--"),
    "cohui_miner": Look("#009E73", "^", "-."),
    "coium_fast": Look("#000000", "D", ":"),
}
_COLORS = ("#D55E00", "#CC79A7", "#56B4E9", "#777777", "#882255")
_MARKERS = ("v", "P", "X", "*", "<", ">", "p")
_DASHES = ((0, (6, 1.5)), (0, (3, 1, 1, 1, 1, 1)), (0, (2, 2)))

_FAILURE_KEYS = {
    "timeout": "Timeout, or ≥ a runtime: stopped at the time limit",
    "skipped": "Skipped: not run after a timeout",
    "out of memory": "OOM: out of memory",
    NOT_MEASURED: "n/a: not measured",
}

Looks = dict[Algorithm, Look]


def looks(algorithms: Iterable[Algorithm]) -> Looks:
    """One look per algorithm for the whole report. A user's algorithms get the first spare ones."""
    ordered = sorted(
        set(algorithms),
        key=lambda each: (each.name in _FIXED, each.role != "other", each.role != "peer", each),
    )
    return {
        algorithm: _FIXED.get(algorithm.name)
        or Look(_COLORS[at % len(_COLORS)], _MARKERS[at % len(_MARKERS)], _DASHES[at % len(_DASHES)])
        for at, algorithm in enumerate(ordered)
    }


@contextmanager
def applied() -> Iterator[None]:
    """The style, in place of the user's matplotlibrc."""
    with matplotlib.style.context(["default", _RC]), catch_warnings():
        filterwarnings("ignore", "Glyph .* missing")
        yield


def failure_label(estimate: Estimate) -> str:
    if estimate.least and estimate.censored != "skipped":
        return f"≥{float(f'{estimate.least:.3g}'):g} s"
    return {"out of memory": "OOM"}.get(estimate.censored, estimate.censored)


def footnote(
    cells: Sequence[Cell], estimates: Sequence[Estimate], *, timed: bool, extra: str = ""
) -> list[str]:
    """The lines under a figure, so that it can be read without its caption."""
    notes = [extra]
    if timed:
        notes.append("Each time is the fastest of its repeats; whiskers show its uncertainty.")
        if shared := sum(cell.shared_machine for cell in cells):
            notes.append(f"{shared} of {len(cells)} cells shared the machine.")
    if failures := {estimate.censored for estimate in estimates if not estimate.measured}:
        keys = "".join(f" {key}." for failure, key in _FAILURE_KEYS.items() if failure in failures)
        notes.append(f"Hollow markers are censored and have no value on the axis.{keys}")
    return textwrap.wrap(" ".join(filter(None, notes)), 128)


def add_footnote(figure: Figure, lines: Sequence[str]) -> None:
    figure.text(
        0.01, 0.04 / figure.get_figheight(), "\n".join(lines), size=SMALL_FONT, color="#444444", va="bottom"
    )


def legend_columns(algorithms: Sequence[Algorithm]) -> int:
    longest = max(len(shortened(algorithm.label, 90)) for algorithm in algorithms)
    return max(1, min(len(algorithms), int(WIDTH / (0.65 + 0.068 * longest))))


def add_legend(figure: Figure, algorithms: Sequence[Algorithm], known: Looks) -> None:
    handles = [Line2D([], [], **known[algorithm].line()) for algorithm in algorithms]
    legend = figure.legend(
        handles, ["-"] * len(handles), loc="upper center", ncols=legend_columns(algorithms), handlelength=3.2
    )
    # Set afterwards, because matplotlib drops labels that start with an underscore.
    for text, algorithm in zip(legend.get_texts(), algorithms, strict=True):
        text.set_text(shortened(algorithm.label, 90))


def value_limits(estimates: Iterable[Estimate], log: bool) -> tuple[float, float]:
    ends = [end for each in estimates if each.measured for end in (each.low, each.least, each.high)]
    ends = [end for end in ends if 0 < end < math.inf] or [1]
    return (min(ends) / 1.6, max(ends) * 1.6) if log else (0, max(ends) * 1.08)


def set_value_ticks(axis: Axis, low: float, high: float, *, log: bool, most: int = 6) -> None:
    """Plain numbers between `low` and `high`, with a grid line at each."""
    if log:
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        choices = [
            [tick for power in powers for step in steps if low <= (tick := step * 10.0**power) <= high]
            for steps in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,))
        ]
        ticks = (
            next((each for each in choices if len(each) <= most), None)
            or choices[-1][:: math.ceil(len(choices[-1]) / most)]
        )
    else:
        ticks = [
            tick for tick in MaxNLocator(most - 1, steps=[1, 2, 5, 10]).tick_values(low, high) if tick <= high
        ]
    axis.set_major_locator(FixedLocator(ticks))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(lambda value, _: _tick_label(value)))
    axis.grid(True)


def _tick_label(value: float) -> str:
    if 0 < value < 1e-4:
        return f"{value:.2g}".replace("e-0", "e-")
    size, suffix = next((pair for pair in ((1e9, "G"), (1e6, "M"), (1e3, "k")) if value >= pair[0]), (1, ""))
    return numbers.in_full(float(f"{value / size:.6g}")) + suffix


def export(figure: Figure) -> tuple[bytes, bytes]:
    """PNG and PDF, with no date in either, so that the same runs give the same files."""
    png, pdf = io.BytesIO(), io.BytesIO()
    for text in figure.findobj(Text):
        # From matplotlib 3.11, one "fi" ligature embeds the font twice, and embedding is the slowest step.
        if hasattr(text, "set_fontfeatures"):
            text.set_fontfeatures(["-liga"])
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    image = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba()).convert("RGB")
    # A palette makes the file a third of the size.
    image.quantize(256, Image.Quantize.MAXCOVERAGE).save(png, "PNG", dpi=(figure.dpi, figure.dpi))
    figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return png.getvalue(), pdf.getvalue()
