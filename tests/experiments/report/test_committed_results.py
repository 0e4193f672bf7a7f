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


def config(group, name):
    return yaml.safe_load((ROOT / "conf" / group / f"{name}.yaml").read_text("utf-8"))


def test_the_tables_rebuild_byte_for_byte(tmp_path):
    shutil.copy(RESULTS / "runs.csv", tmp_path)
    rebuilt = build(tmp_path, figures=False).tables
    assert {path.name for path in rebuilt} == {path.name for path in (RESULTS / "tables").iterdir()}
    assert [
        path.name for path in rebuilt if path.read_bytes() != (RESULTS / "tables" / path.name).read_bytes()
    ] == []


@pytest.mark.parametrize("paper_dataset", ["chess", "mushroom"])
def test_mining_the_easiest_cell_again_gives_what_was_recorded(data_file, paper_dataset):
    grid = table.in_study(table.read(RESULTS / "runs.csv"), "grid").query("paper_dataset == @paper_dataset")
    runs = grid.query("min_util_abs == min_util_abs.max() and min_cor == min_cor.max()")
    first = runs.iloc[0]
    spec = replace(DatasetSpec.from_config(first.dataset, config("dataset", first.dataset)), urls=())
    db = load(spec, data_file(spec.file[0]).parent)
    assert set(runs.fingerprint) == {db.fingerprint}
    thresholds = Thresholds.of(db, min_util_abs=int(first.min_util_abs), min_cor=float(first.min_cor))
    for name, recorded in runs.groupby("algorithm"):
        patterns = get_method(config("algorithm", name)["_target_"])(db, thresholds)
        answers = set(zip(recorded.patterns, recorded.digest, strict=True))
        assert answers == {count_and_digest(db.codes, patterns.blocks())}, name
        assert set(recorded.candidates) == {patterns.candidates}, name
