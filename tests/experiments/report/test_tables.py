import random
import shutil
import subprocess
from html.parser import HTMLParser

import pytest

from coium import InputError
from experiments.paper import published
from experiments.report import build

AWKWARD = "=_a|<script>x</script>&$\\frac{$ 50% #1 [b] *c* ~^ -- é茶\n\x1b[0m"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_cell_is_the_median_of_its_repeats_with_their_range(run, report, rows_of, tmp_path):
    report(run(repeat=at, runtime_s=seconds) for at, seconds in enumerate([9.0, 1.0, 2.0]))
    (row,) = rows_of("cells")
    assert [row[f"Runtime (s){end}"] for end in ("", ": low", ": high")] == ["2.000", "1.000", "9.000"]
    assert "| 2.00 (1.00–9.00) |" in (tmp_path / "tables" / "cells.md").read_text("utf-8")


@pytest.mark.parametrize(
    ("statuses", "runtime", "candidates"),
    [
        (["timeout"], "≥ 60.0 (timeout)", "timeout"),
        (["out_of_memory"], "out of memory", "out of memory"),
        (["error"], "error", "error"),
        (["ok", "timeout", "timeout"], "≥ 60.0 (timeout)", "100"),
        (["ok", "timeout"], "≥ 30.5 (timeout)", "100"),
        (["ok", "ok", "timeout"], "1.000", "100"),
        (["ok", "error"], "1.000", "100"),
    ],
)
def test_a_failed_run_is_a_bound_or_a_word_and_never_a_value(
    run, report, rows_of, statuses, runtime, candidates
):
    report(run(repeat=at, status=status) for at, status in enumerate(statuses))
    (row,) = rows_of("cells")
    assert (row["Runtime (s)"], row["Candidates"]) == (runtime, candidates)
    assert rows_of("failures")[0]["Status"] == statuses[-1].replace("_", " ")


def test_repeats_skipped_after_a_timeout_add_no_evidence(run, report, rows_of):
    skipped = [run(repeat=at, status="timeout", skipped=True) for at in (2, 3)]
    for tried, runtime in [
        ([], "≥ 60.0 (skipped)"),
        ([run(status="timeout")], "≥ 60.0 (timeout)"),
        ([run(), run(repeat=1, status="timeout")], "≥ 30.5 (timeout)"),
    ]:
        report(tried + skipped)
        assert rows_of("cells")[0]["Runtime (s)"] == runtime


def test_a_timeout_enters_a_ratio_as_a_bound_rounded_outwards(run, report, rows_of):
    report([run(runtime_s=9.0), run("coupm", status="timeout", timeout_s=27.1), run("mine", status="error")])
    assert rows_of("speedups", Algorithm="CoUPM")[0]["Geometric mean"] == "≤ 0.333× (timeout)"
    assert rows_of("speedups", Algorithm="mine")[0]["Geometric mean"] == "error"
    report([run(status="timeout"), run("coium_fast", runtime_s=9.0)])
    assert [(row["Ours"], row["Outcome"]) for row in rows_of("speed_targets")] == [
        ("≥ 6.66× (timeout)", "open"),
        ("≥ 6.66× (timeout)", "met"),
    ]


def test_a_failed_memory_pass_is_censored_and_listed(run, report, rows_of):
    report([run(peak_memory_mb=None, memory_status="timeout")])
    assert rows_of("cells")[0]["Memory (MiB)"] == "timeout"
    assert rows_of("failures")[0]["Cause"] == "in the untimed memory pass"


def test_the_speed_target_is_the_geometric_mean_and_the_minimum(run, report, rows_of):
    times = {508500: 4.0, 534600: 400.0}
    rows = [run(min_util_abs=at, runtime_s=seconds) for at, seconds in times.items()]
    report(rows + [run("coium_fast", min_util_abs=at) for at in times])
    assert [(row["Ours"], row["Outcome"]) for row in rows_of("speed_targets")] == [
        ("40.00", "met"),
        ("4.000", "missed"),
    ]


