"""Run tables with invented measurements, whose right summaries are known by construction."""

import csv

import pytest

from experiments.paper import published
from experiments.report import build
from experiments.runs import table

TITLES = published.ALGORITHMS | {name: facts.title for name, facts in published.DATASETS.items()}
ROLES = dict.fromkeys(published.ALGORITHMS, "paper") | {"coium_fast": "fast", "spmf_efim": "peer"}
OUTCOME = {"runtime_s": 1.0, "peak_memory_mb": 2.0, "candidates": 100, "patterns": 10, "digest": "d1"}


def make_run(algorithm="coium", dataset="chess", **fields):
    row = {
        "dataset": dataset,
        "dataset_title": TITLES.get(dataset.removesuffix("_slice"), dataset),
        "dataset_kind": "dense" if dataset.startswith(("chess", "mushroom", "t40")) else "sparse",
        "slice": dataset.endswith("_slice"),
        "algorithm": algorithm,
        "algorithm_title": TITLES.get(algorithm, algorithm),
        "role": ROLES.get(algorithm, "other"),
        "exact": True,
        "fraction": 1.0,
        "min_util_abs": 508500,
        "min_util": 0.25,
        "min_cor": 0.2,
        "repeat": 0,
        "status": "ok",
        "studies": "grid",
        "grid_origin": "fitted" if dataset in published.FITTED_MIN_UTIL else "chosen",
        "timeout_s": 60,
        "process_peak_mb": 150,
        "transactions": 3196,
        "items": 75,
        "mean_length": 37,
        "total_utility": 2156659,
        "machine": "a test machine",
        "command": "coium-bench experiment=paper",
    }
    return row | (OUTCOME if fields.get("status", "ok") == "ok" else {}) | fields


@pytest.fixture(scope="session")
def run():
    return make_run


@pytest.fixture
def report(tmp_path):
    """Build the report of some rows in `tmp_path`."""

    def make(rows, figures=False):
        table.write(tmp_path / "runs.csv", rows)
        return build(tmp_path, figures=figures)

    return make


@pytest.fixture
def rows_of(tmp_path):
    """The rows of a built table that have the given values, with _ for a space in a column's name."""

    def read(name, **wanted):
        with open(tmp_path / "tables" / f"{name}.csv", encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        return [row for row in rows if all(row[k.replace("_", " ")] == v for k, v in wanted.items())]

    return read


@pytest.fixture(scope="session")
def every_study():
    """Rows that fill every table and figure, with failures of each kind."""
    rows = []
    speeds = {"coium": 1, "coupm": 2.5, "cohui_miner": 4, "coium_fast": 0.02, "mine": 0.5}
    for algorithm, seconds in speeds.items():
        for repeat in range(2):
            time = seconds * (1 + 0.3 * repeat)
            for step, min_util in enumerate(published.FITTED_MIN_UTIL["chess"], 1):
                cell = {"min_util_abs": min_util, "repeat": repeat}
                rows.append(make_run(algorithm, **cell, runtime_s=time / step, peak_memory_mb=seconds))
                failure = {"coupm": "timeout", "cohui_miner": "out_of_memory", "mine": "error"}.get(algorithm)
                outcome = {"runtime_s": time / step}
                if failure and step <= 2:
                    outcome = {
                        "status": failure,
                        "cause": "why",
                        "skipped": (failure, step) == ("timeout", 1),
                    }
                rows.append(make_run(algorithm, "bmspos_slice", **cell, **outcome))
            for fraction in (0.2, 0.6, 1.0):
                cell = {
                    "min_cor": 0.7,
                    "fraction": fraction,
                    "min_util_abs": 697 * fraction,
                    "repeat": repeat,
                }
                rows.append(
                    make_run(algorithm, "retail", **cell, studies="scalability", runtime_s=time * fraction)
                )
    variant = {"role": "variant", "studies": "variants"}
    ablation = {"min_util_abs": 400000, "studies": "ablation", "grid_origin": "given"}
    ablated = {"role": "ablation", "variant_of": "coium"} | ablation
    return [
        *rows,
        make_run("coium_as_printed", **variant, variant_of="coium", exact=False, patterns=9, digest="d2"),
        make_run("cohui_miner_skip_earlier", **variant, variant_of="cohui_miner", candidates=25),
        make_run(**ablation),
        make_run("coium_without_su_pruning", **ablated, candidates=700, runtime_s=3.0, shared_machine=True),
        make_run("coium_without_lu_pruning", **ablated, status="timeout"),
        make_run(
            "spmf_efim", min_cor=0, studies="peers", runtime_s=26.0, peak_memory_mb=None, candidates=None
        ),
        make_run("coium_fast", min_cor=0, studies="peers", runtime_s=2.0),
        make_run("mine", min_cor=0, studies="peers", digest="wrong"),
    ]
