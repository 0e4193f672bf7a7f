"""Results as a pandas DataFrame."""

from __future__ import annotations

import numpy as np
import pandas as pd

from coium.measures import reported, reporter
from coium.output.answer import Answer


def to_frame(answer: Answer) -> pd.DataFrame:
    """See `Patterns.to_frame`."""
    db, correlations = answer.db, reporter(answer.db, answer.measure)
    types = {"itemset": object, "length": np.int64, "utility": np.int64, "support": np.int64}
    types |= dict.fromkeys(reported(answer.measure), np.float64)
    columns = {name: np.empty(len(answer), dtype) for name, dtype in types.items()}
    start = 0
    for block in answer.blocks():
        itemsets = np.fromiter(block.itemsets(db.labels), object)
        parts = itemsets, block.lengths, block.utilities, block.supports, *correlations(block).values()
        for column, part in zip(columns.values(), parts, strict=True):
            column[start : start + len(part)] = part
        start += len(itemsets)
    if db.decimals:
        columns["utility"] = columns["utility"] / 10.0**db.decimals
    return pd.DataFrame(columns)
