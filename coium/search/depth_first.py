"""The depth-first search of the paper's three algorithms, less what differs: its stack, results and running.

A search keeps its whole state in a `Stack`. It returns to Python when it needs memory or is told to stop,
and carries on where it left off when called again, so no kernel allocates.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from coium._numba.jit import step
from coium._numba.seeking import BLOCK
from coium._numba.spans import row_span, span
from coium.arrays import Floats, Int32s, Int64s
from coium.database import Database
from coium.patterns import Patterns
from coium.results.buffer import (
    Results,
    contents,
    is_full,
    new_results,
    next_results,
    record,
    result_count,
    set_item,
)
from coium.results.itemsets import common_items
from coium.results.ranking import rank
from coium.search.correlation import KulcTest, is_correlated, kulc_test
from coium.search.preprocessing import ItemOrder
from coium.search.supervision import check_result_limit, supervise
from coium.thresholds import Thresholds

# Fields of `Stack.status`. DEPTH is -1 once the search is over; NEEDED is how many records it asks for.
DEPTH, CANDIDATES, NEEDED, PAUSE = range(4)

_LEVEL_WIDTH = 5
_FIRST_BUFFER, _LARGEST_BUFFER = 1 << 8, 1 << 14  # results


class Stack(NamedTuple):
    """Level d belongs to the itemset `itemset[:d]`, and its records lie above those of level d - 1.

    A record is one key and one row of amounts. The algorithm gives them and a level's fields meaning.
    """

    keys: Int32s
    amounts: Int64s
    levels: Int64s
    itemset: Int32s
    inverse_sums: Floats  # by level: Σ 1/sup(i) over its itemset
    status: Int64s


class Goal(NamedTuple):
    """What makes an itemset a result, and where results go."""

    min_util: int
    kulc: KulcTest
    rounds_kulc: bool  # to double precision, in place of the exact test
    results: Results


def _new_stack(order: ItemOrder, amounts_per_record: int) -> Stack:
    levels = order.longest + 2
    return Stack(
        keys=np.zeros(BLOCK, np.int32),
        amounts=np.zeros((0, amounts_per_record), np.int64),
        levels=np.zeros((levels, _LEVEL_WIDTH), np.int64),
        itemset=np.zeros(levels, np.int32),
        inverse_sums=np.zeros(levels),
        status=np.zeros(4, np.int64),
    )


def reserve(stack: Stack, records: int) -> None:
    """Make room for this many records, and a little more. No view of the keys or amounts may be in use.

    Resizing in place, in small steps, keeps the measured peak close to what the algorithm must hold.
    """
    if records > len(stack.amounts):
        records += records // 32 + 256
        stack.keys.resize(records + BLOCK, refcheck=False)
        stack.amounts.resize((records, stack.amounts.shape[1]), refcheck=False)


@step
def as_spans(stack: Stack) -> Stack:
    """The stack as the steps take it. The itemset stays an array, for the Kulc test and the results."""
    keys, amounts, levels, itemset, inverse_sums, status = stack
    return Stack(
        span(keys), span(amounts), row_span(levels, _LEVEL_WIDTH), itemset, span(inverse_sums), span(status)
    )


@step
def must_pause(stack: Stack, records: int) -> bool:
    """Whether to return to Python before a step that may fill the stack up to `records`."""
    if records + BLOCK > len(stack.keys):
        stack.status[NEEDED] = records
        return True
    return stack.status[PAUSE] != 0


@step
def judge(stack: Stack, goal: Goal, depth: int, item: int, utility: int, support: int) -> bool:
    """Add `item` to the itemset of level `depth`, report that if it is a result, and say if correlated."""
    set_item(goal.results, stack.itemset, depth, item)
    inverse_sum = stack.inverse_sums[depth] + 1 / goal.kulc.supports[item]
    stack.inverse_sums[depth + 1] = inverse_sum
    if goal.rounds_kulc and depth:  # a single item's Kulc is 1 by definition
        correlated = inverse_sum * support / (depth + 1) >= goal.kulc.min_cor
    else:
        correlated = is_correlated(goal.kulc, stack.itemset, depth + 1, support, inverse_sum)
    if correlated and utility >= goal.min_util:
        record(goal.results, stack.itemset, depth + 1, utility, support)
        if is_full(goal.results):
            stack.status[PAUSE] = 1
    return correlated


def run(
    db: Database,
    thresholds: Thresholds,
    order: ItemOrder,
    start: Callable[[Stack], Callable[[Stack, Goal], None]],
    max_results: int | None,
    progress: bool,
    *,
    amounts_per_record: int,
    rounds_kulc: bool = False,
) -> Patterns:
    """Mine with one algorithm: `start` fills level 0 of an empty stack and returns the search."""
    stack = _new_stack(order, amounts_per_record)
    status, stopped = stack.status, threading.Event()
    common = common_items(order.item_of, order.supports)
    buffers = [new_results(order.item_of, common, order.longest, _FIRST_BUFFER)]

    def counts() -> tuple[int, int]:
        return int(status[CANDIDATES]), sum(map(result_count, buffers))

    def work() -> None:
        search, kulc = start(stack), kulc_test(thresholds.min_cor, order.supports, order.longest)
        while status[DEPTH] >= 0 and not stopped.is_set():
            results = buffers[-1]
            search(stack, Goal(thresholds.min_util, kulc, rounds_kulc, results))
            status[PAUSE] = 0
            check_result_limit(counts()[1], max_results)
            reserve(stack, int(status[NEEDED]))
            if is_full(results):
                buffers.append(next_results(results, min(2 * len(results.records), _LARGEST_BUFFER)))

    def stop() -> None:
        stopped.set()  # first, because `work` clears the pause before it looks at this
        status[PAUSE] = 1

    supervise([work], stop, counts if progress else None)
    for records in (stack.keys, stack.amounts):  # ranking needs the memory more
        records.resize(0, refcheck=False)
    parts = list(map(contents, buffers))
    buffers.clear()
    return Patterns(db, rank(parts), int(status[CANDIDATES]))
