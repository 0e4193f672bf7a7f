"""Do the runs that have no record yet: first all that are timed, then the memory passes."""

from __future__ import annotations

import logging
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from fractions import Fraction
from itertools import count, groupby
from typing import Any

from coium.database import Database
from coium.errors import InputError
from coium.thresholds import Thresholds
from experiments.runs.execution.jobs import Function, Limits, MachineError, Mode, Outcome
from experiments.runs.execution.runner import Runner, Runners
from experiments.runs.planning.algorithms import Algorithm
from experiments.runs.planning.plan import Cell, Run, in_running_order
from experiments.runs.planning.repeats import Timings, repeats_due
from experiments.runs.provenance import provenance
from experiments.runs.store import Kind, Record, Store

TRACING_SLOWDOWN = 10  # tracemalloc makes plain Python several times slower, so its pass gets more time

_log = logging.getLogger("coium")


def check_algorithms(cells: Iterable[Cell], runners: Runners, at_once: int) -> None:
    """Import and compile each Python miner, so that a wrong target or option fails before any run."""
    by_target: dict[str, dict[str, tuple[Function, Limits]]] = defaultdict(dict)
    for cell in cells:
        if isinstance(miner := cell.algorithm.miner, Function):
            by_target[miner.target][cell.algorithm.name] = miner, replace(cell.limits, memory_limit_mb=2**40)
    nothing = Database.from_transactions([]), Thresholds(0, Fraction(0))

    def check(runner: Runner, target: str) -> None:
        for position, (name, (miner, limits)) in enumerate(by_target[target].items()):
            outcome = runner.run(replace(miner, warm_up=False), "check", *nothing, limits)
            if outcome.status != "ok":
                raise InputError(f"algorithm {name}: {outcome.cause}")
            if miner.warm_up and not position:
                runner.run(miner, "check", *nothing, limits)  # a crash or a hang is for a run to record

    if by_target:
        _log.info("Checking the algorithms; the first time, compiling them takes up to a minute")
        runners.each(check, list(by_target), at_once)


