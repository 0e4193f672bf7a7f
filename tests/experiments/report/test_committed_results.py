"""results/paper follows from its run table, and the run table from today's miners."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest
import yaml
from hydra.utils import get_method

from coium import Thresholds
from experiments.datasets import DatasetSpec, load
from experiments.report import build
from experiments.runs import table
from experiments.runs.digest import count_and_digest

ROOT = Path(__file__).parents[3]
RESULTS = ROOT / "results" / "paper"
MINERS = ["coium", "coupm", "cohui_miner", "coium_fast"]


def config(group, name):
    return yaml.safe_load((ROOT / "conf" / group / f"{name}.yaml").read_text("utf-8"))


def test_the_tables_rebuild_byte_for_byte(tmp_path):
    shutil.copy(RESULTS / "runs.csv", tmp_path)
    rebuilt = build(tmp_path, figures=False).tables
    assert {path.name for path in rebuilt} == {path.name for path in (RESULTS / "tables").iterdir()}
    assert [
        path.name for path in rebuilt if path.read_bytes() != (RESULTS / "tables" / path.name).read_bytes()
    ] == []


@pytest.mark.parametrize(
    ("dataset", "min_util", "min_cor"),
    [("chess", 631_400, 0.3), ("mushroom", 152_440, 0.5), ("bmspos_slice", 350_000, 0.2)],
)
def test_mining_a_cell_again_gives_its_recorded_counts_and_digest(data_file, dataset, min_util, min_cor):
    spec = replace(DatasetSpec.from_config(dataset, config("dataset", dataset)), urls=())
    db = load(spec, data_file(spec.file[0]).parent)
    runs = table.read(RESULTS / "runs.csv").query(
        "dataset == @dataset and min_util_abs == @min_util and min_cor == @min_cor and fraction == 1"
    )
    assert set(runs.fingerprint) == {db.fingerprint}
    for name in MINERS:
        miner = get_method(config("algorithm", name)["_target_"])
        patterns = miner(db, Thresholds.of(db, min_util_abs=min_util, min_cor=min_cor))
        recorded = runs.loc[runs.algorithm == name, ["candidates", "patterns", "digest"]]
        mined = patterns.candidates, *count_and_digest(db.codes, patterns.blocks())
        assert set(recorded.itertuples(index=False, name=None)) == {mined}, name
