"""The fast miner against enumeration, and against the paper's CoIUM where enumeration cannot go."""

import itertools
import os
import random
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from oracle import as_dict, every_itemset, random_transactions, results_among

from coium import Database, Thresholds, mine
from coium.fast import coium_fast, collectors, stages
from coium.fast.problem import problem_of
from coium.fast.projection import pairs
from coium.fast.projection.layout import COLUMNS, SUBTREE, table_at
from coium.fast.projection.wide import END_OCCURRENCE, FIRST_OCCURRENCE
from coium.fast.root import build_root, item_totals
from coium.paper import coium
from coium.results import ranking

SWITCHES = ("kulc_filter", "kulc_budget", "early_exit", "merge_rows", "narrow_rows", "subset_sums")
EVERY_SETTING = [dict(zip(SWITCHES, on, strict=True)) for on in itertools.product([True, False], repeat=6)]


def small_case(seed):
    """Both thresholds are values that some itemset has, so that both comparisons meet ties."""
    rng, transactions = random.Random(seed), random_transactions(seed)
    itemsets = every_itemset(transactions)
    measures = list(itemsets.values()) or [(0, 0, Fraction(0))]
    min_util = rng.choice([0, rng.choice(measures)[0], rng.choice(measures)[0]])
    min_cor = rng.choice([Fraction(0), rng.choice(measures)[2], rng.choice(measures)[2]])
    return Database.from_transactions(transactions), itemsets, Thresholds(min_util, min_cor)


