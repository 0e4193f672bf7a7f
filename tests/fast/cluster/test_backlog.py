"""The parts of a search, run here one by one: however it is cut, the answer is the local one."""

import math
import pickle
import random
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from oracle import random_transactions

from coium import Database, Thresholds
from coium.fast import coium_fast
from coium.fast.cluster import scheduler
from coium.fast.cluster.backlog import Backlog
from coium.fast.cluster.part import mine_part, source_hash
from coium.fast.cluster.rows import unpack
from coium.results.ranking import rank


class OneByOne:
    """Stands in for the `ClusterScheduler`. Each part stops after one step; they come back in any order."""

    candidates = 0

    def __init__(self, threads, parts, client, problem, totals, root, collector, limits):
        self.backlog = Backlog(problem, totals, root, collector)
        self.threads, self.parts = threads, parts

    def run(self, threads, progress):
        backlog, outcomes, rng = self.backlog, [], random.Random(0)
        while backlog.waiting or outcomes:
            while backlog.waiting and len(outcomes) < self.threads:
                part, _ = backlog.next_part(self.threads)
                self.parts.append((backlog.context, part))
                outcomes.append(mine_part(source_hash(), backlog.context, part, 0))
            backlog.accept(outcomes.pop(rng.randrange(len(outcomes))), self.threads)


@pytest.fixture
def in_parts(monkeypatch):
    """Mine for a cluster of `threads`, in parts of `words`. Gives the patterns and each part's input."""

    def run(db, thresholds, threads, words, **options):
        parts = []
        monkeypatch.setattr("coium.fast.cluster.part._QUOTA", words)
        monkeypatch.setattr(scheduler, "ClusterScheduler", partial(OneByOne, threads, parts))
        return coium_fast(db, thresholds, client="here", **options), parts

    return run


def random_options(rng, db):
    items = rng.sample(range(len(db.codes)), len(db.codes))
    choices = {
        "min_support": rng.randint(1, 4),
        "require": tuple(items[: rng.randint(1, 2)]),
        "exclude": tuple(items[2:3]),
        "closed": True,
        "distinct": True,
        "top_k": rng.choice([1, 3, 20]),
        "min_length": rng.randint(1, 3),
        "max_length": rng.randint(3, 5),
        "measure": rng.choice(["cosine", "all-confidence", "bond"]),
        "narrow_rows": False,
        "subset_sums": False,
    }
    return {name: value for name, value in choices.items() if rng.random() < 0.3}


def test_random_mixes_of_options_give_the_local_answer_however_the_search_is_cut(in_parts):
    deepest = 0
    for seed in range(150):
        rng = random.Random(seed)
        chance = rng.choice([0, 0, 0.2])
        rows = [
            {item: -utility if rng.random() < chance else utility for item, utility in row.items()}
            for row in random_transactions(seed, items=14)
        ]
        db = Database.from_transactions(rows, losses=True)
        thresholds = Thresholds(db.total_gains // rng.choice([5, 20, 10**15]), Fraction(rng.randint(0, 3), 6))
        options = random_options(rng, db)
        found, parts = in_parts(db, thresholds, rng.choice([1, 2, 7]), rng.choice([0, 30, 3000]), **options)
        assert list(found) == list(coium_fast(db, thresholds, **options)), (seed, options)
        tasks = [task for _, part in parts for task, _, _ in pickle.loads(part).stack if task]
        deepest = max([deepest, *(len(task.itemset) for task in tasks)])
    assert deepest >= 4


def test_nothing_is_lost_if_the_last_worker_has_left_when_an_outcome_is_taken_in(in_parts, monkeypatch):
    accept = Backlog.accept
    monkeypatch.setattr(Backlog, "accept", lambda backlog, outcome, threads: accept(backlog, outcome, 0))
    db, thresholds = Database.from_transactions([dict.fromkeys("abcdef", 1)]), Thresholds(0, Fraction(0))
    found, _ = in_parts(db, thresholds, threads=2, words=0, subset_sums=False)
    assert len(found) == 2**6 - 1


def test_a_group_carries_only_the_rows_and_items_that_its_subtrees_need(in_parts):
    """By falling support the items are a, b, c, d, and each is a group of its own."""
    rows = [{"a": 1, "b": 2, "c": 3, "d": 4}, {"a": 5, "b": 6, "c": 2**40}, {"a": 7, "b": 8}, {"a": 9}]
    db = Database.from_transactions(rows)
    _, parts = in_parts(db, Thresholds(0, Fraction(0)), threads=4, words=10**6)
    carried = {}
    for context, pickled in parts:
        part, shared = pickle.loads(pickled), pickle.loads(context)
        assert len(shared.root.projection) == len(shared.problem.db.items) == 0
        assert len(shared.problem.transactions.items) == 0
        offsets, _, utilities = unpack(part.rows)
        (first,) = part.stack[0].items
        carried["abcd"[first]] = [row.tolist() for row in np.split(utilities, offsets[1:-1])]
    assert carried == {
        "a": [[1], [5], [7], [9]],
        "b": [[1, 2], [5, 6], [7, 8]],
        "c": [[1, 2, 3], [5, 6, 2**40]],
        "d": [[1, 2, 3, 4]],
    }


def test_a_part_that_is_run_again_for_another_time_still_stands_for_the_same_results(in_parts):
    db = Database.from_transactions(
        [{item: 1 + item for item in range(12) if item != gap} for gap in range(12)]
    )
    _, parts = in_parts(db, Thresholds(0, Fraction(0)), threads=3, words=500, subset_sums=False)

    def results(context, pickled, seconds):
        """Its own, then those of what it hands back."""
        part, outcome = (
            pickle.loads(pickled),
            pickle.loads(mine_part(source_hash(), context, pickled, seconds)),
        )
        rest = [part._replace(stack=[each], rows=None if each.task else part.rows) for each in outcome.rest]
        later = [found for each in rest for found in results(context, pickle.dumps(each), math.inf)[0]]
        return outcome.results + later, len(rest)

    were_cut = 0
    for context, pickled in parts:
        (whole, left), (pieces, handed_back) = (results(context, pickled, time) for time in (math.inf, 0))
        assert left == 0
        assert all(map(np.array_equal, rank(whole).items(), rank(pieces).items()))
        were_cut += handed_back > 0
    assert were_cut > 3


def test_a_part_makes_progress_even_if_its_time_goes_on_making_room(in_parts):
    db = Database.from_transactions([{item: 1 for item in range(90) if item != gap} for gap in range(90)])
    _, parts = in_parts(db, Thresholds(0, Fraction(0)), threads=1, words=10**9, max_length=2)
    for context, pickled in parts:
        assert pickle.loads(mine_part(source_hash(), context, pickled, 0)).candidates > 0


def test_a_part_refuses_to_run_for_another_version():
    with pytest.raises(ImportError, match="another version of coium"):
        mine_part("0" * 64, b"", b"", 1)
