"""Run a program and write down what it cost: `python stopwatch.py FILE PROGRAM ARGUMENTS...`.

A process of its own, importing next to nothing, because the kernel starts a child's high-water mark
at its parent's size.
"""

import os
import sys
import time

if __name__ == "__main__":
    started = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
    elapsed = time.perf_counter() - started
    with open(sys.argv[1], "w") as file:
        print(status, elapsed, usage.ru_utime + usage.ru_stime, usage.ru_maxrss, file=file)
