"""A program written for version 0.1.0 keeps working, and what that version stored still opens."""

import dataclasses
import inspect
import os
import shutil
import subprocess
import sys
from pathlib import Path
from pkgutil import resolve_name

import pytest
import yaml
from examples import has_outputs, run_notebook, run_page
from pandas.testing import assert_frame_equal
from platformdirs import user_cache_path

import coium
from coium.cli.arguments import parse
from experiments.config.catalogue import CONF
from experiments.config.composing import checked_overrides, composed
from experiments.datasets import DatasetSpec, default_data_dir
from experiments.report import build
from experiments.runs import table

ROOT = Path(__file__).parents[1]
COMMIT = "fa1a36b"
RELEASED = yaml.safe_load(Path(__file__).with_name("released.yaml").read_text())


def test_the_released_names_are_exported():
    assert set(RELEASED["exported"].split()) <= set(coium.__all__)


@pytest.mark.parametrize("name", RELEASED["parameters"])
def test_a_released_call_is_accepted(name):
    signature = inspect.signature(resolve_name(name))
    parameters = RELEASED["parameters"][name]
    every = [word.rstrip("?") for word in parameters.split() if word != "*"]
    required = [word for word in parameters.split() if word in every]
    positional = every[: len(parameters.partition("*")[0].split())]
    assert set(every) <= set(signature.parameters)
    signature.bind(**dict.fromkeys(every))
    signature.bind(**dict.fromkeys(required))
    by_position = signature.bind_partial(*positional).arguments
    assert list(by_position) == positional


@pytest.mark.parametrize("name", RELEASED["attributes"])
def test_a_released_class_has_its_attributes(name):
    owner = resolve_name(name)
    fields = [field.name for field in dataclasses.fields(owner)] if dataclasses.is_dataclass(owner) else []
    assert set(RELEASED["attributes"][name].split()) <= {*dir(owner), *fields}


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_the_released_flags_are_accepted(command):
    bare = parse([command, "file"])
    for flag in RELEASED["flags"][command].split():
        assert parse([command, "file", flag, "csv" if flag == "--format" else "1"]) != bare, flag


@pytest.mark.parametrize("experiment", RELEASED["configs"]["experiment"].split())
def test_a_released_experiment_takes_the_released_keys(experiment):
    keys = [f"{key}={'null' if value is None else value}" for key, value in RELEASED["keys"].items()]
    settings = composed(checked_overrides([f"experiment={experiment}", *keys]), None).settings
    assert (settings.repeats, settings.out) == (3, Path("results/local"))
    assert settings.studies


@pytest.mark.parametrize("group", RELEASED["configs"])
def test_the_released_configs_exist(group):
    assert set(RELEASED["configs"][group].split()) <= {path.stem for path in (CONF / group).glob("*.yaml")}


@pytest.mark.parametrize("name", RELEASED["downloaded_as"])
def test_a_dataset_is_looked_for_where_the_release_cached_it(name, monkeypatch):
    monkeypatch.delenv("COIUM_DATA", raising=False)
    spec = DatasetSpec.from_config(name, yaml.safe_load((CONF / "dataset" / f"{name}.yaml").read_text()))
    assert default_data_dir() == user_cache_path("coium") / "datasets"
    assert RELEASED["downloaded_as"][name] in spec.file


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    """The files of the released commit."""
    if not os.environ.get("COIUM_SLOW"):
        pytest.skip("slow: set COIUM_SLOW=1")
    archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip(f"needs a clone that has commit {COMMIT}")
    folder = tmp_path_factory.mktemp("release")
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
    return folder


def test_the_examples_of_the_released_manual_run_unchanged(release, tmp_path_factory):
    pages = [release / "README.md", *release.glob("docs/*.md")]
    assert sum(run_page(page, tmp_path_factory.mktemp(page.stem)) for page in pages) == 11


@pytest.mark.parametrize("name", ["sales-to-bundles", "the-papers-example"])
def test_a_released_notebook_runs_unchanged(name, release, tmp_path, monkeypatch):
    assert has_outputs(run_notebook(release / "notebooks" / f"{name}.ipynb", tmp_path, monkeypatch))


def test_the_released_notebook_on_results_runs_on_todays_report_of_the_released_runs(
    release, tmp_path, monkeypatch
):
    for folder in ("tables", "figures"):
        shutil.rmtree(release / "results/paper" / folder)
    build(release / "results/paper", figures=True)
    assert has_outputs(run_notebook(release / "notebooks/exploring-the-results.ipynb", tmp_path, monkeypatch))


def test_a_study_that_the_release_ran_opens_whole_and_gets_the_same_answers(release, tmp_path):
    def bench(code, *arguments):
        command = [sys.executable, "-P", "-m", "experiments.cli", *arguments, f"out={tmp_path}"]
        environment = os.environ | {"PYTHONPATH": str(code), "COIUM_REPORT_FIGURES": "0"}
        run = subprocess.run(command, cwd=release, env=environment, capture_output=True, text=True)
        assert run.returncode == 0, run.stdout + run.stderr
        return table.read(tmp_path / "runs.csv")

    study = ["--config-dir", "docs/examples/my_study", "experiment=runtime", "datasets=[corner_shop]"]
    study += ["algorithms=[twu_search,enumerate_subsets]", "repeats=1"]
    stored = bench(release, *study)
    assert set(stored["status"]) == {"ok"}
    assert_frame_equal(bench(ROOT, "task=report"), stored, check_like=True)
    answer = ["algorithm", "min_util_abs", "min_cor", "digest"]
    assert set(bench(ROOT, *study)[answer].itertuples(index=False)) == set(
        stored[answer].itertuples(index=False)
    )


def test_a_block_of_results_still_gives_its_kulc():
    db = coium.Database.from_transactions([{1: 1, 2: 1}, {1: 1}])
    (block,) = coium.mine(db, min_util=0).blocks()
    assert block.kulc(db).tolist() == [1, 0.75, 1]
