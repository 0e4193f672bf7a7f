"""The process that forks a worker for each run, holds it to its limits, and ends all that it started.

It imports Numba once, so that no run pays for that, and it never imports a miner. It lives in a session
of its own and cleans up when its connection closes, which happens even if the harness is killed.
"""

from __future__ import annotations

import ctypes
import gc
import importlib
import os
import shutil
import signal
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass, field, replace
from multiprocessing.connection import Connection, Pipe, wait
from pathlib import Path
from typing import NoReturn

import psutil

from coium._numba.jit import import_compiler
from experiments.runs.execution.faults import check_machine, temporary_folder_fault
from experiments.runs.execution.jobs import MB, Job, Limits, MachineError, Outcome
from experiments.runs.execution.meters import (
    cpu_seconds,
    describe_exit,
    machine_busy_seconds,
    was_ended_from_outside,
    was_shared,
)
from experiments.runs.execution.worker import work

_POLL_SECONDS = 0.05
_RESCAN_SECONDS = 0.25  # finding descendants reads every process's entry, so it is done less often
_UNTIMED_SECONDS = 1800.0  # for importing, compiling or checking the answer; only a hang takes this long
_WARM_UP_GRACE_SECONDS = 2.0
_LOG_BYTES = 4000

_PR_SET_PDEATHSIG, _PR_SET_CHILD_SUBREAPER = 1, 36


@dataclass
class _PhaseClock:
    """The deadline of the worker's present phase."""

    limits: Limits
    phase: str = "starting"
    deadline: float = field(default_factory=lambda: time.monotonic() + _UNTIMED_SECONDS)
    _left: float = 0.0

    def enter(self, phase: str) -> None:
        now, timeout = time.monotonic(), self.limits.timeout_s
        if phase == "compiling":
            self._left, self.deadline = self.deadline - now, now + _UNTIMED_SECONDS
        elif phase == "compiled":
            self.deadline = now + self._left
        else:
            allowed = {"mining": timeout, "warming up": timeout + _WARM_UP_GRACE_SECONDS}
            self.phase, self.deadline = phase, now + allowed.get(phase, _UNTIMED_SECONDS)

    def timed_out(self) -> Outcome:
        if self.phase == "mining":
            return Outcome("timeout", f"not finished after {self.limits.timeout_s:g} s")
        if self.phase == "warming up":
            return Outcome("timeout", f"not finished after {self.limits.timeout_s:g} s on the warm-up data")
        return Outcome("error", f"it hung while {self.phase}")


class _ProcessTree:
    """The worker and whatever it has started: all of this process's descendants."""

    def __init__(self, worker: int) -> None:
        self.members = {psutil.Process(worker)}
        self.peak_mb = 0.0
        self._scanned = time.monotonic()

    def sample(self) -> None:
        if time.monotonic() - self._scanned > _RESCAN_SECONDS:
            self._scan()
        resident = 0
        for member in self.members:
            with suppress(psutil.Error):
                resident += member.memory_info().rss
        self.peak_mb = max(self.peak_mb, resident / MB)

    def _scan(self) -> None:
        known = {member for member in self.members if member.is_running()}
        self.members = known | set(psutil.Process().children(recursive=True))
        self._scanned = time.monotonic()

    def end(self) -> None:
        """Repeats until no child is left, because one may fork between the scan and the kill."""
        with suppress(ChildProcessError):
            while True:
                self._scan()
                for member in self.members:
                    with suppress(psutil.Error):
                        member.kill()
                os.wait()
                while os.waitpid(-1, os.WNOHANG)[0]:
                    pass


