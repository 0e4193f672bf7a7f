"""The harness's end of a monitor process."""

from __future__ import annotations

import os
import pickle
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from queue import SimpleQueue
from typing import TypeVar

from coium.database import Database
from coium.options import Options
from coium.thresholds import Thresholds
from experiments.runs.execution.faults import temporary_folder_fault
from experiments.runs.execution.jobs import Function, Job, Limits, MachineError, Mode, Outcome, Program

T = TypeVar("T")

# The folders of an absolute path, which in quotes may hold spaces.
_FOLDERS = re.compile(r"""(?<=["'])/[^"'\n]*/(?=[^"'\n/]*["'])|(?<![\w./:])/(?:[^\s/"']+/)+""")
# An idle thread pool costs start-up time, and would not survive the monitor's fork.
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}

_MONITOR = "experiments.runs.execution.monitor"


class Runner:
    """Runs one job at a time, each in a new process."""

    def __init__(self) -> None:
        self._scratch = Path(tempfile.mkdtemp(prefix="coium-bench-"))
        self._connection: Connection
        self._connection, theirs = Pipe()
        environment = {"PYTHONHASHSEED": "0", **_ONE_THREAD, **os.environ}
        environment.pop("PYTHONSAFEPATH", None)
        with theirs:
            # -P: the working directory may have an `experiments` of its own.
            self._monitor = subprocess.Popen(
                [sys.executable, "-P", "-m", _MONITOR, str(theirs.fileno()), self._scratch],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
                env=environment,
            )

    def run(
        self,
        miner: Function | Program,
        mode: Mode,
        db: Database,
        thresholds: Thresholds,
        limits: Limits,
        options: Options | None = None,
    ) -> Outcome:
        """Raises MachineError where the run says nothing about the miner. The runner can still be used."""
        job = Job(miner, mode, self._snapshot(db), thresholds, limits, options or Options())
        try:
            self._connection.send(job)
            outcome: Outcome | MachineError = self._connection.recv()
        except (EOFError, ConnectionError):
            raise ChildProcessError(
                "the process that watches the runs has ended; run the command again"
            ) from None
        if isinstance(outcome, MachineError):
            raise outcome
        return replace(outcome, cause=_FOLDERS.sub("", outcome.cause), log=_FOLDERS.sub("", outcome.log))

    def _snapshot(self, db: Database) -> Path:
        path = self._scratch / f"{db.fingerprint}.pickle"
        if not path.exists():
            try:
                # A copy without cached supports: counting them is part of a miner's work.
                path.write_bytes(pickle.dumps(replace(db), protocol=4))
            except OSError as error:
                path.unlink(missing_ok=True)
                raise temporary_folder_fault(error) from None
        return path

    def close(self) -> None:
        """End the run in progress, if any, and leave no process or file."""
        if self._monitor.returncode is None:
            self._monitor.terminate()
            with suppress(subprocess.TimeoutExpired):
                self._monitor.wait(10)
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._monitor.pid, signal.SIGKILL)
            self._monitor.wait()
            shutil.rmtree(self._scratch, ignore_errors=True)


class Runners:
    """Runners that are started when first needed, and closed together."""

    def __init__(self, cleanup: ExitStack) -> None:
        self._cleanup = cleanup
        self._started: list[Runner] = []

    def take(self, count: int) -> list[Runner]:
        while len(self._started) < count:
            self._started.append(Runner())
            self._cleanup.callback(self._started[-1].close)
        return self._started[:count]

    def each(self, action: Callable[[Runner, T], None], tasks: Sequence[T], at_once: int) -> None:
        """Call `action` for the tasks in order, up to `at_once` at a time."""
        idle: SimpleQueue[Runner] = SimpleQueue()
        for runner in self.take(min(at_once, len(tasks))):
            idle.put(runner)

        def do(task: T) -> None:
            runner = idle.get()
            try:
                action(runner, task)
            finally:
                idle.put(runner)

        if at_once == 1:
            for task in tasks:
                do(task)
            return
        pool = ThreadPoolExecutor(at_once)
        try:
            list(pool.map(do, tasks))
        finally:
            pool.shutdown(wait=False, cancel_futures=True)  # closing the runners ends what is under way


@contextmanager
def open_runners() -> Iterator[Runners]:
    with ExitStack() as cleanup:
        yield Runners(cleanup)
