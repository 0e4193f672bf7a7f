"""Algorithm 2 of the paper, Search, with a stack in place of recursion.

The level of an itemset α holds two runs of records:

    ROWS to SECONDARY   α-D. Key: the offset of a projected transaction. Amount: its prefix utility.
    SECONDARY to END    Secondary(α). Key: an item z. Amount: su(α, z), which tells if z is in Primary(α).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from coium._numba.jit import kernel, outlined_step, step
from coium._numba.seeking import END_MARK, seek
from coium._numba.spans import span
from coium.arrays import Int64s
from coium.search.depth_first import CANDIDATES, DEPTH, Goal, Stack, flat, judge, level_at, must_pause
from coium.search.preprocessing import Transactions

ROWS, SECONDARY, END, NEXT = range(4)  # cells of a level; NEXT is the first secondary item not yet passed


class Pruning(NamedTuple):
    """Strategies 2 to 4. A threshold of 0 prunes nothing."""

    min_lu: int
    min_su: int
    by_kulc: bool


class Bins(NamedTuple):
    """The utility-bin arrays, by item."""

    lu: Int64s
    su: Int64s
    counts: Int64s  # 1 while the item is one of the secondary items being measured, else 0


class Workspace(NamedTuple):
    transactions: Transactions
    bins: Bins


def new_bins(items: int) -> Bins:
    return Bins(*(np.zeros(items, np.int64) for _ in Bins._fields))


@kernel
def search(workspace: Workspace, pruning: Pruning, state: Stack, goal: Goal) -> None:
    """Report and extend α ∪ {i} for each i in Primary(α). Single items (lines 1 to 5) are the case α = ∅."""
    (transactions, bins), stack = _flat_workspace(workspace), flat(state)
    depth = stack.status[DEPTH]
    while depth >= 0:
        alpha, beta = level_at(stack, depth), level_at(stack, depth + 1)
        if not advance_to_primary(stack, alpha, pruning.min_su):  # line 6, and Strategy 3
            depth -= 1
            continue
        item = stack.keys[alpha[NEXT]]
        most_rows = min(alpha[SECONDARY] - alpha[ROWS], goal.kulc.supports[item])
        if must_pause(stack, alpha[END] + most_rows + alpha[END] - alpha[NEXT]):
            break
        alpha[NEXT] += 1
        stack.status[CANDIDATES] += 1

        utility, support = project(transactions, stack, alpha, item, beta)  # lines 7, 8 and 14
        if support == 0:
            continue
        correlated = judge(stack, goal, depth, item, utility, support)  # lines 9 to 13
        if pruning.by_kulc and not correlated:  # Strategy 4; needs ascending support
            continue
        fill_bins(transactions, stack, beta, alpha[NEXT], alpha[END], bins)  # line 14
        keep_secondary(stack, beta, alpha[NEXT], alpha[END], bins, pruning.min_lu)  # lines 15 and 16
        depth += 1  # line 17
    stack.status[DEPTH] = depth


@kernel
def find_first_primary(workspace: Workspace, state: Stack) -> None:
    """Line 11 of Algorithm 1: su(∅, z) for each z in Secondary(∅)."""
    (transactions, bins), stack = _flat_workspace(workspace), flat(state)
    root = level_at(stack, 0)
    fill_bins(transactions, stack, root, root[SECONDARY], root[END], bins)
    keep_secondary(stack, root, root[SECONDARY], root[END], bins, 0)  # TWU has chosen them already


@step
def _flat_workspace(workspace: Workspace) -> Workspace:
    (items, utilities), (lu, su, counts) = workspace
    return Workspace(Transactions(span(items), span(utilities)), Bins(span(lu), span(su), span(counts)))


@step
def advance_to_primary(stack: Stack, alpha: Int64s, min_su: int) -> bool:
    """Move NEXT on to a primary item, and say whether there is one."""
    at = alpha[NEXT]
    while at < alpha[END] and stack.amounts[at] < min_su:
        at += 1
    alpha[NEXT] = at
    return at < alpha[END]


@outlined_step
def project(
    transactions: Transactions, stack: Stack, alpha: Int64s, item: int, beta: Int64s
) -> tuple[int, int]:
    """Scan α-D once. Write β-D, where β = α ∪ {item}, and return u(β) and sup(β)."""
    items, utilities = transactions
    offsets, prefix_utilities = stack.keys, stack.amounts
    utility = support = 0
    top = alpha[END]
    for row in range(alpha[ROWS], alpha[SECONDARY]):
        at = seek(items, offsets[row], item)
        if items[at] == item:
            prefix_utility = prefix_utilities[row] + utilities[at]
            utility += prefix_utility
            support += 1
            offsets[top], prefix_utilities[top] = at + 1, prefix_utility
            top += items[at + 1] != END_MARK  # an empty projected transaction is no part of β-D
    beta[ROWS], beta[SECONDARY] = alpha[END], top
    return utility, support


@outlined_step
def fill_bins(
    transactions: Transactions, stack: Stack, beta: Int64s, first: int, end: int, bins: Bins
) -> None:
    """Scan β-D for lu(β, z) and su(β, z), for the items z of records `first:end`. No other item counts."""
    items, utilities = transactions
    lu, su, counts = bins
    for secondary in range(first, end):
        z = stack.keys[secondary]
        lu[z], su[z], counts[z] = 0, 0, 1
    for row in range(beta[ROWS], beta[SECONDARY]):
        offset = stop = np.int64(stack.keys[row])
        whole = stack.amounts[row]
        while items[stop] != END_MARK:
            whole += utilities[stop] * counts[items[stop]]
            stop += 1
        rest = whole  # the prefix utility, and the utility from z on
        for at in range(offset, stop):
            z = items[at]
            lu[z] += whole
            su[z] += rest
            rest -= utilities[at] * counts[z]


@outlined_step
def keep_secondary(stack: Stack, beta: Int64s, first: int, end: int, bins: Bins, min_lu: int) -> None:
    """Strategy 2: Secondary(β) is the items of records `first:end` whose lu reaches `min_lu`."""
    top = beta[SECONDARY]
    for secondary in range(first, end):
        z = stack.keys[secondary]
        stack.keys[top], stack.amounts[top] = z, bins.su[z]
        top += bins.lu[z] >= min_lu
        bins.counts[z] = 0
    beta[NEXT], beta[END] = beta[SECONDARY], top
