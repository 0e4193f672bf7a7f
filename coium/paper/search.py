"""Algorithm 2 of the paper, Search, with a stack in place of recursion. projection.py lays out its levels."""

from __future__ import annotations

from typing import NamedTuple

from coium._numba.jit import kernel, outlined_step, step
from coium._numba.spans import span
from coium.arrays import Int64s
from coium.paper.projection import (
    END,
    NEXT,
    PRIMARY,
    ROWS,
    SECONDARY,
    Bins,
    SortedDatabase,
    fill_bins,
    fill_bins_as_printed,
    project,
    project_as_printed,
)
from coium.search.depth_first import CANDIDATES, DEPTH, Goal, Stack, as_spans, judge, must_pause


class Rules(NamedTuple):
    """Strategies 2 to 4, of which a threshold of 0 prunes nothing, and which form of the scans to use."""

    min_lu: int
    min_su: int
    kulc_pruning: bool
    as_printed: bool


@kernel
def search(arrays: SortedDatabase, bin_arrays: Bins, rules: Rules, state: Stack, goal: Goal) -> None:
    """Report and extend α ∪ {i} for each i in Primary(α). Single items (lines 1 to 5) are the case α = ∅."""
    (database, bins), stack = _as_spans(arrays, bin_arrays), as_spans(state)
    depth = stack.status[DEPTH]
    while depth >= 0:
        alpha, beta = stack.levels[depth], stack.levels[depth + 1]
        if alpha[NEXT] == alpha[END]:  # line 6
            depth -= 1
            continue
        in_secondary = stack.keys[alpha[NEXT]]
        item = stack.keys[in_secondary]
        most_rows = min(alpha[SECONDARY] - alpha[ROWS], goal.kulc.supports[item])
        if must_pause(stack, alpha[END] + most_rows + 2 * (alpha[PRIMARY] - in_secondary)):
            break
        alpha[NEXT] += 1
        stack.status[CANDIDATES] += 1

        if rules.as_printed:  # lines 7, 8 and 14
            utility, support = project_as_printed(database, stack, alpha, item, beta)
        else:
            utility, support = project(database, stack, alpha, item, beta)
        if support == 0:
            continue
        correlated = judge(stack, goal, depth, item, utility, support)  # lines 9 to 13
        if rules.kulc_pruning and not correlated:  # Strategy 4; needs ascending support
            continue
        _choose_extensions(database, stack, beta, in_secondary + 1, alpha[PRIMARY], bins, rules)
        depth += 1  # line 17
    stack.status[DEPTH] = depth


@kernel
def find_first_primary(arrays: SortedDatabase, bin_arrays: Bins, rules: Rules, state: Stack) -> None:
    """Line 11 of Algorithm 1. TWU has chosen Secondary(∅) already, so lu prunes nothing here."""
    (database, bins), stack = _as_spans(arrays, bin_arrays), as_spans(state)
    root, without_lu = stack.levels[0], Rules(0, rules.min_su, rules.kulc_pruning, rules.as_printed)
    _choose_extensions(
        database, stack, root, root[SECONDARY], root[SECONDARY] + len(bins.lu), bins, without_lu
    )


@outlined_step
def _choose_extensions(
    database: SortedDatabase, stack: Stack, beta: Int64s, first: int, end: int, bins: Bins, rules: Rules
) -> None:
    """Lines 14 to 16: write Secondary(β) and Primary(β), out of the items of records `first:end`."""
    keys = stack.keys
    for record in range(first, end):
        z = keys[record]
        bins.lu[z], bins.su[z], bins.counted[z] = 0, 0, 1
    if rules.as_printed:
        fill_bins_as_printed(database, stack, beta, bins)
    else:
        fill_bins(database, stack, beta, bins)

    top = beta[SECONDARY]
    for record in range(first, end):
        z = keys[record]
        bins.counted[z] = 0
        if bins.lu[z] >= rules.min_lu:  # Strategy 2
            keys[top] = z
            top += 1
    beta[PRIMARY] = beta[NEXT] = top
    for record in range(beta[SECONDARY], beta[PRIMARY]):
        if bins.su[keys[record]] >= rules.min_su:  # Strategy 3
            keys[top] = record
            top += 1
    beta[END] = top


@step
def _as_spans(database: SortedDatabase, bins: Bins) -> tuple[SortedDatabase, Bins]:
    items, utilities, ends, transaction_utilities = database
    return (
        SortedDatabase(span(items), span(utilities), span(ends), span(transaction_utilities)),
        Bins(span(bins.lu), span(bins.su), span(bins.counted)),
    )
