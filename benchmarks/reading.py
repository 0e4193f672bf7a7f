"""Time the whole command on many copies of Online Retail, beside `pandas.read_csv` on the same file.

python -m benchmarks.reading online_retail.csv.gz --copies 10 100
"""

from __future__ import annotations

import argparse
import gzip
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

_THRESHOLDS = ["--min-util", "0.002", "--min-cor", "0.5"]
_READ_CSV = """
import sys, time, pandas
start = time.perf_counter()
pandas.read_csv(sys.argv[1])
print(time.perf_counter() - start)
"""
_MOST_COPIES_FOR_PANDAS = 20  # it holds every column, at about 80 MB a copy


def write_copies(source: Path, copies: int, target: Path) -> None:
    """Each copy has invoice numbers of its own, so that there are more transactions and not larger ones."""
    header, rows = gzip.decompress(source.read_bytes()).rstrip().split(b"\n", 1)
    with target.open("wb") as file:
        file.write(header)
        for copy in range(copies):
            file.write((b"\n" + rows).replace(b"\n", b"\n%d-" % copy))


def command_cost(file: Path) -> tuple[float, float]:
    """Seconds from start to exit, and peak memory in GiB."""
    command = [sys.executable, "-m", "coium", "mine", str(file), *_THRESHOLDS]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed")
    return time.perf_counter() - start, usage.ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)


def read_csv_seconds(file: Path) -> tuple[float, float]:
    """The whole process, and the call alone."""
    start = time.perf_counter()
    call = float(subprocess.check_output([sys.executable, "-W", "ignore", "-c", _READ_CSV, file]))
    return time.perf_counter() - start, call


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.reading", description=__doc__)
    parser.add_argument("source", type=Path, help="online_retail.csv.gz")
    parser.add_argument("--copies", type=int, nargs="+", default=[10], help="each takes 50 MB of disk")
    parser.add_argument("--repeats", type=int, default=3, help="the fastest counts")
    options = parser.parse_args()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    command_cost(options.source)  # compiles the kernels
    for copies in options.copies:
        with tempfile.TemporaryDirectory() as folder:
            write_copies(options.source, copies, file := Path(folder, "sales.csv"))
            ours, theirs = [], []
            for _ in range(options.repeats):
                ours.append(command_cost(file))
                if copies <= _MOST_COPIES_FOR_PANDAS:
                    theirs.append(read_csv_seconds(file))
        seconds, peak = min(cost[0] for cost in ours), max(cost[1] for cost in ours)
        print(f"{copies} copies: coium mine {seconds:.2f} s, {peak:.2f} GiB", flush=True)
        for what, times in zip(("process", "call"), zip(*theirs, strict=True), strict=False):
            print(f"  read_csv, the {what}: {min(times):.2f} s, ratio {seconds / min(times):.2f}")


if __name__ == "__main__":
    main()
