import _thread
import threading
from fractions import Fraction

import pytest

from coium import Database, InputError, ResultLimitError, Thresholds
from coium.search import depth_first, supervision


def one_basket(items):
    return Database.from_transactions([dict.fromkeys(range(items), 1)])


@pytest.mark.parametrize("transactions", [[], [{}], [{}, {1: 2}, {}]])
def test_a_database_with_nothing_to_find_gives_no_results(any_miner, transactions):
    patterns = any_miner(Database.from_transactions(transactions), Thresholds(3, Fraction(0)))
    assert (len(patterns), patterns.candidates) == (0, 0)


def test_a_branch_can_be_deeper_than_python_recurses(any_miner):
    (pattern,) = any_miner(one_basket(1100), Thresholds(1100, Fraction(0)))
    assert (pattern.length, pattern.utility, pattern.support) == (1100, 1100, 1)


def test_losses_are_refused_by_name(any_miner):
    db = Database.from_transactions([{1: 5, 2: -1}], losses=True)
    name = getattr(any_miner, "func", any_miner).__name__
    with pytest.raises(InputError, match=f"^{name} cannot mine a database with losses"):
        any_miner(db, Thresholds(1, Fraction(0)))


def test_results_survive_many_changes_of_buffer(any_miner):
    patterns = any_miner(one_basket(15), Thresholds(0, Fraction(1)))
    assert len({pattern.itemset for pattern in patterns}) == len(patterns) == 2**15 - 1
    assert all(pattern.utility == pattern.length for pattern in patterns)


def test_the_result_limit_is_exact(any_miner):
    db, thresholds = one_basket(5), Thresholds(0, Fraction(0))
    assert len(any_miner(db, thresholds, max_results=31)) == 31
    with pytest.raises(ResultLimitError, match="more than 30 results"):
        any_miner(db, thresholds, max_results=30)


def test_the_result_limit_ends_a_search_that_could_never_finish(any_miner):
    with pytest.raises(ResultLimitError):
        any_miner(one_basket(100), Thresholds(0, Fraction(0)), max_results=1000)


def test_ctrl_c_ends_a_search_that_shows_its_progress(any_miner, monkeypatch, capsys):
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
        any_miner(db, Thresholds(1, Fraction(1)), progress=True)
    searchers[0].join(60)
    assert not searchers[0].is_alive()
