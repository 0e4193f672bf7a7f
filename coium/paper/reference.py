"""CoIUM in plain Python, to be read beside Algorithms 1 and 2 of the paper.

A database is a list of transactions, each a dict from item to utility. `min_util` is an amount, not a share.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

Item = int | str
Itemset = tuple[Item, ...]
Transaction = dict[Item, int]


@dataclass
class Outcome:
    results: dict[Itemset, tuple[int, int]] = field(default_factory=dict)  # utility and support
    candidates: int = 0


class Projected(NamedTuple):
    """α-T: what is left of a transaction T that holds α."""

    prefix_utility: int  # u(α, T)
    items: Transaction  # those after α's last item
    transaction_utility: int  # tu(T), over the items that TWU keeps


def coium(
    database: list[Transaction], min_util: int, min_cor: Fraction, *, as_printed: bool = False
) -> Outcome:
    """Algorithm 1. As printed it takes items by TWU, has a looser lu, and rounds Kulc.

    >>> coium([{"tea": 3, "cake": 4}, {"tea": 3}, {"tea": 6, "cake": 4}], 15, Fraction(4, 5))
    Outcome(results={('cake', 'tea'): (17, 2)}, candidates=2)
    """
    supports, twu = measure_items(database)
    order = order_items(twu, min_util, by=twu if as_printed else supports)  # Strategy 1
    outcome = Outcome()

    def is_correlated(itemset: Itemset, support: int) -> bool:
        if as_printed and len(itemset) > 1:
            return rounded_kulc(itemset, support, supports) >= float(min_cor)
        return kulc(itemset, support, supports) >= min_cor

    def reaching(bound: dict[Item, int]) -> list[Item]:
        return [z for z in bound if bound[z] >= min_util]

    def search(
        alpha: Itemset, projection: list[Projected], primary: list[Item], secondary: list[Item]
    ) -> None:
        """Algorithm 2: report and extend α ∪ {item} for each primary item."""
        for item in primary:
            outcome.candidates += 1
            beta, rows = (*alpha, item), project(projection, item)
            utility, support = sum(row.prefix_utility for row in rows), len(rows)
            if support == 0 or not is_correlated(beta, support):  # Strategy 4; needs ascending support
                continue
            if utility >= min_util:
                outcome.results[beta] = utility, support
            lu, su = upper_bounds(rows, secondary[secondary.index(item) + 1 :], loose_lu=as_printed)
            search(beta, rows, primary=reaching(su), secondary=reaching(lu))  # Strategies 3 and 2

    root = sort_transactions(revise(database, order), order)
    _, su = upper_bounds(root, order)
    search((), root, primary=reaching(su), secondary=order)
    return outcome


def measure_items(database: list[Transaction]) -> tuple[Counter[Item], Counter[Item]]:
    """The support and the TWU of each item."""
    supports, twu = Counter[Item](), Counter[Item]()
    for transaction in database:
        if any(utility < 0 for utility in transaction.values()):
            raise ValueError("a utility is negative, and the upper bounds hold only without losses")
        supports.update(transaction.keys())
        twu.update(dict.fromkeys(transaction, sum(transaction.values())))
    return supports, twu


def order_items(twu: Counter[Item], min_util: int, by: Counter[Item]) -> list[Item]:
    """The order ≺ of the items whose TWU reaches minUtil. Ties go to the lower item."""
    return sorted((item for item in twu if twu[item] >= min_util), key=lambda item: (by[item], item))


def revise(database: list[Transaction], order: list[Item]) -> list[Transaction]:
    """The transactions with the items of `order` alone, in that order. Empty ones are left out."""
    revised = ({item: transaction[item] for item in order if item in transaction} for transaction in database)
    return [transaction for transaction in revised if transaction]


def sort_transactions(database: list[Transaction], order: list[Item]) -> list[Projected]:
    """∅-D in the order ≻T, which compares transactions from the back."""
    ordered = sorted(database, key=lambda transaction: [order.index(item) for item in reversed(transaction)])
    return [Projected(0, transaction, sum(transaction.values())) for transaction in ordered]


def project(projection: list[Projected], item: Item) -> list[Projected]:
    """β-D from α-D, where β = α ∪ {item}. Empty rows stay, so that there is one for each occurrence of β."""
    return [
        Projected(prefix_utility + items[item], after(item, items), transaction_utility)
        for prefix_utility, items, transaction_utility in projection
        if item in items
    ]


def after(item: Item, transaction: Transaction) -> Transaction:
    return dict(list(transaction.items())[list(transaction).index(item) + 1 :])


def upper_bounds(
    projection: list[Projected], extensions: list[Item], *, loose_lu: bool = False
) -> tuple[dict[Item, int], dict[Item, int]]:
    """The local utility lu(α, z) and subtree utility su(α, z) of each extension z. No other item counts.

    `loose_lu` follows the paper's worked example, which counts every item up to α's last, in α or not.
    """
    lu, su = dict.fromkeys(extensions, 0), dict.fromkeys(extensions, 0)
    for prefix_utility, items, transaction_utility in projection:
        before = transaction_utility - sum(items.values()) if loose_lu else prefix_utility
        counted = {z: utility for z, utility in items.items() if z in lu}
        for z, utility in counted.items():
            lu[z] += before + sum(counted.values())
            su[z] += prefix_utility + utility + sum(after(z, counted).values())
    return lu, su


def kulc(itemset: Itemset, support: int, supports: Counter[Item]) -> Fraction:
    """The mean of sup(X) / sup(i) over the items i of X."""
    return sum((Fraction(support, supports[item]) for item in itemset), Fraction()) / len(itemset)


def rounded_kulc(itemset: Itemset, support: int, supports: Counter[Item]) -> float:
    """Kulc in double precision, which can fall just short of a threshold that the exact value equals."""
    inverse_sum = 0.0
    for item in itemset:  # not `sum`, which corrects its rounding from Python 3.12 on
        inverse_sum += 1 / supports[item]
    return inverse_sum * support / len(itemset)
