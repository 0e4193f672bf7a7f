"""Targets for the whole `coium mine` process."""

from __future__ import annotations

import logging
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from coium import Database
from experiments.runs.execution.exchange import write_input
from experiments.runs.planning.algorithms import UnavailableError, find_jar
from experiments.speed.ratios import Comparison, seconds

_MINE = (sys.executable, "-P", "-m", "coium", "mine")


def _run(*command: str | Path, **environment: str) -> None:
    environment["PYTHONDONTWRITEBYTECODE"] = ""  # an installed package has its bytecode
    subprocess.run(command, env=os.environ | environment, check=True, capture_output=True)


def on_chess(chess: Database, folder: Path) -> Iterator[Comparison]:
    source, answer = folder / "chess.txt", folder / "answer.txt"
    write_input(chess, source)
    ours: tuple[str | Path, ...] = (*_MINE, source, "--format", "spmf", "-o", answer, "--min-util-abs")

    def first_run() -> None:
        _run(*ours, "508500", NUMBA_CACHE_DIR=tempfile.mkdtemp(dir=folder))

    yield Comparison(
        "First run, compiling", "chess 508500 / 0", "s", seconds(first_run), at_most=30, repeatable=True
    )
    _run(*ours, "508500")
    yield Comparison(
        "From Ctrl-C to exit", "chess 100000 / 0", "s", partial(_time_to_stop, (*ours, "100000")), at_most=1
    )
    try:
        if not shutil.which("java"):
            raise UnavailableError("java is not on PATH")
        theirs: tuple[str | Path, ...] = ("java", "-jar", find_jar(""), "run", "EFIM", source, answer)
    except UnavailableError as error:
        logging.getLogger("coium").warning("Leaving out SPMF: %s", error)
        return
    for min_util, target in (("350000", 3), ("508500", 1)):
        for flags in ((), ("--threads", "1")):
            costs = (
                partial(_time_to_write, answer, *each)
                for each in ((*theirs, min_util), (*ours, min_util, *flags))
            )
            job = " ".join([f"chess {min_util} / 0", *flags])
            yield Comparison(
                "SPMF's whole process over ours", job, "s", next(costs), next(costs), at_least=target
            )


def _time_to_write(answer: Path, *command: str | Path) -> float:
    answer.unlink(missing_ok=True)  # or each program would pay for removing the other's file
    return seconds(partial(_run, *command))()


def _time_to_stop(command: tuple[str | Path, ...]) -> float:
    with subprocess.Popen([*command, "--max-results", "1000000000"], stderr=subprocess.DEVNULL) as process:
        time.sleep(2.5)
        start = time.perf_counter()
        process.send_signal(signal.SIGINT)
        if process.wait() not in (130, -signal.SIGINT):
            raise RuntimeError(f"the command was not interrupted: it ended with status {process.returncode}")
        return time.perf_counter() - start


def on_online_retail(file: Path, folder: Path) -> Iterator[Comparison]:
    if not file.is_file():
        logging.getLogger("coium").warning("Leaving out Online Retail: %s is not there", file)
        return
    flags = (
        "--transaction InvoiceNo --item StockCode --quantity Quantity --price UnitPrice "
        "--min-util-abs 10000 --min-cor 0.5"
    )
    ours = partial(_run, *_MINE, file, *flags.split(), "-o", folder / "bundles.csv")
    loading = partial(_run, sys.executable, "-c", "import pandas, sys; pandas.read_csv(sys.argv[1])", file)
    what = "Whole command over pandas.read_csv"
    yield Comparison(what, "online retail 10000 / 0.5", "s", seconds(ours), seconds(loading), at_most=5)
