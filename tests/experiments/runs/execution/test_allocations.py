"""Each in a process of its own, since the meter may alter NumPy. Before 2.5, NumPy needs no such help."""

import subprocess
import sys

import pytest

SCRIPT = """
import threading
import numpy as np
from experiments.runs.execution.allocations import start_tracing, stop_tracing

def resized(*sizes):
    array = np.ones(sizes[0] * 2**20, np.uint8)
    for size in sizes[1:]:
        array.resize(size * 2**20, refcheck=False)
    assert array[: min(sizes) * 2**20].all()

def in_a_thread(*sizes):
    thread = threading.Thread(target=resized, args=sizes)
    thread.start()
    thread.join()

for allocation in {allocations}:
    start_tracing()
    eval(allocation)
    print(stop_tracing() / 2**20)
"""
PEAKS = {
    "np.empty(8 * 2**20, np.uint8)": 8,
    "np.zeros(2**20), np.zeros(2**20)": 16,
    "bytearray(5 * 2**20)": 5,
    "resized(8, 12)": 12,
    "resized(8, 2)": 8,
    "resized(*range(1, 11))": 10,
    "in_a_thread(8, 12)": 12,
}


def test_the_peak_is_that_of_allocations_of_known_size():
    script = SCRIPT.format(allocations=list(PEAKS))
    printed = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert dict(zip(PEAKS, map(float, printed.split()), strict=True)) == pytest.approx(PEAKS, abs=0.1)
