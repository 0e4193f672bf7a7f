"""Frames of at most 64 columns: a row is a bit mask and a running total for every column, present or not."""

from __future__ import annotations

import numpy as np

from coium._numba.jit import outlined_step, step
from coium._numba.vectors import LANES, load, spread, spread_bits, store
from coium.arrays import Floats, Int32s, Int64s
from coium.fast.bounds import is_promising, prune
from coium.fast.frame import (
    COLUMNS,
    FIFTH,
    FIRST_ROW,
    ITEM,
    KEY,
    PREFIX,
    ROWS,
    SIXTH,
    SIZE,
    STRIDE,
    SUBTREE,
    SUPPORT,
    UTILITY,
    WEIGHT,
    cell,
    padded,
    start_frame,
)
from coium.fast.state import COLUMN, EXTENSION_ITEM, JOINT_SUPPORT, VALUE, Node, Rules, Scratch

TOTALS = LANES  # where the running totals start in a row

# In the table: lu(α, z), and the running total at z summed over all rows.
_LOCAL, _RUNNING = FIFTH, SIXTH

_TRIM_ROWS = 24

_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)


@step
def row_size(columns: int) -> int:
    return TOTALS + padded(columns)


@step
def _slot(mask: int, recent_rows: Int32s) -> np.int64:
    return np.int64(np.uint64(mask) * _SCRAMBLE >> np.uint64(48) & np.uint64(len(recent_rows) - 1))


@step
def project(parent: Int64s, column: int, child: Int64s, recent_rows: Int32s, merge: bool) -> tuple[int, int]:
    """Fill `child`, if it is long enough, with the rows that hold `column`, cut to the columns below it.

    Return the cells that it needs, and the cells read.
    """
    if parent[SIZE] > len(child):
        return parent[SIZE], 0
    start_frame(child, column, row_size(column))
    for first in range(0, column, LANES):
        store(child, cell(first) + ITEM, load(parent, cell(first) + ITEM))
    _cut_rows(parent, parent[ROWS], parent[STRIDE], True, child, recent_rows, merge)
    return parent[SIZE], parent[SIZE]


@step
def is_worth_trimming(frame: Int64s, columns: int) -> bool:
    return (frame[ROWS] >= _TRIM_ROWS) & (row_size(columns) * 5 <= frame[STRIDE] * 4)


@outlined_step
def trim(frame: Int64s, columns: int, recent_rows: Int32s) -> None:
    """Keep the first `columns` alone, so that more rows merge and the children that are left read fewer."""
    rows, stride = frame[ROWS], frame[STRIDE]
    frame[COLUMNS], frame[STRIDE] = columns, row_size(columns)
    _cut_rows(frame, rows, stride, False, frame, recent_rows, True)


@step
def _cut_rows(
    parent: Int64s,
    source_rows: int,
    source_stride: int,
    joins: bool,
    child: Int64s,
    recent_rows: Int32s,
    merge: bool,
) -> None:
    """Write the rows of `child`. If the column above its last `joins` the itemset, a row must hold that."""
    column, stride, first_row = child[COLUMNS], child[STRIDE], child[FIRST_ROW]
    source, below, rows = parent[FIRST_ROW], ~(-1 << column), 0
    for _ in range(source_rows):
        mask = parent[source + KEY] & below
        if (parent[source + KEY] >> column & 1 | (not joins)) & (mask != 0):
            slot = _slot(mask, recent_rows)
            row = min(recent_rows[slot], rows)
            is_new = (row == rows) | (child[first_row + row * stride + KEY] != mask) | (not merge)
            # Whether a row is new cannot be predicted, so both cases take the same steps.
            row, old = (rows, 0) if is_new else (row, -1)
            rows += is_new
            recent_rows[slot] = row
            target = first_row + row * stride
            utility = parent[source + TOTALS + column] - parent[source + TOTALS + column - 1] if joins else 0
            child[target + KEY] = mask
            child[target + WEIGHT] = (child[target + WEIGHT] & old) + parent[source + WEIGHT]
            child[target + PREFIX] = (child[target + PREFIX] & old) + parent[source + PREFIX] + utility
            at = TOTALS
            while at < stride:
                store(
                    child, target + at, (load(child, target + at) & spread(old)) + load(parent, source + at)
                )
                at += LANES
        source += source_stride
    child[ROWS], child[SIZE] = rows, first_row + rows * stride


@step
def clear_row(row: Int64s, columns: int) -> None:
    """To write a row from scratch: clear it, `put` its items and `keep_row`; after the last, `accumulate`."""
    first = 0
    while first < columns:
        store(row, TOTALS + first, spread(0))
        first += LANES


@step
def put(row: Int64s, column: int, utility: int) -> int:
    """Return the column's bit. A dropped item's column, -1, has none, and is the row's spare cell."""
    row[TOTALS + column] = utility
    return (column >= 0) << (column & 63)


