import csv
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def benchmarks(*arguments):
    command = [sys.executable, "-m", "benchmarks", *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


def test_a_named_check_runs_alone_and_is_written_down(tmp_path):
    done = benchmarks("start", "--repeats", 1, "--out", tmp_path)
    assert done.returncode == 0, done.stderr
    with (tmp_path / "speed.csv").open(encoding="utf-8") as file:
        assert [(row["Check"], row["Target"]) for row in csv.DictReader(file)] == [("start", "≤ 0.15")]


def test_a_folder_that_is_no_checkout_is_refused(tmp_path):
    done = benchmarks("--against", tmp_path)
    assert done.returncode == 2
    assert "is not a checkout of coium" in done.stderr
