import csv
import io
import os
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from coium.cli import main


@pytest.fixture(scope="session")
def data_file():
    """Find a real dataset through COIUM_DATA, or skip the test."""

    def find(name):
        folder = os.environ.get("COIUM_DATA")
        if not folder:
            pytest.skip(f"needs {name}: set COIUM_DATA to the folder that holds it")
        path = Path(folder, name).resolve()
        if not path.is_file():
            pytest.skip(f"{name} is not in COIUM_DATA")
        return path

    return find


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out, newline="")))


@pytest.fixture
def cases():
    return Path(__file__).parent / "cases"


@pytest.fixture
def example(cases):
    return cases / "running_example.txt"


@pytest.fixture
def command(capsys, monkeypatch):
    """Run `coium` in this process, as if piped or as if on a terminal 80 columns wide."""
    monkeypatch.setenv("COLUMNS", "80")

    def run(*arguments, terminal=False):
        monkeypatch.setattr(sys.stdout, "isatty", lambda: terminal)
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as leaving:
            status = leaving.code
        out, err = capsys.readouterr()
        lines = err.splitlines(keepends=True)
        return Outcome(status, out, "".join(line for line in lines if not line.startswith("Compiling")))

    return run
