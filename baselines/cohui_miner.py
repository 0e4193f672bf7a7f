"""CoHUI-Miner (Vo et al., 2020): projected transactions with prefix utility, and a scan for each item tried.

The level of an itemset X holds its projection, a record for each projected transaction. The key is the
transaction's first item. The amounts are its offset and its whole utility: the prefix's and its items'.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from coium._numba.jit import kernel, outlined_step, step
from coium._numba.seeking import BLOCK, END_MARK, all_above, seek
from coium._numba.spans import span
from coium.arrays import Int32s, Int64s
from coium.database import Database
from coium.patterns import Patterns
from coium.search.depth_first import (
    CANDIDATES,
    DEPTH,
    Goal,
    Stack,
    flat,
    judge,
    level_at,
    must_pause,
    reserve,
    run,
)
from coium.search.preprocessing import ItemOrder, order_items, revise
from coium.thresholds import Thresholds

_START, _END, _NEXT, _BOUND = range(4)  # cells of a level: its records, the next item, and Σ _WHOLE
_OFFSET, _WHOLE = range(2)  # amounts of a record
_STRETCH = 4 * BLOCK  # rows searched one by one before a block is tried again


class _Transactions(NamedTuple):
    items: Int32s
    onward: Int64s  # the utility of an item and of all that follow it in its transaction


class _Extension(NamedTuple):
    """The measures of X ∪ {item}. The support is 0 if it does not occur or was abandoned."""

    utility: int
    remaining_utility: int
    support: int


def cohui_miner(
    db: Database,
    thresholds: Thresholds,
    *,
    skip_earlier: bool = False,
    max_results: int | None = None,
    progress: bool = False,
) -> Patterns:
    """Mine exactly with CoHUI-Miner. Candidates are the items tried as extensions of an itemset.

    For an itemset of length k it tries every item from position k + 1 on, though those up to the itemset's
    last item cannot occur. `skip_earlier` leaves them out.
    """
    order = order_items(db, thresholds.min_util)
    start = partial(_start, db, order, bool(skip_earlier))
    return run(db, thresholds, order, start, amounts_per_record=2, max_results=max_results, progress=progress)


def _start(db: Database, order: ItemOrder, skip_earlier: bool, stack: Stack) -> Callable[[Stack, Goal], None]:
    """The projection of the empty itemset is the whole database."""
    revised, offsets = revise(db, order, np.arange(len(db), dtype=np.int32))[:2]
    _sum_onward(*revised)
    transactions, rows = _Transactions(*revised), len(offsets)
    reserve(stack, rows)
    stack.keys[:rows], stack.amounts[:rows, _OFFSET] = transactions.items[offsets], offsets
    stack.amounts[:rows, _WHOLE] = transactions.onward[offsets]
    stack.levels[0, [_END, _BOUND]] = rows, stack.amounts[:rows, _WHOLE].sum()
    return partial(_search, transactions, skip_earlier)


@kernel
def _sum_onward(items: Int32s, utilities: Int64s) -> None:
    total = 0
    for at in range(len(items) - 1, -1, -1):
        total = 0 if items[at] == END_MARK else total + utilities[at]
        utilities[at] = total


@kernel
def _search(arrays: _Transactions, skip_earlier: bool, state: Stack, goal: Goal) -> None:
    """Report each extension of X, and extend those that are correlated and whose u + ru reaches minUtil."""
    transactions, stack = _Transactions(span(arrays.items), span(arrays.onward)), flat(state)
    supports = span(goal.kulc.supports)
    depth = stack.status[DEPTH]
    while depth >= 0:
        x, extended = level_at(stack, depth), level_at(stack, depth + 1)
        utility, remaining_utility, support = _try_items(
            transactions, stack, x, extended, supports, goal.min_util
        )
        if support:
            item = x[_NEXT] - 1
            correlated = judge(stack, goal, depth, item, utility, support)
            if correlated and utility + remaining_utility >= goal.min_util:
                depth += 1
                extended[_NEXT] = item + 1 if skip_earlier else depth
        elif x[_NEXT] == len(supports):
            depth -= 1
        else:
            break
    stack.status[DEPTH] = depth


@outlined_step
def _try_items(
    transactions: _Transactions, stack: Stack, x: Int64s, extended: Int64s, supports: Int64s, min_util: int
) -> _Extension:
    """Try items until one gives an extension, none is left, or the search must pause."""
    start, end, item, slack = x[_START], x[_END], x[_NEXT], x[_BOUND] - min_util
    found = _Extension(0, 0, 0)
    while not found.support and item < len(supports):
        if must_pause(stack, end + min(end - start, supports[item])):
            break
        stack.status[CANDIDATES] += start > 0  # single items extend nothing, and are no candidates
        found = _project(transactions, stack, start, end, item, slack, extended)
        item += 1
    x[_NEXT] = item
    return found


@step
def _project(
    transactions: _Transactions, stack: Stack, start: int, end: int, item: int, slack: int, extended: Int64s
) -> _Extension:
    """Scan X's projection for `item`, writing the extension's above it. X can afford to lose `slack`."""
    items, onward = transactions
    first_items, amounts = stack.keys, stack.amounts
    utility = remaining_utility = support = bound = 0
    row, top = start, end
    while row < end:
        # Most scans are for an item before a transaction's first, which a block of rows can show at once.
        while row + BLOCK <= end and all_above(first_items, row, item):
            for passed in range(BLOCK):
                slack -= amounts[2 * (row + passed) + _WHOLE]
            if slack < 0:  # LA-prune
                return _Extension(0, 0, 0)
            row += BLOCK
        stop = min(row + _STRETCH, end)
        while row < stop:
            offset, whole = amounts[2 * row + _OFFSET], amounts[2 * row + _WHOLE]
            at = seek(items, offset, item)
            row += 1
            if items[at] != item:
                slack -= whole
                if slack < 0:  # LA-prune
                    return _Extension(0, 0, 0)
                continue
            prefix_utility = whole - onward[offset]
            whole, remaining = prefix_utility + onward[at], onward[at + 1]
            utility += whole - remaining
            remaining_utility += remaining
            support += 1
            if items[at + 1] != END_MARK:
                first_items[top] = items[at + 1]
                amounts[2 * top + _OFFSET], amounts[2 * top + _WHOLE] = at + 1, whole
                top, bound = top + 1, bound + whole
    extended[_START], extended[_END], extended[_BOUND] = end, top, bound
    return _Extension(utility, remaining_utility, support)