def large_case(seed):
    """Three rare items, each seen with all of 62 to 90 common ones: on both sides of 64 columns."""
    rng = random.Random(seed)
    common, length = [62, 63, 64, 65, 66, 90][seed % 6], [4, 13][seed // 6 % 2]
    baskets = [rng.sample(range(common), length) + rng.sample([100, 101, 102], 2) for _ in range(90)]
    baskets += rng.sample(baskets, 15)
    transactions = [{item: rng.randint(0, 9) for item in basket} for basket in baskets]
    transactions += [{item: 0} for item in range(common) for _ in range(rng.randint(80, 120))]
    min_cor = Fraction(rng.choice([0, 0, 11, 20]), 1000)
    return Database.from_transactions(transactions), Thresholds(7 * length, min_cor)


def in_order(db, results):
    number = {code: item for item, code in enumerate(db.codes)}

    def place(itemset):
        utility, support = results[itemset]
        return -utility, -support, len(itemset), sorted(number[code] for code in itemset)

    return sorted(results, key=place)


def itemsets_of(patterns):
    return [frozenset(pattern.itemset) for pattern in patterns]


def test_results_equal_enumeration_with_any_switches():
    for seed in range(800):
        db, itemsets, thresholds = small_case(seed)
        expected = results_among(itemsets, thresholds)
        for setting in ({}, EVERY_SETTING[seed % 64]):
            patterns = coium_fast(db, thresholds, **setting)
            assert as_dict(patterns) == expected, (seed, setting)
            assert itemsets_of(patterns) == in_order(db, expected), (seed, setting)


def test_narrow_projections_below_a_wide_root_equal_enumeration():
    for seed in range(200):
        rng = random.Random(seed)
        transactions = random_transactions(seed) + [{item: 99} for item in range(100, 170)]
        db, itemsets = Database.from_transactions(transactions), every_itemset(transactions)
        thresholds, shortest = Thresholds(rng.randint(0, 40), Fraction(rng.randint(0, 4), 10)), 1 + seed % 3
        expected = {key: v for key, v in results_among(itemsets, thresholds).items() if len(key) >= shortest}
        assert as_dict(coium_fast(db, thresholds, min_length=shortest)) == expected, seed


def test_lengths_and_top_k_equal_enumeration():
    for seed in range(800):
        db, itemsets, thresholds = small_case(seed)
        rng = random.Random(-seed)
        shortest = rng.choice([1, 1, 2, 3, 5])
        longest = rng.choice([None, shortest, shortest + 2])
        k = rng.choice([None, 1, 3, 20, 10**30])
        if k:
            thresholds = Thresholds(0, thresholds.min_cor)
        results = results_among(itemsets, thresholds)
        expected = [key for key in in_order(db, results) if shortest <= len(key) <= (longest or 99)][:k]
        options = {"top_k": k, "min_length": shortest, "max_length": longest, "narrow_rows": seed % 3 > 0}
        patterns = coium_fast(db, thresholds, **options, subset_sums=seed % 2)
        assert itemsets_of(patterns) == expected, seed
        assert as_dict(patterns) == {key: results[key] for key in expected}, seed


@pytest.mark.parametrize("seed", range(24))
def test_wide_databases_equal_coium(seed):
    db, thresholds = large_case(seed)
    expected = list(coium(db, thresholds))
    assert list(coium_fast(db, thresholds)) == expected
    assert list(coium_fast(db, thresholds, threads=3, **EVERY_SETTING[seed * 11 % 64])) == expected
    bundles = [pattern for pattern in expected if pattern.length >= 2]
    if len(bundles) > 1:
        k = len(bundles) // 2
        top = coium_fast(db, Thresholds(0, thresholds.min_cor), top_k=k, min_length=2, threads=1 + seed % 3)
        assert list(top) == bundles[:k]


def shop(seed, rows=600, items=150):
    rng = random.Random(seed)
    weights = [1 / (rank + 1) for rank in range(items)]
    baskets = (set(rng.choices(range(items), weights, k=rng.randint(1, 16))) for _ in range(rows))
    return Database.from_transactions([{item: rng.randint(1, 30) for item in row} for row in baskets])


@pytest.mark.parametrize(
    ("switch", "narrow_rows"),
    [*itertools.product(["kulc_filter", "kulc_budget"], [True, False]), ("early_exit", False)],
)
def test_each_kulc_bound_saves_candidates_and_loses_nothing(switch, narrow_rows):
    neither = {"kulc_filter": False, "kulc_budget": False, "early_exit": False, "narrow_rows": narrow_rows}
    for seed, min_cor in itertools.product(range(4), ["0.08", "0.15", "0.3"]):
        db, thresholds = shop(seed), Thresholds(120, Fraction(min_cor))
        bounded = coium_fast(db, thresholds, **neither | {switch: True})
        assert list(bounded) == list(coium(db, thresholds))
        assert bounded.candidates < coium_fast(db, thresholds, **neither).candidates


@pytest.mark.parametrize("scale", [1, 2**40], ids=["small", "rounded"])
def test_bounds_on_pairs_spare_projections_and_lose_nothing(monkeypatch, scale):
    monkeypatch.setattr(pairs, "_LARGE_ROOT", 0)
    monkeypatch.setattr(pairs, "_LONG_ROW", 0)
    monkeypatch.setattr(pairs, "_WORTH_A_PASS", 1.05)
    spared = 0
    for seed in range(12):
        rng, db = random.Random(seed), shop(seed, items=70)
        db = replace(db, utilities=db.utilities * scale + db.items % 2)
        # Both thresholds are met exactly by one of the best bundles.
        tied = rng.choice(
            [each for each in coium(db, Thresholds(600 * scale, Fraction(0))) if each.length > 1]
        )
        ratios = [Fraction(tied.support, int(db.supports[db.labels.index(item)])) for item in tied.itemset]
        thresholds = Thresholds(tied.utility, sum(ratios) / len(ratios) if seed % 2 else Fraction(0))
        assert list(coium_fast(db, thresholds, threads=1 + seed % 3)) == list(coium(db, thresholds))
        problem = problem_of(db, thresholds)
        root = build_root(problem, item_totals(problem)).projection
        at = table_at(np.arange(1, root[COLUMNS]))
        is_leaf = root[at + FIRST_OCCURRENCE] == root[at + END_OCCURRENCE]
        spared += np.count_nonzero(is_leaf & (root[at + SUBTREE] >= thresholds.min_util))
    assert spared > 100


@pytest.mark.parametrize(("min_cor", "threads"), [("0", 1), ("0", 3), ("0.05", 1)])
def test_bounds_on_pairs_hold_over_several_batches_and_hundreds_of_items(monkeypatch, min_cor, threads):
    monkeypatch.setattr(pairs, "_LARGE_ROOT", 0)
    monkeypatch.setattr(pairs, "_WORTH_A_PASS", 1.05)
    rng = random.Random(0)
    bundles = [rng.sample(range(300), 4) for _ in range(150)]
    baskets = (
        [*rng.sample(range(300), 16), *itertools.chain(*rng.choices(bundles, range(1, 151), k=2))]
        for _ in range(8000)
    )
    db = Database.from_transactions([{item: rng.randint(1, 9) for item in basket} for basket in baskets])
    thresholds, batches, add_partners = Thresholds(3500, Fraction(min_cor)), set(), pairs.add_partners
    monkeypatch.setattr(pairs, "add_partners", lambda *given: (batches.add(given[1]), add_partners(*given)))
    found = list(coium_fast(db, thresholds, threads=threads))
    assert len(batches) > 2
    assert sum(each.length > 2 for each in found) > 20
    assert found == list(coium(db, thresholds))


@pytest.mark.parametrize("first_items", [2, 5, 24])
def test_top_k_is_the_same_whichever_items_are_searched_first(monkeypatch, first_items):
    monkeypatch.setattr(stages, "_TOP_K_ITEMS", first_items)
    for seed in range(40):
        db, itemsets, thresholds = small_case(seed)
        expected = in_order(db, results_among(itemsets, thresholds))
        for k in (1, 7, 500):
            assert itemsets_of(coium_fast(db, thresholds, top_k=k)) == expected[:k], seed


def test_dense_databases_equal_enumeration():
    """Enough rows to be trimmed, and projections on both sides of the width of a block of subsets."""
    for seed in range(30):
        rng = random.Random(seed)
        shares = [rng.uniform(0.3, 1) for _ in range(rng.randint(7, 12))]
        transactions = [
            {item: rng.randint(0, 9) for item, share in enumerate(shares) if rng.random() < share}
            for _ in range(rng.randint(40, 120))
        ]
        db, itemsets = Database.from_transactions(transactions), every_itemset(transactions)
        for _ in range(8):
            (min_util, _, _), (_, _, min_cor) = rng.sample(list(itemsets.values()), 2)
            thresholds = Thresholds(min_util, rng.choice([Fraction(0), min_cor]))
            shortest, longest = rng.choice([(1, 99), (1, 99), (4, 99), (2, 5)])
            results = results_among(itemsets, thresholds)
            expected = {key: value for key, value in results.items() if shortest <= len(key) <= longest}
            for setting in ({}, rng.choice(EVERY_SETTING)):
                found = coium_fast(db, thresholds, min_length=shortest, max_length=longest, **setting)
                assert as_dict(found) == expected, (seed, setting)
            k = rng.choice([1, 2, 5, 9])
            best = coium_fast(db, thresholds, top_k=k, min_length=shortest, max_length=longest)
            assert itemsets_of(best) == in_order(db, expected)[:k], seed


@pytest.mark.parametrize("scale", [1, 2**42, 2**44, 2**48])
def test_subset_sums_equal_coium_up_to_and_past_the_columns_and_bits_that_they_can_hold(scale):
    for seed in range(12):
        rng = random.Random(seed)
        items = range(11 + seed % 4)
        rows = [{item: rng.randint(0, 9) * scale for item in items if rng.random() < 0.85} for _ in range(40)]
        db = Database.from_transactions(rows[: rng.choice([3, 40])])
        thresholds = Thresholds(db.total // rng.choice([4, 9]), Fraction(rng.choice([0, 1, 2]), 4))
        found, expected = (next(miner(db, thresholds).blocks(), ()) for miner in (coium_fast, coium))
        assert [each.tolist() for each in found] == [each.tolist() for each in expected], seed


def test_a_bundle_that_occurs_only_in_the_last_rows_survives_the_early_exit():
    for alone, together in itertools.product(range(25), range(1, 12)):
        transactions = [{1: 1, 10 + row: 1} for row in range(alone)] + [{2: 1}] * (alone + 1)
        transactions += [{10 + row: 1} for row in range(alone) for _ in range(40)]
        transactions += [{1: 1, 2: 1}] * together
        db, itemsets = Database.from_transactions(transactions), every_itemset(transactions)
        thresholds = Thresholds(0, itemsets[frozenset("12")][2])
        found = coium_fast(db, thresholds, narrow_rows=False, merge_rows=False)
        assert as_dict(found) == results_among(itemsets, thresholds), (alone, together)


@pytest.mark.parametrize("bits", range(40, 58))
def test_the_order_is_the_same_whether_or_not_results_fit_their_sort_keys(bits):
    rng = random.Random(bits)
    transactions = [{item: 2**bits + rng.randint(0, 1) for item in rng.sample(range(8), 6)} for _ in range(5)]
    db, thresholds = Database.from_transactions(transactions), Thresholds(0, Fraction(0))
    expected = results_among(every_itemset(transactions), thresholds)
    patterns = coium_fast(db, thresholds)
    assert as_dict(patterns) == expected
    assert itemsets_of(patterns) == in_order(db, expected)


@pytest.mark.parametrize("items", [60, 100, 126, 127, 600])
@pytest.mark.parametrize("threads", [1, 4])
def test_ties_go_item_by_item_however_many_items_there_are(monkeypatch, items, threads):
    monkeypatch.setattr(ranking, "_PIECE", 100)
    rng = random.Random(items)
    transactions = [dict.fromkeys(rng.sample(range(items), 12), 1) for _ in range(3)]
    transactions += [{item: 1} for item in range(items) for _ in range(rng.randint(1, 3))]
    db, thresholds = Database.from_transactions(transactions), Thresholds(0, Fraction(0))
    expected = in_order(db, results_among(every_itemset(transactions), thresholds))
    assert itemsets_of(coium_fast(db, thresholds, threads=threads)) == expected


def test_length_limits_cut_the_search_itself():
    db, thresholds = shop(0), Thresholds(200, Fraction(0))
    everything = coium(db, thresholds)
    unlimited = coium_fast(db, thresholds).candidates
    for shortest, longest in [(1, 2), (3, 4), (11, None)]:
        limited = coium_fast(db, thresholds, min_length=shortest, max_length=longest)
        assert list(limited) == [p for p in everything if shortest <= p.length <= (longest or 99)]
        assert len(limited) > 0
        assert limited.candidates < unlimited


@pytest.mark.parametrize("utilities", [[1], range(1, 50)], ids=["ties", "distinct"])
def test_top_k_keeps_the_right_results_while_it_discards(monkeypatch, utilities):
    monkeypatch.setattr(collectors, "_SLACK", 0)
    rng = random.Random(1)
    transactions = [{item: rng.choice(utilities) for item in rng.sample(range(200), 9)} for _ in range(30)]
    db, itemsets = Database.from_transactions(transactions), every_itemset(transactions)
    thresholds = Thresholds(0, Fraction(1, 10))
    expected = [key for key in in_order(db, results_among(itemsets, thresholds)) if len(key) <= 4]
    for k, threads in [(10, 1), (300, 1), (300, 3)]:
        assert itemsets_of(coium_fast(db, thresholds, top_k=k, max_length=4, threads=threads)) == expected[:k]


def test_a_basket_of_3000_items_has_its_best_subsets():
    db = Database.from_transactions([dict.fromkeys(range(3000), 1)])
    assert [(p.length, p.utility) for p in mine(db, min_util_abs=3000)] == [(3000, 3000)]
    assert [(p.length, p.utility) for p in mine(db, top_k=1)] == [(3000, 3000)]


def test_utilities_near_the_limit_stay_exact():
    transactions = [{1: 2**60, 2: 2**60 - 1, 3: 1}, {1: 2**60, 3: 2}, {2: 3, 3: 2**59}]
    db, itemsets = Database.from_transactions(transactions), every_itemset(transactions)
    for utility, _, kulc in itemsets.values():
        for thresholds in (Thresholds(utility, kulc), Thresholds(utility + 1, Fraction(1, 3))):
            expected = results_among(itemsets, thresholds)
            assert itemsets_of(coium_fast(db, thresholds)) == in_order(db, expected)


def test_no_kernel_reaches_outside_its_arrays():
    """Compiled code checks no index, so run the tests above once more with Numba's checks compiled in."""
    if os.environ.get("NUMBA_BOUNDSCHECK") == "1":
        pytest.skip("this is that run")
    command = [sys.executable, "-m", "pytest", "-qx", "-p", "no:cacheprovider", __file__]
    run = subprocess.run(command, env=os.environ | {"NUMBA_BOUNDSCHECK": "1"}, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout[-3000:]
