"""Utility-lists on the stack. Each is a run of records:

    record      key          amounts
    head        the support  the last item
    elements    a tid        the utility and the remaining utility in that transaction
    foot        END_MARK     their sums

A list is known by the number of its head.
"""

from __future__ import annotations

import numpy as np

from coium._numba.jit import kernel, step
from coium._numba.seeking import END_MARK
from coium._numba.spans import row_span, span
from coium.arrays import Int32s, Int64s
from coium.database import Database
from coium.search.depth_first import Stack, as_spans, reserve
from coium.search.preprocessing import DROPPED, ItemOrder

UTILITY, REMAINING = range(2)  # amounts of an element or a foot
_ITEM = 0  # amount of a head


def write_single_items(db: Database, order: ItemOrder, stack: Stack) -> tuple[Int64s, Int64s]:
    """Put the lists of the kept items on an empty stack.

    Returns their heads followed by the end of the last, and each transaction's utility over those items.
    """
    bounds = np.concatenate([[0], np.cumsum(order.supports + 2)])
    heads, transaction_utilities = bounds[:-1], np.zeros(len(db), np.int64)
    reserve(stack, int(bounds[-1]))
    stack.keys[heads], stack.keys[bounds[1:] - 1] = order.supports, END_MARK
    stack.amounts[heads, _ITEM] = np.arange(len(heads))
    _add_elements((db.offsets, db.items, db.utilities), order.position_of, heads + 1, stack)
    _add_remaining_utilities(heads, transaction_utilities, stack)
    return bounds, transaction_utilities


@kernel
def _add_elements(
    db: tuple[Int64s, Int32s, Int64s], position_of: Int32s, cursors: Int64s, state: Stack
) -> None:
    offsets, items, utilities, stack = span(db[0]), span(db[1]), span(db[2]), as_spans(state)
    for tid in range(len(offsets) - 1):
        for entry in range(offsets[tid], offsets[tid + 1]):
            item = span(position_of)[items[entry]]
            if item != DROPPED:
                write(stack, span(cursors)[item], tid, utilities[entry], 0)
                span(cursors)[item] += 1


@kernel
def _add_remaining_utilities(heads: Int64s, by_tid: Int64s, state: Stack) -> None:
    """From the last item back, so that no transaction needs sorting."""
    stack, later_utilities = as_spans(state), span(by_tid)
    tids, amounts = stack.keys, row_span(stack.amounts, 2)
    for head in heads[::-1]:
        foot = foot_of(stack, head)
        for element in range(head + 1, foot):
            utility, remaining = amounts[element, UTILITY], later_utilities[tids[element]]
            amounts[element, REMAINING] = remaining
            later_utilities[tids[element]] += utility
            amounts[foot, UTILITY] += utility
            amounts[foot, REMAINING] += remaining


@step
def foot_of(stack: Stack, head: int) -> int:
    return head + stack.keys[head] + 1


@step
def last_item(stack: Stack, head: int) -> int:
    return row_span(stack.amounts, 2)[head, _ITEM]


@step
def upper_bound(stack: Stack, record: int) -> int:
    """u + ru, of an element or a foot."""
    amounts = row_span(stack.amounts, 2)
    return amounts[record, UTILITY] + amounts[record, REMAINING]


@step
def write(stack: Stack, record: int, key: int, utility: int, remaining_utility: int) -> None:
    amounts = row_span(stack.amounts, 2)
    stack.keys[record], amounts[record, UTILITY], amounts[record, REMAINING] = key, utility, remaining_utility


@step
def close_list(stack: Stack, head: int, foot: int, item: int, utility: int, remaining_utility: int) -> int:
    """Write the head and foot around the elements. Return the list's end, or `head` if it has no element."""
    if foot == head + 1:
        return head
    write(stack, head, foot - head - 1, item, 0)
    write(stack, foot, END_MARK, utility, remaining_utility)
    return foot + 1
