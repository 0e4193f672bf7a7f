"""Measure the speed targets of coium_fast, on one thread unless a check is about threads."""

from __future__ import annotations

import argparse
import csv
import sys
import tempfile
from fnmatch import fnmatch
from pathlib import Path
from statistics import median

from benchmarks.checkout import BenchmarkError, Checkout
from benchmarks.checks import LEGEND, ROOT, Bench, Check
from coium import InputError
from experiments.datasets import default_data_dir
from experiments.runs.provenance import provenance

_COLUMNS = ["Check", "First", "Second", "Unit", "Figure", "Target", "Met"]


def measure(check: Check, repeats: int) -> list[str]:
    """A row of the table. The two costs take turns and are compared round by round, since machines drift."""
    costs = check.prepare()
    rounds = [[cost() if cost else 0.0 for cost in costs] for _ in range(1 if check.once else repeats)]
    first, second = map(median, zip(*rounds, strict=True))
    shown = [f"{value:.3g}" if value else "" for value in (first, second)]
    if not first:  # there is no other checkout
        return [check.name, *shown, check.unit, "", "", ""]
    figures = [one - other if check.is_difference else one / other for one, other in rounds]
    figure = float(f"{median(figures):.3g}")  # judged as shown
    target, met = "", ""
    if check.at_least is not None:
        target, met = f"≥ {check.at_least}", "yes" if figure >= check.at_least else "no"
    elif check.at_most is not None:
        target, met = f"≤ {check.at_most}", "yes" if figure <= check.at_most else "no"
    return [check.name, *shown, check.unit, f"{figure:.3g}", target, met]


def write_tables(rows: list[list[str]], folder: Path, repeats: int, other: Checkout | None) -> None:
    with (folder / "speed.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([_COLUMNS, *rows])
    lines = [
        "# Speed and memory of coium_fast\n",
        *(f"- **{kind}**: {meaning}." for kind, meaning in LEGEND.items()),
        f"\nTimes and figures are medians over {repeats} rounds, each of which times both sides. "
        "Compiling is timed once.",
        "{machine}. {versions}. Commit {commit}.".format(**provenance()),
        f"The other checkout is at {other.commit()}.\n" if other else "No other checkout was named.\n",
        *(
            f"| {' | '.join(row)} |"
            for row in [_COLUMNS, ["---", "--:", "--:", "---", "--:", "---", "---"], *rows]
        ),
    ]
    (folder / "speed.md").write_text("\n".join(lines) + "\n", encoding="utf-8")


def run(options: argparse.Namespace, scratch: Path) -> None:
    other = Checkout(options.against) if options.against else None
    checks = list(Bench(Checkout(ROOT), other, options.data_dir, scratch).checks())
    for name in options.names:
        if not any(_is_named(check, name) for check in checks):
            raise BenchmarkError(f"no check is named {name}; --list shows them")
    checks = [check for check in checks if any(_is_named(check, name) for name in options.names or ["*"])]
    if options.list:
        print(*(check.name for check in checks), sep="\n")
        return
    options.out.mkdir(parents=True, exist_ok=True)
    line = "{:<42}{:>9}{:>9} {:<4}{:>8}  {:<8}{}".format
    print(line(*_COLUMNS))
    rows = []
    for check in checks:
        rows.append(measure(check, options.repeats))
        print(line(*rows[-1]), flush=True)
    write_tables(rows, options.out, options.repeats, other)


def _is_named(check: Check, name: str) -> bool:
    return fnmatch(check.name, name) or fnmatch(check.name, f"{name}/*")


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog="\n".join(f"{kind:<9}{meaning}" for kind, meaning in LEGEND.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("names", nargs="*", help="checks such as mine, mine/chess or '*/mushroom'; else all")
    parser.add_argument("--list", action="store_true", help="name the checks and run none")
    parser.add_argument("--against", type=Path, metavar="DIR", help="another checkout of coium")
    parser.add_argument("--data-dir", type=Path, default=default_data_dir())
    parser.add_argument("--out", type=Path, default=Path("results/local"), help="gets speed.csv and speed.md")
    parser.add_argument("--repeats", type=int, default=11)
    options = parser.parse_intermixed_args()
    if options.repeats < 1:
        parser.error("--repeats must be 1 or more")
    try:
        with tempfile.TemporaryDirectory() as scratch:
            run(options, Path(scratch))
    except (BenchmarkError, InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
