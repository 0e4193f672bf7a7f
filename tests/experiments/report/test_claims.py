"""Each rule, on measurements made up to fall on either side of it."""

import math
import random
from itertools import product

import pytest

from experiments.paper import published
from experiments.paper.claims import CLAIMS
from experiments.paper.estimates import Estimate

HOLDS, DIRECTION, FAILS, OPEN = "holds", "holds in direction only", "does not hold", "not testable here"
TOO_CLOSE = "too close to call"
COLUMNS = {"Runtime": "runtime_s", "Memory": "peak_memory_mb", "Candidates": "candidates"}


def cells(run, dataset, baseline, column, ratios, repeats=49, race="tuned"):
    """CoIUM measures 1000 in each cell, and the baseline 1000 times the ratio, unless that is a status."""
    name, entrants = dataset.split("_")[0], published.RACES[race]
    for share, ratio in zip(published.MIN_UTIL.get(name, (0.01, 0.02, 0.03, 0.04)), ratios, strict=False):
        for repeat in range(repeats):
            cell = {"share": share, "min_cor": published.DATASETS[name].min_cor[0], "repeat": repeat}
            yield run(entrants["coium"], dataset, **cell, **{column: 1000})
            outcome = {"status": ratio} if isinstance(ratio, str) else {column: round(1000 * ratio)}
            yield run(entrants[baseline], dataset, **cell, **outcome, timeout_s=1500)


def scaling(run, curves, repeats):
    study = {"min_cor": 0.7, "studies": "scalability", "dataset": "retail_redrawn"}
    for (name, curve), x, repeat in product(curves.items(), (0.2, 0.4, 0.6, 0.8, 1.0), range(repeats)):
        measures = {"runtime_s": curve(x), "peak_memory_mb": curve(x)}
        yield run(name, **study, fraction=x, min_util_abs=700 * x, repeat=repeat, **measures)


@pytest.mark.parametrize(
    ("topic", "dataset", "baseline", "wording", "ratios", "verdict"),
    [
        ("Runtime", "chess", "coupm", "over 2×", [2.1, 2.1], HOLDS),
        ("Runtime", "chess", "coupm", "over 2×", [2.02, 2.02], TOO_CLOSE),
        ("Runtime", "chess", "coupm", "over 2×", [0.99, 0.99], TOO_CLOSE),
        ("Runtime", "chess", "coupm", "over 2×", [1, 3.5], DIRECTION),
        ("Runtime", "chess", "coupm", "over 2×", [0.4, 2.2], FAILS),
        ("Runtime", "mushroom", "coupm", "2×", [1.9], HOLDS),
        ("Runtime", "mushroom", "coupm", "2×", [1.7], DIRECTION),
        ("Runtime", "retail", "cohui_miner", "up to 2×", [0.9, 1.9], HOLDS),
        ("Runtime", "retail", "cohui_miner", "up to 2×", [1.5, 1.7], DIRECTION),
        ("Runtime", "retail", "cohui_miner", "up to 2×", [0.2, 3], FAILS),
        ("Runtime", "t10i4d100k", "cohui_miner", "about equal", [0.85], HOLDS),
        ("Runtime", "t10i4d100k", "cohui_miner", "about equal", [1.35], FAILS),
        ("Runtime", "t10i4d100k", "cohui_miner", "about equal", [0.7], FAILS),
        ("Memory", "chess", "coupm", "a little below", [1.2], HOLDS),
        ("Memory", "chess", "coupm", "a little below", [3], DIRECTION),
        ("Memory", "chess", "coupm", "a little below", [0.97], FAILS),
        ("Memory", "chess", "coupm", "a little below", [1.005], TOO_CLOSE),
        ("Memory", "chess", "cohui_miner", "far below", [2.1], HOLDS),
        ("Memory", "chess", "cohui_miner", "far below", [1.9], DIRECTION),
        ("Memory", "mushroom", "coupm", "mostly below", [0.9, 1.2, 1.2], HOLDS),
        ("Memory", "mushroom", "coupm", "mostly below", [0.9, 0.9, 2, 2], DIRECTION),
        ("Candidates", "chess", "coupm", "fewest in every cell", [1.01, 5], HOLDS),
        ("Candidates", "chess", "coupm", "fewest in every cell", [1, 5], DIRECTION),
        # A timeout shows a ratio of at least 1.5, and a crash shows nothing.
        ("Runtime", "chess", "coupm", "over 2×", ["timeout", 4], HOLDS),
        ("Runtime", "chess", "coupm", "over 2×", ["timeout", 1.5], OPEN),
        ("Runtime", "chess", "coupm", "over 2×", ["error", 9], OPEN),
        ("Runtime", "t10i4d100k", "cohui_miner", "about equal", ["timeout"], FAILS),
        ("Runtime", "t10i4d100k", "cohui_miner", "about equal", ["error"], OPEN),
        ("Memory", "chess", "cohui_miner", "far below", ["out_of_memory"], OPEN),
    ],
)
def test_a_verdict_follows_its_rule(run, report, rows_of, topic, dataset, baseline, wording, ratios, verdict):
    report(cells(run, f"{dataset}_paper", baseline, COLUMNS[topic], ratios))
    (row,) = rows_of("claims", Topic=topic, Paper=wording, Cells=str(len(ratios)))
    assert row["Verdict"] == verdict


def test_each_race_gets_a_verdict_of_its_own(run, report, rows_of):
    printed = cells(run, "chess_paper", "coupm", "runtime_s", [3], race="printed")
    built = report([*printed, *cells(run, "chess_paper", "coupm", "runtime_s", [0.5])])
    verdicts = {row["Race"]: row["Verdict"] for row in rows_of("claims", Paper="over 2×")}
    assert verdicts == {"as printed (incomplete)": HOLDS, "tuned": FAILS}
    assert "prints them, CoIUM (incomplete) is faster than CoUPM on Chess." in str(built)
    assert "exact and tuned, CoIUM is slower than CoUPM on Chess." in str(built)
    assert "only part of the paper's thresholds" in str(built)


