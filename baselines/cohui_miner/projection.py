"""The scan of X's projection for one item, which writes the projection of X ∪ {item} above it.

As printed, a projected transaction is a copy, and a run of records:

    record      key                  amount
    head        the number of items  the prefix utility
    entries     an item              its utility
    foot        END_MARK             the sum of those utilities

Tuned, it is one record that points into the revised database. The key is its first item. The amounts are its
offset and its whole utility, which is the prefix's and its items'.

In both, `slack` is how much of its u + ru X can lose and still reach minUtil.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from coium._numba.jit import kernel, step
from coium._numba.seeking import BLOCK, END_MARK, all_above, seek
from coium._numba.spans import row_span
from coium.arrays import Int32s, Int64s
from coium.database import Database
from coium.search.depth_first import Stack, reserve
from coium.search.preprocessing import ItemOrder, Transactions, revise, revise_into

START, END, NEXT, BOUND = range(4)  # fields of a level: its records, the next item to try, and their u + ru
_OFFSET, _WHOLE = range(2)  # amounts of a tuned record
_STRETCH = 4 * BLOCK  # rows searched one by one before a block is tried again


class Suffixes(NamedTuple):
    """The revised database that tuned records point into."""

    items: Int32s
    utilities: Int64s  # of an item and all that follow it in its transaction


class Extension(NamedTuple):
    """The measures of X ∪ {item}. The support is 0 if it does not occur or was abandoned."""

    utility: int
    remaining_utility: int
    support: int


def write_root_as_printed(db: Database, order: ItemOrder, stack: Stack) -> None:
    """The projection of the empty itemset is the whole database."""
    reserve(stack, int(order.supports.sum()) + 2 * len(db))
    records = Transactions(stack.keys, stack.amounts.reshape(-1))
    heads, _ = revise_into(records, db, order, np.arange(len(db), dtype=np.int32), margin=1)
    utilities = np.add.reduceat(records.utilities, heads[:-1])
    records.items[heads[:-1]], records.utilities[heads[1:] - 1] = np.diff(heads) - 2, utilities
    stack.levels[0, [END, BOUND]] = heads[-1], utilities.sum()


@step
def project_as_printed(
    stack: Stack, start: int, end: int, item: int, slack: int, extended: Int64s
) -> Extension:
    """Walk each transaction up to `item`, and copy what follows it.

    A copy that does not fit on the stack is left out, so the caller must check `extended[END]`.
    """
    items, utilities = stack.keys, stack.amounts
    utility = remaining_utility = support = bound = 0
    next_head, top = start, end
    while next_head < end:
        head, foot = next_head, next_head + items[next_head] + 1
        at, remaining, next_head = head + 1, utilities[foot], foot + 1
        while items[at] < item:
            remaining -= utilities[at]
            at += 1
        if items[at] != item:
            slack -= utilities[head] + utilities[foot]
            if slack < 0:  # LA-prune
                return Extension(0, 0, 0)
            continue
        prefix_utility, remaining, length = (
            utilities[head] + utilities[at],
            remaining - utilities[at],
            foot - at - 1,
        )
        utility += prefix_utility
        remaining_utility += remaining
        support += 1
        if length:
            if top + length + 2 <= len(utilities):
                items[top], utilities[top] = length, prefix_utility
                for entry in range(1, length + 1):
                    items[top + entry], utilities[top + entry] = items[at + entry], utilities[at + entry]
                items[top + length + 1], utilities[top + length + 1] = END_MARK, remaining
            top, bound = top + length + 2, bound + prefix_utility + remaining
    extended[START], extended[END], extended[BOUND] = end, top, bound
    return Extension(utility, remaining_utility, support)


def write_root(db: Database, order: ItemOrder, stack: Stack) -> Suffixes:
    (items, utilities), bounds, _ = revise(db, order, np.arange(len(db), dtype=np.int32))
    _sum_suffixes(items, utilities)
    offsets, rows = bounds[:-1], len(bounds) - 1
    reserve(stack, rows)
    stack.keys[:rows], stack.amounts[:rows, _OFFSET] = items[offsets], offsets
    stack.amounts[:rows, _WHOLE] = utilities[offsets]
    stack.levels[0, [END, BOUND]] = rows, stack.amounts[:rows, _WHOLE].sum()
    return Suffixes(items, utilities)


@kernel
def _sum_suffixes(items: Int32s, utilities: Int64s) -> None:
    total = 0
    for at in range(len(items) - 1, -1, -1):
        total = 0 if items[at] == END_MARK else total + utilities[at]
        utilities[at] = total


@step
def project(
    suffixes: Suffixes, stack: Stack, start: int, end: int, item: int, slack: int, extended: Int64s
) -> Extension:
    """Find `item` in each transaction by a vector search. The stack must have room for the result."""
    items, suffix_utilities = suffixes
    first_items, amounts = stack.keys, row_span(stack.amounts, 2)
    utility = remaining_utility = support = bound = 0
    row, top = start, end
    while row < end:
        # Most scans are for an item before a transaction's first, which a block of rows can show at once.
        while row + BLOCK <= end and all_above(first_items, row, item):
            for passed in range(BLOCK):
                slack -= amounts[row + passed, _WHOLE]
            if slack < 0:  # LA-prune
                return Extension(0, 0, 0)
            row += BLOCK
        stop = min(row + _STRETCH, end)
        while row < stop:
            offset, whole = amounts[row, _OFFSET], amounts[row, _WHOLE]
            at = seek(items, offset, item)
            row += 1
            if items[at] != item:
                slack -= whole
                if slack < 0:  # LA-prune
                    return Extension(0, 0, 0)
                continue
            prefix_utility = whole - suffix_utilities[offset]
            whole, remaining = prefix_utility + suffix_utilities[at], suffix_utilities[at + 1]
            utility += whole - remaining
            remaining_utility += remaining
            support += 1
            if items[at + 1] != END_MARK:
                first_items[top], amounts[top, _OFFSET], amounts[top, _WHOLE] = items[at + 1], at + 1, whole
                top, bound = top + 1, bound + whole
    extended[START], extended[END], extended[BOUND] = end, top, bound
    return Extension(utility, remaining_utility, support)
