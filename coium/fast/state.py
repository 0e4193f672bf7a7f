"""What the kernels are told, and the space that they work in."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from coium._numba.jit import step
from coium._numba.spans import row_span, span
from coium._numba.vectors import VECTOR_WORDS
from coium.arrays import Floats, Int32s, Int64s
from coium.subset_sums import BLOCK_COLUMNS

_LINE_WORDS = 8

NARROW_COLUMNS = 64
FEW_COLUMNS = 12  # the most that projection/subsets.py takes


class Criteria(NamedTuple):
    """What to find, and which techniques to use."""

    min_util: int
    min_cor: float
    min_length: int
    max_length: int
    min_support: int
    needs_confidence: bool  # the measure is at most sup(X) / sup(i) for every item i of X
    is_constrained: bool  # an itemset must also pass constraints/admission.py
    losses: bool  # some utilities are negative, so bounds count the gains alone
    rarest_first: bool = False  # below a wide root; large subtrees raise a top-k threshold soonest
    kulc_filter: bool = True
    kulc_budget: bool = True
    early_exit: bool = True
    merge_rows: bool = True
    narrow_rows: bool = True
    subset_sums: bool = True


class Node(NamedTuple):
    """The itemset that is being projected."""

    length: int
    utility: int
    inverse_sum: float  # Σ 1/sup(i) over its items


# An extension z of a node α: its column, sup(α ∪ z), the utility of z within α's projection, and its item.
COLUMN, JOINT_SUPPORT, VALUE, EXTENSION_ITEM = range(4)


class Scratch(NamedTuple):
    """One thread's space for one projection at a time."""

    extensions: Int64s
    costs: Floats  # by extension
    bins: Int64s  # by column of the parent; all zero between projections
    touched: Int64s
    renumbered: Int32s  # a column of the parent as a column of the child; all -1 between projections
    recent_rows: Int32s  # a hash table of narrow rows, in which stale entries do no harm
    row: Int64s  # a number for each column of one narrow row
    inverse_sums: Floats  # by subset of a block, and then by depth below a small projection


def aligned(words: int) -> Int64s:
    """Empty words that start on a cache line, so that no vector lies across two."""
    spare = np.empty(words + _LINE_WORDS, np.int64)
    return spare[-spare.ctypes.data // 8 % _LINE_WORDS :][:words]


def new_scratch(items: int, rows: int) -> Scratch:
    slots = 1 << min(max(rows.bit_length(), 8), 16)
    bins = aligned(VECTOR_WORDS * items).reshape(items, VECTOR_WORDS)
    bins[:] = 0
    return Scratch(
        extensions=np.empty((items, 4), np.int64),
        costs=np.empty(items),
        bins=bins,
        touched=np.empty(items + VECTOR_WORDS, np.int64),
        renumbered=np.full(items, -1, np.int32),
        recent_rows=np.zeros(slots, np.int32),
        row=np.zeros(NARROW_COLUMNS + 1, np.int64),
        inverse_sums=np.empty((1 << BLOCK_COLUMNS) + FEW_COLUMNS),
    )


@step
def as_spans(scratch: Scratch) -> Scratch:
    extensions, costs, bins, touched, renumbered, recent_rows, row, inverse_sums = scratch
    return Scratch(
        row_span(extensions, 4),
        span(costs),
        row_span(bins, VECTOR_WORDS),
        span(touched),
        span(renumbered),
        span(recent_rows),
        span(row),
        span(inverse_sums),
    )
