import csv
import json
import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import urlopen

import psutil
import pytest

from experiments.cli import main

# The paper's running example has 14 results at minUtil 34 and minCor 0.3.
EXAMPLE = Path(__file__).parents[1] / "cases" / "running_example.txt"


@dataclass
class Finished:
    status: int
    out: str
    err: str


class Bench:
    """The command, in an empty folder with a --config-dir that holds the dataset `toy`."""

    def __init__(self, folder, capfd):
        self.folder, self.conf, self.out = folder, folder / "mine", folder / "out"
        self._capfd = capfd
        self._started = []
        for group in ("algorithm", "dataset"):
            (self.conf / group).mkdir(parents=True)
        shutil.copy(Path(__file__).with_name("known_miners.py"), self.conf / "algorithm")
        shutil.copy(EXAMPLE, self.conf / "dataset" / "toy.txt")
        self.config("dataset", "toy", file="toy.txt", min_util_abs=[34], min_cor=[0.3])
        self.miner("honest")

    def config(self, group, name, **keys):
        (self.conf / group / f"{name}.yaml").write_text(json.dumps(keys))

    def miner(self, name, **options):
        self.config("algorithm", name, _target_="known_miners.mine", options=options)

    def arguments(self, line):
        usual = {
            "experiment": "runtime",
            "datasets": "[toy]",
            "algorithms": "[honest]",
            "repeats": 1,
            "out": "out",
        }
        given = {word.partition("=")[0] for word in line.split()}
        defaults = [f"{key}={value}" for key, value in usual.items() if key not in given]
        return ["--config-dir", str(self.conf), *defaults, *line.split()]

    def call(self, *arguments):
        self._capfd.readouterr()
        status = main(arguments)
        return Finished(status, *self._capfd.readouterr())

    def __call__(self, line="", status=0):
        finished = self.call(*self.arguments(line))
        assert finished.status == status, finished.err
        return finished

    def start(self, line="", through=()):
        """As a process of its own, started as the installed command is."""
        command = [*through, sys.executable, "-P", "-m", "experiments.cli", *self.arguments(line)]
        process = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, start_new_session=True
        )
        self._started.append(process)
        return process

    def rows(self, **where):
        with (self.out / "runs.csv").open(newline="") as file:
            return [row for row in csv.DictReader(file) if where.items() <= row.items()]

    def row(self, algorithm):
        (row,) = self.rows(algorithm=algorithm)
        return row

    def records(self, kind="runs"):
        return {path.name: path.read_bytes() for path in (self.out / kind).glob("*.json")}

    def stop(self):
        for process in self._started:
            process.kill()
            process.stdout.close()
            process.wait()

    @staticmethod
    def until(condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.05)

    @staticmethod
    def is_alive(pid):
        try:
            return psutil.Process(int(pid)).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False


@pytest.fixture(autouse=True)
def only_local_downloads(monkeypatch):
    """A test that reaches for a dataset's real address fails before it connects."""

    def open_locally(request, **options):
        assert urlsplit(request.full_url).hostname == "127.0.0.1", f"a test asked for {request.full_url}"
        return urlopen(request, **options)

    monkeypatch.setattr("experiments.datasets.download.urlopen", open_locally)


@pytest.fixture
def bench(tmp_path, monkeypatch, capfd):
    if os.name != "posix":
        pytest.skip("the harness needs Linux or macOS")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COIUM_REPORT_FIGURES", "0")
    monkeypatch.delenv("SPMF_JAR", raising=False)
    monkeypatch.setattr("experiments.config.settings.usable_cores", lambda: 1)  # one monitor saves CPU time
    bench = Bench(tmp_path, capfd)
    yield bench
    bench.stop()
