import _thread
import threading
from fractions import Fraction

import pytest

from coium import Database, ResultLimitError, Thresholds
from coium.search import depth_first, supervision


def one_basket(items):
    return Database.from_transactions([dict.fromkeys(range(items), 1)])


@pytest.mark.parametrize("transactions", [[], [{}], [{}, {1: 2}, {}]])
def test_a_database_with_nothing_to_find_gives_no_results(miner, transactions):
    patterns = miner(Database.from_transactions(transactions), Thresholds(3, Fraction(0)))
    assert (len(patterns), patterns.candidates) == (0, 0)


def test_a_branch_can_be_three_thousand_items_deep(miner, case):
    db = case("long_basket.txt")
    (pattern,) = miner(db, Thresholds.of(db, min_util_abs=3000))
    assert (pattern.length, pattern.utility, pattern.support) == (3000, 3000, 1)


def test_results_survive_many_changes_of_buffer(miner):
    patterns = miner(one_basket(15), Thresholds(0, Fraction(1)))
    assert len({pattern.itemset for pattern in patterns}) == len(patterns) == 2**15 - 1
    assert all(pattern.utility == pattern.length for pattern in patterns)


def test_the_result_limit_is_exact(miner):
    db, thresholds = one_basket(5), Thresholds(0, Fraction(0))
    assert len(miner(db, thresholds, max_results=31)) == 31
    with pytest.raises(ResultLimitError, match="more than 30 results"):
        miner(db, thresholds, max_results=30)


def test_the_result_limit_ends_a_search_that_could_never_finish(miner):
    with pytest.raises(ResultLimitError):
        miner(one_basket(100), Thresholds(0, Fraction(0)), max_results=1000)


def test_ctrl_c_ends_a_search_that_shows_its_progress(miner, monkeypatch, capsys):
    # Kulc 1 throughout, and u + ru far above minUtil; but the utility is in the one item that is never
    # correlated, so nothing is found and the search has no other reason to return to Python.
    db = Database.from_transactions([dict.fromkeys(range(100), 0) | {100: 1}, {100: 0}])
    searchers = []

    def supervise(searches, stop, counts):
        def search():
            searchers.append(threading.current_thread())
            searches[0]()

        def interrupt_once_shown():
            if counts()[0] > 100_000 and "candidates" in capsys.readouterr().err:
                _thread.interrupt_main()
            return counts()

        return supervision.supervise([search], stop, interrupt_once_shown)

    monkeypatch.setattr(depth_first, "supervise", supervise)
    monkeypatch.setattr(supervision, "_QUIET_SECONDS", 0)
    with pytest.raises(KeyboardInterrupt):
        miner(db, Thresholds(1, Fraction(1)), progress=True)
    searchers[0].join(60)
    assert not searchers[0].is_alive()
