"""What CoIUM holds at one itemset, computed by the search's own steps: for following it on small data."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import takewhile

from coium._numba.seeking import END_MARK
from coium.database import Database
from coium.errors import InputError
from coium.paper.miner import prepare
from coium.paper.search import END, ROWS, SECONDARY, fill_bins, keep_secondary, project
from coium.search.depth_first import flat, level_at, new_stack, reserve
from coium.search.preprocessing import measure_items, order_items
from coium.thresholds import Thresholds


@dataclass(frozen=True)
class Node:
    """An itemset α. Items are labels, in the order ≺, and utilities are in stored units."""

    itemset: tuple[str, ...]
    utility: int
    support: int
    kulc: Fraction | None  # None for ∅
    projection: list[tuple[int, dict[str, int]]]  # α-D: each transaction's prefix utility and items
    lu: dict[str, int]
    su: dict[str, int]
    secondary: tuple[str, ...]
    primary: tuple[str, ...]


def node_at(
    db: Database, thresholds: Thresholds, itemset: Sequence[str] = (), *, as_printed: bool = False
) -> Node:
    """Follow the branch to `itemset`, each of whose items must be a secondary item of those before it.

    >>> db = Database.from_transactions([{"tea": 3, "cake": 4}, {"tea": 3}, {"tea": 6, "cake": 4}])
    >>> node_at(db, Thresholds.of(db, min_util=0.5), ["cake"]).su
    {'tea': 17}
    """
    min_util = thresholds.min_util
    order = order_items(db, min_util, by_twu=as_printed)
    labels = [db.labels[item] for item in order.item_of]
    state = new_stack(order, amounts_per_record=1)
    transactions, bins = prepare(db, order, state)
    reserve(state, (len(itemset) + 1) * (len(db) + len(labels) + 1))
    stack = flat(state)

    level, utility, support = level_at(stack, 0), 0, len(db)
    measured = secondary = list(range(len(labels)))
    bins.lu[:] = measure_items(db)[1][order.item_of]  # lu(∅, z) is the TWU, taken before any item is dropped
    for depth, label in enumerate(itemset):
        choices = [labels[z] for z in secondary] if support else []
        if label not in choices:
            raise InputError(f"{label!r} is not in Secondary({list(itemset[:depth])}), which is {choices}")
        place = choices.index(label)
        alpha, level = level, level_at(stack, depth + 1)
        utility, support = map(int, project(transactions, stack, alpha, secondary[place], level))
        later = alpha[SECONDARY] + place + 1, alpha[END]
        fill_bins(transactions, stack, level, *later, bins)
        keep_secondary(stack, level, *later, bins, min_util)
        measured, secondary = secondary[place + 1 :], stack.keys[level[SECONDARY] : level[END]].tolist()

    def projected(row: int) -> tuple[int, dict[str, int]]:
        entries = zip(*(cells[stack.keys[row] :] for cells in transactions), strict=True)
        held = takewhile(lambda entry: entry[0] != END_MARK, entries)
        return int(stack.amounts[row]), {labels[z]: int(amount) for z, amount in held}

    confidences = [Fraction(support, int(order.supports[labels.index(label)])) for label in itemset]
    return Node(
        itemset=tuple(itemset),
        utility=utility,
        support=support,
        kulc=sum(confidences, Fraction()) / len(itemset) if itemset else None,
        projection=[projected(row) for row in range(level[ROWS], level[SECONDARY])],
        lu={labels[z]: int(bins.lu[z]) for z in measured},
        su={labels[z]: int(bins.su[z]) for z in measured},
        secondary=tuple(labels[z] for z in secondary),
        primary=tuple(labels[z] for z in secondary if bins.su[z] >= min_util),
    )
