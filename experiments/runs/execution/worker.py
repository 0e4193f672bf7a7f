"""One run, inside the process made for it."""

from __future__ import annotations

import gc
import inspect
import pickle
import pkgutil
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path

from coium._numba.watching import CompilerWatch
from coium.database import Database
from coium.errors import InputError
from coium.options import Options
from coium.patterns import Patterns
from coium.thresholds import Thresholds
from experiments.runs.digest import count_and_digest
from experiments.runs.execution.allocations import start_tracing, stop_tracing
from experiments.runs.execution.external import run_program
from experiments.runs.execution.jobs import (
    MB,
    Function,
    Job,
    MachineError,
    MinerError,
    Outcome,
    Program,
    warm_up_problem,
)
from experiments.runs.execution.meters import cpu_seconds, high_water_mb

Miner = Callable[[Database, Thresholds], Patterns]

_NEGLIGIBLE = 0.01  # the share of a timed run that may go to loading a kernel


def work(job: Job, folder: Path, monitor: Connection) -> Outcome | MachineError:
    """Do the job, sending the name of each phase to `monitor` as it begins."""
    try:
        if isinstance(job.miner, Program):
            return run_program(job.miner, job, _load(job), folder, monitor.send)
        return _run_function(job.miner, job, monitor)
    except MachineError as fault:
        return fault
    except MinerError as error:
        return Outcome("error", str(error))
    except BaseException as error:
        traceback.print_exc()
        cause = f"{type(error).__name__}: {' '.join(str(error).split())[:300]}".removesuffix(": ")
        return Outcome("out_of_memory" if isinstance(error, MemoryError) else "error", cause)


def _load(job: Job) -> Database:
    with job.data.open("rb") as file:
        return pickle.load(file)


def _run_function(function: Function, job: Job, monitor: Connection) -> Outcome:
    compiler = CompilerWatch(monitor.send)  # the monitor stops its clock meanwhile
    imported = _import(function)
    db = _load(job)
    miner = _with_options(imported, job.options, db)
    if function.warm_up:
        monitor.send("warming up")
        _warm_up(imported, job.options)
    if job.mode == "check":
        return Outcome("ok")
    compiler.seconds = 0
    outcome = _measure(miner, db, job, monitor)
    tolerated = _NEGLIGIBLE * (outcome.runtime_s or 0)
    if compiler.seconds <= tolerated:
        return outcome
    # The warm-up missed a kernel. It is compiled now, so a second call measures the mining alone.
    return _measure(miner, replace(db), job, monitor)  # on a copy, without what the first call cached


def _import(function: Function) -> Miner:
    sys.path.extend(function.folders)
    # Python trusts bytecode whose source has the same size and second, which an edit may leave unchanged.
    sys.dont_write_bytecode = bool(function.folders)
    try:
        miner = pkgutil.resolve_name(function.target)
    except Exception as error:
        traceback.print_exc()
        modules = [each for each in traceback.extract_tb(error.__traceback__) if each.name == "<module>"]
        place = f" ({Path(modules[-1].filename).name}, line {modules[-1].lineno})" if modules else ""
        raise MinerError(
            f"importing {function.target} failed with {type(error).__name__}: {error}{place}"
        ) from None
    if not callable(miner):
        raise MinerError(f"{function.target} is not a function")
    try:
        signature = inspect.signature(miner)
    except ValueError:  # a function written in C may have none
        return partial(miner, **function.options)
    try:
        signature.bind("db", "thresholds", **function.options)
    except TypeError as error:
        raise MinerError(
            f"{function.target} cannot be called as f(db, thresholds, **options): {error}; "
            f"it takes {', '.join(signature.parameters) or 'nothing'}"
        ) from None
    return partial(miner, **function.options)


def _with_options(miner: Miner, options: Options, db: Database) -> Miner:
    if options == Options() and not db.has_losses:  # a function without a signature can do this much
        return miner
    try:
        return partial(miner, **options.arguments_for(miner, db))
    except InputError as error:
        raise MinerError(str(error)) from None


def _warm_up(miner: Miner, options: Options) -> None:
    """Compile or load the kernels. A miner that fails here is judged by the real run."""
    db, thresholds, options = warm_up_problem(options)
    with suppress(Exception):
        count_and_digest(db.codes, _with_options(miner, options, db)(db, thresholds).blocks())


def _measure(miner: Miner, db: Database, job: Job, monitor: Connection) -> Outcome:
    gc.collect()
    monitor.send("mining")
    if job.mode == "trace":
        start_tracing()
    cpu_before, started = cpu_seconds(), time.perf_counter()
    patterns = miner(db, job.thresholds)
    runtime_s, cpu_s = time.perf_counter() - started, cpu_seconds() - cpu_before
    traced = stop_tracing()
    outcome = Outcome("ok", process_peak_mb=high_water_mb())
    monitor.send("checking")
    if not isinstance(patterns, Patterns):
        raise MinerError(f"it returned {type(patterns).__name__}, not Patterns; see Patterns.from_itemsets")
    if job.mode == "trace":
        return replace(outcome, peak_memory_mb=traced / MB)
    count, digest = count_and_digest(patterns.db.codes, patterns.blocks(), job.options.top_k)
    candidates = None if patterns.candidates is None else int(patterns.candidates)
    timed = replace(outcome, runtime_s=runtime_s, search_s=runtime_s, cpu_s=cpu_s)
    return replace(timed, candidates=candidates, patterns=count, digest=digest)
