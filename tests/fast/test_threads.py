import random
import select
import signal
import subprocess
import sys
import threading
from fractions import Fraction

import numpy as np
import pytest

from coium import Database, Patterns, ResultLimitError, Thresholds, mine
from coium.fast import coium_fast, scheduler
from coium.fast.problem import problem_of
from coium.fast.root import build_root, item_totals
from coium.fast.worker import Worker, whole_search
from coium.paper import coium
from coium.results.ranking import rank


def dense(items=15, rows=200):
    rng = random.Random(0)
    return Database.from_transactions(
        [{item: rng.randint(1, 9) for item in range(items) if rng.random() < 0.8} for _ in range(rows)]
    )


@pytest.mark.parametrize("narrow_rows", [True, False])
@pytest.mark.parametrize("rarest_first", [True, False])
def test_a_search_split_at_every_chance_finds_each_result_once(narrow_rows, rarest_first):
    db, thresholds = dense(items=15), Thresholds(2200, Fraction(1, 5))
    problem = problem_of(db, thresholds, rarest_first=rarest_first, narrow_rows=narrow_rows)
    criteria, root = problem.criteria, build_root(problem, item_totals(problem))
    worker = Worker(problem, root, np.zeros(1, np.int64), batch=5)
    tasks, buffers, depths = [whole_search(root, criteria)], [], set()
    while tasks:
        worker.start(tasks.pop())
        unfinished = True
        while unfinished:
            unfinished = worker.advance(criteria, 0)
            buffers.append(worker.take_results())
            if unfinished and (task := worker.split(criteria.min_util)):
                tasks.append(task)
                depths.add(len(task.itemset))
    assert depths >= {0, 1, 2, 3}
    assert list(Patterns(db, rank(buffers))) == list(coium(db, thresholds))
    assert worker.candidates == coium_fast(db, thresholds, narrow_rows=narrow_rows).candidates


@pytest.mark.parametrize(("threads", "pauses_alone"), [(2, 0), (2, 2), (7, 1)])
def test_threads_change_neither_the_results_nor_their_order_nor_the_work(monkeypatch, threads, pauses_alone):
    monkeypatch.setattr(scheduler, "_PAUSES_ALONE", pauses_alone)
    db = dense(items=17)
    alone, together = (mine(db, min_util_abs=1000, threads=count) for count in (1, threads))
    assert len(alone) > 50_000  # enough for the sorting to be divided too
    assert list(together) == list(alone)
    assert together.candidates == alone.candidates


def test_a_short_search_starts_no_thread(monkeypatch):
    monkeypatch.undo()
    db, thresholds = dense(items=8), Thresholds(2000, Fraction(0))
    expected = list(coium(db, thresholds))
    monkeypatch.delattr(threading.Thread, "start")
    assert list(coium_fast(db, thresholds, threads=4)) == expected != []


@pytest.mark.parametrize("threads", [1, 3])
def test_an_endless_search_stops_at_the_result_limit_with_advice(threads):
    db = Database.from_transactions([dict.fromkeys(range(80), 1)])
    with pytest.raises(ResultLimitError, match=r"more than 5,000 results.*--top-k.*--max-results"):
        mine(db, min_util_abs=1, max_results=5000, threads=threads)


def test_the_result_limit_itself_is_allowed():
    db = Database.from_transactions([dict.fromkeys(range(5), 1)])
    assert len(mine(db, min_util_abs=0, max_results=31)) == 31
    with pytest.raises(ResultLimitError):
        mine(db, min_util_abs=0, max_results=30)


ENDLESS = """
import random, threading, coium
started, start = [], threading.Thread.start
threading.Thread.start = lambda thread: (started.append(thread), start(thread))
rng = random.Random(0)
rows = [{item: 1 for item in range(300) if rng.random() < 0.5} for _ in range(300)]
try:
    coium.mine(coium.Database.from_transactions(rows), top_k=1, min_length=60, threads=2, progress=True)
except KeyboardInterrupt:
    searches = [thread for thread in started if thread.daemon and type(thread) is threading.Thread]
    for thread in searches:
        thread.join(30)
    print(len(searches), "searches,", sum(thread.is_alive() for thread in searches), "still running")
"""


def test_a_long_search_shows_progress_and_ctrl_c_stops_its_threads():
    with subprocess.Popen(
        [sys.executable, "-c", ENDLESS], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as run:
        try:
            shown = b""
            while b"results" not in shown:
                assert select.select([run.stderr], [], [], 300)[0]
                more = run.stderr.read1()
                assert more, shown
                shown += more
            run.send_signal(signal.SIGINT)
            output, _ = run.communicate(timeout=60)
        finally:
            run.kill()
    assert b"candidates" in shown
    assert output.strip() == b"2 searches, 0 still running"
