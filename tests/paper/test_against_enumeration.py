import random
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from itertools import product

import pytest
from oracle import as_dict, every_itemset, random_transactions, results_among

from baselines.cohui_miner import cohui_miner, cohui_miner_as_printed
from baselines.cohui_miner import reference as cohui_reference
from baselines.coupm import coupm, coupm_as_printed
from baselines.coupm import reference as coupm_reference
from coium import Database, Thresholds
from coium.paper import coium, coium_as_printed, reference

SWITCHES = ("twu_pruning", "lu_pruning", "su_pruning", "kulc_pruning")


@cache
def problem(seed):
    """Thresholds are mostly those of some itemset, so that both comparisons meet ties."""
    # Every tenth has lists and transactions longer than the blocks in which they are searched.
    transactions = random_transactions(seed, 20, 150, 10) if seed % 10 == 0 else random_transactions(seed)
    rng = random.Random(seed)
    if seed % 20 == 0:
        transactions.append(dict.fromkeys(range(11), 1))
    itemsets = every_itemset(transactions)
    measures = sorted(itemsets.values()) or [(0, 0, Fraction(0))]
    utility, _, kulc = rng.choice(measures)
    thresholds = Thresholds(
        rng.choice([0, utility, utility, utility + 1, rng.choice(measures)[0]]),
        rng.choice([Fraction(0), kulc, kulc, rng.choice(measures)[2], Fraction(1)]),
    )
    return transactions, Database.from_transactions(transactions), thresholds, itemsets


def test_every_exact_miner_equals_enumeration(miner):
    for seed in range(400):
        _, db, thresholds, itemsets = problem(seed)
        assert as_dict(miner(db, thresholds)) == results_among(itemsets, thresholds), seed


def in_order(transactions, min_util, key):
    """The items that TWU keeps. `key` makes the sort key from the support and the TWU."""
    measures = {}
    for row in transactions:
        for item in row:
            support, twu = measures.get(item, (0, 0))
            measures[item] = support + 1, twu + sum(row.values())
    kept = [item for item in measures if measures[item][1] >= min_util]
    return sorted(kept, key=lambda item: (key(*measures[item]), item))


def by_codes(outcome):
    return {frozenset(map(str, itemset)): measures for itemset, measures in outcome.results.items()}


@pytest.mark.parametrize(
    ("plain", "compiled_forms"),
    [
        (reference.coium, [coium]),
        (partial(reference.coium, as_printed=True), [coium_as_printed]),
        (coupm_reference.coupm, [coupm, coupm_as_printed]),
        (cohui_reference.cohui_miner, [cohui_miner, cohui_miner_as_printed]),
        (partial(cohui_reference.cohui_miner, skip_earlier=True), [partial(cohui_miner, skip_earlier=True)]),
    ],
    ids=["coium", "coium_as_printed", "coupm", "cohui_miner", "skip_earlier"],
)
def test_compiled_forms_have_the_results_and_candidates_of_their_reference(plain, compiled_forms):
    problems = [(transactions, thresholds) for transactions, _, thresholds, _ in map(problem, range(1, 150))]
    problems += [(transactions, thresholds) for transactions, thresholds, _ in problems_where_bounds_bite()]
    for transactions, thresholds in problems:
        expected = plain(transactions, thresholds.min_util, thresholds.min_cor)
        for miner in compiled_forms:
            found = miner(Database.from_transactions(transactions), thresholds)
            assert (as_dict(found), found.candidates) == (by_codes(expected), expected.candidates), (
                transactions
            )


def test_coium_as_printed_finds_just_the_results_whose_prefixes_in_twu_order_are_all_correlated():
    lost = 0
    for seed in range(400):
        transactions, db, thresholds, itemsets = problem(seed)
        # Just off any tie, so that rounding decides nothing.
        thresholds = replace(thresholds, min_cor=thresholds.min_cor * (1 - Fraction(1, 10**12)))
        order = [str(item) for item in in_order(transactions, 0, lambda support, twu: twu)]
        results, expected = results_among(itemsets, thresholds), {}
        for key, measures in results.items():
            items = sorted(key, key=order.index)
            if all(itemsets[frozenset(items[:n])][2] >= thresholds.min_cor for n in range(1, len(items))):
                expected[key] = measures
        assert as_dict(coium_as_printed(db, thresholds)) == expected, seed
        lost += len(results) - len(expected)
    assert lost > 0


def test_coium_as_printed_loses_a_tie_to_rounding_but_never_a_single_item():
    db, thresholds = Database.from_transactions([{1: 1, 2: 1}] * 49), Thresholds(0, Fraction(1))
    assert 1 / 49 * 49 < 1
    assert set(as_dict(coium(db, thresholds))) == {frozenset("1"), frozenset("2"), frozenset("12")}
    assert set(as_dict(coium_as_printed(db, thresholds))) == {frozenset("1"), frozenset("2")}


