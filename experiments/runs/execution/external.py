"""The adapter for external miners: an argument list, never a shell."""

from __future__ import annotations

import os
import re
import subprocess
import sys
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from coium.database import Database
from coium.options import Options, flag
from coium.thresholds import Thresholds
from experiments.runs.digest import count_and_digest
from experiments.runs.execution import exchange, stopwatch
from experiments.runs.execution.jobs import Job, MachineError, MinerError, Outcome, Program, warm_up_problem
from experiments.runs.execution.meters import MAXRSS_MB, describe_exit, high_water_mb, was_ended_from_outside

PLACEHOLDER = re.compile(r"\{(\w+)\}")
OPTION_PLACEHOLDERS = ("top_k", "min_length", "max_length", "min_support", "measure")
RUN_PLACEHOLDERS = (
    *("input", "output", "min_util_abs", "min_util", "min_cor"),
    *(*OPTION_PLACEHOLDERS, "mining_flags"),
)

_CANNOT_LOAD = 127  # the exit status of a program whose interpreter or shared library is missing


def fill(argument: str, values: dict[str, str]) -> str:
    """Replace the placeholders that `values` has, and leave the others."""
    return PLACEHOLDER.sub(lambda found: values.get(found[1], found[0]), argument)


def command_line(
    program: Program, db: Database, thresholds: Thresholds, options: Options, source: Path, answer: Path
) -> list[str]:
    min_util, min_cor = thresholds.min_util, thresholds.min_cor
    limited = replace(options, max_length=options.max_length or max(len(db.codes), options.min_length))
    values = {
        **program.paths,
        **{name: str(getattr(limited, name)) for name in OPTION_PLACEHOLDERS},
        "input": str(source),
        "output": str(answer),
        "min_util_abs": str(min_util),
        # Half a unit lower: utilities are whole, so the program's rounding cannot change the answer.
        "min_util": f"{Decimal(max(2 * min_util - 1, 0)) / (2 * max(db.total, 1)):f}",
        "min_cor": f"{Decimal(min_cor.numerator) / min_cor.denominator:f}",
    }
    arguments = []
    for argument in program.arguments:
        if argument == "{mining_flags}":
            arguments += _mining_flags(db, min_util, options)
        else:
            arguments.append(fill(argument, values))
    return arguments


def _mining_flags(db: Database, min_util: int, options: Options) -> list[str]:
    """minUtil and the options as `coium mine` takes them, with the items numbered as in the input file."""
    flags = [] if options.top_k and not min_util else [f"--min-util-abs={min_util}"]
    items = dict(zip(("require", "exclude"), options.item_numbers(db), strict=True))
    for name, value in options.changed().items():
        if name in items:
            flags += [f"{flag(name)}={item + 1}" for item in items[name]]
        else:
            flags.append(flag(name) if value is True else f"{flag(name)}={value}")
    return [*flags, "--losses"] if db.has_losses else flags


def run_program(
    program: Program, job: Job, db: Database, folder: Path, enter: Callable[[str], None]
) -> Outcome:
    """Run it with its files in `folder`. What it prints goes to `folder/log`, as all of a worker's output."""
    source, answer, costs = job.data.with_suffix(".txt"), folder / "answer.txt", folder / "costs"
    if not source.exists():
        exchange.write_input(db, folder / "input")
        (folder / "input").rename(source)
    if program.warm_up:
        enter("warming up")
        _warm_up(program, job.options, folder)
    arguments = command_line(program, db, job.thresholds, job.options, source, answer)

    enter("mining")
    subprocess.run([sys.executable, "-P", "-S", stopwatch.__file__, costs, *arguments], check=False)
    process_peak_mb = high_water_mb()
    enter("checking")

    printed = (folder / "log").read_text(errors="replace")
    last_words = f": {printed.strip().splitlines()[-1].strip()[:200]}" if printed.strip() else ""
    if not costs.exists():
        raise MachineError(f"the program could not be started{last_words}")
    status, wall_s, cpu_s, maxrss = costs.read_text().split()
    if code := os.waitstatus_to_exitcode(int(status)):
        fault = MachineError if was_ended_from_outside(code) or code == _CANNOT_LOAD else MinerError
        raise fault(f"the program {describe_exit(code)}{last_words}")
    if not answer.is_file():
        raise MinerError(f"the program wrote no output file{last_words}")
    reported_s = search_s = candidates = None
    if program.runtime_pattern:
        reported_s = float(_find_all(program.runtime_pattern, printed)[0]) * program.runtime_unit_s
    if program.search_pattern:  # a program may print the phases of its search one by one
        search_s = sum(map(float, _find_all(program.search_pattern, printed))) * program.runtime_unit_s
    if program.candidates_pattern:
        candidates = int(_find_all(program.candidates_pattern, printed)[0])
    count, digest = count_and_digest(db.codes, exchange.read_answer(db, answer), job.options.top_k)
    return Outcome(
        "ok",
        runtime_s=float(wall_s) if reported_s is None else reported_s,
        cpu_s=float(cpu_s),
        wall_s=float(wall_s),
        search_s=search_s,
        command_s=float(wall_s),
        peak_memory_mb=int(maxrss) * MAXRSS_MB,
        process_peak_mb=process_peak_mb,
        candidates=candidates,
        patterns=count,
        digest=digest,
    )


def _warm_up(program: Program, options: Options, folder: Path) -> None:
    """A program that fails here is judged by the real run."""
    db, thresholds, options = warm_up_problem(options)
    source = folder / "warm-up.txt"
    exchange.write_input(db, source)
    arguments = command_line(program, db, thresholds, options, source, folder / "warm-up-answer.txt")
    subprocess.run(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=False)


def _find_all(pattern: str, printed: str) -> list[str]:
    if found := re.findall(pattern, printed, re.MULTILINE):
        return found
    raise MinerError(f"the program printed nothing that matches {pattern!r}")
