"""`mine` and what every miner shares: the database, the thresholds, the Kulc test and the kernel cache."""

import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from coium import Database, InputError, Patterns, Thresholds, mine
from coium.search.correlation import is_correlated, kulc_test

DB = Database.from_transactions([{"a": 7}, {"b": 18}])


@pytest.mark.parametrize("share", [0.28, "0.28", Decimal("0.28"), Fraction(7, 25), np.float32(0.28)])
def test_a_threshold_means_the_decimal_that_was_written(share):
    assert Thresholds.of(DB, min_util=share).min_util == 7


def test_a_threshold_beyond_64_bits_finds_nothing():
    assert len(mine(DB, min_util_abs=10**40)) == 0


@pytest.mark.parametrize("algorithm", ["coium_fast", "coium", "coium_as_printed"])
@pytest.mark.parametrize("transactions", [[], [{}]])
def test_an_empty_database_has_no_results(algorithm, transactions):
    assert list(mine(Database.from_transactions(transactions), min_util=0, algorithm=algorithm)) == []


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"algorithm": "coium"}, "without one of min_util.*does not take top_k"),
        ({"min_util": 0.1, "top_k": 3}, "exactly one"),
        ({"min_util": 500}, "--min-util-abs"),
        ({"min_util": "lots"}, "must be a number"),
        ({"min_util": float("nan")}, "finite"),
        ({"min_util_abs": "1e999999999"}, "at most 400 digits"),
        ({"min_util_abs": -1}, "0 or more"),
        ({"min_util": 0.1, "min_cor": 50}, "between 0 and 1"),
        ({"top_k": 0}, "top_k"),
        ({"top_k": 2.5}, "whole number"),
        ({"top_k": 1, "threads": 0}, "threads"),
        ({"top_k": 1, "min_length": 3, "max_length": 2}, "below min_length"),
        ({"top_k": 1, "algorithm": "efim"}, "choose from coium_fast"),
        ({"top_k": 1, "algorithm": "coium"}, "does not take top_k"),
        ({"top_k": 1, "min_corr": 0.5}, "min_corr"),
    ],
)
def test_a_bad_request_is_refused_with_its_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        mine(DB, **options)


@pytest.mark.parametrize("min_util", [7, 7.0, np.int64(7), Decimal(7), Fraction(7)])
@pytest.mark.parametrize("min_cor", [0.28, Fraction(7, 25), Decimal("0.28")])
def test_thresholds_that_are_built_directly_are_held_exactly(min_util, min_cor):
    thresholds = Thresholds(min_util, min_cor)
    assert (type(thresholds.min_util), thresholds.min_util, thresholds.min_cor) == (int, 7, Fraction(7, 25))


@pytest.mark.parametrize(
    ("min_util", "min_cor", "cause"),
    [(0.25, 0, "Thresholds.of"), (-1, 0, "0 or more"), (None, 0, "a number"), (1, 50, "between 0 and 1")],
)
def test_bad_thresholds_are_refused_when_built(min_util, min_cor, cause):
    with pytest.raises(InputError, match=cause):
        Thresholds(min_util, min_cor)


def test_a_miner_function_needs_no_options():
    def single_items(db, thresholds):
        return Patterns.from_itemsets(db, [([0], 7, 1), ([1], 18, 1)])

    assert [p.itemset for p in mine(DB, min_util=0, algorithm=single_items)] == [("b",), ("a",)]


@pytest.mark.parametrize(
    ("offsets", "items", "utilities", "cause"),
    [
        ([0, 3], [0, 1], [1, 1], "offsets"),
        ([0, 2], [0, 2], [1, 1], "positions"),
        ([0, 2], [0, 2**32 + 1], [1, 1], "whole numbers"),
        ([0, 2], [1, 1], [1, 1], "ascend"),
        ([0, 2], [0, 1], [1], "one utility"),
        ([0, 2], [0, 1], [1, 1.5], "whole numbers"),
        ([0, 2], [0, 1], [1, -1], "negative"),
        ([0, 2], [0, 1], [2**62, 2**62], "62 bits"),
    ],
)
def test_a_malformed_database_never_reaches_a_kernel(offsets, items, utilities, cause):
    with pytest.raises(InputError, match=cause):
        Database(np.array(offsets), np.array(items), np.array(utilities), ("a", "b"), ("a", "b"))


def test_the_kulc_test_tells_a_tie_from_the_smallest_miss():
    rng = random.Random(0)
    for _ in range(100):
        supports = sorted(rng.choice([5, 6, rng.randrange(5, 2**31)]) for _ in range(rng.randint(1, 12)))
        support, length = rng.randint(1, supports[0]), len(supports)
        kulc = sum(Fraction(support, each) for each in supports) / length
        for offset in (-1, 0, 1):
            test = kulc_test(kulc + Fraction(offset, 10**150), np.array(supports), length)
            inverse_sum = sum(1 / each for each in supports)
            assert is_correlated(test, np.arange(length), length, support, inverse_sum) == (offset <= 0)
