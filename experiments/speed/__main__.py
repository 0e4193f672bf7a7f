"""Measure each target and write the table."""

from __future__ import annotations

import argparse
import sys
import tempfile
from functools import cache
from itertools import chain
from pathlib import Path

import yaml

from coium import Database, InputError
from coium.atomic import replacing
from experiments.config.catalogue import CONF
from experiments.datasets import DatasetSpec, default_data_dir, load
from experiments.report.formats import Row, Table, as_csv, as_markdown
from experiments.report.numbers import Number, significant
from experiments.runs.provenance import provenance
from experiments.speed import in_process, processes
from experiments.speed.ratios import Outcome, compare

_COLUMNS = ("Measure", "Job", "First", "Second", "Figure", "Target", "Met")


def _row(outcome: Outcome) -> Row:
    def cost(value: float | None) -> str:
        return "" if value is None else f"{significant(value)} {asked.unit}"

    asked = outcome.comparison
    figure, low, high = map(significant, (outcome.figure, min(outcome.figures), max(outcome.figures)))
    shown = Number(figure, figure) if low == high else Number(f"{figure} ({low}–{high})", figure, (low, high))
    target = f"≥ {asked.at_least}" if asked.at_least else f"≤ {asked.at_most}" if asked.at_most else ""
    met = {True: "yes", False: "no", None: ""}[outcome.met]
    return asked.what, asked.job, cost(outcome.first), cost(outcome.second), shown, target, met


def measure(data_dir: Path, repeats: int) -> Table:
    @cache
    def dataset(name: str) -> Database:
        config = yaml.safe_load((CONF / "dataset" / f"{name}.yaml").read_text(encoding="utf-8"))
        return load(DatasetSpec.from_config(name, config), data_dir)

    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for comparison in chain(
            processes.on_chess(dataset("chess"), Path(folder)),
            processes.on_online_retail(data_dir / "online_retail.csv.gz", Path(folder)),
            in_process.threads(dataset),
            in_process.growth(dataset),
            in_process.memory(dataset),
            in_process.top_k(dataset),
        ):
            rows.append(_row(compare(comparison, repeats)))
            print(
                *(field.text if isinstance(field, Number) else field for field in rows[-1]),
                sep=" | ",
                flush=True,
            )
    notes = [
        f"The figure is First over Second: the median and range of {repeats} pairs of neighbouring runs. "
        "Memory, from tracemalloc, and the first run are measured once. A job is absolute minUtil / minCor.",
        "{machine}. {versions}. Commit {commit}.".format(**provenance()),
    ]
    return Table("speed", "Speed and memory targets of coium_fast", _COLUMNS, rows, notes, keys=1)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m experiments.speed", description=__doc__)
    parser.add_argument("--data-dir", type=Path, default=default_data_dir())
    parser.add_argument("--out", type=Path, default=Path("results/local"), help="gets speed.csv and speed.md")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    if options.repeats < 1:
        parser.error("--repeats must be 1 or more")
    try:
        options.out.mkdir(parents=True, exist_ok=True)
        table = measure(options.data_dir, options.repeats)
        for suffix, render in (("csv", as_csv), ("md", as_markdown)):
            with replacing(options.out / f"speed.{suffix}") as file:
                file.write(render(table).encode())
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
