"""Run tables with invented measurements, whose right summaries are known by construction."""

import csv
import math
from fractions import Fraction

import pytest

from experiments.paper import published
from experiments.report import build
from experiments.runs import table

TITLES = published.ALGORITHMS | {name: facts.title for name, facts in published.DATASETS.items()}
TITLES |= {f"{name}_as_printed": f"{title} as printed" for name, title in published.ALGORITHMS.items()}
RACES = {name: race for race, entrants in published.RACES.items() for name in entrants.values()}
ROLES = dict.fromkeys(RACES, "paper") | {"coium_fast": "fast", "coium_command": "fast"}
ROLES |= dict.fromkeys(["spmf_efim", "dphim"], "peer")
OUTCOME = {"runtime_s": 1.0, "peak_memory_mb": 2.0, "candidates": 100, "patterns": 10, "digest": "d1"}
TOTAL = 37_864_019


def make_run(algorithm="coium", dataset="chess_paper", share=0.2, **fields):
    """What the names imply is filled in, as the configs of those names would."""
    base, *suffixes = dataset.split("_")
    amount = fields.get("min_util_abs", math.ceil(Fraction(str(share)) * TOTAL))
    recovered = share in published.MIN_UTIL.get(base, ()) and "min_util_abs" not in fields
    row = {
        "dataset": dataset,
        "dataset_title": TITLES.get(base, dataset),
        "dataset_kind": "dense" if dataset.startswith(("chess", "mushroom", "t40")) else "sparse",
        "paper_dataset": base if base in published.DATASETS else "",
        "utilities": next((each for each in suffixes if each in ("paper", "redrawn")), "other"),
        "slice": "slice" in suffixes,
        "algorithm": algorithm,
        "algorithm_title": TITLES.get(algorithm, algorithm),
        "role": ROLES.get(algorithm, "other"),
        "race": RACES.get(algorithm, ""),
        "exact": algorithm != "coium_as_printed",
        "fraction": 1.0,
        "min_util_abs": amount,
        "min_util": amount / TOTAL,
        "min_cor": 0.2,
        "repeat": 0,
        "status": "ok",
        "studies": "grid",
        "grid_origin": "recovered" if recovered else "chosen",
        "timeout_s": 60,
        "process_peak_mb": 150,
        "transactions": 3196,
        "items": 75,
        "mean_length": 37,
        "total_utility": TOTAL,
        "machine": "a test machine",
        "versions": "Python 3.11.7, coium 0.1.0, numba 0.68.1, numpy 2.4.6",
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
    speeds |= {"coium_as_printed": 1.2, "coupm_as_printed": 5, "cohui_miner_as_printed": 1.1}
    for algorithm, seconds in speeds.items():
        for repeat in range(2):
            time = seconds * (1 + 0.3 * repeat)
            for step, share in enumerate(published.MIN_UTIL["chess"], 1):
                cell = {"share": share, "repeat": repeat}
                rows.append(make_run(algorithm, **cell, runtime_s=time / step, peak_memory_mb=seconds))
                failure = {"coupm": "timeout", "cohui_miner": "out_of_memory", "mine": "error"}.get(algorithm)
                outcome = {"runtime_s": time / step}
                if failure and step <= 2:
                    outcome = {
                        "status": failure,
                        "cause": "why",
                        "skipped": (failure, step) == ("timeout", 1),
                    }
                rows.append(make_run(algorithm, "bmspos_slice_redrawn", **cell, **outcome))
            for fraction in (0.2, 0.6, 1.0):
                cell = {
                    "min_cor": 0.7,
                    "fraction": fraction,
                    "min_util_abs": 697 * fraction,
                    "repeat": repeat,
                }
                rows.append(
                    make_run(
                        algorithm, "retail_redrawn", **cell, studies="scalability", runtime_s=time * fraction
                    )
                )
    variant = {"role": "variant", "studies": "variants"}
    job = {"min_cor": 0, "studies": "peers"}
    ablation = {"min_util_abs": 400000, "studies": "ablation", "grid_origin": "given"}
    ablated = {"role": "ablation", "variant_of": "coium"} | ablation
    return [
        *rows,
        make_run("coium_as_printed", "foodmart", studies="variants", patterns=9, digest="d2"),
        make_run("coium", "foodmart", studies="variants"),
        make_run("cohui_miner_skip_earlier", **variant, variant_of="cohui_miner", candidates=25),
        make_run(**ablation),
        make_run("coium_without_su_pruning", **ablated, candidates=700, runtime_s=3.0, shared_machine=True),
        make_run("coium_without_lu_pruning", **ablated, status="timeout"),
        make_run("spmf_efim", **job, runtime_s=25.0, command_s=26.0, peak_memory_mb=None, candidates=None),
        make_run("coium_command", **job, runtime_s=4.0, command_s=4.0, search_s=None),
        make_run("coium_fast", **job, runtime_s=2.0),
        make_run("mine", **job, search_s=1.0, digest="wrong"),
    ]
