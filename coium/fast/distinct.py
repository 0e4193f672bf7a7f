"""Results that share no item: rounds of top-k searches, each without the items that are taken."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from coium.fast.problem import Problem
from coium.fast.scheduler import Limits
from coium.patterns import Patterns
from coium.search.supervision import check_result_limit

_FIRST_ROUND = 256  # results
_WASTE = 16  # a round that keeps one result in this many is worth doubling


def distinct_results(
    problem: Problem, search: Callable[[Problem, int, Limits], Patterns], top_k: int | None, limits: Limits
) -> Patterns:
    """`search` gives the first k results of a problem.

    Each result of a round is kept or shares an item with one that is, so later rounds find only later ones.
    """
    kept: list[tuple[list[int], int, int]] = []
    taken: set[int] = set()
    size, candidates = _FIRST_ROUND, 0
    while True:
        rest = replace(problem, transactions=problem.transactions.without(tuple(taken)))
        best = search(rest, size, limits._replace(results=None, spent=candidates))
        candidates, before = candidates + (best.candidates or 0), len(kept)
        for offsets, items, utilities, supports in best.blocks():
            for result, (start, end) in enumerate(pairwise(offsets.tolist())):
                if len(kept) != top_k and taken.isdisjoint(itemset := items[start:end].tolist()):
                    kept.append((itemset, int(utilities[result]), int(supports[result])))
                    taken.update(itemset)
        check_result_limit(len(kept), limits.results)
        if len(best) < size or len(kept) == top_k or problem.required:  # all results share a required item
            return replace(Patterns.from_itemsets(problem.db, kept, candidates), measure=problem.measure)
        if _WASTE * (len(kept) - before) >= size:
            size *= 2