def test_the_papers_own_counts_give_90_predicted_cells_and_18_fitted_ones(run, report, rows_of):
    rows = [
        run(algorithm, dataset, min_cor=min_cor, min_util_abs=min_util, candidates=count)
        for (dataset, min_cor), counts in published.CANDIDATES.items()
        for algorithm in counts
        for min_util, count in zip(
            published.FITTED_MIN_UTIL.get(dataset, ()), counts[algorithm], strict=False
        )
    ]
    rows[0]["candidates"] *= 2  # fitted, so it does not count
    rows[6]["candidates"] = 223_000  # the paper has 200,606
    rows[7] |= {"status": "timeout", "candidates": None}
    assert "within 10% of the paper's: 88 of 90; 1 censored." in str(report(rows))
    assert len(rows_of("candidates_vs_paper", Count="ours (fitted)")) == 3
    lines = rows_of("candidates_vs_paper", Dataset="Chess", minCor="0.2", Algorithm="CoUPM")
    assert [(line["δ1"], line["δ2"]) for line in lines] == [
        ("200606", "111453"),
        ("223000", "timeout"),
        ("+11.2%", ""),
    ]


def test_t40i10d100k_joins_the_comparison_once_it_is_fitted(run, report, rows_of):
    cell = {"min_cor": 0.3, "grid_origin": "fitted", "candidates": 13_068}
    report(run("coupm", "t40i10d100k", **cell, min_util_abs=at) for at in range(1, 7))
    assert rows_of("candidates_vs_paper", Count="deviation")[0]["δ6"] == "+0.0%"


def test_each_study_has_its_table(every_study, report, rows_of):
    report(every_study)
    (ablated,) = rows_of("ablation", Algorithm="coium_without_su_pruning")
    assert (ablated["Candidate ratio"], ablated["Runtime ratio"]) == ("7.000", "3.000")
    assert rows_of("peers", Algorithm="coium_fast")[0]["Speed-up"] == "13.00"
    assert rows_of("speed_targets", Target="12")[0]["Outcome"] == "met"
    assert [(row["Lost"], row["Share lost"]) for row in rows_of("twu_order")] == [("1", "10.0%")]
    assert rows_of("skip_earlier")[0]["Candidates left (%)"] == "25.00"
    for name in ("candidates", "speedups", "scalability", "peers", "cells", "algorithms"):
        assert rows_of(name, Algorithm="mine")


def test_only_exact_miners_must_agree(run, report, rows_of):
    rows = [run(), run("coupm"), run("rough", exact=False, digest="other"), run(min_cor=0.3)]
    assert "agree on 1 of 1" in str(report(rows))
    assert rows_of("agreement")[0]["Unchecked"] == "1"
    assert "DISAGREE on 1 of 1" in str(report([*rows, run("mine", digest="other")]))
    assert [row["Digests"] for row in rows_of("disagreements")] == ["d1", "d1", "other"]
    assert "DISAGREE" in str(report([run(), run(repeat=1, digest="other")]))


def test_noisy_cells_and_those_that_shared_the_machine_are_flagged(run, report, rows_of):
    times = {"coium": [1.0, 1.1, 1.2], "coupm": [1.0, 1.1, 1.3]}
    rows = [run(name, repeat=at, runtime_s=time) for name in times for at, time in enumerate(times[name])]
    report([*rows, run("mine", shared_machine=True)])
    assert {row["Algorithm"]: row["Flags"] for row in rows_of("noise")} == {
        "CoUPM": "noisy",
        "mine": "shared machine",
    }


def test_marks_follow_their_names_into_every_table(every_study, run, report, tmp_path):
    report([*every_study, run(dataset="Made", synthetic=True)])
    text = "".join(path.read_text("utf-8") for path in (tmp_path / "tables").glob("*.csv"))
    assert text.count("BMS-POS") == text.count("BMS-POS (slice)") > 0
    assert text.count("Made") == text.count("Made (synthetic)") > 0
    assert "coium_as_printed (incomplete)" in text


def test_two_algorithms_with_one_title_stay_apart(run, report, rows_of):
    report([run(), run("mine", algorithm_title="CoIUM")])
    assert [row["Algorithm"] for row in rows_of("cells")] == ["CoIUM [coium]", "CoIUM [mine]"]