@pytest.mark.parametrize(
    ("dataset", "label", "verdict", "remark"),
    [
        ("bmspos_paper", "BMS-POS", HOLDS, "chosen minUtil"),
        ("bmspos_redrawn", "BMS-POS (redrawn)", HOLDS, "all the real baskets, with redrawn quantities"),
        ("bmspos_slice_redrawn", "BMS-POS (slice, redrawn)", OPEN, "on the slice it holds"),
        ("bmspos", "BMS-POS (other utilities)", OPEN, "with these utilities it holds"),
    ],
)
def test_only_whole_data_with_the_papers_profits_settles_a_claim(
    run, report, rows_of, dataset, label, verdict, remark
):
    report(cells(run, dataset, "coupm", "runtime_s", [5]))
    (row,) = rows_of("claims", Paper="up to 1.2×")
    assert (row["Dataset"], row["Ours"], row["Verdict"]) == (label, "5.000", verdict)
    assert remark in row["Remarks"]
    assert "only 1 of the 12 settings" in row["Remarks"]


def test_a_claim_is_judged_on_the_data_closest_to_the_papers(run, report, rows_of):
    rows = []
    for dataset, ratio in {"retail": 2, "retail_redrawn": 3, "retail_paper": 4}.items():
        rows += cells(run, dataset, "coupm", "runtime_s", [ratio])
        report(rows)
        assert [float(row["Ours"]) for row in rows_of("claims", Paper="up to 1.5×")] == [ratio]


def test_cells_that_are_not_the_papers_do_not_count(run, report, rows_of):
    others = [
        {"share": 0.1, "grid_origin": "given"},
        {"min_cor": 0.9},
        {"mining_options": '{"closed": true}'},
    ]
    rows = [run(name, **cell) for name in ("coium", "coupm") for cell in others]
    report([*rows, *cells(run, "chess_paper", "coupm", "runtime_s", [3])])
    (row,) = rows_of("claims", Paper="over 2×")
    assert (row["Ours"], row["Cells"]) == ("3.000", "1")


def test_only_claims_whose_cells_were_run_are_shown(run, report, rows_of, tmp_path):
    report(cells(run, "chess_paper", "coupm", "runtime_s", [3]))
    assert [(row["Topic"], row["Claim"]) for row in rows_of("claims")] == [
        (topic, "against CoUPM") for topic in COLUMNS
    ]
    built = report([run("coium", "shop"), run("coupm", "shop", runtime_s=0.5)])
    assert not (tmp_path / "tables" / "claims.csv").exists()
    assert "claim" not in str(built).replace(str(tmp_path), "")
    assert "the shortest time went to CoUPM on 1" in str(built)


def test_more_repeats_settle_what_one_leaves_too_close_to_call(run, report, rows_of):
    report(cells(run, "chess_paper", "coupm", "runtime_s", [2.4], repeats=1))
    (row,) = rows_of("claims", Paper="over 2×")
    assert (row["Ours: low"], row["Ours: high"], row["Verdict"]) == ("1.800", "3.200", TOO_CLOSE)
    assert "it holds or holds in direction only" in row["Remarks"]
    report(cells(run, "chess_paper", "coupm", "runtime_s", [2.4], repeats=4))
    assert rows_of("claims", Paper="over 2×")[0]["Verdict"] == HOLDS


@pytest.mark.parametrize("repeats", [1, 3, 7])
def test_noisy_runs_of_a_ratio_near_a_boundary_never_give_opposite_verdicts(repeats):
    chance, rule = random.Random(1), CLAIMS[0].rule

    def timed(seconds):
        return Estimate.of_times([seconds * (1 + chance.expovariate(5)) for _ in range(repeats)])

    def verdicts(ratio):
        return {rule.verdict([timed(ratio) / timed(1) for _ in range(12)]) for _ in range(40)}

    for ratio in (0.9, 0.97, 1.03, 1.1, 1.8, 1.95, 2.05, 2.2):
        assert verdicts(ratio) <= {TOO_CLOSE, FAILS if ratio < 1 else DIRECTION if ratio < 2 else HOLDS}
    assert [verdicts(ratio) for ratio in (0.7, math.sqrt(2), 3)] == [{FAILS}, {DIRECTION}, {HOLDS}]


def test_scalability_is_judged_by_fit_slope_and_range(run, report, rows_of):
    curves = {"coium": lambda x: 0.1 + 2 * x, "coupm": lambda x: 9 * x**3, "cohui_miner": lambda x: 2 - x}
    report(scaling(run, curves, repeats=49))
    found = {row["Claim"]: (row["Ours"], row["Verdict"]) for row in rows_of("claims", Topic="Scalability")}
    assert found == {
        "runtime of CoIUM": ("1.000", HOLDS),
        "runtime of CoUPM": ("0.8895", DIRECTION),
        "runtime of CoHUI-Miner": ("1.000", FAILS),
        "runtime against CoUPM": ("5.472", HOLDS),
        "runtime against CoHUI-Miner": ("-0.5000", FAILS),
        "memory against CoUPM": ("5.580", HOLDS),
        "memory against CoHUI-Miner": ("0.5000", FAILS),
    }


def test_single_runs_cannot_show_that_a_runtime_is_linear(run, report, rows_of):
    report(scaling(run, {"coium": lambda x: 1 + 2 * x}, repeats=1))
    assert [(row["Ours"], row["Verdict"]) for row in rows_of("claims")] == [("1.000", TOO_CLOSE)]
