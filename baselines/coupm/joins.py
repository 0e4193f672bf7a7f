"""The join of the utility-lists of two siblings X and Y, whose common prefix is P: as printed, and tuned.

Each writes the list of X ∪ Y at `head` and returns its end, or `head` if it is empty or abandoned.
`slack` is how much of its u + ru X can lose and still reach minUtil.
"""

from __future__ import annotations

from baselines.coupm.utility_lists import (
    REMAINING,
    UTILITY,
    close_list,
    foot_of,
    last_item,
    upper_bound,
    write,
)
from coium._numba.jit import outlined_step, step
from coium._numba.seeking import BLOCK, holds, leading_below, seek
from coium._numba.spans import row_span
from coium.arrays import Int32s, Int64s
from coium.search.binary_search import ABSENT, binary_search
from coium.search.depth_first import Stack

NO_PREFIX = -1  # in place of the list of P = ∅


@step
def join_as_printed(stack: Stack, prefix: int, x: int, y: int, head: int, slack: int) -> int:
    """Look each of X's tids up in Y's list, and then in P's, by binary search."""
    tids, amounts = stack.keys, row_span(stack.amounts, 2)
    utility = remaining_utility = 0
    top = head + 1
    for in_x in range(x + 1, foot_of(stack, x)):
        in_y = binary_search(tids, y + 1, foot_of(stack, y), tids[in_x])
        if in_y == ABSENT:
            slack -= upper_bound(stack, in_x)
            if slack < 0:  # LA-prune
                return head
            continue
        joined, remaining = amounts[in_x, UTILITY] + amounts[in_y, UTILITY], amounts[in_y, REMAINING]
        if prefix != NO_PREFIX:
            joined -= amounts[binary_search(tids, prefix + 1, foot_of(stack, prefix), tids[in_x]), UTILITY]
        write(stack, top, tids[in_x], joined, remaining)
        top, utility, remaining_utility = top + 1, utility + joined, remaining_utility + remaining
    return close_list(stack, head, top, last_item(stack, y), utility, remaining_utility)


@outlined_step
def find_gains(stack: Stack, prefix: int, x: int, gains: Int64s) -> None:
    """u(X) - u(P) in each of X's transactions, found once for all of X's tuned joins."""
    tids, amounts = stack.keys, row_span(stack.amounts, 2)
    in_prefix = prefix + 1
    for index in range(tids[x]):
        element = x + 1 + index
        gains[index] = amounts[element, UTILITY]
        if prefix != NO_PREFIX:
            if tids[in_prefix] < tids[element]:
                in_prefix = seek(tids, in_prefix, tids[element])
            gains[index] -= amounts[in_prefix, UTILITY]
            in_prefix += 1


@step
def join(stack: Stack, gains: Int64s, x: int, y: int, head: int, slack: int) -> int:
    """Merge the two lists, a block of tids at a time where they share none."""
    tids, amounts, foot = stack.keys, row_span(stack.amounts, 2), foot_of(stack, x)
    utility = remaining_utility = 0
    in_x, in_y, top = x + 1, y + 1, head + 1
    while in_x < foot:
        stop = min(in_x + BLOCK, foot)
        apart, beyond = _pass_if_apart(tids, in_x, stop - 1, in_y)
        if apart:
            if stop == foot and top == head + 1:
                return head
            for element in range(in_x, stop):
                slack -= upper_bound(stack, element)
            if slack < 0:  # LA-prune
                return head
            in_x, in_y = stop, beyond
            continue
        while in_x < stop:  # an element at a time, for as long as matches are frequent
            tid = tids[in_x]
            if tids[in_y] < tid:
                in_y = seek(tids, in_y, tid)
            if tids[in_y] == tid:
                joined, remaining = amounts[in_y, UTILITY] + gains[in_x - x - 1], amounts[in_y, REMAINING]
                write(stack, top, tid, joined, remaining)
                utility, remaining_utility = utility + joined, remaining_utility + remaining
                top, in_y, stop = top + 1, in_y + 1, min(in_x + BLOCK, foot)
            else:
                slack -= upper_bound(stack, in_x)
                if slack < 0:  # LA-prune
                    return head
            in_x += 1
    return close_list(stack, head, top, last_item(stack, y), utility, remaining_utility)


@step
def _pass_if_apart(tids: Int32s, first: int, last: int, in_y: int) -> tuple[bool, int]:
    """Whether Y surely lacks the tids at `first` to `last`, a block at most, and where Y passes them."""
    while True:
        shared = False
        for index in range(BLOCK):
            shared |= holds(tids, in_y, tids[min(first + index, last)])
        passed = leading_below(tids, in_y, tids[last])
        if shared or passed < BLOCK:
            return not shared, in_y + passed
        in_y += BLOCK
