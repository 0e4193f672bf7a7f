"""The configs in conf/dataset. Their download addresses are removed before anything is loaded."""

from dataclasses import replace
from pathlib import Path

import pytest
import yaml

from experiments.datasets import DatasetSpec, describe, load
from experiments.paper import published

FOLDER = Path(__file__).parents[3] / "conf" / "dataset"
SPECS = {
    path.stem: replace(DatasetSpec.from_config(path.stem, yaml.safe_load(path.read_text())), urls=())
    for path in sorted(FOLDER.glob("*.yaml"))
}
FILE_HERE = {"t40i10d100k_redrawn": "T40I10D100K.dat.gz"}


@pytest.mark.parametrize("name", [name for name, spec in SPECS.items() if spec.paper_dataset])
def test_each_form_of_the_papers_datasets_has_its_min_cor_values_and_six_thresholds(name):
    spec = SPECS[name]
    assert name.startswith(spec.paper_dataset)
    assert spec.min_cor == published.DATASETS[spec.paper_dataset].min_cor
    assert len(set(spec.min_util or spec.min_util_abs)) == 6
    assert spec.kind == ("dense" if spec.paper_dataset in ("chess", "mushroom", "t40i10d100k") else "sparse")


def test_a_grid_is_recovered_only_where_the_paper_has_counts_and_its_profits_are_used():
    assert {name for name, spec in SPECS.items() if spec.grid == "recovered"} == {
        *("chess_paper", "mushroom_paper", "retail_paper", "t40i10d100k_paper"),
        *("retail_redrawn", "t40i10d100k_redrawn"),
    }


@pytest.mark.parametrize("name", [name for name in SPECS if name.endswith("_redrawn")])
def test_a_redrawn_dataset_has_the_thresholds_and_the_profit_table_of_the_original(name):
    spec = SPECS[name]
    original = SPECS[f"{spec.paper_dataset}_paper"]
    assert (spec.min_util, spec.grid, spec.utility_seed) == (original.min_util, original.grid, 1)
    assert spec.blob_ids.items() < original.blob_ids.items()


@pytest.mark.parametrize("name", SPECS)
def test_a_name_is_tied_to_its_content_and_carries_its_marks(name):
    spec = SPECS[name]
    assert spec.fingerprint or spec.file[0] in spec.blob_ids or (spec.transactions and spec.items)
    assert (spec.slice, spec.synthetic) == ("_slice" in name, name.startswith("synthetic_"))
    suffix = name.rpartition("_")[2]
    assert spec.utilities == (suffix if suffix in ("paper", "redrawn") else "other")


@pytest.mark.parametrize(
    ("name", "transactions", "items", "total"),
    [
        ("chess", 3_196, 75, 2_156_659),
        ("mushroom", 8_124, 119, 3_413_720),
        ("retail", 88_162, 16_470, 14_910_915),
        ("foodmart", 4_141, 1_559, 12_011_023),
        ("t10i4d100k", 100_000, 870, None),
        ("t40i10d100k_slice", 10_000, 940, None),
        ("bmspos_slice_redrawn", 175_000, 1_437, None),
        ("t40i10d100k_redrawn", 100_000, 942, None),
        ("chess_paper", 3_196, 75, 37_864_019),
        ("mushroom_paper", 8_124, 119, 67_253_700),
    ],
)
def test_the_public_files_load_with_their_known_sizes(data_file, name, transactions, items, total):
    db = load(SPECS[name], data_file(FILE_HERE.get(name, SPECS[name].file[0])).parent)
    summary = describe(db)
    assert (summary.transactions, summary.items) == (transactions, items)
    assert summary.total_utility == total if total else db.utilities.max() > 10


@pytest.mark.parametrize("name", ["t40i10d100k", "bmspos"])
def test_a_stand_in_has_the_size_of_the_papers_dataset(name):
    summary, paper = describe(load(SPECS[f"synthetic_{name}"])), published.DATASETS[name]
    assert summary.transactions == paper.transactions
    assert summary.items == pytest.approx(paper.items, rel=0.02)
    assert summary.mean_length == pytest.approx(paper.mean_length, rel=0.02)


@pytest.mark.parametrize("name", ["synthetic_dense", "synthetic_sparse"])
def test_the_demo_data_is_generated_to_its_fingerprint_without_touching_the_disk(name, tmp_path):
    assert len(load(SPECS[name], tmp_path)) == SPECS[name].generator.transactions
    assert not list(tmp_path.iterdir())
