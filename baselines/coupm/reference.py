"""CoUPM (Gan et al., 2018) in plain Python: a utility-list is joined with its later siblings'."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from coium.paper.reference import (
    Item,
    Itemset,
    Outcome,
    Transaction,
    after,
    kulc,
    measure_items,
    order_items,
    revise,
)


class Element(NamedTuple):
    """An itemset in one transaction."""

    utility: int
    remaining_utility: int  # of the items after the itemset's last


UtilityList = dict[int, Element]  # by tid


def coupm(database: list[Transaction], min_util: int, min_cor: Fraction) -> Outcome:
    """Candidates are the items that TWU keeps and the joins attempted."""
    supports, twu = measure_items(database)
    order = order_items(twu, min_util, by=supports)
    database = revise(database, order)
    eucs = co_occurrences(database)
    outcome = Outcome(candidates=len(order))

    def search(prefix: Itemset, prefix_list: UtilityList, siblings: dict[Item, UtilityList]) -> None:
        """Report and extend prefix ∪ {x} for each x in `siblings`, which holds their utility-lists."""
        for position, (x, x_list) in enumerate(siblings.items()):
            itemset, support = (*prefix, x), len(x_list)
            if kulc(itemset, support, supports) < min_cor:  # it stays a partner of its earlier siblings
                continue
            utility = sum(element.utility for element in x_list.values())
            if utility >= min_util:
                outcome.results[itemset] = utility, support
            if upper_bound(x_list) < min_util:
                continue
            extensions = {}
            for y in list(siblings)[position + 1 :]:
                if (x, y) in eucs and eucs[x, y] < min_util:  # a pair that never occurs is still joined
                    continue
                outcome.candidates += 1
                if joined := join(prefix_list, x_list, siblings[y], min_util):
                    extensions[y] = joined
            search(itemset, x_list, extensions)

    search((), {}, {item: utility_list(database, item) for item in order})
    return outcome


def co_occurrences(database: list[Transaction]) -> Counter[tuple[Item, Item]]:
    """The EUCS: the TWU of each pair of items that occurs."""
    eucs = Counter[tuple[Item, Item]]()
    for transaction in database:
        eucs.update(dict.fromkeys(combinations(transaction, 2), sum(transaction.values())))
    return eucs


def utility_list(database: list[Transaction], item: Item) -> UtilityList:
    return {
        tid: Element(transaction[item], sum(after(item, transaction).values()))
        for tid, transaction in enumerate(database)
        if item in transaction
    }


def upper_bound(elements: UtilityList) -> int:
    """u + ru, which no extension of the itemset exceeds."""
    return sum(utility + remaining_utility for utility, remaining_utility in elements.values())


def join(prefix_list: UtilityList, x_list: UtilityList, y_list: UtilityList, min_util: int) -> UtilityList:
    """The utility-list of X ∪ Y, for siblings X and Y. It is empty if the join is abandoned."""
    joined, bound = {}, upper_bound(x_list)
    for tid, x in x_list.items():
        if tid in y_list:
            y = y_list[tid]
            counted_twice = prefix_list[tid].utility if prefix_list else 0
            joined[tid] = Element(x.utility + y.utility - counted_twice, y.remaining_utility)
        else:
            bound -= x.utility + x.remaining_utility
            if bound < min_util:  # LA-prune
                return {}
    return joined
