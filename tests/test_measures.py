"""Reported correlations and rules against their definitions."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import pytest
from oracle import every_itemset, random_transactions

from coium import Database, InputError, Patterns, mine, patterns


def some_results(seed):
    """A third of all itemsets, so that most antecedents are no results. Bitsets span words, and have gaps."""
    rng, rows = random.Random(seed), []
    for part in range(seed % 4 + 1):
        rows += random_transactions(100 * part + seed, items=6, rows=90) + [{}] * rng.choice([0, 130])
    db, truth = Database.from_transactions(rows), every_itemset(rows)
    kept = [(map(db.codes.index, codes), *truth[codes][:2]) for codes in truth if rng.random() < 1 / 3]
    return [set(map(str, row)) for row in rows], truth, Patterns.from_itemsets(db, kept)


@pytest.mark.parametrize("measure", ["kulc", "cosine", "all-confidence", "bond"])
def test_a_measure_is_reported_as_defined(measure):
    for seed in range(25):
        rows, truth, found = some_results(seed)
        for result in replace(found, measure=measure):
            shares = [Fraction(result.support, truth[frozenset([item])][1]) for item in result.itemset]
            expected = {
                "kulc": sum(shares) / len(shares),
                "cosine": math.prod(shares) ** (1 / len(shares)),
                "all-confidence": min(shares),
                "bond": result.support / sum(not row.isdisjoint(result.itemset) for row in rows),
            }[measure]
            assert result[-1] == pytest.approx(float(expected), abs=1e-14, rel=0)


def test_rules_are_those_of_the_definition(monkeypatch):
    monkeypatch.setattr(patterns, "_BLOCK_SIZE", 5)
    checked = 0
    for seed in range(40):
        rows, truth, found = some_results(seed)
        every = []
        for itemset, length, utility, support, _ in found:
            for item in itemset if length > 1 else ():
                rest = tuple(other for other in itemset if other != item)
                confidence = Fraction(support, truth[frozenset(rest)][1])
                lift = confidence * len(rows) / truth[frozenset([item])][1]
                every.append((rest, item, utility, support, confidence, lift))
        tie = random.Random(seed).choice(every)[4] if every else 0
        for least in (0, tie, min(tie + Fraction(1, 10**30), 1)):
            expected = [(*rule[:4], float(rule[4]), float(rule[5])) for rule in every if rule[4] >= least]
            assert list(found.rules(least).itertuples(index=False, name=None)) == expected
            checked += len(expected)
    assert checked > 500


def test_no_rules_have_the_same_columns_and_types_as_some(cases):
    found = mine(cases / "decimals.txt", min_util=0)
    assert list(found.rules()) == ["antecedent", "consequent", "utility", "support", "confidence", "lift"]
    assert set(found.rules()["utility"]) == {float(result.utility) for result in found if result.length > 1}
    assert found[:0].rules().dtypes.equals(found.rules().dtypes)
    with pytest.raises(InputError, match=r"min_confidence.*between 0 and 1"):
        found.rules(80)
