"""CoHUI-Miner (Vo et al., 2020) in plain Python: one scan of an itemset's projection for each item tried."""

from __future__ import annotations

from fractions import Fraction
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


class Projected(NamedTuple):
    """What is left of a transaction that holds X."""

    prefix_utility: int  # of X
    items: Transaction  # a copy of those after X's last item


def cohui_miner(
    database: list[Transaction], min_util: int, min_cor: Fraction, *, skip_earlier: bool = False
) -> Outcome:
    """Candidates are the items tried. `skip_earlier` leaves out those that cannot follow the itemset."""
    supports, twu = measure_items(database)
    order = order_items(twu, min_util, by=supports)
    outcome = Outcome()

    def search(prefix: Itemset, projection: list[Projected], items: list[Item]) -> None:
        """Report and extend prefix ∪ {item} for each of `items`."""
        least = min_util if prefix else 0  # every single item is extended
        for item in items:
            outcome.candidates += 1
            itemset, rows = (*prefix, item), project(projection, item, least)
            utility, support = sum(row.prefix_utility for row in rows), len(rows)
            if support == 0 or kulc(itemset, support, supports) < min_cor:
                continue
            if utility >= min_util:
                outcome.results[itemset] = utility, support
            if upper_bound(rows) >= least:
                first = order.index(item) + 1 if skip_earlier else len(itemset)
                search(itemset, rows, order[first:])

    search((), [Projected(0, transaction) for transaction in revise(database, order)], order)
    return outcome


def upper_bound(projection: list[Projected]) -> int:
    """u + ru, which no extension of the itemset exceeds."""
    return sum(prefix_utility + sum(items.values()) for prefix_utility, items in projection)


def project(projection: list[Projected], item: Item, min_util: int) -> list[Projected]:
    """The projection of X ∪ {item} from that of X. It is empty if the scan is abandoned."""
    rows, bound = [], upper_bound(projection)
    for prefix_utility, items in projection:
        if item in items:
            rows.append(Projected(prefix_utility + items[item], after(item, items)))
        else:
            bound -= prefix_utility + sum(items.values())
            if bound < min_util:  # LA-prune
                return []
    return rows
