import random
import re
import shutil
import subprocess
from html.parser import HTMLParser

import pytest

from coium import InputError
from experiments.paper import published
from experiments.paper.claims import VERDICTS
from experiments.report import build

AWKWARD = "=_a|<script>x</script>&$\\frac{$ 50% #1 [b] *c* ~^ -- é茶\n\x1b[0m"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("times", "shown"),
    [
        ([4.0], "4.00 (3.46–4.62)"),
        ([1.0, 1.21, 1.21, 1.0], "1.10 (1.02–1.19)"),
        ([1.0, 1.0, 4.0, 4.0], "2.00 (1.26–3.16)"),  # they scatter more than is assumed
        ([2.0] * 9, "2.00 (1.90–2.11)"),
    ],
)
def test_a_time_is_the_mean_of_its_repeats_and_is_surer_with_more(run, report, tmp_path, times, shown):
    report(run(repeat=at, runtime_s=seconds) for at, seconds in enumerate(times))
    assert f"| {shown} |" in (tmp_path / "tables" / "cells.md").read_text("utf-8")


def test_waiting_for_a_processor_on_a_shared_machine_widens_the_uncertainty(run, report, rows_of):
    waited = {"runtime_s": 8.0, "cpu_s": 4.0}
    report([run(**waited), run("coupm", **waited, shared_machine=True)])
    assert [row["Runtime (s): low"] for row in rows_of("cells")] == ["6.928", "3.464"]


