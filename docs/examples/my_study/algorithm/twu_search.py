"""An example miner: depth-first search, pruned by transaction-weighted utility alone."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from coium import Database, Patterns, Thresholds

# A transaction that holds the prefix: the prefix's utility in it, and the (item, utility) pairs after it.
Row = tuple[int, list[tuple[int, int]]]


def mine(db: Database, thresholds: Thresholds) -> Patterns:
    entries = list(zip(db.items.tolist(), db.utilities.tolist(), strict=True))
    candidates = 0

    def search(prefix: tuple[int, ...], rows: list[Row]) -> Iterator[tuple[tuple[int, ...], int, int]]:
        nonlocal candidates
        children: dict[int, list[Row]] = defaultdict(list)
        bounds: dict[int, int] = defaultdict(int)
        for prefix_utility, rest in rows:
            row_utility = prefix_utility + sum(utility for _, utility in rest)
            for position, (item, utility) in enumerate(rest):
                children[item].append((prefix_utility + utility, rest[position + 1 :]))
                bounds[item] += row_utility
        for item, child_rows in children.items():
            if bounds[item] >= thresholds.min_util:
                candidates += 1
                itemset, support = (*prefix, item), len(child_rows)
                utility = sum(prefix_utility for prefix_utility, _ in child_rows)
                kulc = sum(Fraction(support, int(db.supports[each])) for each in itemset) / len(itemset)
                if utility >= thresholds.min_util and kulc >= thresholds.min_cor:
                    yield itemset, utility, support
                yield from search(itemset, child_rows)

    found = list(search((), [(0, entries[start:end]) for start, end in pairwise(db.offsets.tolist())]))
    return Patterns.from_itemsets(db, found, candidates)
