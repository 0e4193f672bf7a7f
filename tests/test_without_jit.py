"""With NUMBA_DISABLE_JIT=1 every miner is plain Python, for a debugger or for coverage, and still right."""

import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numba
import pytest
from oracle import as_dict, every_itemset, random_transactions, results_among

from baselines.cohui_miner import cohui_miner, cohui_miner_as_printed
from baselines.coupm import coupm, coupm_as_printed
from coium import Database, Thresholds
from coium.fast import coium_fast
from coium.paper import coium, coium_as_printed, reference

EXACT_MINERS = (coium_fast, coium, coupm, coupm_as_printed, cohui_miner, cohui_miner_as_printed)


def problems():
    """Thresholds are those of some itemset, so that both comparisons meet ties."""
    for seed in range(16):
        transactions = random_transactions(seed, items=8, rows=20)
        measures = sorted(every_itemset(transactions).values()) or [(0, 0, Fraction(0))]
        utility, _, kulc = measures[len(measures) * (seed % 4) // 4]
        yield transactions, Thresholds(utility, kulc)
    # More results than a first buffer holds, and more items than fit in a bit mask.
    yield [dict.fromkeys(range(11), 2**40)], Thresholds(0, Fraction(0))
    yield [{row: 3, row + 1: 2, 99: 1} for row in range(70)], Thresholds(3, Fraction(1, 3))


def check_every_miner():
    for transactions, thresholds in problems():
        db = Database.from_transactions(transactions)
        expected = results_among(every_itemset(transactions), thresholds)
        for miner in EXACT_MINERS:
            assert as_dict(miner(db, thresholds)) == expected, (miner.__name__, transactions)
        reached = reference.coium(transactions, thresholds.min_util, thresholds.min_cor, as_printed=True)
        kept = [frozenset(map(str, itemset)) for itemset in reached.results]
        assert as_dict(coium_as_printed(db, thresholds)) == {key: expected[key] for key in kept}, transactions


@pytest.mark.filterwarnings("error::RuntimeWarning")  # NumPy's word for an overflow
def test_every_miner_equals_the_definition_without_the_jit(request):
    if numba.config.DISABLE_JIT:
        check_every_miner()
        return
    # Numba reads the setting when it is imported, so this test runs itself again in a new process.
    options = "tests/fast/test_options.py::test_options_hold_with_bounds_on_pairs_and_tidsets_of_many_words"
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", str(Path(__file__)), options]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    run = subprocess.run(
        command, cwd=request.config.rootpath, env=environment, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout + run.stderr
