import math
from itertools import combinations

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text
from PIL import Image

from experiments.report import build
from experiments.report.cells import gather
from experiments.report.figures import style
from experiments.report.figures.catalogue import plans
from experiments.runs import table


@pytest.fixture
def figures(tmp_path):
    """The figures of some rows by name, not yet exported."""

    def draw(rows, *names):
        table.write(tmp_path / "runs.csv", rows)
        wanted = [plan for plan in plans(gather(table.read(tmp_path / "runs.csv"))) if plan.cells]
        return {plan.name: plan.draw(plan.cells) for plan in wanted if not names or plan.name in names}

    with style.applied():
        yield draw


def texts(figure):
    return [text for text in figure.findobj(Text) if text.get_visible() and text.get_text()]


def words(figure):
    return [text.get_text() for text in texts(figure)]


def assert_legible(figure):
    FigureCanvasAgg(figure).draw()
    boxes = [(text.get_text(), text.get_window_extent().padded(-1)) for text in texts(figure)]
    for word, box in boxes:
        assert figure.bbox.contains(*box.min), word
        assert figure.bbox.contains(*box.max), word
    # The boxes of slanted labels overlap although their letters do not.
    boxes = [box for box, text in zip(boxes, texts(figure), strict=True) if text.get_rotation() % 90 == 0]
    assert [(a, b) for (a, first), (b, second) in combinations(boxes, 2) if first.overlaps(second)] == []
    assert all("(" in axes.get_xlabel() for axes in figure.axes)


def test_every_figure_is_legible_and_coium_fast_is_only_in_the_log_set(every_study, figures):
    drawn = figures(every_study)
    linear = {"runtime_dense", "runtime_sparse", "memory_dense", "memory_sparse", "scalability"}
    assert set(drawn) == linear | {f"{name}_log" for name in linear} | {"claims", "ablation", "peers"}
    for figure in drawn.values():
        assert_legible(figure)
    for name in linear:
        for figure, scale in ((drawn[name], "linear"), (drawn[f"{name}_log"], "log")):
            assert {"CoIUM", "CoUPM", "CoIUM as printed (incomplete)", "mine"} <= set(words(figure))
            assert ("coium_fast" in words(figure)) == (scale == "log")
            assert figure.axes[0].get_yscale() == scale
    assert "BMS-POS (slice, redrawn)\nminCor 0.2, minUtil chosen" in words(drawn["memory_sparse"])
    assert "(a) Retail (redrawn)" in " ".join(words(drawn["scalability"]))


def test_each_race_has_panels_of_its_own_with_min_util_as_a_share(run, figures):
    rows = [
        run(name, "retail_redrawn", share, min_cor=0.6, runtime_s=seconds)
        for name, seconds in {"coium_as_printed": 3.0, "coium": 1.0}.items()
        for share in (0.000001, 0.0005)
    ]
    printed, tuned = figures(rows, "runtime_sparse")["runtime_sparse"].axes
    assert [list(axes.lines[0].get_ydata()) for axes in (printed, tuned)] == [[3, 3], [1, 1]]
    assert printed.get_xlabel() == "minUtil (% of total utility)"
    assert [label.get_text() for label in printed.get_xticklabels()] == ["0.0001", "0.05"]


def test_the_first_figure_gives_each_verdict_in_words_and_colour(run, figures):
    times = {"coium_as_printed": 1.0, "coupm_as_printed": 3.0, "coium": 1.0, "coupm": 0.5}
    figure = figures([run(name, runtime_s=seconds) for name, seconds in times.items()], "claims")["claims"]
    colors = {text.get_text(): text.get_color() for text in texts(figure)}
    assert colors["● 3.00× holds"] != colors["◆ 0.500× does not hold"]
    assert "paper: over 2×" in colors
    spans = [list(line.get_xdata()) for line in figure.axes[0].lines]
    assert pytest.approx([2.25, 4]) in spans


def test_a_line_shows_the_mean_of_the_repeats_and_marks_censored_runs_off_the_axis(run, figures):
    repeats = [run(min_util_abs=3, repeat=at, runtime_s=time) for at, time in enumerate([1.0, 1.0, 4.0, 4.0])]
    failed = [run(min_util_abs=1, status="out_of_memory"), run(min_util_abs=2, status="timeout")]
    figure = figures(repeats + failed, "runtime_dense")["runtime_dense"]
    line, marks = figure.axes[0].lines
    (whisker,) = figure.axes[0].collections[0].get_segments()
    assert list(line.get_ydata()) == pytest.approx([math.nan, math.nan, 2], nan_ok=True)
    assert list(whisker[:, 1]) == pytest.approx([2 / 2.5**0.5, 2 * 2.5**0.5])
    assert list(marks.get_xdata()) == [0, 1]
    assert "OOM, ≥60 s" in words(figure)


def test_algorithms_differ_in_grey(run, figures):
    names = ["coium", "coupm", "cohui_miner", "coium_fast", *"abcde"]
    figure = figures(map(run, names), "runtime_dense_log")["runtime_dense_log"]
    assert len({line.get_marker() for line in figure.axes[0].lines}) == len(names)


def test_crowded_and_awkward_input_stays_legible(run, figures):
    title = "_$x^{$ " + "a long title " * 9
    rows = [
        run(
            name,
            algorithm_title=title + name,
            dataset_title=title,
            slice=True,
            studies="grid|ablation" if step == 1 else "grid",
            min_util_abs=step * 10**7,
            min_cor=min_cor,
            **outcome,
        )
        for name, outcome in {
            "a": {"runtime_s": 0},
            "coium_fast": {"runtime_s": 1e-5},
            "b": {"status": "error"},
        }.items()
        for step in range(1, 30)
        for min_cor in (0.1, 0.2, 0.3)
    ]
    for figure in figures(rows, "runtime_dense_log", "ablation").values():
        assert_legible(figure)
        assert any(word.startswith("_$x^{$") for word in words(figure))
        assert any("(slice" in word for word in words(figure))


def test_the_fast_miner_has_an_ablation_figure_of_its_own(run, figures):
    rows = [run(algorithm=name, studies="ablation") for name in ("coium", "coium_fast")]
    drawn = figures(rows)
    assert {name: "coium_fast" in words(figure) for name, figure in drawn.items()} == {
        "ablation": False,
        "ablation_fast": True,
    }


def test_only_figures_with_something_to_show_are_drawn(run, figures):
    assert set(figures([run(peak_memory_mb=None)])) == {"runtime_dense"}
    assert set(figures([run("coium_fast")])) == {"runtime_dense_log", "memory_dense_log"}
    assert "nothing was measured" in words(figures([run(status="error")])["runtime_dense"])


def test_figures_are_written_as_pdf_and_png_and_rebuild_to_the_same_bytes(run, report, tmp_path):
    built = report([run(peak_memory_mb=None)], figures=True)
    pdf, png = built.figures
    assert pdf.read_bytes().startswith(b"%PDF")
    with Image.open(png) as image:
        assert image.width == 1400
    before = pdf.read_bytes(), png.read_bytes()
    build(tmp_path, figures=True)
    assert (pdf.read_bytes(), png.read_bytes()) == before
    assert f"Figures: {tmp_path / 'figures'}" in str(built)


def test_the_environment_can_switch_figures_off(run, report, tmp_path, monkeypatch):
    monkeypatch.setenv("COIUM_REPORT_FIGURES", "0")
    assert report([run()], figures=None).figures == ()
    assert not (tmp_path / "figures").exists()
