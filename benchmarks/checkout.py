"""A checkout of coium under measurement. All run on this Python and its libraries, so only coium differs."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time
from functools import cached_property
from pathlib import Path
from typing import Any


class BenchmarkError(Exception):
    """A run failed, or two runs that must agree did not."""


class Checkout:
    def __init__(self, folder: Path) -> None:
        if not (folder / "coium" / "__init__.py").is_file():
            raise BenchmarkError(f"{folder} is not a checkout of coium")
        self.folder = folder.resolve()
        # An installed package has its bytecode, so a start is timed with it.
        self._environment = os.environ | {"PYTHONPATH": str(self.folder), "PYTHONDONTWRITEBYTECODE": ""}

    def commit(self) -> str:
        if not (self.folder / ".git").exists():
            return "an unknown commit"
        command = ["git", "-C", str(self.folder), "describe", "--always", "--dirty=+changes", "--abbrev=12"]
        return f"commit {subprocess.run(command, capture_output=True, text=True).stdout.strip()}"

    def python(self, *arguments: str | Path, **variables: str) -> float:
        """The seconds that a new Python process takes from start to exit."""
        command, start = [sys.executable, "-P", *map(str, arguments)], time.perf_counter()
        done = subprocess.run(command, env=self._environment | variables, capture_output=True, text=True)
        if done.returncode:
            raise BenchmarkError(f"{' '.join(command)} failed under {self.folder}:\n{done.stderr}")
        return time.perf_counter() - start

    def ask(self, question: str, data: Path, **options: Any) -> Any:
        """What the function of that name in probe.py gives for one call of `mine`."""
        self.send(question, data, **options)
        return self.receive()

    def send(self, question: str, data: Path, **options: Any) -> None:
        print(json.dumps([question, str(data), options]), file=self._probe.stdin, flush=True)

    def receive(self) -> Any:
        assert self._probe.stdout
        if not (line := self._probe.stdout.readline()):
            raise BenchmarkError(f"mining failed under {self.folder}")
        return json.loads(line)

    @cached_property
    def _probe(self) -> subprocess.Popen[str]:
        """It ends when this process does, which closes its input."""
        command = [sys.executable, "-P", str(Path(__file__).with_name("probe.py"))]
        pipe = subprocess.PIPE
        return subprocess.Popen(command, stdin=pipe, stdout=pipe, env=self._environment, text=True)
