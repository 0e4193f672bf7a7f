"""The one test that the search calls when a result must meet more than its thresholds."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from coium._numba.jit import outlined_step
from coium.arrays import Int32s, Int64s
from coium.fast.constraints.bond import Union, join, new_union
from coium.fast.constraints.closure import REJECTED, Closure, close, new_closure
from coium.fast.problem import Problem
from coium.options import MEASURES
from coium.search.correlation import KulcTest, reaches_cosine, reaches_share
from coium.tidsets import Tidsets

_COSINE, _ALL_CONFIDENCE, _BOND = (MEASURES.index(name) for name in ("cosine", "all-confidence", "bond"))
_NO_UNION = new_union(0, 0)
_NO_CLOSURE = new_closure(np.zeros(1, np.int64), np.empty(0, np.int32), np.empty(0, np.int32), 0)


class Constraints(NamedTuple):
    """Each thread needs its own, since the union and the closure follow its branch."""

    measure: int
    closed: bool
    item_of: Int32s
    next_required: Int32s  # by item: the required one that is next to join after it, or -1
    followed: Int64s  # one number: how many items of the branch the union and the closure have seen
    tidsets: Tidsets
    union: Union
    closure: Closure


def new_constraints(problem: Problem, item_of: Int32s, longest: int) -> Constraints:
    """What is not asked for gets no room."""
    numbers = np.arange(len(item_of), dtype=np.int32)
    next_required = np.full(len(item_of) + 1, -1, np.int32)
    if problem.required:
        next_required[1:] = np.maximum.accumulate(np.where(np.isin(item_of, problem.required), numbers, -1))
    closure = _NO_CLOSURE
    if problem.closure_of is not None:
        order = np.full(len(problem.db.codes), len(item_of), np.int32)
        order[item_of] = numbers
        closure = new_closure(problem.closure_of.offsets, problem.closure_of.items, order, longest)
    return Constraints(
        measure=MEASURES.index(problem.measure),
        closed=problem.closure_of is not None,
        item_of=item_of,
        next_required=next_required,
        followed=np.zeros(1, np.int64),
        tidsets=problem.tidsets,
        union=new_union(len(problem.db), longest) if problem.measure == "bond" else _NO_UNION,
        closure=closure,
    )


@outlined_step
def admit(constraints: Constraints, test: KulcTest, itemset: Int32s, length: int, support: int) -> int:
    """Judge `itemset[:length]`, which has passed the Kulc test and whose parent was admitted.

    Return the next item that every result below it must hold, so that the search does not pass over that; or
    -1 if the itemset lacks nothing; or REJECTED.
    """
    item, measure = itemset[length - 1], constraints.measure
    if measure == _COSINE and not reaches_cosine(test, itemset, length, support):
        return REJECTED
    # The last item is the commonest. Bond is at most all-confidence, and dearer.
    if measure in (_ALL_CONFIDENCE, _BOND) and not reaches_share(test, support, test.supports[item]):
        return REJECTED
    needed = -1
    for depth in range(
        min(constraints.followed[0], length - 1), length
    ):  # a new task starts deep in the tree
        joining = constraints.item_of[itemset[depth]]
        constraints.followed[0] = depth + 1
        if measure == _BOND:
            holding_any = join(constraints.union, constraints.tidsets, depth, joining)
            if depth + 1 == length and not reaches_share(test, support, holding_any):
                return REJECTED
        if constraints.closed:
            needed = close(constraints.closure, constraints.tidsets, depth, joining)
    return REJECTED if needed == REJECTED else max(needed, constraints.next_required[item])
