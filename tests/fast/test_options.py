"""Every mix of the mining options against the definition: list all itemsets, filter, order, thin out, cut."""

import random
from fractions import Fraction
from itertools import combinations
from math import prod

import pytest
from oracle import random_transactions

from coium import Database, ResultLimitError, Thresholds
from coium.fast import coium_fast, distinct, stages
from coium.fast.projection import pairs

MEASURES = ("kulc", "cosine", "all-confidence", "bond")


def measured(transactions):
    """{itemset: (utility, its tids)} for each itemset that occurs."""
    found = {}
    for tid, row in enumerate(transactions):
        for length in range(1, len(row) + 1):
            for itemset in combinations(sorted(row), length):
                utility, tids = found.get(itemset, (0, frozenset()))
                found[itemset] = utility + sum(row[item] for item in itemset), tids | {tid}
    return found


def score(itemsets, itemset, measure):
    """The measure; for cosine, its power of the itemset's length."""
    support, singles = len(itemsets[itemset][1]), [itemsets[item,][1] for item in itemset]
    ratios = [Fraction(support, len(tids)) for tids in singles]
    if measure == "bond":
        return Fraction(support, len(frozenset().union(*singles)))
    return {"kulc": sum(ratios) / len(ratios), "cosine": prod(ratios), "all-confidence": min(ratios)}[measure]


def by_definition(transactions, itemsets, thresholds, options):
    measure, excluded = options.get("measure", "kulc"), set(options.get("exclude", ()))

    def is_result(itemset):
        utility, tids = itemsets[itemset]
        further = set.intersection(*(set(transactions[tid]) for tid in tids)) - excluded - set(itemset)
        return (
            utility >= thresholds.min_util
            and len(tids) >= options.get("min_support", 1)
            and options.get("min_length", 1) <= len(itemset) <= options.get("max_length", 99)
            and set(options.get("require", ())) <= set(itemset)
            and excluded.isdisjoint(itemset)
            and not (options.get("closed") and further)
            and score(itemsets, itemset, measure)
            >= thresholds.min_cor ** (len(itemset) if measure == "cosine" else 1)
        )

    results = [(each, itemsets[each][0], len(itemsets[each][1])) for each in itemsets if is_result(each)]
    kept, taken = [], set()
    for result in sorted(results, key=lambda r: (-r[1], -r[2], len(r[0]), r[0])):
        if not options.get("distinct") or taken.isdisjoint(result[0]):
            kept.append(result)
            taken.update(result[0])
    return kept[: options.get("top_k")]


def mined(db, thresholds, options, **running):
    numbers = {
        name: tuple(db.codes.index(str(item)) for item in options[name])
        for name in ("require", "exclude")
        if name in options
    }
    found = coium_fast(db, thresholds, **options | numbers, **running)
    return [(tuple(map(int, each.itemset)), each.utility, each.support) for each in found]


def random_request(rng, itemsets):
    """Thresholds that some itemset meets exactly, and each option with a chance of its own."""
    some, items = list(itemsets), sorted({itemset[0] for itemset in itemsets})
    rng.shuffle(items)
    shortest = rng.randint(1, 3)
    choices = {
        "min_support": rng.randint(1, len(itemsets[rng.choice(some)][1]) + 1),
        "require": items[: rng.randint(1, 2)],
        "exclude": items[2 : rng.randint(3, 4)],
        "closed": True,
        "distinct": True,
        "top_k": rng.choice([1, 3, 20]),
        "min_length": shortest,
        "max_length": shortest + rng.randint(0, 3),
    }
    options = {name: value for name, value in choices.items() if rng.random() < 0.3}
    options["measure"] = rng.choice(MEASURES)
    tied = score(itemsets, rng.choice(some), "bond" if options["measure"] == "cosine" else options["measure"])
    min_util = max(rng.choice([0, itemsets[rng.choice(some)][0]]), 0)
    return Thresholds(min_util, rng.choice([Fraction(0), tied, tied])), options


