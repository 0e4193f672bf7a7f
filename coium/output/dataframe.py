"""Results and rules as pandas DataFrames."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import pandas as pd

from coium.database import Database
from coium.measures import reported, reporter
from coium.output.answer import Answer
from coium.rules import Rule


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
    return _in_source_units(pd.DataFrame(columns), db)


def rules_frame(db: Database, rules: Iterable[Rule]) -> pd.DataFrame:
    """See `Patterns.rules`."""
    types = dict(zip(Rule._fields, (object, object, np.int64, np.int64, float, float), strict=True))
    named = [rule.named(db.labels) + rule[2:] for rule in rules]
    return _in_source_units(pd.DataFrame(named, columns=list(types)).astype(types), db)


def _in_source_units(frame: pd.DataFrame, db: Database) -> pd.DataFrame:
    if db.decimals:
        frame["utility"] = frame["utility"] / 10.0**db.decimals
    return frame
