"""What to change when the command finds nothing."""

from __future__ import annotations

import numpy as np

from coium.database import Database
from coium.output.text import counted
from coium.summary import item_utilities


def how_to_get_results(db: Database, *, top_k: bool, min_length: int, correlated: bool) -> str:
    """Name the flag to change, and a value that is certain to work where one is known."""
    longest = int(np.diff(db.offsets).max(initial=0))
    if not longest:
        return "The input holds no items."
    if longest < min_length:
        cause = f"The longest transaction has {counted(longest, 'item')}"
        if longest == 1:
            return f"{cause}: drop --min-length, or check that --transaction names the column of the order."
        return f"{cause}: lower --min-length."
    if top_k:
        return (
            f"No itemset of {min_length} or more items is that correlated: lower --min-cor or --min-length."
        )
    if min_length > 1:
        also = ", --min-cor" if correlated else ""
        return (
            f"Lower the utility threshold{also} or --min-length, or use --top-k 20 in place of the threshold."
        )
    best = db.amount(item_utilities(db).max())  # a single item has a Kulc of 1
    return (
        f"Lower the utility threshold: --min-util-abs {best:f} admits the best single item. "
        "Or use --top-k 20 in its place."
    )
