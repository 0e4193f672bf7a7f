"""What the harness asks of a worker, and what comes back."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal

from coium.database import Database
from coium.options import Options
from coium.thresholds import Thresholds

MB = 2**20

# check: import, try the options and compile. time: a measured run. trace: an untimed run under tracemalloc.
Mode = Literal["check", "time", "trace"]


@dataclass(frozen=True)
class Function:
    """A miner in Python."""

    target: str
    options: Mapping[str, Any] = field(default_factory=dict)
    folders: tuple[str, ...] = ()  # searched for its module, after the installed packages
    warm_up: bool = True


@dataclass(frozen=True)
class Program:
    """An external miner. The patterns find its own figures in what it prints."""

    arguments: tuple[str, ...]
    paths: Mapping[str, str] = field(default_factory=dict)  # the placeholders that no run changes
    runtime_pattern: str | None = None
    runtime_unit_s: float = 1.0
    candidates_pattern: str | None = None
    search_pattern: str | None = None  # in the unit of the runtime
    warm_up: bool = False


@dataclass(frozen=True)
class Limits:
    timeout_s: float
    memory_limit_mb: float


@dataclass(frozen=True)
class Job:
    miner: Function | Program
    mode: Mode
    data: Path  # a pickled Database
    thresholds: Thresholds
    limits: Limits
    options: Options = field(default_factory=Options)


@dataclass(frozen=True)
class Outcome:
    """Apart from `log`, the fields are columns of the run table."""

    status: str
    cause: str = ""
    runtime_s: float | None = None
    cpu_s: float | None = None
    wall_s: float | None = None
    search_s: float | None = None
    command_s: float | None = None
    peak_memory_mb: float | None = None
    process_peak_mb: float | None = None
    candidates: int | None = None
    patterns: int | None = None
    digest: str = ""
    skipped: bool = False
    shared_machine: bool = False
    log: str = ""


class MinerError(Exception):
    """A miner broke its contract. The message is the whole cause."""


class MachineError(OSError):
    """The machine, not the miner, made a run fail. That is no result, so nothing is stored."""


def warm_up_problem(options: Options) -> tuple[Database, Thresholds, Options]:
    """A tiny problem that makes a miner load its kernels. It has none of the items that `options` names."""
    rows = [{(row + 3 * place) % 7: 1 + row + place for place in range(2 + row % 4)} for row in range(12)]
    thresholds = Thresholds(0 if options.top_k else 1, Fraction(1, 10))
    return Database.from_transactions(rows), thresholds, replace(options, require=(), exclude=())
