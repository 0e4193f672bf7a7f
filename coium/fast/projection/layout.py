"""A *projection*: the projected database of one itemset α, as a run of 64-bit words that can be moved.

It holds a header, a table with a column for each item that may extend α, and the rows. Columns ascend from
the commonest item to the rarest, and α ∪ z is extended only by the columns below z: items join an itemset by
ascending support, which is what makes Kulc fall along a branch.

A row stands for WEIGHT transactions with the same items. It keeps PREFIX = u(α, T), and for each column the
running total of the item utilities up to that column. A child's row is therefore a leading part of its
parent's, and equal rows merge by addition.
"""

from __future__ import annotations

from typing import Any

from coium._numba.jit import step
from coium._numba.vectors import VECTOR_WORDS
from coium.arrays import Int64s

# The header. STRIDE is the size of a narrow row, and 0 in a projection of wide rows.
COLUMNS, ROWS, FIRST_ROW, STRIDE, SIZE = range(5)
_HEADER = 8

# The table, at `table_at(column) + field`: the item z, sup(α ∪ z), u(α ∪ z) and su(α, z), and two fields that
# each row layout uses in its own way. A field of neighbouring columns lies together, as one vector.
ITEM, SUPPORT, UTILITY, SUBTREE, *OWN_FIELDS = range(0, 6 * VECTOR_WORDS, VECTOR_WORDS)
_FIELDS = 6

# The start of a row. KEY tells rows apart: the mask of a narrow row, the length of a wide one.
KEY, WEIGHT, PREFIX = range(3)


@step
def table_at(column: Any) -> Any:
    """Where the fields of a column start, or those of an array of columns."""
    return _HEADER + (column & -VECTOR_WORDS) * _FIELDS + (column & VECTOR_WORDS - 1)


@step
def padded(columns: int) -> int:
    return columns + VECTOR_WORDS - 1 & -VECTOR_WORDS


@step
def table_end(columns: int) -> int:
    return table_at(padded(columns))


@step
def start_empty(projection: Int64s, columns: int, stride: int) -> None:
    projection[COLUMNS] = columns
    projection[ROWS] = 0
    projection[STRIDE] = stride
    projection[FIRST_ROW] = projection[SIZE] = table_end(columns)


@step
def start_at(projection: Int64s, item: int) -> bool:
    """Rule out the children that would pass over `item`, and say whether it has a column."""
    for column in range(projection[COLUMNS]):
        if projection[table_at(column) + ITEM] >= item:
            return projection[table_at(column) + ITEM] == item
        projection[table_at(column) + SUBTREE] = -1
    return False
