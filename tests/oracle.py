"""The definition of the problem, by enumeration, and seeded databases to try it on."""

import random
from collections import Counter
from fractions import Fraction
from itertools import combinations


def every_itemset(transactions):
    """{frozenset of codes: (utility, support, Kulc)} for each itemset that occurs."""
    utility, support = Counter(), Counter()
    for row in transactions:
        for length in range(1, len(row) + 1):
            for items in combinations(row, length):
                key = frozenset(map(str, items))
                utility[key] += sum(row[item] for item in items)
                support[key] += 1
    single = {next(iter(key)): count for key, count in support.items() if len(key) == 1}
    return {
        key: (utility[key], count, sum(Fraction(count, single[item]) for item in key) / len(key))
        for key, count in support.items()
    }


def results_among(itemsets, thresholds):
    return {
        key: (utility, support)
        for key, (utility, support, kulc) in itemsets.items()
        if utility >= thresholds.min_util and kulc >= thresholds.min_cor
    }


def as_dict(patterns):
    found = {frozenset(p.itemset): (p.utility, p.support) for p in patterns}
    assert len(found) == len(patterns), "an itemset was reported twice"
    return found


def random_transactions(seed, items=9, rows=25, longest=8):
    """Even or skewed supports; utilities that are all equal, partly zero, or far apart."""
    rng = random.Random(seed)
    items, skew = rng.randint(1, items), rng.choice([0, 0.5, 1.5])
    density = rng.uniform(0.2, 1)
    chances = [density / (rank + 1) ** skew for rank in range(items)]
    rng.shuffle(chances)
    values = rng.choice([[1], [0, 1, 2], range(1, 20), [1, 1, 1, 2, 500], [3, 2**40]])
    transactions = []
    for _ in range(rng.randint(1, rows)):
        present = [item for item in range(items) if rng.random() < chances[item]]
        transactions.append(
            {item: rng.choice(values) for item in rng.sample(present, min(longest, len(present)))}
        )
    return transactions
