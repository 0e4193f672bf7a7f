"""A frame: the projection of one itemset α, as a run of 64-bit cells that can be moved or copied whole.

It holds a header, a table with a column for each item that may extend α, and the rows. Columns ascend from
the commonest item to the rarest, and α ∪ z is extended only by the columns below z: items join an itemset by
ascending support, which is what makes Kulc fall along a branch.

A row stands for WEIGHT transactions with the same items. It keeps PREFIX = u(α, T), and for each column the
running total of the item utilities up to that column. A child's row is therefore a leading part of its
parent's, and equal rows merge by addition.
"""

from __future__ import annotations

from coium._numba.jit import step
from coium._numba.vectors import LANES
from coium.arrays import Int64s

# The header. STRIDE is the size of a narrow row, and 0 in a frame of wide rows.
COLUMNS, ROWS, FIRST_ROW, STRIDE, SIZE = range(5)
_HEADER = 8

# The table, at `cell(column) + field`: the item z, sup(α ∪ z), u(α ∪ z) and su(α, z). Each field of LANES
# neighbouring columns lies together. Wide and narrow frames have two more fields of their own.
ITEM, SUPPORT, UTILITY, SUBTREE, FIFTH, SIXTH = range(0, 6 * LANES, LANES)
_FIELDS = 6

# The start of a row. KEY tells rows apart: the mask of a narrow row, the length of a wide one.
KEY, WEIGHT, PREFIX = range(3)


@step
def cell(column: int) -> int:
    return _HEADER + (column & -LANES) * _FIELDS + (column & LANES - 1)


@step
def padded(columns: int) -> int:
    return columns + LANES - 1 & -LANES


@step
def table_end(columns: int) -> int:
    return cell(padded(columns))


@step
def start_frame(frame: Int64s, columns: int, stride: int) -> None:
    frame[COLUMNS] = columns
    frame[ROWS] = 0
    frame[STRIDE] = stride
    frame[FIRST_ROW] = frame[SIZE] = table_end(columns)