def run(job: Job, folder: Path, harness: Connection) -> Outcome:
    """Raises MachineError, or EOFError if the harness goes away meanwhile."""
    started, busy_before, own_before = time.monotonic(), machine_busy_seconds(), cpu_seconds()
    from_worker, sender = Pipe(duplex=False)
    if (worker := os.fork()) == 0:
        harness.close()
        _become_worker(job, folder, sender)
    tree = _ProcessTree(worker)
    try:
        outcome = _watch(worker, tree, job.limits, from_worker, harness)
    finally:
        tree.end()
        from_worker.close()
        sender.close()
    wall_s = time.monotonic() - started
    others = machine_busy_seconds() - busy_before - (cpu_seconds() - own_before)
    peak_mb = max(tree.peak_mb, outcome.process_peak_mb or 0)
    if outcome.status == "ok" and peak_mb > job.limits.memory_limit_mb:
        outcome = _over_cap(job.limits)
    return replace(
        outcome,
        wall_s=outcome.wall_s or wall_s,
        process_peak_mb=peak_mb or None,
        shared_machine=was_shared(others, wall_s),
        log="" if outcome.status == "ok" else _tail(folder / "log"),
    )


def _become_worker(job: Job, folder: Path, monitor: Connection) -> NoReturn:
    try:
        _prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        log = os.open(folder / "log", os.O_WRONLY | os.O_APPEND)
        os.dup2(log, 1)
        os.dup2(log, 2)
        outcome = work(job, folder, monitor)
        with suppress(OSError, ValueError):
            sys.stdout.flush()
        monitor.send(outcome)
    finally:
        os._exit(0)


def _watch(
    worker: int, tree: _ProcessTree, limits: Limits, from_worker: Connection, harness: Connection
) -> Outcome:
    """Sleeps between samples, so that it takes nothing from the run."""
    clock = _PhaseClock(limits)
    while True:
        if harness in wait(
            [from_worker, harness], min(_POLL_SECONDS, max(clock.deadline - time.monotonic(), 0))
        ):
            raise EOFError
        ended, status = os.waitpid(worker, os.WNOHANG)
        changed_phase = False
        while from_worker.poll():
            if isinstance(message := from_worker.recv(), MachineError):
                raise message
            if isinstance(message, Outcome):
                if (message.runtime_s or 0) > limits.timeout_s:
                    return replace(clock, phase="mining").timed_out()
                return message
            clock.enter(message)
            changed_phase = True
        if ended:
            code = os.waitstatus_to_exitcode(status)
            cause = f"its process {describe_exit(code)} while {clock.phase}"
            if was_ended_from_outside(code):
                raise MachineError(cause)
            return Outcome("error", cause)
        if time.monotonic() >= clock.deadline:
            return clock.timed_out()
        if clock.phase != "checking" and not changed_phase:
            tree.sample()
        if tree.peak_mb > limits.memory_limit_mb:
            return _over_cap(limits)


def _over_cap(limits: Limits) -> Outcome:
    return Outcome("out_of_memory", f"its processes held more than {limits.memory_limit_mb:g} MB")


def _tail(path: Path) -> str:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - _LOG_BYTES, 0))
        return file.read().decode(errors="replace")


def _prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, *map(ctypes.c_ulong, (value, 0, 0, 0)))


def _answer(job: Job, scratch: Path, harness: Connection) -> Outcome | MachineError:
    try:
        folder = Path(tempfile.mkdtemp(dir=scratch))
        (folder / "log").touch()
    except OSError as error:
        return temporary_folder_fault(error)
    try:
        outcome = run(job, folder, harness)
        check_machine(job, outcome, folder)
    except OSError as error:  # also where the system has no process or descriptor to spare
        return MachineError(str(error))
    finally:
        shutil.rmtree(folder, ignore_errors=True)
    return outcome


def serve(harness: Connection, scratch: Path) -> None:
    """Answer each Job until the connection closes."""
    try:
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
        _prctl(_PR_SET_CHILD_SUBREAPER, 1)  # orphans of a run become our children, and so are found
        # The imports that loading and calling the first kernel would make.
        import_compiler()
        importlib.import_module("numpy.ma")
        gc.freeze()
        with suppress(EOFError, ConnectionError):
            while True:
                harness.send(_answer(harness.recv(), scratch, harness))
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


if __name__ == "__main__":
    serve(Connection(int(sys.argv[1])), Path(sys.argv[2]))
    os._exit(0)  # tearing Numba down takes longer than a small run
