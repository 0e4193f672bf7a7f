import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("repeets=2", ["did you mean repeats", "timeout"]),
        ("+repeets=2", ["did you mean repeats"]),
        ("datasets=[toy,ches]", ["did you mean chess", "mushroom", "toy"]),
        ("algorithms=[honest,copm]", ["did you mean coupm", "cohui_miner", "honest"]),
        ("experiment=papr", ["did you mean paper", "scalability"]),
        ("task=dance", ["calibrate"]),
        ("repeats=0", ["repeats", "1 or more"]),
        ("timeout=soon", ["timeout", "soon"]),
        ("min_cor=[1.5]", ["between 0 and 1"]),
        ("min_util=[0.1] min_util_abs=[5]", ["not both"]),
        ("algorithms=[]", ["at least one"]),
        ("datasets=toy,chess", ["datasets=[toy,chess]"]),
        ("datasets=[toy", ["cannot read"]),
        ("chess", ["key=value"]),
        ("shard=2 shards=2", ["numbered from 0"]),
        ("+studies.grid.fractions=[2]", ["study grid", "fractions"]),
        ("hydra/launcher=joblib", ["-m"]),
        ("-m hydra/launcher=slurm", ["submitit_slurm"]),
        ("task=report", ["no records"]),
        ("task=calibrate", ["targets"]),
        ("experiment=peers algorithms=[spmf_efim] spmf_jar=nowhere.jar", ["nowhere.jar", "SPMF_JAR"]),
    ],
)
def test_a_wrong_command_fails_before_any_run_and_says_what_is_valid(bench, line, words):
    message = bench(line, status=2).err
    assert all(word in message for word in words), message
    assert "Traceback" not in message
    assert not bench.out.exists()


@pytest.mark.parametrize(
    ("config", "words"),
    [
        ("title: Empty", "exactly one of _target_"),
        ("_target_: [", "cannot be read"),
        ("_target_: nowhere.mine", "neither installed nor in"),
        ("_target_: known_miners.dig", "has no attribute 'dig'"),
        ("_target_: needy.mine", "No module named 'no_such_library' (needy.py, line 2)"),
        ("_target_: known_miners.mine\noptions: {sped: 1}", "unexpected keyword argument 'sped'"),
        ("_target_: known_miners.mine\nexact: maybe", "true or false"),
        ("command: miner {input} {output}", "no shell"),
        ("command: [miner, '{inptu}', '{output}']", "did you mean input"),
        ("command: [no-such-miner, '{input}', '{output}']", "no-such-miner was not found"),
        ("command: ['{python}', '{here}/lost.py', '{input}', '{output}']", "lost.py"),
    ],
)
def test_a_wrong_algorithm_config_fails_before_any_run(bench, config, words):
    (bench.conf / "algorithm" / "needy.py").write_text("import sys\nimport no_such_library\n")
    (bench.conf / "algorithm" / "broken.yaml").write_text(config)
    message = bench("algorithms=[honest,broken]", status=2).err
    assert "broken" in message
    assert words in message
    assert "Traceback" not in message
    assert not bench.out.exists()


def test_a_built_in_name_cannot_be_redefined(bench):
    bench.config("dataset", "chess", file="toy.txt")
    assert "give yours another name" in bench("datasets=[chess]", status=2).err


@pytest.mark.filterwarnings("default")
def test_a_users_config_keeps_a_name_that_later_became_built_in(bench):
    bench.config("dataset", "chess_losses", file="toy.txt", min_util_abs=[30], min_cor=[0.3])
    said = bench("task=plan datasets=[chess_losses] algorithms=[honest]")
    assert said.err.count("in place of the built-in dataset chess_losses") == 1
    assert "chess_losses" in said.out


def test_a_launcher_that_is_not_installed_names_its_extra(bench, monkeypatch):
    monkeypatch.setattr("experiments.config.composing.find_spec", lambda name: None)
    assert "'.[slurm]'" in bench("-m hydra/launcher=submitit_slurm", status=2).err


WITHOUT_UNIX = """
import os, signal, sys, warnings
import hydra, matplotlib.pyplot, numba, pandas, psutil, subprocess, yaml  # each has a Windows form

for module in ("fcntl", "resource", "pwd", "grp", "termios"):
    sys.modules[module] = None
for name in ("fork", "killpg", "wait4", "posix_spawnp", "sched_getaffinity", "chown", "O_DIRECTORY"):
    vars(os).pop(name, None)
del signal.SIGKILL, signal.SIGHUP
with warnings.catch_warnings(action="ignore"):
    import filelock
os.name = "not posix"
from experiments.cli import main
print(*(main([*sys.argv[1:], f"task={task}"]) for task in ("plan", "report", "run", "calibrate")))
"""


def test_plan_and_report_need_nothing_from_unix(bench):
    """Windows is simulated, with its usual encoding for a pipe."""
    shutil.copytree(Path(__file__).with_name("runs") / "stored_by_0_1_0", bench.out)
    finished = subprocess.run(
        [sys.executable, "-c", WITHOUT_UNIX, *bench.arguments("")],
        capture_output=True,
        encoding="cp1252",
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
    )
    assert finished.stdout.endswith("0 0 2 2\n"), finished.stderr
    assert "toy 34 / 0.3 honest repeat 0" in finished.stdout
    assert finished.stderr.count("on Windows, use WSL") == 2
    assert (bench.out / "report.html").is_file()
