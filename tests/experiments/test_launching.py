import argparse
from pathlib import Path

import psutil
import pytest
import yaml

SWEEP = "min_util_abs=[34,40,50,60] repeats=2 untimed_jobs=1"


def check_sweep(bench, launcher, through=()):
    """From a folder that has its own `experiments` and `conf`, which stays free of litter."""
    for decoy in ("experiments/__init__.py", "conf/config.yaml"):
        (bench.folder / decoy).parent.mkdir()
        (bench.folder / decoy).write_text("raise SystemExit('the wrong one')\n")
    process = bench.start(f"{launcher} {SWEEP}", through)
    output = process.communicate()[0]
    if process.returncode == 77:
        pytest.skip(output)
    assert process.returncode == 0, output
    assert output.count("report.html") == 1
    assert len(bench.records()) == len(bench.rows(status="ok", memory_status="ok")) == 8
    assert {row["command"] for row in bench.rows()} == {
        "coium-bench --config-dir DIR experiment=runtime 'datasets=[toy]' 'algorithms=[honest]' "
        "'min_util_abs=[34,40,50,60]' repeats=2"
    }
    assert {path.name for path in bench.folder.iterdir()} == {"conf", "experiments", "mine", "out"}
    return output


def test_a_plain_sweep_works_beside_folders_of_the_same_names(bench):
    check_sweep(bench, "")


def test_joblib_runs_shards_and_ends_in_one_report(bench):
    output = check_sweep(bench, "-m hydra/launcher=joblib shards=2")
    assert output.count("shard 0: [") == output.count("shard 1: [") == 4 + 2


def test_submitit_runs_shards_locally(bench):
    check_sweep(bench, "-m hydra/launcher=submitit_local shards=2")
    assert len(list(bench.out.rglob("*_result.pkl"))) == 2


def test_submitit_runs_shards_on_a_real_slurm(bench):
    check_sweep(
        bench, "-m hydra/launcher=submitit_slurm shards=2", [Path(__file__).with_name("one_node_slurm.sh")]
    )
    assert any("#SBATCH --array=0-1" in path.read_text() for path in bench.out.rglob("*.sh"))


@pytest.mark.parametrize("launcher", ["joblib", "submitit_local"])
def test_killing_the_command_ends_its_local_shards(bench, launcher):
    note = bench.folder / "note"
    note.touch()
    bench.miner("stuck", act="wait", note=str(note))
    process = bench.start(f"-m hydra/launcher={launcher} shards=2 algorithms=[stuck] min_util_abs=[34,40]")
    bench.until(lambda: len(note.read_text().splitlines()) == 2)
    family = [child.pid for child in psutil.Process(process.pid).children(recursive=True)]
    process.kill()
    bench.until(lambda: not any(map(bench.is_alive, family)))
    assert not bench.records()


@pytest.fixture
def strict_argparse(monkeypatch):
    """From Python 3.14, argparse expands a help text as soon as it is added. One of Hydra's is no string."""
    add_argument = argparse.ArgumentParser.add_argument

    def checked(parser, *flags, **settings):
        action = add_argument(parser, *flags, **settings)
        if action.help:
            parser._get_formatter()._expand_help(action)
        return action

    monkeypatch.setattr(argparse.ArgumentParser, "add_argument", checked)


@pytest.mark.usefixtures("strict_argparse")
def test_cfg_shows_the_composed_config(bench):
    (bench.conf / "experiment").mkdir()
    (bench.conf / "experiment" / "own.yaml").write_text("# @package _global_\ntimeout: ${repeats}\n")
    assert yaml.safe_load(bench("experiment=own --cfg job").out)["timeout"] == "${repeats}"
    assert yaml.safe_load(bench("experiment=own repeats=7 --cfg job --resolve").out)["timeout"] == 7
    shown = yaml.safe_load(bench("-m hydra/launcher=submitit_slurm --cfg hydra").out)
    assert "partition" in shown["hydra"]["launcher"]


def test_a_failed_shard_is_named_and_fails_the_command(bench, monkeypatch):
    def fail(settings):
        raise RuntimeError("the node is down")

    monkeypatch.setattr("experiments.tasks.run_shard", fail)
    assert "the node is down" in bench("-m", status=1).err


@pytest.mark.usefixtures("strict_argparse")
def test_multirun_sweeps_a_key_into_one_report(bench):
    assert bench("-m min_cor=0.3,0.5 memory=false").out.count("report.html") == 1
    assert [row["min_cor"] for row in bench.rows()] == ["0.3", "0.5"]
