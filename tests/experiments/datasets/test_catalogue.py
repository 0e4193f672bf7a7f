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


@pytest.mark.parametrize("name", published.DATASETS)
def test_each_of_the_papers_datasets_has_its_min_cor_values_and_six_thresholds(name):
    for spec in filter(None, map(SPECS.get, (name, f"{name}_slice", f"synthetic_{name}"))):
        assert spec.min_cor == published.DATASETS[name].min_cor
        assert len(set(spec.min_util or spec.min_util_abs)) == 6
    assert SPECS[name].kind == ("dense" if name in ("chess", "mushroom", "t40i10d100k") else "sparse")


def test_only_grids_fitted_to_the_paper_say_so():
    fitted = {name: spec.min_util_abs for name, spec in SPECS.items() if spec.grid == "fitted"}
    assert fitted == published.FITTED_MIN_UTIL


@pytest.mark.parametrize("name", SPECS)
def test_a_name_is_tied_to_its_content_and_carries_its_marks(name):
    spec, paper = SPECS[name], published.DATASETS.get(name)
    assert spec.fingerprint or (spec.transactions, spec.items) == (paper.transactions, paper.items)
    assert (spec.slice, spec.synthetic) == (name.endswith("_slice"), name.startswith("synthetic_"))


@pytest.mark.parametrize(
    ("name", "transactions", "items", "total"),
    [
        ("chess", 3_196, 75, 2_156_659),
        ("mushroom", 8_124, 119, 3_413_720),
        ("retail", 88_162, 16_470, 14_910_915),
        ("foodmart", 4_141, 1_559, 12_011_023),
        ("t10i4d100k", 100_000, 870, None),
        ("t40i10d100k_slice", 10_000, 940, None),
        ("bmspos_slice", 175_000, 1_437, None),
    ],
)
def test_the_public_files_load_with_their_known_sizes(data_file, name, transactions, items, total):
    db = load(SPECS[name], data_file(SPECS[name].file[0]).parent)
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
