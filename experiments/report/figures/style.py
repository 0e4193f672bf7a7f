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
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator
from matplotlib.transforms import Bbox, ScaledTranslation, TransformedBbox
from PIL import Image

from coium.output.text import shortened
from experiments.paper import published
from experiments.paper.estimates import Estimate
from experiments.report import numbers
from experiments.report.cells import NOT_MEASURED, Algorithm, Cell

# Inches. Figures are drawn at print size: the text width of a two-column paper.
WIDTH = 7.0
LINE = 0.135
GREY = "#444444"

_RC = {
    "figure.dpi": 200,
    "font.size": 8,
    "axes.titlesize": 7.5,
    "axes.labelsize": 7.5,
    "axes.titlepad": 5,
    "axes.titley": 1.0,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "grid.color": "#e2e2e2",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.1,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "legend.fontsize": 7.5,
    "legend.handlelength": 2.8,
    "legend.columnspacing": 1.2,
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
# The races never share a panel, so an algorithm looks the same in both.
_FIXED |= {printed: _FIXED[name] for name, printed in published.RACES["printed"].items()}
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


def footnote(cells: Sequence[Cell], estimates: Sequence[Estimate], *, timed: bool, extra: str = "") -> str:
    """The text under a figure, so that it can be read without its caption."""
    notes = [extra]
    if timed:
        notes.append("Each time is the geometric mean of its repeats; whiskers show its uncertainty.")
        if shared := sum(cell.shared_machine for cell in cells):
            notes.append(f"{shared} of {len(cells)} cells shared the machine.")
    if len({setup for estimate in estimates for setup in estimate.setups}) > 1:
        notes.append("The runs come from different machines or versions, and may not be comparable.")
    if failures := {estimate.censored for estimate in estimates if not estimate.measured}:
        keys = "".join(f" {key}." for failure, key in _FAILURE_KEYS.items() if failure in failures)
        notes.append(f"Hollow markers are censored and have no value on the axis.{keys}")
    return " ".join(filter(None, notes))


class Sheet:
    """A figure that is filled from the top down, in inches, and cut to length at the end.

    This is exact, and several times faster than matplotlib's layout engines.
    """

    def __init__(self, width: float = WIDTH) -> None:
        self.width, self.top = width, 0.05
        self._figure = figure = Figure((width, 1))
        top_left = ScaledTranslation(0, 1, figure.transFigure)  # type: ignore[arg-type]
        self._from_corner = figure.dpi_scale_trans + top_left
        self._boxes: dict[Axes, Bbox] = {}

    def axes(self, left: float, width: float, height: float) -> Axes:
        """Axes that hang from `top`. The caller moves `top` on, since several may share a row."""
        axes = self._figure.add_axes((0, 0, 1, 1))
        self._boxes[axes] = Bbox.from_bounds(left, -self.top - height, width, height)
        return axes

    def text(self, text: str, **font: Any) -> None:
        self._figure.text(0.07, -self.top, text, transform=self._from_corner, va="top", **font)
        self.top += LINE * len(text.splitlines())

    def heading(self, text: str) -> None:
        self.top += 0.06
        self.text(text, size=8.5, weight="bold")

    def legend(self, entries: dict[str, Look]) -> None:
        labels = [shortened(label, 90) for label in entries]
        fits = sum(0.55 + 0.062 * len(label) for label in labels) < self.width
        columns = len(labels) if fits else max(1, int(self.width / (0.6 + 0.065 * max(map(len, labels)))))
        legend = self._figure.legend(
            [Line2D([], [], **look.line()) for look in entries.values()],
            ["-"] * len(labels),
            loc="upper left",
            bbox_to_anchor=(0, -self.top),
            bbox_transform=self._from_corner,
            ncols=columns,
        )
        # Set afterwards, because matplotlib drops labels that start with an underscore.
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set_text(label)
        self.top += 0.1 + 0.16 * math.ceil(len(labels) / columns)

    def finished(self, footnote: str) -> Figure:
        self.top += 0.05
        self.text(textwrap.fill(footnote, int(18 * self.width)), size=7, color=GREY)
        self._figure.set_figheight(self.top + 0.03)
        to_figure = self._from_corner - self._figure.transFigure
        for axes, box in self._boxes.items():
            axes.set_position(TransformedBbox(box, to_figure).frozen())
        return self._figure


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