@dataclass
class Sweep:
    cells: Sequence[Cell]
    store: Store
    command: str
    skip_after_timeout: bool = True
    retry: bool = False
    side_by_side: bool = False  # only counts matter, so runs may disturb each other
    close_calls: bool = False  # repeat the cells of a verdict that is too close to call
    _began: str = field(default_factory=lambda: _now())
    _edited: set[str] = field(default_factory=set)

    def runs(self) -> list[Run]:
        """Those that are due, stored or not. Where a cell's timings decide, doing them can add more."""
        return self._due(self.cells, self.close_calls)

    def missing_runs(self) -> list[Run]:
        return [run for run in self.runs() if not self._has_run(run)]

    def missing_passes(self) -> list[Cell]:
        """Before the timed runs, these include the passes of cells that may yet fail."""
        return [cell for cell in self.cells if not self._has_pass(cell)]

    def run(self, runners: Runners, untimed_jobs: int) -> None:
        tried: set[str] = set()  # a run that left no record waits for the next command
        while runs := [run for run in self.missing_runs() if run.key not in tried]:
            if tried:
                _log.info("Further repeats, to settle close calls: %d runs", len(runs))
            self._time_all(runs, tried, runners, untimed_jobs if self.side_by_side else 1)
        passes = [cell for cell in self.missing_passes() if self._succeeded(cell)]
        if passes:
            _log.info(
                "The timed runs are done. The memory passes are not timed: the machine is free for other work"
            )
        self._work("memory", passes, self._has_pass, self._trace, runners, untimed_jobs)

    def probe(self, runner: Runner, cell: Cell) -> Record:
        """One run that is stored apart from the others, and so stays out of the report."""
        record = self.store.get("probes", cell.key)
        if record is None or not self._stands(record, cell.limits):
            if (record := self._measure(runner, cell, "time", cell.limits)) is None:
                raise InputError(f"the code of {cell.algorithm.name} changed; run the command again")
            _log.info("%s: %s", cell, _summary(self.store.put("probes", cell.key, record)))
        return record

    def _due(self, cells: Sequence[Cell], close_calls: bool) -> list[Run]:
        stored = {cell.key: self._timings(cell) for cell in cells}
        return in_running_order(cells, repeats_due(cells, stored, close_calls))

    def _time_all(self, runs: Sequence[Run], tried: set[str], runners: Runners, at_once: int) -> None:
        """Short cells are repeated right after their rivals ran, so that a slow spell hits both alike."""
        tried.update(run.key for run in runs)
        rounds = (list(each) for _, each in groupby(runs, lambda run: (run.cell.problem, run.repeat)))
        ended_by = {each[-1].key: each[-1].cell.problem for each in rounds}

        def repeats_after(last: Run) -> Iterator[Run]:
            problem = ended_by.get(last.key)
            for run in self._due([cell for cell in self.cells if cell.problem == problem], close_calls=False):
                if run.key not in tried and not self._has_run(run):
                    tried.add(run.key)
                    yield run

        self._work("runs", runs, self._has_run, self._time, runners, at_once, repeats_after)

    def _work(
        self,
        kind: Kind,
        tasks: Sequence[Any],
        is_done: Callable[[Any], bool],
        measure: Callable[[Runner, Any], Record | None],
        runners: Runners,
        at_once: int,
        then: Callable[[Any], Iterable[Any]] = lambda task: (),
    ) -> None:
        """What another command has claimed is left until last, and done then if that command did not."""
        number, claimed, listed = count(1), [], {task.key for task in tasks}

        def attempt(runner: Runner, task: Run | Cell, wait: bool = False) -> None:
            with self.store.claim(task.key, wait) as ours:
                if not ours:
                    claimed.append(task)
                    return
                try:
                    record = None if is_done(task) else measure(runner, task)
                except MachineError as fault:
                    record = None
                    _log.warning("%s is not stored, because of a fault of the machine: %s", task, fault)
                place = (
                    f"[{next(number):>{len(str(len(tasks)))}}/{len(tasks)}]" if task.key in listed else "  +"
                )
                if record:
                    _log.info("%s %s: %s", place, task, _summary(self.store.put(kind, task.key, record)))
            for further in then(task):
                attempt(runner, further, wait)

        runners.each(attempt, tasks, at_once)
        runners.each(lambda runner, task: attempt(runner, task, wait=True), claimed, 1)

    def _stands(self, record: Record | None, limits: Limits) -> bool:
        """A failure stands until the limit that it met is raised, or a retry is asked for."""
        if record is None:
            return False
        if record["status"] == "ok":
            return True
        if (self.retry and record["finished"] < self._began) or (
            record["skipped"] and not self.skip_after_timeout
        ):
            return False
        if record["status"] == "out_of_memory" and record["finished"] >= self._began:
            return True  # a launcher's job may have a lower default cap than the command that waits for it
        limit = {"timeout": "timeout_s", "out_of_memory": "memory_limit_mb"}.get(record["status"])
        return limit is None or record[limit] >= getattr(limits, limit)

    def _has_run(self, run: Run) -> bool:
        return self._stands(self.store.get("runs", run.key), run.cell.limits)

    def _has_pass(self, cell: Cell) -> bool:
        """True also where none is due: for a program, which tracemalloc cannot see, and for a failed cell."""
        if not cell.memory or not isinstance(cell.algorithm.miner, Function):
            return True
        if self._stands(self.store.get("memory", cell.key), _tracing_limits(cell)):
            return True
        return not self._succeeded(cell) and all(self._has_run(Run(cell, n)) for n in range(cell.repeats))

    def _records(self, cell: Cell) -> list[Record]:
        found = (self.store.get("runs", Run(cell, repeat).key) for repeat in range(cell.most_repeats))
        return [record for record in found if record]

    def _timings(self, cell: Cell) -> Timings:
        records = self._records(cell)
        repeats = max((record["repeat"] + 1 for record in records), default=0)
        seconds = [record["runtime_s"] for record in records if record["status"] == "ok"]
        disturbed = sum(record.get("side_by_side", False) for record in records)
        return Timings(repeats, seconds, 0 if self.side_by_side else disturbed)

    def _succeeded(self, cell: Cell) -> bool:
        return any(record["status"] == "ok" for record in self._records(cell))

    def _time(self, runner: Runner, run: Run) -> Record | None:
        cell = run.cell
        if easier := self._easier_timeout(cell):
            cause = f"skipped, since {easier} did not finish in {cell.limits.timeout_s:g} s"
            record: Record | None = self._record(cell, Outcome("timeout", cause, skipped=True), cell.limits)
        else:
            record = self._measure(runner, cell, "time", cell.limits)
        return record and record | {"repeat": run.repeat, "side_by_side": self.side_by_side}

    def _trace(self, runner: Runner, cell: Cell) -> Record | None:
        return self._measure(runner, cell, "trace", _tracing_limits(cell))

    def _easier_timeout(self, cell: Cell) -> Cell | None:
        """A cell of the same algorithm and data, with thresholds as high or higher, that never finished."""
        if not self.skip_after_timeout or self._succeeded(cell):
            return None
        for other in self.cells:
            if (
                other.sample is cell.sample
                and other.algorithm.name == cell.algorithm.name
                and other.options == cell.options
                and other.amount >= cell.amount
                and other.thresholds.min_cor >= cell.thresholds.min_cor
            ):
                tried = [each for each in self._records(other) if self._stands(each, cell.limits)]
                if {each["status"] for each in tried if not each["skipped"]} == {"timeout"}:
                    return other
        return None

    def _measure(self, runner: Runner, cell: Cell, mode: Mode, limits: Limits) -> Record | None:
        """None if the algorithm was edited meanwhile: the result would be stored under the old code's key."""
        if self._is_intact(cell.algorithm):
            outcome = runner.run(
                cell.algorithm.miner, mode, cell.sample.db, cell.thresholds, limits, cell.options
            )
            if self._is_intact(cell.algorithm):
                return self._record(cell, outcome, limits)
        return None

    def _is_intact(self, algorithm: Algorithm) -> bool:
        if algorithm.name not in self._edited and not algorithm.is_unchanged():
            self._edited.add(algorithm.name)
            _log.warning(
                "The code of %s changed during the sweep, so its other runs are left out", algorithm.name
            )
        return algorithm.name not in self._edited

    def _record(self, cell: Cell, outcome: Outcome, limits: Limits) -> Record:
        measured = {
            name: round(value, 6) if type(value) is float else value
            for name, value in asdict(outcome).items()
        }
        context = {"command": self.command, "finished": _now()}
        return measured | asdict(limits) | cell.columns() | provenance() | context


def _tracing_limits(cell: Cell) -> Limits:
    return replace(cell.limits, timeout_s=cell.limits.timeout_s * TRACING_SLOWDOWN)


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")


def _summary(record: Record) -> str:
    if record["status"] != "ok":
        return f"{record['status']} ({record['cause']})"
    if record["runtime_s"] is None:
        return f"{record['peak_memory_mb']:.2f} MB"
    candidates = "" if record["candidates"] is None else f", {record['candidates']:,} candidates"
    return f"{record['runtime_s']:.3f} s, {record['patterns']:,} patterns{candidates}"
