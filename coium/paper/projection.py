"""CoIUM's two scans, each as printed and tuned: one makes a projection, and one fills the utility-bin arrays.

The level of an itemset α holds three runs of records:

    ROWS to SECONDARY      α-D. Key: the offset of a projected transaction. Amount: its prefix utility.
                           As printed, a second amount is the transaction's number.
    SECONDARY to PRIMARY   Secondary(α). Key: an item.
    PRIMARY to END         Primary(α). Key: the record of that item in Secondary(α).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from coium._numba.jit import outlined_step
from coium._numba.seeking import END_MARK, seek
from coium._numba.spans import row_span
from coium.arrays import Int32s, Int64s
from coium.search.binary_search import ABSENT, binary_search
from coium.search.depth_first import Stack

ROWS, SECONDARY, PRIMARY, END, NEXT = range(5)  # fields of a level; NEXT is the next primary item to try
PREFIX_UTILITY, NUMBER = range(2)  # amounts of a row, as printed


class SortedDatabase(NamedTuple):
    """The revised transactions in the order ≻T, each closed by END_MARK."""

    items: Int32s
    utilities: Int64s
    ends: Int32s  # by transaction, and only as printed
    transaction_utilities: Int64s  # likewise


class Bins(NamedTuple):
    """The utility-bin arrays, by item."""

    lu: Int64s
    su: Int64s
    counted: Int64s  # 1 while the item is one of the secondary items being measured, else 0


@outlined_step
def project_as_printed(
    database: SortedDatabase, stack: Stack, alpha: Int64s, item: int, beta: Int64s
) -> tuple[int, int]:
    """Scan α-D once. Write β-D, where β = α ∪ {item}, and return u(β) and sup(β)."""
    offsets, amounts = stack.keys, row_span(stack.amounts, 2)
    utility = support = 0
    top = alpha[END]
    for row in range(alpha[ROWS], alpha[SECONDARY]):
        number = amounts[row, NUMBER]
        at = binary_search(database.items, offsets[row], database.ends[number], item)
        if at != ABSENT:
            prefix_utility = amounts[row, PREFIX_UTILITY] + database.utilities[at]
            utility += prefix_utility
            support += 1
            if at + 1 < database.ends[number]:  # an empty projected transaction is no part of β-D
                offsets[top], amounts[top, PREFIX_UTILITY], amounts[top, NUMBER] = (
                    at + 1,
                    prefix_utility,
                    number,
                )
                top += 1
    beta[ROWS], beta[SECONDARY] = alpha[END], top
    return utility, support


@outlined_step
def project(
    database: SortedDatabase, stack: Stack, alpha: Int64s, item: int, beta: Int64s
) -> tuple[int, int]:
    """The same with a vector search, which needs no transaction's end."""
    items, offsets, prefix_utilities = database.items, stack.keys, stack.amounts
    utility = support = 0
    top = alpha[END]
    for row in range(alpha[ROWS], alpha[SECONDARY]):
        at = seek(items, offsets[row], item)
        if items[at] == item:
            prefix_utility = prefix_utilities[row] + database.utilities[at]
            utility += prefix_utility
            support += 1
            offsets[top], prefix_utilities[top] = at + 1, prefix_utility
            top += items[at + 1] != END_MARK
    beta[ROWS], beta[SECONDARY] = alpha[END], top
    return utility, support


@outlined_step
def fill_bins_as_printed(database: SortedDatabase, stack: Stack, beta: Int64s, bins: Bins) -> None:
    """Scan β-D for su(β, z) and the loose lu(β, z): tu, less the items after β that are not counted."""
    items, utilities, ends, transaction_utilities = database
    lu, su, counted = bins
    amounts = row_span(stack.amounts, 2)
    for row in range(beta[ROWS], beta[SECONDARY]):
        number = amounts[row, NUMBER]
        local_utility, subtree_utility = transaction_utilities[number], amounts[row, PREFIX_UTILITY]
        for at in range(ends[number] - 1, stack.keys[row] - 1, -1):
            if counted[items[at]]:
                subtree_utility += utilities[at]
                su[items[at]] += subtree_utility
            else:
                local_utility -= utilities[at]
        for at in range(stack.keys[row], ends[number]):
            if counted[items[at]]:
                lu[items[at]] += local_utility


@outlined_step
def fill_bins(database: SortedDatabase, stack: Stack, beta: Int64s, bins: Bins) -> None:
    """Scan β-D for lu(β, z) and su(β, z) by their definitions, without branching on `counted`."""
    items, utilities = database.items, database.utilities
    lu, su, counted = bins
    for row in range(beta[ROWS], beta[SECONDARY]):
        offset = end = np.int64(stack.keys[row])
        local_utility = stack.amounts[row]
        while items[end] != END_MARK:
            local_utility += utilities[end] * counted[items[end]]
            end += 1
        subtree_utility = local_utility
        for at in range(offset, end):
            z = items[at]
            lu[z] += local_utility
            su[z] += subtree_utility
            subtree_utility -= utilities[at] * counted[z]
