"""Utility against correlation, with the best bundles named."""

from __future__ import annotations

import os
from pathlib import Path

import numpy as np
from matplotlib import font_manager, rc_context, rcParams
from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from coium.arrays import Floats
from coium.atomic import replacing
from coium.errors import InputError
from coium.measures import reporter
from coium.output.answer import Answer
from coium.output.text import counted, itemset_parts, wrapped

_SIZE = (10, 5.5)  # inches
_GRID = 600  # of the points within one square of this grid only one is drawn: the others would hide behind it
_CROWD = 2_000
_NAME_WIDTH, _NAME_LINES = 52, 3
_BLUE, _GREY, _ORANGE = "#0072B2", "#8C8C8C", "#D55E00"
# For names in scripts that the default font lacks.
_FALLBACK_FONTS = ("Noto Sans CJK JP", "Microsoft YaHei", "Malgun Gothic", "Nirmala UI", "Arial Unicode MS")


def image_format(path: str | os.PathLike[str]) -> str:
    """The format that the suffix of `path` names."""
    known = sorted(FigureCanvasBase.get_supported_filetypes().keys() - {"pgf"})  # pgf hands labels to TeX
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in known:
        raise InputError(f"{path}: the name of a plot must end in one of .{', .'.join(known)}")
    return suffix


def save(answer: Answer, path: str | os.PathLike[str]) -> None:
    """Write the plot atomically, with no need for a screen."""
    figure = Figure(_SIZE, layout="constrained")
    plot(answer, figure.add_subplot())
    with replacing(path) as file, rc_context({"svg.fonttype": "none"}):
        figure.savefig(file, format=image_format(path), dpi=150)


def plot(answer: Answer, ax: Axes | None, labelled: int = 8) -> Axes:
    """See `Patterns.plot`."""
    if ax is None:
        from matplotlib import pyplot  # the figures of pyplot are those that notebooks and windows show

        ax = pyplot.figure(figsize=_SIZE, layout="constrained").add_subplot()
    ax.set_xlabel(f"{answer.measure.capitalize()} (1: the items always occur together)")
    ax.set_ylabel("Utility (units of the data)")
    ax.set_title(counted(len(answer), "itemset"), loc="left")
    ax.spines[["top", "right"]].set_visible(False)
    if not answer:
        return ax
    correlation, utility, is_bundle = _points(answer)
    _scale_utility(ax, utility)
    for chosen, name, marker, colour in (
        (is_bundle, "bundles", "o", _BLUE),
        (~is_bundle, "single items", "_", _GREY),
    ):
        if chosen.any():
            x, y = _visible(correlation[chosen], utility[chosen], ax.get_yscale() == "log")
            crowded = len(x) > _CROWD
            size = 4 if crowded else 24
            ax.scatter(x, y, size, colour, marker=marker, alpha=0.6, label=name, rasterized=crowded)
    best = np.flatnonzero(is_bundle if is_bundle.any() else ~is_bundle)[: max(labelled, 0)]
    _name(
        ax,
        [_itemset(answer, position) for position in best],
        list(zip(correlation[best], utility[best], strict=True)),
    )
    if np.ptp(correlation) < 0.001:
        ax.set_xlim(max(correlation.min() - 0.1, -0.01), min(correlation.max() + 0.1, 1.01))
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, frameon=False, borderaxespad=0, fontsize=9)
    return ax


def _points(answer: Answer) -> tuple[Floats, Floats, np.ndarray]:
    db, correlations = answer.db, reporter(answer.db, answer.measure)
    parts = [
        (correlations(block)[answer.measure], block.utilities, block.lengths > 1) for block in answer.blocks()
    ]
    correlation, stored, is_bundle = map(np.concatenate, zip(*parts, strict=True))
    return correlation, stored / 10.0**db.decimals, is_bundle


def _itemset(answer: Answer, position: int) -> tuple[str, ...]:
    return next(answer[position : position + 1].blocks()).itemsets(answer.db.labels)[0]


def _scale_utility(ax: Axes, utility: Floats) -> None:
    if 0 < 20 * utility.min() < utility.max():
        ax.set_yscale("log")
        ax.set_ylabel(f"{ax.get_ylabel().removesuffix(')')}, log scale)")
        if utility.max() < 1000 * utility.min():
            ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.yaxis.set_minor_formatter(NullFormatter())
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.12g}"))


def _visible(x: Floats, y: Floats, logarithmic: bool) -> tuple[Floats, Floats]:
    if len(x) <= _CROWD:
        return x, y
    column, row = (
        ((values - values.min()) / (np.ptp(values) or 1) * (_GRID - 1)).astype(np.intp)
        for values in (x, np.log(y) if logarithmic else y)
    )
    drawn = np.full((_GRID, _GRID), -1)
    drawn[column, row] = np.arange(len(x))
    return x[drawn[drawn >= 0]], y[drawn[drawn >= 0]]


def _name(ax: Axes, best: list[tuple[str, ...]], points: list[tuple[float, float]]) -> None:
    """Names stand in a column beside the plot, in the points' order, where they cannot cover each other."""
    if not best:
        return
    x, y = zip(*points, strict=True)
    ax.scatter(x, y, 40, _ORANGE, marker="D", edgecolors="white", linewidths=0.5, label="named", zorder=3)
    installed = set(font_manager.get_font_names())
    fonts = [*rcParams["font.family"], *(font for font in _FALLBACK_FONTS if font in installed)]
    slots = max(len(best), 8)
    for rank, (itemset, point) in enumerate(zip(best, points, strict=True)):
        ax.annotate(
            _caption(itemset, max(_NAME_LINES * 8 // slots, 1)),
            point,
            (1.04, 1 - (rank + 0.5) / slots),
            textcoords="axes fraction",
            arrowprops={
                "arrowstyle": "-",
                "color": _GREY,
                "linewidth": 0.5,
                "relpos": (0, 0.5),
                "patchA": None,
            },
            verticalalignment="center",
            fontsize=8,
            fontfamily=fonts,
            parse_math=False,
            usetex=False,
        )


def _caption(itemset: tuple[str, ...], most_lines: int) -> str:
    lines = wrapped(itemset_parts(itemset, _NAME_WIDTH), _NAME_WIDTH)
    if len(lines) > most_lines:
        lines[most_lines - 1 :] = [f"{lines[most_lines - 1]} ... ({len(itemset):,} items)"]
    return "\n".join(lines)
