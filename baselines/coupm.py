"""CoUPM (Gan et al., 2018), reconstructed: each itemset's utility-list is joined with its later siblings'.

The level of a prefix P holds the utility-lists of its extensions, end to end. Each is a run of records:

    record      key          amounts
    head        the support  the last item
    elements    a tid        the utility and the remaining utility in that transaction
    foot        END_MARK     their sums
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from coium._numba.jit import kernel, outlined_step, step
from coium._numba.seeking import BLOCK, END_MARK, holds, leading_below, seek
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
from coium.search.preprocessing import DROPPED, ItemOrder, order_items
from coium.thresholds import Thresholds

# Cells of a level: the head of P's own list (-1 for ∅), the end of the level, the head of the next list to
# visit, and, until the level is complete, the head of the next sibling to join P with.
_PREFIX, _END, _NEXT, _PARTNER = range(4)
_UTILITY, _REMAINING = range(2)  # amounts of an element or a foot
_ITEM = 0  # amount of a head


def coupm(
    db: Database, thresholds: Thresholds, *, max_results: int | None = None, progress: bool = False
) -> Patterns:
    """Mine exactly with CoUPM. Candidates are the joins attempted."""
    order = order_items(db, thresholds.min_util)
    start = partial(_start, db, order)
    return run(db, thresholds, order, start, amounts_per_record=2, max_results=max_results, progress=progress)


def _start(db: Database, order: ItemOrder, stack: Stack) -> Callable[[Stack, Goal], None]:
    """Level 0 holds the lists of the single items."""
    sizes = order.supports + 2
    heads, end = np.cumsum(sizes) - sizes, int(sizes.sum())
    reserve(stack, end)
    stack.keys[heads], stack.keys[heads + sizes - 1] = order.supports, END_MARK
    stack.amounts[heads, _ITEM] = np.arange(len(heads))
    stack.levels[0, [_PREFIX, _END]] = -1, end
    _fill_lists((db.offsets, db.items, db.utilities), order.position_of, heads + 1, stack)
    _add_remaining_utilities(heads, np.zeros(len(db), np.int64), stack)
    return partial(_search, np.empty(order.supports.max(initial=0), np.int64))


@kernel
def _fill_lists(
    db: tuple[Int64s, Int32s, Int64s], position_of: Int32s, cursors: Int64s, state: Stack
) -> None:
    offsets, items, utilities, stack = span(db[0]), span(db[1]), span(db[2]), flat(state)
    for tid in range(len(offsets) - 1):
        for entry in range(offsets[tid], offsets[tid + 1]):
            item = span(position_of)[items[entry]]
            if item != DROPPED:
                element = span(cursors)[item]
                stack.keys[element], stack.amounts[2 * element + _UTILITY] = tid, utilities[entry]
                span(cursors)[item] = element + 1


@kernel
def _add_remaining_utilities(heads: Int64s, by_tid: Int64s, state: Stack) -> None:
    """From the last item back, so that no transaction needs sorting."""
    stack, later_utilities = flat(state), span(by_tid)
    tids, amounts = stack.keys, stack.amounts
    for head in heads[::-1]:
        foot = _foot(stack, head)
        for element in range(head + 1, foot):
            utility, remaining = amounts[2 * element + _UTILITY], later_utilities[tids[element]]
            amounts[2 * element + _REMAINING] = remaining
            later_utilities[tids[element]] += utility
            amounts[2 * foot + _UTILITY] += utility
            amounts[2 * foot + _REMAINING] += remaining


@kernel
def _search(scratch: Int64s, state: Stack, goal: Goal) -> None:
    """Report each list X, and extend those that are correlated and whose u + ru reaches minUtil."""
    stack, gains = flat(state), span(scratch)
    depth = stack.status[DEPTH]
    while depth >= 0:
        level = level_at(stack, depth)
        if depth and not _join_siblings(stack, level, level_at(stack, depth - 1)[_END], gains, goal.min_util):
            break
        x = level[_NEXT]
        if x == level[_END]:
            depth -= 1
            continue
        if must_pause(stack, 0):
            break
        foot = _foot(stack, x)
        level[_NEXT] = foot + 1
        item, utility = stack.amounts[2 * x + _ITEM], stack.amounts[2 * foot + _UTILITY]
        correlated = judge(stack, goal, depth, item, utility, stack.keys[x])
        if correlated and _bound(stack, foot) >= goal.min_util and foot + 1 < level[_END]:
            _find_gains(stack, x, level[_PREFIX], gains)
            depth += 1
            child = level_at(stack, depth)
            child[_PREFIX], child[_PARTNER] = x, foot + 1
            child[_NEXT] = child[_END] = level[_END]
    stack.status[DEPTH] = depth


@step
def _foot(stack: Stack, head: int) -> int:
    return head + stack.keys[head] + 1


@outlined_step
def _find_gains(stack: Stack, x: int, prefix: int, gains: Int64s) -> None:
    """u(X) - u(P) in each of X's transactions, which all of X's joins need."""
    tids, amounts = stack.keys, stack.amounts
    in_prefix = prefix + 1
    for index in range(tids[x]):
        element = x + 1 + index
        gains[index] = amounts[2 * element + _UTILITY]
        if prefix >= 0:
            if tids[in_prefix] < tids[element]:
                in_prefix = seek(tids, in_prefix, tids[element])
            gains[index] -= amounts[2 * in_prefix + _UTILITY]
            in_prefix += 1


@outlined_step
def _join_siblings(stack: Stack, level: Int64s, siblings_end: int, gains: Int64s, min_util: int) -> bool:
    """Complete X's level by joining X with each later sibling. False means that the search must pause."""
    x, y, top = level[_PREFIX], level[_PARTNER], level[_END]
    foot = _foot(stack, x)
    slack = _bound(stack, foot) - min_util
    while y < siblings_end and not must_pause(stack, top + foot - x + 1):
        stack.status[CANDIDATES] += 1
        top = _join(stack, x, y, top, gains, slack)
        y = _foot(stack, y) + 1
    level[_PARTNER], level[_END] = y, top
    return y == siblings_end