def test_a_reference_refuses_losses():
    with pytest.raises(ValueError, match="a utility is negative"):
        reference.coium([{1: 5, 2: -1}], 1, Fraction(0))


class Definitions:
    """The three counts of candidates, from sets and sums."""

    def __init__(self, transactions, thresholds, itemsets, **switches):
        self.off = {name for name in switches if not switches[name]}
        self.rows, self.min_util, self.min_cor = transactions, thresholds.min_util, thresholds.min_cor
        self.itemsets = itemsets
        self.order = in_order(transactions, self.least("twu"), lambda support, twu: support)

    def least(self, bound):
        return 0 if f"{bound}_pruning" in self.off else self.min_util

    def correlated(self, itemset):
        key = frozenset(map(str, itemset))
        return key in self.itemsets and ("kulc_pruning" in self.off or self.itemsets[key][2] >= self.min_cor)

    def total(self, holding, counted):
        rows = (row for row in self.rows if all(item in row for item in holding))
        return sum(row.get(item, 0) for row in rows for item in counted)

    def after(self, item, items):
        return items[items.index(item) + 1 :]

    def extended(self, itemset):
        bound = self.total(itemset, itemset + self.after(itemset[-1], self.order))
        return self.correlated(itemset) and bound >= self.min_util

    def coium(self, alpha, measured):
        """`measured` is Secondary of α's parent, from α's last item on."""
        su = {z: self.total([*alpha, z], [*alpha, z, *self.after(z, measured)]) for z in measured}
        secondary = [
            z for z in measured if not alpha or self.total([*alpha, z], alpha + measured) >= self.least("lu")
        ]
        primary = [z for z in secondary if su[z] >= self.least("su")]
        return len(primary) + sum(
            self.coium([*alpha, z], self.after(z, secondary)) for z in primary if self.correlated([*alpha, z])
        )

    def skipped(self, x, y):
        occurs = frozenset(map(str, [x, y])) in self.itemsets
        return occurs and self.total([x, y], self.order) < self.min_util

    def coupm(self, prefix, siblings):
        joins = 0
        for x in siblings:
            if self.extended([*prefix, x]):
                counted = [*prefix, x, *self.after(x, self.order)]
                partners = [y for y in self.after(x, siblings) if not self.skipped(x, y)]
                kept = [
                    y
                    for y in partners
                    if frozenset(map(str, [*prefix, x, y])) in self.itemsets
                    and self.total([*prefix, x, y], counted) >= self.min_util
                ]
                joins += len(partners) + self.coupm([*prefix, x], kept)
        return joins

    def extended_itemsets(self, prefix, later):
        for x in later:
            if not prefix or self.extended([*prefix, x]):
                yield [*prefix, x]
                yield from self.extended_itemsets([*prefix, x], self.after(x, later))


def test_candidates_are_what_each_algorithm_defines():
    for seed in (seed for seed in range(200) if seed % 10):
        transactions, db, thresholds, itemsets = problem(seed)
        defined = Definitions(transactions, thresholds, itemsets)
        order = defined.order
        extended = list(defined.extended_itemsets([], order))
        assert coium(db, thresholds).candidates == defined.coium([], order), seed
        assert coupm(db, thresholds).candidates == len(order) + defined.coupm([], order), seed
        tried = sum(len(order) - len(x) for x in extended)
        assert cohui_miner(db, thresholds).candidates == len(order) + tried, seed
        later = sum(len(defined.after(x[-1], order)) for x in extended)
        assert cohui_miner(db, thresholds, skip_earlier=True).candidates == len(order) + later, seed


def problems_where_bounds_bite():
    for seed in (seed for seed in range(100) if seed % 10):
        transactions, _, thresholds, itemsets = problem(seed)
        highest = max((utility for utility, _, _ in itemsets.values()), default=0)
        yield transactions, replace(thresholds, min_util=highest * (seed % 4 + 3) // 6), itemsets
    # TWU rarely matters alone. Here su(∅, 1) is 10 with item 2, and 9 once TWU has dropped it.
    transactions = [{1: 4, 2: 1}, {1: 5}, {2: 1}, {2: 1}]
    yield transactions, Thresholds(10, Fraction(0)), every_itemset(transactions)


@pytest.mark.parametrize("settings", list(product([True, False], repeat=4)), ids=str)
def test_a_switch_changes_the_candidates_as_defined_and_never_the_answer(settings):
    switches, changed = dict(zip(SWITCHES, settings, strict=True)), False
    for transactions, thresholds, itemsets in problems_where_bounds_bite():
        db = Database.from_transactions(transactions)
        patterns = coium(db, thresholds, **switches)
        assert as_dict(patterns) == results_among(itemsets, thresholds), transactions
        defined = Definitions(transactions, thresholds, itemsets, **switches)
        assert patterns.candidates == defined.coium([], defined.order), transactions
        changed |= patterns.candidates != coium(db, thresholds).candidates
    assert changed == (not all(settings))
