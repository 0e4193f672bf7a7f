"""An example external program: `enumerate_subsets.py INPUT OUTPUT MIN_UTIL MIN_COR`.

It tries every subset of every transaction, so it suits only short transactions.
"""

import sys
import time
from collections import Counter
from fractions import Fraction
from itertools import combinations
from pathlib import Path

source, answer, min_util, min_cor = sys.argv[1:]
lines = Path(source).read_text().splitlines()

started = time.perf_counter()
utility: Counter[tuple[str, ...]] = Counter()
support: Counter[tuple[str, ...]] = Counter()
for line in lines:
    items, _, utilities = line.split(":")
    row = dict(zip(items.split(), map(int, utilities.split()), strict=True))
    for length in range(1, len(row) + 1):
        for itemset in combinations(row, length):
            utility[itemset] += sum(row[item] for item in itemset)
            support[itemset] += 1

with open(answer, "w") as file:
    for itemset, total in utility.items():
        kulc = sum(Fraction(support[itemset], support[item,]) for item in itemset) / len(itemset)
        if total >= int(min_util) and kulc >= Fraction(min_cor):
            print(*itemset, "#UTIL:", total, "#SUP:", support[itemset], file=file)
print(f"tried {len(utility)} itemsets in {time.perf_counter() - started:.6f} s")
