"""Miners of known cost and known faults. Each misbehaves only on real data, not on the warm-up's."""

import os
import signal
import subprocess
import sys
import time
from fractions import Fraction
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np

from coium import Patterns


def _answer(db, thresholds):
    rows = [
        dict(zip(db.items[start:end].tolist(), db.utilities[start:end].tolist(), strict=True))
        for start, end in pairwise(db.offsets)
    ]
    found = []
    for itemset in {each for row in rows for n in range(len(row)) for each in combinations(row, n + 1)}:
        holders = [row for row in rows if set(itemset) <= set(row)]
        utility = sum(row[item] for row in holders for item in itemset)
        kulc = sum(Fraction(len(holders), int(db.supports[item])) for item in itemset) / len(itemset)
        if utility >= thresholds.min_util and kulc >= thresholds.min_cor:
            found.append((itemset, utility, len(holders)))
    return sorted(found)


def _python(code):
    return [sys.executable, "-c", code]


def mine(db, thresholds, act=None, amount=0, below=10**9, note=None):
    found = _answer(db, thresholds)
    if thresholds.min_util == 1 or thresholds.min_util >= below:
        act = None
    if act == "sleep":
        time.sleep(amount)
    elif act == "allocate":
        np.ones(amount * 2**20, np.uint8)
    elif act == "hoard":
        hoard = [np.ones(2**20, np.uint8) for _ in range(amount)]
        time.sleep(60 + len(hoard))
    elif act == "child":
        subprocess.run(_python(f"import time; held = b'x' * {amount * 2**20}; time.sleep(1)"), check=True)
    elif act == "wait":
        # Until the test removes the note. Its child leaves the session, as a daemon would.
        if Path(note).exists():
            child = subprocess.Popen(_python("import time; time.sleep(120)"), start_new_session=True)
            with open(note, "a") as file:
                file.write(f"{os.getpid()} {child.pid}\n")
            if amount:
                os.kill(os.getpid(), amount)
            time.sleep(120)
    elif act == "log":
        with open(note, "a") as file:
            print(os.getpid(), *sorted({"hydra", "pandas", "matplotlib"} & set(sys.modules)), file=file)
        time.sleep(amount)
    elif act == "fill":
        if Path(note).exists():
            Path("/dev/full").write_text("x")
    elif act == "edit":
        with open(__file__, "a") as file:
            file.write("# edited\n")
    elif act == "raise":
        raise RuntimeError(f"cannot open {os.path.abspath('table.bin')}")
    elif act == "exit":
        sys.exit(3)
    elif act == "segfault":
        os.kill(os.getpid(), signal.SIGSEGV)
    elif act == "list":
        return found
    elif act == "miscount":
        found[0] = (found[0][0], found[0][1], found[0][2] + 1)
    return Patterns.from_itemsets(db, found, candidates=len(found))


def hang(db, thresholds):
    time.sleep(120)


def late_kernel(db, thresholds):
    """Holds Numba's compiler for a known time in its first call on real data."""
    from numba.core.compiler_lock import global_compiler_lock

    if thresholds.min_util > 1 and not hasattr(late_kernel, "compiled"):
        with global_compiler_lock:
            late_kernel.compiled = time.sleep(2)
    return mine(db, thresholds)
