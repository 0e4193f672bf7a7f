"""The adapter for external miners: an argument list, never a shell."""

from __future__ import annotations

import re
import subprocess
import sys
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path

from coium.database import Database
from experiments.runs.digest import count_and_digest
from experiments.runs.execution import exchange, stopwatch
from experiments.runs.execution.jobs import Job, MinerError, Outcome, Program
from experiments.runs.execution.meters import MAXRSS_MB, describe_exit, high_water_mb

PLACEHOLDER = re.compile(r"\{(\w+)\}")
RUN_PLACEHOLDERS = ("input", "output", "min_util_abs", "min_util", "min_cor")


def fill(argument: str, values: dict[str, str]) -> str:
    """Replace the placeholders that `values` has, and leave the others."""
    return PLACEHOLDER.sub(lambda found: values.get(found[1], found[0]), argument)


def run_program(
    program: Program, job: Job, db: Database, folder: Path, enter: Callable[[str], None]
) -> Outcome:
    """Run it with its files in `folder`. What it prints goes to `folder/log`, as all of a worker's output."""
    source, answer, costs = job.data.with_suffix(".txt"), folder / "answer.txt", folder / "costs"
    if not source.exists():
        exchange.write_input(db, folder / "input")
        (folder / "input").rename(source)
    min_util, min_cor = job.thresholds.min_util, job.thresholds.min_cor
    values = {
        **program.paths,
        "input": str(source),
        "output": str(answer),
        "min_util_abs": str(min_util),
        # Half a unit lower: utilities are whole, so the program's rounding cannot change the answer.
        "min_util": f"{Decimal(max(2 * min_util - 1, 0)) / (2 * max(db.total, 1)):f}",
        "min_cor": f"{Decimal(min_cor.numerator) / min_cor.denominator:f}",
    }
    arguments = [fill(argument, values) for argument in program.arguments]

    enter("mining")
    subprocess.run([sys.executable, "-P", "-S", stopwatch.__file__, costs, *arguments], check=False)
    process_peak_mb = high_water_mb()
    enter("checking")

    printed = (folder / "log").read_text(errors="replace")
    last_words = f": {printed.strip().splitlines()[-1].strip()[:200]}" if printed.strip() else ""
    if not costs.exists():
        raise MinerError(f"the program could not be started{last_words}")
    status, wall_s, cpu_s, maxrss = costs.read_text().split()
    if int(status):
        raise MinerError(f"the program {describe_exit(int(status))}{last_words}")
    if not answer.is_file():
        raise MinerError(f"the program wrote no output file{last_words}")
    reported = _find(program.runtime_pattern, printed)
    candidates = _find(program.candidates_pattern, printed)
    count, digest = count_and_digest(db.codes, exchange.read_answer(db, answer))
    return Outcome(
        "ok",
        runtime_s=float(wall_s) if reported is None else float(reported) * program.runtime_unit_s,
        cpu_s=float(cpu_s),
        wall_s=float(wall_s),
        command_s=float(wall_s),
        peak_memory_mb=int(maxrss) * MAXRSS_MB,
        process_peak_mb=process_peak_mb,
        candidates=None if candidates is None else int(candidates),
        patterns=count,
        digest=digest,
    )


def _find(pattern: str | None, printed: str) -> str | None:
    if pattern is None:
        return None
    if found := re.search(pattern, printed, re.MULTILINE):
        return found[1]
    raise MinerError(f"the program printed nothing that matches {pattern!r}")
