"""The rows and columns that a group of first items needs, as in parallel FP-growth."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from coium._numba.jit import kernel
from coium._numba.spans import span
from coium.arrays import Int32s, Int64s
from coium.fast.problem import Problem, Transactions

PackedRows = tuple[NDArray[Any], ...]  # the arrays of `Transactions`, in the smallest types that hold them


def rows_for(problem: Problem, item_of: Int32s, group: Int64s) -> PackedRows:
    """The transactions that hold an item of the group, each without the items rarer than its rarest such."""
    column_of = np.full(len(problem.db.codes), len(item_of), np.int32)
    column_of[item_of] = np.arange(len(item_of))
    column_in_group = np.full_like(column_of, -1)
    column_in_group[item_of[group]] = group
    offsets, items, utilities = problem.transactions
    cut = Transactions(np.zeros_like(offsets), np.empty_like(items), np.empty_like(utilities))
    rows = _cut(problem.transactions, column_of, column_in_group, cut)
    entries = cut.offsets[rows]
    return _packed(cut.offsets[: rows + 1]), _packed(cut.items[:entries]), _packed(cut.utilities[:entries])


def unpack(rows: PackedRows) -> Transactions:
    offsets, items, utilities = rows
    return Transactions(offsets.astype(np.int64), items.astype(np.int32), utilities.astype(np.int64))


def _packed(values: NDArray[Any]) -> NDArray[Any]:
    largest = max(int(values.max(initial=0)), -int(values.min(initial=0)))
    return values.astype(np.min_scalar_type(-largest - 1))


@kernel
def _cut(source: Transactions, columns: Int32s, group_columns: Int32s, cut: Transactions) -> int:
    """Return the number of rows written."""
    offsets, items, utilities = span(source.offsets), span(source.items), span(source.utilities)
    cut_offsets, cut_items, cut_utilities = span(cut.offsets), span(cut.items), span(cut.utilities)
    column_of, column_in_group = span(columns), span(group_columns)
    rows = entries = 0
    for row in range(len(offsets) - 1):
        last = -1
        for entry in range(offsets[row], offsets[row + 1]):
            last = max(last, column_in_group[items[entry]])
        if last >= 0:
            for entry in range(offsets[row], offsets[row + 1]):
                cut_items[entries], cut_utilities[entries] = items[entry], utilities[entry]
                entries += column_of[items[entry]] <= last
            rows += 1
            cut_offsets[rows] = entries
    return rows