def with_losses(rng, transactions):
    chance = rng.choice([0, 0, 0.1, 0.5])
    return [{item: -u if rng.random() < chance else u for item, u in row.items()} for row in transactions]


def check_requests(transactions, rng, count, threads=1):
    db, itemsets = Database.from_transactions(transactions, losses=True), measured(transactions)
    for _ in range(count if itemsets else 0):
        thresholds, options = random_request(rng, itemsets)
        running = {"narrow_rows": rng.random() < 0.6, "threads": threads}
        expected = by_definition(transactions, itemsets, thresholds, options)
        assert mined(db, thresholds, options, **running) == expected, (thresholds, options, running)


@pytest.mark.parametrize("first_round", [1, 256])
def test_random_mixes_of_options_equal_enumeration(monkeypatch, first_round):
    monkeypatch.setattr(distinct, "_FIRST_ROUND", first_round)
    for seed in range(first_round, first_round + 200):
        rng = random.Random(seed)
        check_requests(with_losses(rng, random_transactions(seed)), rng, 4)


def test_options_hold_with_bounds_on_pairs_and_tidsets_of_many_words(monkeypatch):
    monkeypatch.setattr(pairs, "_LARGE_ROOT", 0)
    monkeypatch.setattr(pairs, "_LONG_ROW", 0)
    for seed in range(20):
        rng = random.Random(seed)
        transactions = [
            row
            for part in range(5)
            for row in random_transactions(seed * 9 + part, 7, 8) * rng.randint(1, 20)
        ]
        check_requests(with_losses(rng, transactions), rng, 8, threads=1 + seed % 3)


def test_options_hold_when_the_commonest_items_are_searched_first(monkeypatch):
    monkeypatch.setattr(stages, "_NARROW_SHARE", 0)
    monkeypatch.setattr(stages, "NARROW_COLUMNS", 0)
    for seed in range(100):
        rng = random.Random(seed)
        monkeypatch.setattr(stages, "_TOP_K_ITEMS", rng.randint(1, 3))
        monkeypatch.setattr(stages, "_NARROW_ITEMS", rng.randint(3, 6))
        check_requests(with_losses(rng, random_transactions(seed)), rng, 4, threads=1 + seed % 2)


@pytest.mark.parametrize("nudge", [0, Fraction(1, 10**40)])
def test_cosine_is_compared_exactly(nudge):
    """The pair has sup 6 and item supports 9 and 16, so its cosine is exactly a half."""
    db = Database.from_transactions([{1: 1, 2: 1}] * 6 + [{1: 1}] * 3 + [{2: 1}] * 10)
    options = {"measure": "cosine", "min_length": 2}
    assert mined(db, Thresholds(0, Fraction(1, 2) - nudge), options) == [((1, 2), 12, 6)]
    assert len(mined(db, Thresholds(0, Fraction(1, 2) + nudge), options)) == (nudge == 0)


@pytest.mark.parametrize(
    "options",
    [
        {"min_support": 2},
        {"closed": True},
        {"distinct": True},
        {"exclude": range(2, 60)},
        {"require": range(58)},
        {"measure": "cosine"},
        {"measure": "all-confidence"},
        {"measure": "bond"},
    ],
    ids=str,
)
def test_an_option_prunes_a_search_that_would_never_end(options):
    """Items 0 to 59 are sold together once, and all but the first also alone."""
    db = Database.from_transactions([dict.fromkeys(range(60), 1)] + [{item: 0} for item in range(1, 60)] * 9)
    thresholds = Thresholds(1, Fraction(22, 100) if "measure" in options else Fraction(0))
    with pytest.raises(ResultLimitError):
        coium_fast(db, thresholds, max_candidates=500_000)
    assert mined(db, thresholds, options, max_candidates=500_000)


def test_losses_prune_the_search():
    db = Database.from_transactions([{0: 10} | dict.fromkeys(range(1, 60), -6)], losses=True)
    assert len(mined(db, Thresholds(4, Fraction(0)), {}, max_candidates=10_000)) == 60