def test_the_order_of_the_runs_changes_no_byte(every_study, report, tmp_path):
    report(every_study)
    first = contents(tmp_path / "tables"), (tmp_path / "report.html").read_bytes()
    report(random.Random(1).sample(every_study, len(every_study)))
    assert (contents(tmp_path / "tables"), (tmp_path / "report.html").read_bytes()) == first


@pytest.mark.parametrize("seed", range(12))
def test_any_subset_of_runs_gives_tables_without_holes(every_study, report, rows_of, tmp_path, seed):
    chance = random.Random(seed)
    rows = chance.sample(every_study, chance.choice([1, 3, 20, 100]))
    if seed % 3 == 0:
        rows = [row | {"status": chance.choice(["timeout", "error"])} for row in rows]
    elif seed % 3 == 1:
        rows = [row | {chance.choice(["runtime_s", "peak_memory_mb", "candidates"]): 0} for row in rows]
    report(rows)
    assert sum(int(row["Runs"]) for row in rows_of("algorithms")) == len(rows)
    for path in (tmp_path / "tables").glob("*.md"):
        assert not {"nan", "nan×", "none", "\\<na\\>"} & set(path.read_text("utf-8").lower().split())


def test_a_rebuild_removes_its_stale_tables_and_nothing_else(every_study, report, tmp_path):
    report(every_study)
    (tmp_path / "tables" / "mine.csv").write_text("kept")
    assert "no runs" in str(report([]))
    assert contents(tmp_path / "tables") == {"mine.csv": b"kept"}


def test_a_run_table_with_only_the_essential_columns_is_enough(tmp_path, rows_of):
    header = "dataset,fraction,algorithm,min_util_abs,min_cor,repeat,status,runtime_s"
    (tmp_path / "runs.csv").write_text(f"{header}\nNA,1,007,5,0.5,0,ok,2\n")
    build(tmp_path, figures=False)
    assert rows_of("cells", Dataset="NA")[0]["Runtime (s)"] == "2.000"


def test_a_missing_run_table_is_named(tmp_path):
    with pytest.raises(InputError, match=r"runs\.csv"):
        build(tmp_path)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_the_page_is_self_contained_and_names_are_only_text(run, report, rows_of, tmp_path):
    names = dict.fromkeys(["algorithm_title", "dataset_title", "cause", "machine", "command"], AWKWARD)
    built = report([run(**names, status="error")], figures=True)
    page = Page(built.page.read_text("utf-8"))
    assert "img" in page.tags
    assert not page.tags & {"script", "link"}
    assert all(link.startswith(("data:image/png;base64,", "#")) for link in page.links)
    assert "<script>x</script>&$" in page.text
    assert "\x1b" not in page.text
    assert rows_of("cells")[0]["Algorithm"].startswith("'=_a|")
    assert r"=\_a\|\<script\>" in (tmp_path / "tables" / "cells.md").read_text("utf-8")
    assert r"\&\$\textbackslash{}frac\{\$ 50\% \#1 {[}b]" in (tmp_path / "tables" / "cells.tex").read_text(
        "utf-8"
    )


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_every_latex_table_compiles_and_fits_its_page(every_study, run, report, tmp_path):
    latin = "".join(map(chr, range(0x20, 0x180)))
    names = [AWKWARD, *(latin[start : start + 8] for start in range(0, len(latin), 8))]
    built = report([*every_study, *(run(f"odd{at}", algorithm_title=name) for at, name in enumerate(names))])
    inputs = "".join(
        rf"\input{{tables/{path.name}}}\clearpage" for path in built.tables if path.suffix == ".tex"
    )
    preamble = r"\documentclass{article}\usepackage[T1]{fontenc}\usepackage{array,booktabs,graphicx}"
    (tmp_path / "all.tex").write_text(rf"{preamble}\begin{{document}}{inputs}\end{{document}}")
    command = ["pdflatex", "-draftmode", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="latin-1")
    assert done.returncode == 0, done.stdout[-2000:]
    assert "Float too large" not in done.stdout
