"""Results as text, as HTML and as a plot."""

from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure

from coium import Database
from coium.mining import mine
from coium.output import plot

AWKWARD = ["$\\frac{$", "<script>alert(1)</script>", "\x1b[2J\n", "$5 & $6"]


@pytest.fixture
def found():
    db = Database.from_transactions([{"tea": 300, "cake": 425}, {"tea": 300}])
    return mine(replace(db, decimals=2), min_util=0)


@pytest.fixture
def awkward():
    return mine(Database.from_transactions([dict.fromkeys(AWKWARD, 1)]), min_util=0)


def test_repr_is_a_table_in_the_units_of_the_source(found):
    assert repr(found).splitlines()[:3] == [
        "<Patterns: 3 itemsets>",
        "utility  support   kulc  itemset",
        "   7.25        1  0.750  cake + tea",
    ]


def test_a_long_itemset_wraps_between_its_names(monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")
    names = [f"PRODUCT NUMBER {number}" for number in range(6)] + ["x" * 500, "PINK + WHITE"]
    text = repr(mine(Database.from_transactions([dict.fromkeys(names, 1)]), top_k=1))
    assert max(map(len, text.splitlines())) <= 60
    assert all(name in text for name in [*names[:6], '"PINK + WHITE"'])


def test_an_empty_result_says_how_to_get_one(found):
    assert "top_k" in repr(found[:0])
    assert "top_k" in found[:0]._repr_html_()


def test_labels_are_text_at_the_prompt(awkward):
    assert "\\u001b[2J\\u000a" in repr(awkward)
    assert "\x1b" not in repr(awkward)


def test_labels_are_text_in_a_notebook(awkward):
    page = ElementTree.fromstring(awkward._repr_html_())
    assert {element.tag for element in page.iter()} == {
        "div",
        "table",
        "thead",
        "tbody",
        "tr",
        "th",
        "td",
        "p",
    }
    assert AWKWARD[1] in [cell.text for cell in page.iter("td")]
    assert "mathjax_ignore" in page.get("class")


def drawn(found, **options):
    figure = Figure((10, 5.5), layout="constrained")
    ax = found.plot(figure.add_subplot(), **options)
    figure.draw_without_rendering()
    return ax


def test_labels_are_text_in_a_plot(awkward, tmp_path):
    plot.save(awkward, tmp_path / "plot.svg")
    texts = " ".join(ElementTree.parse(tmp_path / "plot.svg").getroot().itertext())
    assert all(label in texts for label in (AWKWARD[0], AWKWARD[1], AWKWARD[3], "\\u001b[2J"))


def test_a_plot_shows_each_result_and_names_the_bundles(found):
    ax = drawn(found)
    points = {tuple(point) for dots in ax.collections for point in dots.get_offsets().tolist()}
    assert points == {(0.75, 7.25), (1, 6), (1, 4.25)}
    assert [(name.get_text(), name.xy) for name in ax.texts] == [("cake + tea", (0.75, 7.25))]


@pytest.mark.parametrize("labelled", [8, 20])
def test_names_in_a_plot_neither_overlap_nor_leave_the_figure(labelled):
    row = {f"A PRODUCT WITH QUITE A LONG NAME, NO. {number}": 1 for number in range(8)}
    ax = drawn(mine(Database.from_transactions([row]), min_util=0), labelled=labelled)
    boxes = [super(type(name), name).get_window_extent() for name in ax.texts]  # without the leader line
    assert len(boxes) == labelled
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert all(ax.figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


def test_thinning_a_crowded_plot_keeps_its_outliers():
    x, y = np.append(np.random.default_rng(0).random((2, 100_000)), [[50], [70]], axis=1)
    kept = list(zip(*plot._visible(x, y, logarithmic=False), strict=True))
    assert (50, 70) in kept
    assert len(kept) < 200


@pytest.mark.parametrize(("name", "start"), [("plot.PNG", b"\x89PNG"), ("plot.pdf", b"%PDF")])
@pytest.mark.parametrize("min_util", [0.2, 1])
def test_the_command_plots_beside_its_results(command, example, tmp_path, name, start, min_util):
    outcome = command("mine", example, "--min-util", min_util, "--plot", tmp_path / name)
    assert outcome.out == command("mine", example, "--min-util", min_util).out
    assert (tmp_path / name).read_bytes().startswith(start)


def test_characters_that_no_font_has_give_one_warning(command, tmp_path):
    (tmp_path / "in.txt").write_text("@ITEM=1=\U000f0001\U000f0002\n1:5:5\n", encoding="utf-8")
    outcome = command("mine", tmp_path / "in.txt", "--top-k", 1, "--plot", tmp_path / "plot.png")
    assert outcome.err.count("warning") == 1


def test_a_plot_shows_the_measure_that_was_asked_for(found):
    ax = drawn(replace(found, measure="bond"))
    assert ax.get_xlabel().startswith("Bond")
    assert [(name.get_text(), name.xy) for name in ax.texts] == [("cake + tea", (0.5, 7.25))]


def test_mostly_one_off_results_are_shown_with_advice(found):
    assert "min_support" in repr(found)
    assert "min_support" in found._repr_html_()
    assert "min_support" not in repr(found[:2])
