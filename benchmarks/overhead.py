"""Measure what the harness adds to a run: `python -m benchmarks.overhead`.

Two sweeps that differ only in their number of tiny runs give the cost of one more run. Times depend on
the machine, so this is not a test.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time

FEW, MANY = 1, 41


def seconds(*arguments: str) -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, "-P", *arguments], check=True, capture_output=True)
    return time.perf_counter() - started


def sweep(repeats: int) -> float:
    cell = [
        "datasets=[synthetic_dense]",
        "algorithms=[coium_fast]",
        "min_util=1",
        "min_cor=1",
        "memory=false",
    ]
    with tempfile.TemporaryDirectory() as out:
        return seconds(
            "-m", "experiments.cli", "experiment=runtime", *cell, f"repeats={repeats}", f"out={out}"
        )


if __name__ == "__main__":
    os.environ["COIUM_REPORT_FIGURES"] = "0"
    sweep(FEW)  # compiles
    per_run = (sweep(MANY) - sweep(FEW)) / (MANY - FEW)
    start_up = statistics.median(seconds("-c", "import numba") for _ in range(5))
    print(f"One more run: {per_run:.3f} s")
    print(f"Starting Python and importing Numba: {start_up:.3f} s")
    print(f"Ratio: {per_run / start_up:.2f}")
