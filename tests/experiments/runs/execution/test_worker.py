from fractions import Fraction
from pathlib import Path

import pytest

from coium import Database, Thresholds
from coium.options import Options
from experiments.runs.execution.jobs import Function, Limits
from experiments.runs.execution.runner import open_runners

MINER = """
from coium import Patterns

def plain(db, thresholds, **swallowed):
    return Patterns.from_itemsets(db, [])

def echo(db, thresholds, scale=1, exclude=(), min_support=1, losses=False):
    return Patterns.from_itemsets(db, [], candidates=scale * (100 * sum(exclude) + 10 * min_support + losses))
"""
GAINS = Database.from_transactions([{"a": 5, "b": 2, "c": 1}])
LOSSES = Database.from_transactions([{"a": 5, "b": -2, "c": 1}], losses=True)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    pytest.importorskip("resource")
    folder = tmp_path_factory.mktemp("miners")
    Path(folder, "echoing.py").write_text(MINER)

    def run(name, mode, db, options, **own):
        miner = Function(f"echoing.{name}", own, (str(folder),))
        return runners.take(1)[0].run(miner, mode, db, Thresholds(2, Fraction(0)), Limits(60, 4000), options)

    with open_runners() as runners:
        yield run


def test_a_miner_gets_the_mining_options_beside_its_own(run):
    assert run("echo", "time", LOSSES, Options(exclude="c", min_support=3), scale=2).candidates == 2 * 231
    assert run("echo", "time", GAINS, Options()).candidates == 10


@pytest.mark.parametrize("mode", ["check", "time"])
def test_a_miner_that_would_swallow_an_option_is_refused_by_its_name(run, mode):
    assert "does not take closed" in run("plain", mode, GAINS, Options(closed=True)).cause
    assert "does not take losses" in run("plain", mode, LOSSES, Options()).cause
