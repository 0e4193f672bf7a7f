"""Each rule, on measurements made up to fall on either side of it."""

import pytest

from experiments.paper import published

HOLDS, DIRECTION, FAILS, OPEN = "holds", "holds in direction only", "does not hold", "not testable here"
COLUMNS = {"Runtime": "runtime_s", "Memory": "peak_memory_mb", "Candidates": "candidates"}


def cells(run, dataset, baseline, column, ratios):
    """CoIUM measures 100 in each cell, and the baseline 100 times the ratio, unless that is a status."""
    name = dataset.removesuffix("_slice")
    for min_util, ratio in zip(published.FITTED_MIN_UTIL.get(name, range(1, 7)), ratios, strict=False):
        cell = {"min_util_abs": min_util, "min_cor": published.DATASETS[name].min_cor[0], "timeout_s": 150}
        yield run("coium", dataset, **cell, **{column: 100})
        outcome = {"status": ratio} if isinstance(ratio, str) else {column: round(100 * ratio)}
        yield run(baseline, dataset, **cell, **outcome)


@pytest.mark.parametrize(
    ("topic", "dataset", "baseline", "wording", "ratios", "verdict"),
    [
        ("Runtime", "chess", "coupm", "over 2×", [2, 2], HOLDS),
        ("Runtime", "chess", "coupm", "over 2×", [1, 3.9], DIRECTION),
        ("Runtime", "chess", "coupm", "over 2×", [0.4, 2.4], FAILS),
        ("Runtime", "mushroom", "coupm", "2×", [1.81], HOLDS),
        ("Runtime", "mushroom", "coupm", "2×", [1.79], DIRECTION),
        ("Runtime", "retail", "cohui_miner", "up to 2×", [0.9, 1.9], HOLDS),
        ("Runtime", "retail", "cohui_miner", "up to 2×", [1.5, 1.7], DIRECTION),
        ("Runtime", "retail", "cohui_miner", "up to 2×", [0.2, 3], FAILS),
        ("Runtime", "t10i4d100k", "cohui_miner", "about equal", [0.85], HOLDS),
        ("Runtime", "t10i4d100k", "cohui_miner", "about equal", [1.3], FAILS),
        ("Runtime", "t10i4d100k", "cohui_miner", "about equal", [0.7], FAILS),
        ("Memory", "chess", "coupm", "a little below", [1.2], HOLDS),
        ("Memory", "chess", "coupm", "a little below", [3], DIRECTION),
        ("Memory", "chess", "coupm", "a little below", [1], FAILS),
        ("Memory", "chess", "cohui_miner", "far below", [2.1], HOLDS),
        ("Memory", "chess", "cohui_miner", "far below", [1.9], DIRECTION),
        ("Memory", "mushroom", "coupm", "mostly below", [0.9, 1.2, 1.2], HOLDS),
        ("Memory", "mushroom", "coupm", "mostly below", [0.9, 0.9, 2, 2], DIRECTION),
        ("Candidates", "chess", "coupm", "fewest in every cell", [1.01, 5], HOLDS),
        ("Candidates", "chess", "coupm", "fewest in every cell", [1, 5], DIRECTION),
        # A timeout shows a ratio of at least 1.5, and a crash shows nothing.
        ("Runtime", "chess", "coupm", "over 2×", ["timeout", 3], HOLDS),
        ("Runtime", "chess", "coupm", "over 2×", ["timeout", 1.5], OPEN),
        ("Runtime", "chess", "coupm", "over 2×", ["error", 9], OPEN),
        ("Runtime", "t10i4d100k", "cohui_miner", "about equal", ["timeout"], FAILS),
        ("Runtime", "t10i4d100k", "cohui_miner", "about equal", ["error"], OPEN),
        ("Memory", "chess", "cohui_miner", "far below", ["out_of_memory"], OPEN),
    ],
)
def test_a_verdict_follows_its_rule(run, report, rows_of, topic, dataset, baseline, wording, ratios, verdict):
    report(cells(run, dataset, baseline, COLUMNS[topic], ratios))
    (row,) = rows_of("claims", Topic=topic, Paper=wording, Cells=str(len(ratios)))
    assert row["Verdict"] == verdict


def test_a_slice_never_settles_a_claim_about_the_whole_dataset(run, report, rows_of):
    sliced = list(cells(run, "bmspos_slice", "coupm", "runtime_s", [5]))
    report(sliced)
    (row,) = rows_of("claims", Paper="up to 1.2×")
    assert (row["Dataset"], row["Ours"], row["Verdict"]) == ("BMS-POS (slice)", "5.000", OPEN)
    assert "on the slice it holds" in row["Remarks"]
    assert "chosen minUtil" in row["Remarks"]
    report([*sliced, *cells(run, "bmspos", "coupm", "runtime_s", [0.5])])
    (row,) = rows_of("claims", Paper="up to 1.2×")
    assert (row["Dataset"], row["Verdict"]) == ("BMS-POS", FAILS)


def test_cells_that_are_not_the_papers_do_not_count(run, report, rows_of):
    others = [{"min_util_abs": 400_000}, {"min_cor": 0.9}]
    rows = [run(name, **cell) for name in ("coium", "coupm") for cell in others]
    report([*rows, *cells(run, "chess", "coupm", "runtime_s", [3])])
    (row,) = rows_of("claims", Paper="over 2×")
    assert (row["Ours"], row["Cells"]) == ("3.000", "1")


def test_a_verdict_that_the_spread_could_overturn_says_so(run, report, rows_of):
    repeats = [run("coupm", repeat=at, runtime_s=seconds) for at, seconds in enumerate([1.9, 2.1, 2.2])]
    report([run(), *repeats])
    (row,) = rows_of("claims", Paper="over 2×")
    assert (row["Ours"], row["Ours: low"], row["Ours: high"], row["Verdict"]) == (
        "2.100",
        "1.900",
        "2.200",
        HOLDS,
    )
    assert "the spread allows another verdict" in row["Remarks"]


def test_scalability_is_judged_by_fit_slope_and_range(run, report, rows_of):
    curves = {"coium": lambda x: 1 + 2 * x, "coupm": lambda x: 9 * x * x, "cohui_miner": lambda x: 5 - x}
    study = {"min_cor": 0.7, "studies": "scalability"}
    report(
        run(name, "retail", **study, fraction=x, min_util_abs=700 * x, runtime_s=f(x), peak_memory_mb=f(x))
        for name, f in curves.items()
        for x in (0.2, 0.4, 0.6, 0.8, 1.0)
    )
    assert {
        row["Claim"]: (row["Ours"], row["Verdict"]) for row in rows_of("claims", Topic="Scalability")
    } == {
        "runtime of CoIUM": ("1.000", HOLDS),
        "runtime of CoUPM": ("0.9626", DIRECTION),
        "runtime of CoHUI-Miner": ("1.000", FAILS),
        "runtime against CoUPM": ("5.400", HOLDS),
        "runtime against CoHUI-Miner": ("-0.5000", FAILS),
        "memory against CoUPM": ("5.400", HOLDS),
        "memory against CoHUI-Miner": ("0.5000", FAILS),
    }
