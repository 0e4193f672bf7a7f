"""Results as a pandas table."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
import pandas as pd

from coium.patterns import Patterns


def to_frame(patterns: Patterns) -> pd.DataFrame:
    """See `Patterns.to_frame`."""
    db, count = patterns.db, len(patterns)
    labels = np.array(db.labels, object)
    itemsets, kulc = np.empty(count, object), np.empty(count)
    lengths, stored, supports = np.empty((3, count), np.int64)
    start = 0
    for block in patterns.blocks():
        rows = slice(start, start + len(block.utilities))
        names = tuple(labels[block.items].tolist())
        itemsets[rows] = np.fromiter((names[a:b] for a, b in pairwise(block.offsets.tolist())), object)
        lengths[rows], kulc[rows] = np.diff(block.offsets), block.kulc(db)
        stored[rows], supports[rows] = block.utilities, block.supports
        start = rows.stop
    utilities = stored / 10.0**db.decimals if db.decimals else stored
    return pd.DataFrame(
        {"itemset": itemsets, "length": lengths, "utility": utilities, "support": supports, "kulc": kulc}
    )
