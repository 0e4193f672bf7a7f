"""What CoIUM holds at one itemset, computed by the steps of the reference: for following it on small data."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from coium.database import Database
from coium.errors import InputError
from coium.paper import reference
from coium.paper.reference import Item, Itemset, Transaction
from coium.search.preprocessing import refuse_losses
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
    db: Database,
    thresholds: Thresholds,
    itemset: Sequence[str] = (),
    *,
    as_printed: bool = False,
    loose_lu: bool = False,
) -> Node:
    """Follow the branch to `itemset`, each of whose items must be a secondary item of those before it.

    `as_printed` orders items by TWU, as the paper does. `loose_lu` sums lu as its worked example does, and
    not by its definition. `coium_as_printed` does both.

    >>> db = Database.from_transactions([{"tea": 3, "cake": 4}, {"tea": 3}, {"tea": 6, "cake": 4}])
    >>> node_at(db, Thresholds.of(db, min_util=0.5), ["cake"]).su
    {'tea': 17}
    """
    refuse_losses(db, "node_at")
    database, min_util = _transactions(db), thresholds.min_util
    supports, twu = reference.measure_items(database)
    secondary = reference.order_items(twu, min_util, by=twu if as_printed else supports)
    rows = reference.sort_transactions(reference.revise(database, secondary), secondary)
    lu = {z: twu[z] for z in secondary}  # lu(∅, z) is the TWU, taken before any item is dropped
    _, su = reference.upper_bounds(rows, secondary)

    def labelled(amounts: dict[Item, int]) -> dict[str, int]:
        return {db.labels[int(z)]: amount for z, amount in amounts.items()}

    alpha: Itemset = ()
    for depth, label in enumerate(itemset):
        choices = [db.labels[int(z)] for z in secondary] if rows else []
        if label not in choices:
            raise InputError(f"{label!r} is not in Secondary({list(itemset[:depth])}), which is {choices}")
        item, *later = secondary[choices.index(label) :]
        alpha, rows = (*alpha, item), reference.project(rows, item)
        lu, su = reference.upper_bounds(rows, later, loose_lu=loose_lu)
        secondary = [z for z in later if lu[z] >= min_util]

    return Node(
        itemset=tuple(itemset),
        utility=sum(row.prefix_utility for row in rows),
        support=len(rows) if alpha else len(db),
        kulc=reference.kulc(alpha, len(rows), supports) if alpha else None,
        projection=[(row.prefix_utility, labelled(row.items)) for row in rows if row.items],
        lu=labelled(lu),
        su=labelled(su),
        secondary=tuple(db.labels[int(z)] for z in secondary),
        primary=tuple(db.labels[int(z)] for z in secondary if su[z] >= min_util),
    )


def _transactions(db: Database) -> list[Transaction]:
    """Keyed by item number, since two items can have one label."""
    entries = list(zip(db.items.tolist(), db.utilities.tolist(), strict=True))
    return [dict(entries[start:end]) for start, end in pairwise(db.offsets)]
