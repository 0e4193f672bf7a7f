"""Which extensions of a node can still lead to a result. docs/fast-miner.md proves each bound.

Floating point is used only with slack in favour of keeping an extension.
"""

from __future__ import annotations

import math

from coium._numba.jit import outlined_step, step
from coium.arrays import Floats, Int64s
from coium.fast.state import EXTENSION_ITEM, JOINT_SUPPORT, VALUE, Criteria, Node
from coium.search.correlation import TOLERANCE

_PRICE_TRIALS = 32


@step
def is_promising(joint_support: int, local_utility: int, node: Node, criteria: Criteria) -> bool:
    """The tests that need no other extension: its support, lu reaches minUtil, and the Kulc filter."""
    needed = criteria.min_cor * node.length * (1 - TOLERANCE) if criteria.kulc_filter else 0.0
    return (
        (joint_support >= criteria.min_support)
        & (local_utility >= criteria.min_util)
        & (joint_support * node.inverse_sum >= needed)
    )


@step
def prune(
    extensions: Int64s, count: int, costs: Floats, inverses: Floats, node: Node, criteria: Criteria
) -> int:
    """Apply the bounds on the extensions together. Return how many are left, still by ascending column."""
    if count and criteria.kulc_budget and criteria.min_cor > 0:
        count = _spend_kulc_budget(extensions, count, costs, inverses, node, criteria)
    if node.length + count < criteria.min_length:
        return 0
    room = criteria.max_length - node.length
    if count > room:
        for index in range(count):
            costs[index] = 1.0
        if not _can_gain(extensions, count, costs, float(room), criteria.min_util - node.utility):
            return 0
    return count


@outlined_step
def _spend_kulc_budget(
    extensions: Int64s, count: int, costs: Floats, inverses: Floats, node: Node, criteria: Criteria
) -> int:
    """Drop the extensions that the budget cannot pay for, or all if those it can buy are worth too little."""
    owed = criteria.min_cor * node.length - TOLERANCE * (node.length + count)
    refunds, highest_support, dearest = 0.0, 0, TOLERANCE if criteria.needs_confidence else math.inf
    for index in range(count - 1, -1, -1):  # in the order in which items join
        support = extensions[index, JOINT_SUPPORT]
        cost = criteria.min_cor - support * inverses[extensions[index, EXTENSION_ITEM]]
        if cost <= min(support * node.inverse_sum - owed + refunds, dearest):
            costs[index] = cost
            refunds -= min(cost, 0.0)
            highest_support = max(highest_support, support)
        else:
            costs[index] = math.inf
    kept = 0
    for index in range(count):
        if costs[index] < math.inf:
            costs[kept] = costs[index]
            for field in range(4):
                extensions[kept, field] = extensions[index, field]
            kept += 1
    budget = highest_support * node.inverse_sum - owed
    return kept if _can_gain(extensions, kept, costs, budget, criteria.min_util - node.utility) else 0


@outlined_step
def _can_gain(extensions: Int64s, count: int, costs: Floats, budget: float, wanted: int) -> bool:
    """Whether the fractional knapsack over the extensions may be worth `wanted`.

    At any price p ≥ 0, p · budget + Σ max(0, value - p · cost) is an upper bound, and the lowest of them is
    the optimum. It lies at 0 or at some value/cost, which is found by narrowing a range of prices.
    """
    if wanted <= 0:
        return True
    price, too_low, too_high = 0.0, 0.0, math.inf
    for trial in range(_PRICE_TRIALS):
        gain, spent = 0.0, 0.0
        for index in range(count):
            if extensions[index, VALUE] >= price * costs[index]:
                gain += extensions[index, VALUE]
                spent += costs[index]
        if (gain + price * (budget - spent)) * (1 + TOLERANCE) < wanted:
            return False
        if spent > budget:
            too_low = price
        elif gain >= wanted:
            return True
        else:
            too_high = price
        price = _ratio_between(extensions, count, costs, too_low, too_high, trial)
        if price < 0:
            break
    return True


@step
def _ratio_between(
    extensions: Int64s, count: int, costs: Floats, low: float, high: float, trial: int
) -> float:
    """Some value/cost strictly between `low` and `high`, or -1. Each trial looks from another place."""
    index = int((trial + 1) * 0.618 * count) % max(count, 1)
    for _ in range(count):
        index = index + 1 if index + 1 < count else 0
        if costs[index] > 0 and low < extensions[index, VALUE] / costs[index] < high:
            return extensions[index, VALUE] / costs[index]
    return -1.0