@step
def accumulate(frame: Int64s) -> None:
    """Turn the utilities in every row into running totals. Rows merge in either form, so this comes last."""
    for row in range(frame[FIRST_ROW], frame[SIZE], frame[STRIDE]):
        total = 0
        for at in range(row + TOTALS, row + TOTALS + frame[COLUMNS]):
            total += frame[at]
            frame[at] = total


@step
def keep_row(frame: Int64s, recent_rows: Int32s, merge: bool) -> None:
    """Take in the row just written past the end of `frame`, adding it to an equal row if one is found."""
    new, stride = frame[SIZE], frame[STRIDE]
    slot = _slot(frame[new + KEY], recent_rows)
    old = frame[FIRST_ROW] + recent_rows[slot] * stride
    if merge and old < new and frame[old + KEY] == frame[new + KEY]:
        frame[old + WEIGHT] += frame[new + WEIGHT]
        frame[old + PREFIX] += frame[new + PREFIX]
        for at in range(TOTALS, stride, LANES):
            store(frame, old + at, load(frame, old + at) + load(frame, new + at))
    else:
        recent_rows[slot] = frame[ROWS]
        frame[ROWS] += 1
        frame[SIZE] += stride


@step
def settle(frame: Int64s, scratch: Scratch, inverses: Floats, node: Node, rules: Rules) -> None:
    """Fill the table and drop hopeless columns, until dropping them makes no more of them hopeless."""
    while True:
        _fill_table(frame)
        count = _list_extensions(frame, scratch.extensions, node, rules)
        count = prune(scratch.extensions, count, scratch.costs, inverses, node, rules)
        if count == 0 or scratch.extensions[count - 1, COLUMN] == count - 1:
            frame[COLUMNS] = count
            return
        _keep_columns(frame, count, scratch, rules.merge_rows)


@step
def _fill_table(frame: Int64s) -> None:
    columns, stride = frame[COLUMNS], frame[STRIDE]
    first = 0
    while first < columns:
        support = prefixes = running = remaining = local = spread(0)
        row = frame[FIRST_ROW]
        for _ in range(frame[ROWS]):
            present = spread_bits(frame[row + KEY], first)
            totals = load(frame, row + TOTALS + first)
            support = support + (spread(frame[row + WEIGHT]) & present)
            prefixes = prefixes + (spread(frame[row + PREFIX]) & present)
            local = local + (spread(frame[row + TOTALS + columns - 1]) & present)
            remaining = remaining + (totals & present)
            running = running + totals
            row += stride
        at = cell(first)
        store(frame, at + SUPPORT, support)
        store(frame, at + UTILITY, prefixes)  # _list_extensions adds the item's own utility
        store(frame, at + SUBTREE, prefixes + remaining)
        store(frame, at + _LOCAL, prefixes + local)
        store(frame, at + _RUNNING, running)
        first += LANES


@step
def _list_extensions(frame: Int64s, extensions: Int64s, node: Node, rules: Rules) -> int:
    """List the promising columns, up to the last that is worth visiting: none above it is ever used."""
    count = useful = before = 0
    for column in range(frame[COLUMNS]):
        at = cell(column)
        value = frame[at + _RUNNING] - before
        before = frame[at + _RUNNING]
        frame[at + UTILITY] += value
        extensions[count, COLUMN] = column
        extensions[count, JOINT_SUPPORT] = frame[at + SUPPORT]
        extensions[count, VALUE] = value
        extensions[count, EXTENSION_ITEM] = frame[at + ITEM]
        promising = is_promising(frame[at + SUPPORT], frame[at + _LOCAL], node, rules)
        count += promising
        useful = count if promising & (frame[at + SUBTREE] >= rules.min_util) else useful
    return useful


@step
def _keep_columns(frame: Int64s, count: int, scratch: Scratch, merge: bool) -> None:
    """Rewrite `frame` in place with only the first `count` extensions as its columns."""
    extensions, totals = scratch.extensions, scratch.row
    totals[0] = 0
    source, source_stride, rows = frame[FIRST_ROW], frame[STRIDE], frame[ROWS]
    start_frame(frame, count, row_size(count))
    for column in range(count):
        frame[cell(column) + ITEM] = extensions[column, EXTENSION_ITEM]
    for _ in range(rows):
        source_mask, weight, prefix = frame[source + KEY], frame[source + WEIGHT], frame[source + PREFIX]
        for at in range(0, source_stride - TOTALS, LANES):
            store(totals, 1 + at, load(frame, source + TOTALS + at))
        target, mask, total = frame[SIZE], 0, 0
        for column in range(count):
            old = extensions[column, COLUMN]
            mask |= (source_mask >> old & 1) << column
            total += totals[old + 1] - totals[old]
            frame[target + TOTALS + column] = total
        if mask:
            frame[target + KEY], frame[target + WEIGHT], frame[target + PREFIX] = mask, weight, prefix
            keep_row(frame, scratch.recent_rows, merge)
        source += source_stride