@step
def _join(stack: Stack, x: int, y: int, head: int, gains: Int64s, slack: int) -> int:
    """Write the list of X ∪ Y at `head` and return its end, or `head` if it is empty or abandoned.

    `slack` is how much of its u + ru X can afford to lose.
    """
    tids, amounts, foot = stack.keys, stack.amounts, _foot(stack, x)
    utility = remaining_utility = 0
    in_x, in_y, top = x + 1, y + 1, head + 1
    while in_x < foot:
        stop = min(in_x + BLOCK, foot)
        apart, beyond = _pass_if_apart(tids, in_x, stop - 1, in_y)
        if apart:
            if stop == foot and top == head + 1:
                return head
            for element in range(in_x, stop):
                slack -= _bound(stack, element)
            if slack < 0:  # LA-prune
                return head
            in_x, in_y = stop, beyond
            continue
        while in_x < stop:  # an element at a time, for as long as matches are frequent
            tid = tids[in_x]
            if tids[in_y] < tid:
                in_y = seek(tids, in_y, tid)
            if tids[in_y] == tid:
                joined = amounts[2 * in_y + _UTILITY] + gains[in_x - x - 1]
                remaining = amounts[2 * in_y + _REMAINING]
                _write(stack, top, tid, joined, remaining)
                utility, remaining_utility = utility + joined, remaining_utility + remaining
                top, in_y, stop = top + 1, in_y + 1, min(in_x + BLOCK, foot)
            else:
                slack -= _bound(stack, in_x)
                if slack < 0:  # LA-prune
                    return head
            in_x += 1
    if top == head + 1:
        return head
    tids[head], amounts[2 * head + _ITEM] = top - head - 1, amounts[2 * y + _ITEM]
    _write(stack, top, END_MARK, utility, remaining_utility)
    return top + 1


@step
def _pass_if_apart(tids: Int32s, first: int, last: int, in_y: int) -> tuple[bool, int]:
    """Whether Y surely lacks the tids at `first` to `last`, a block at most, and where Y passes them."""
    while True:
        shared = False
        for lane in range(BLOCK):
            shared |= holds(tids, in_y, tids[min(first + lane, last)])
        passed = leading_below(tids, in_y, tids[last])
        if shared or passed < BLOCK:
            return not shared, in_y + passed
        in_y += BLOCK


@step
def _bound(stack: Stack, record: int) -> int:
    """u + ru, of an element or a foot."""
    return stack.amounts[2 * record + _UTILITY] + stack.amounts[2 * record + _REMAINING]


@step
def _write(stack: Stack, record: int, key: int, utility: int, remaining_utility: int) -> None:
    stack.keys[record] = key
    stack.amounts[2 * record + _UTILITY], stack.amounts[2 * record + _REMAINING] = utility, remaining_utility