@pytest.mark.parametrize(
    ("statuses", "runtime", "candidates"),
    [
        (["timeout"], "≥ 60.0 (timeout)", "timeout"),
        (["out_of_memory"], "out of memory", "out of memory"),
        (["error"], "error", "error"),
        (["ok", "timeout", "timeout"], "1.000", "100"),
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
        ([run(), run(repeat=1, status="timeout")], "1.000"),
    ]:
        report(tried + skipped)
        assert rows_of("cells")[0]["Runtime (s)"] == runtime


def test_a_timeout_enters_a_ratio_as_a_bound_rounded_outwards(run, report, rows_of):
    report([run(runtime_s=9.0), run("coupm", status="timeout", timeout_s=27.1), run("mine", status="error")])
    assert rows_of("speedups", Algorithm="CoUPM")[0]["Geometric mean"] == "≤ 0.333× (timeout)"
    assert rows_of("speedups", Algorithm="mine")[0]["Geometric mean"] == "error"


def test_a_failed_memory_pass_is_censored_and_listed(run, report, rows_of):
    report([run(peak_memory_mb=None, memory_status="timeout")])
    assert rows_of("cells")[0]["Memory (MiB)"] == "timeout"
    assert rows_of("failures")[0]["Cause"] == "in the untimed memory pass"


def published_counts(run, dataset):
    name = dataset.split("_")[0]
    return [
        run(f"{algorithm}_as_printed", dataset, share, min_cor=min_cor, candidates=count)
        for min_cor in published.DATASETS[name].min_cor
        for algorithm, counts in published.CANDIDATES[name, min_cor].items()
        for share, count in zip(published.MIN_UTIL[name], counts, strict=True)
    ]


def test_counts_on_the_papers_files_are_equal_or_not(run, report, rows_of):
    rows = published_counts(run, "chess_paper") + published_counts(run, "mushroom_paper")
    rows[0] |= {"candidates": 59_040, "patterns": 9}
    rows[7] |= {"status": "timeout", "candidates": None}
    tuned = run("coium", candidates=5)
    printed = str(report([*rows, tuned]))
    assert (
        "70 of 72 candidate counts equal the published ones; the largest difference is 1; 1 did not"
        in printed
    )
    assert [line.split()[:3] for line in printed.splitlines()[:7]] == [
        ["Chess,", "minCor", "0.2"],
        ["minUtil:", "share", "20%"],
        ["CoIUM", "as", "printed"],
        ["paper", "59,039", "28,384"],
        ["ours", "59,040", "28,384"],
        ["deviation", "+1", "equal"],
        ["results", "9", "10"],
    ]
    assert "CoIUM as printed (incomplete)\n" in printed
    assert rows_of("candidates_vs_paper", Algorithm="Exact miners")[0]["δ1"] == "10"
    assert rows_of("candidates_vs_paper", Algorithm="CoUPM as printed", Count="ours")[0]["δ2"] == "timeout"


def test_counts_on_redrawn_data_deviate_by_a_share(run, report, rows_of):
    rows = published_counts(run, "retail_redrawn")
    rows[4]["candidates"], rows[5]["candidates"] = 48_537, 7_118  # the paper has 48,056 and 6,779
    assert "35 of 36 candidate counts are within 3% of the published ones" in str(report(rows))
    (row,) = rows_of("candidates_vs_paper", Count="deviation")
    assert (row["Dataset"], row["δ5"], row["δ6"]) == ("Retail (redrawn)", "+1.0%", "+5.0%")
    assert rows_of("candidates_vs_paper", Count="share")[0]["δ1"] == "0.0001%"


@pytest.mark.parametrize("dataset", ["chess", "chess_slice_redrawn"])
def test_the_papers_shares_mean_nothing_on_other_data(run, report, dataset):
    assert "published" not in str(report(published_counts(run, dataset)))


def test_a_fitted_grid_is_compared_without_the_counts_that_it_was_fitted_to(run, report):
    cell = {"dataset": "t40i10d100k", "min_cor": 0.3, "grid_origin": "fitted", "candidates": 13_068}
    rows = [run(name, **cell, min_util_abs=at) for name in ("coium", "coupm") for at in range(1, 7)]
    assert "fitted thresholds, 1 of 6 candidate counts" in str(report(rows))


def test_a_speed_up_is_over_the_fastest_peer_and_compares_like_with_like(run, report, rows_of):
    job = {"studies": "peers", "min_cor": 0}
    top_k = job | {"mining_options": '{"top_k": 5}', "digest": "d2"}
    built = report(
        [
            run("coium_fast", **job, runtime_s=0.1),
            run("coium_command", **job, command_s=2.0, search_s=None),
            run("spmf_efim", **job, command_s=6.0),
            run("dphim", **job, command_s=8.0, search_s=0.5),
            run("coium_fast", **top_k),
            run("coium_command", **top_k, command_s=2.0, search_s=None),
            run("spmf_efim", **top_k, status="timeout"),
        ]
    )
    assert [
        (row["Job"], row["Fastest peer"], row["Speed-up of coium_command"]) for row in rows_of("peers")
    ] == [
        ("Chess", "spmf_efim", "3.000"),
        ("Chess, top_k 5", "spmf_efim", "≥ 30.0× (timeout)"),
    ]
    assert rows_of("peers")[0]["dphim (s)"] == "8.000"
    assert [(row["Fastest peer"], row["Speed-up of coium_fast"]) for row in rows_of("peers_search")] == [
        ("dphim", "5.000"),
        ("spmf_efim", ""),
    ]
    assert "on 2 jobs, coium_command is 3.00× to ≥ 30.0× (timeout) as fast" in str(built)


def test_a_search_gets_no_speed_up_over_a_peer_that_is_not_the_fastest(run, report, rows_of):
    job = {"studies": "peers", "min_cor": 0}
    peers = [run("spmf_efim", **job, command_s=2.0), run("dphim", **job, command_s=9.0, search_s=8.0)]
    report([run("coium_fast", **job), *peers])
    (row,) = rows_of("peers_search")
    assert (row["Fastest peer"], row["Speed-up of coium_fast"]) == ("spmf_efim", "")


def test_runs_with_other_mining_options_are_another_problem(run, report, rows_of):
    closed = {"mining_options": '{"closed": true}', "digest": "d2"}
    built = report([run(), run("coium_fast", runtime_s=0.5), run("coium_fast", **closed, runtime_s=0.1)])
    assert [row["Dataset"] for row in rows_of("cells")] == ["Chess", "Chess", "Chess, closed"]
    assert [row["Geometric mean"] for row in rows_of("speedups")] == ["2.000"]
    assert "agree on 1 of 1" in str(built)


@pytest.mark.parametrize(
    ("change", "marked"),
    [
        ({"machine": "another"}, {"Runtime", "Memory"}),
        ({"versions": "Python 3.11.7, coium 0.1.0, numba 0.68.1, numpy 2.5.0"}, {"Runtime", "Memory"}),
        ({"memory_versions": "Python 3.13.1, coium 0.1.0, numba 0.68.1, numpy 2.4.6"}, {"Memory"}),
        ({"versions": "Python 3.11.7, coium 0.2.0, numba 0.68.1, numpy 2.4.6"}, set()),
    ],
)
def test_a_ratio_across_machines_or_versions_carries_a_notice(run, report, rows_of, tmp_path, change, marked):
    built = report([run(), run("coupm", **change)])
    assert {row["Topic"] for row in rows_of("claims") if row.get("Ours: notice")} == marked
    assert ("2 combinations of machine and versions" in str(built)) == bool(marked)
    speedups = (tmp_path / "tables" / "speedups.md").read_text("utf-8")
    assert ("1.00×†" in speedups) == ("† mixes runs" in speedups) == ("Runtime" in marked)


def test_each_study_has_its_table(every_study, report, rows_of):
    report(every_study)
    (ablated,) = rows_of("ablation", Algorithm="coium_without_su_pruning")
    assert (ablated["Candidate ratio"], ablated["Runtime ratio"]) == ("7.000", "3.000")
    assert rows_of("peers")[0]["Results"] == "answers differ"
    assert rows_of("speed_targets") == rows_of("speedups")
    assert [(row["Lost"], row["Share lost"]) for row in rows_of("twu_order") if row["Lost"] != "0"] == [
        ("1", "10%")
    ]
    assert rows_of("skip_earlier")[0]["Candidates left (%)"] == "25.00"
    for name in ("candidates", "speedups", "scalability", "cells", "algorithms"):
        assert rows_of(name, Algorithm="mine")


def test_only_exact_miners_must_agree(run, report, rows_of):
    rows = [run(), run("coupm"), run("rough", exact=False, digest="other"), run(min_cor=0.3)]
    assert "agree on 1 of 1" in str(report(rows))
    assert rows_of("agreement")[0]["Unchecked"] == "1"
    assert "DISAGREE on 1 of 1" in str(report([*rows, run("mine", digest="other")]))
    assert [row["Digests"] for row in rows_of("disagreements")] == ["d1", "d1", "other"]
    assert "DISAGREE" in str(report([run(), run(repeat=1, digest="other")]))


def test_noisy_cells_and_those_that_shared_the_machine_are_flagged(run, report, rows_of):
    times = {"coium": [1.0, 1.1, 2.0], "coupm": [1.0, 1.3, 1.3]}
    rows = [run(name, repeat=at, runtime_s=time) for name in times for at, time in enumerate(times[name])]
    report([*rows, run("mine", shared_machine=True)])
    assert {row["Algorithm"]: row["Flags"] for row in rows_of("noise")} == {
        "CoUPM": "noisy",
        "mine": "shared machine",
    }


def test_marks_follow_their_names_into_every_table(every_study, run, report, tmp_path):
    report([*every_study, run(dataset="Made", synthetic=True)])
    text = "".join(path.read_text("utf-8") for path in (tmp_path / "tables").glob("*.csv"))
    assert text.count("BMS-POS") == text.count("BMS-POS (slice, redrawn)") > 0
    assert text.count("Retail") == text.count("Retail (redrawn)") > 0
    assert text.count("Made") == text.count("Made (synthetic)") > 0
    assert text.count("CoIUM as printed") == text.count("CoIUM as printed (incomplete)") > 0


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


def test_the_page_answers_first_and_then_follows_the_paper(every_study, report):
    html = report(every_study).page.read_text("utf-8")
    parts = [
        "claims, ",
        "table-datasets",
        "table-candidates_vs_paper",
        "table-claims",
        "<details",
        "table-peers",
    ]
    assert [html.index(part) for part in parts] == sorted(map(html.index, parts))
    assert "target" not in html
    colors = dict(re.findall(r'class="verdict" style="background: (#\w+)">([\w ]+)<', html))
    assert sorted(colors.values()) == sorted(VERDICTS)


def test_a_run_of_peers_alone_is_not_folded_away(run, report):
    html = report([run("spmf_efim", studies="peers", command_s=1.0)]).page.read_text("utf-8")
    assert html.index("table-peers") < html.index("<details")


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
