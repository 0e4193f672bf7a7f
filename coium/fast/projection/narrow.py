"""*Narrow* rows, for up to 64 columns: a bit mask, and a running total for every column, present or not."""

from __future__ import annotations

import numpy as np

from coium._numba.jit import outlined_step, step
from coium._numba.spans import tail
from coium._numba.vectors import (
    VECTOR_WORDS,
    as_vector,
    bit_length,
    load,
    scramble,
    spread,
    spread_bits,
    store,
)
from coium.arrays import Floats, Int32s, Int64s
from coium.fast.bounds import is_promising, prune
from coium.fast.projection.layout import (
    COLUMNS,
    FIRST_ROW,
    ITEM,
    KEY,
    OWN_FIELDS,
    PREFIX,
    ROWS,
    SIZE,
    STRIDE,
    SUBTREE,
    SUPPORT,
    UTILITY,
    WEIGHT,
    padded,
    start_empty,
    table_at,
    table_end,
)
from coium.fast.state import COLUMN, EXTENSION_ITEM, JOINT_SUPPORT, VALUE, Criteria, Node, Scratch

TOTALS = VECTOR_WORDS  # where the running totals start in a row

# In the table: lu(α, z), and the running total at z summed over all rows.
_LOCAL, _RUNNING = OWN_FIELDS

_TRIM_ROWS = 24


@step
def row_size(columns: int) -> int:
    return TOTALS + padded(columns)


@step
def _slot(mask: int, recent_rows: Int32s) -> int:
    return scramble(mask) >> 48 & len(recent_rows) - 1


@step
def project(parent: Int64s, column: int, child: Int64s, recent_rows: Int32s, merge: bool) -> tuple[int, int]:
    """Fill `child`, if it is long enough, with the rows that hold `column`, cut to the columns below it.

    Return the words that it needs, and the words read.
    """
    needed = table_end(column) + (min(parent[ROWS], parent[table_at(column) + SUPPORT]) + 1) * row_size(
        column
    )
    if needed > len(child):
        return needed, 0
    start_empty(child, column, row_size(column))
    for first in range(0, column, VECTOR_WORDS):
        store(child, table_at(first) + ITEM, load(parent, table_at(first) + ITEM))
    _cut_rows(parent, parent[ROWS], parent[STRIDE], True, child, recent_rows, merge)
    return needed, parent[SIZE]


@step
def is_worth_trimming(projection: Int64s, columns: int) -> bool:
    return (projection[ROWS] >= _TRIM_ROWS) & (row_size(columns) * 5 <= projection[STRIDE] * 4)


@outlined_step
def trim(projection: Int64s, columns: int, recent_rows: Int32s) -> None:
    """Keep the first `columns` alone, so that more rows merge and the children that are left read fewer."""
    rows, stride = projection[ROWS], projection[STRIDE]
    projection[COLUMNS], projection[STRIDE] = columns, row_size(columns)
    _cut_rows(projection, rows, stride, False, projection, recent_rows, True)


@outlined_step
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
    in_use = (8 << bit_length(source_rows)) - 1  # a few rows keep to a few slots, which stay in the cache
    for _ in range(source_rows):
        mask = parent[source + KEY] & below
        if (parent[source + KEY] >> column & 1 | (not joins)) & (mask != 0):
            slot = _slot(mask, recent_rows) & in_use
            row = min(recent_rows[slot], rows)
            is_new = (row == rows) | (child[first_row + row * stride + KEY] != mask) | (not merge)
            # Whether a row is new cannot be predicted, so both cases take the same steps.
            row, old = (rows, 0) if is_new else (row, -1)
            rows += is_new
            recent_rows[slot] = row
            target = first_row + row * stride
            utility = parent[source + TOTALS + column] - parent[source + TOTALS + column - 1] if joins else 0
            head = as_vector((mask & ~old, parent[source + WEIGHT], parent[source + PREFIX] + utility, 0))
            store(child, target, (load(child, target) & spread(old)) + head)
            at = TOTALS
            while at < stride:
                store(
                    child, target + at, (load(child, target + at) & spread(old)) + load(parent, source + at)
                )
                at += VECTOR_WORDS
        source += source_stride
    child[ROWS], child[SIZE] = rows, first_row + rows * stride


@step
def clear_row(row: Int64s, columns: int) -> None:
    """To write a row from scratch: clear it, `put` its items and `keep_row`; after the last, `accumulate`."""
    first = 0
    while first < columns:
        store(row, TOTALS + first, spread(0))
        first += VECTOR_WORDS


@step
def put(row: Int64s, column: int, utility: int) -> int:
    """Return the column's bit. A dropped item's column, -1, has none, and is the row's spare word."""
    row[TOTALS + column] = utility
    return np.int64(column >= 0) << (column & 63)  # type: ignore[return-value]


@step
def accumulate(projection: Int64s) -> None:
    """Turn the utilities in every row into running totals. Rows merge in either form."""
    for row in range(projection[FIRST_ROW], projection[SIZE], projection[STRIDE]):
        total = 0
        for at in range(row + TOTALS, row + TOTALS + projection[COLUMNS]):
            total += projection[at]
            projection[at] = total


@step
def keep_row(projection: Int64s, recent_rows: Int32s, merge: bool) -> None:
    """Take in the row just written past the end, adding it to an equal row if one is found."""
    new, stride = projection[SIZE], projection[STRIDE]
    slot = _slot(projection[new + KEY], recent_rows)
    old = projection[FIRST_ROW] + recent_rows[slot] * stride
    if merge and old < new and projection[old + KEY] == projection[new + KEY]:
        projection[old + WEIGHT] += projection[new + WEIGHT]
        projection[old + PREFIX] += projection[new + PREFIX]
        for at in range(TOTALS, stride, VECTOR_WORDS):
            store(projection, old + at, load(projection, old + at) + load(projection, new + at))
    else:
        recent_rows[slot] = projection[ROWS]
        projection[ROWS] += 1
        projection[SIZE] += stride


@step
def settle(projection: Int64s, scratch: Scratch, inverses: Floats, node: Node, criteria: Criteria) -> None:
    """Fill the table and drop hopeless columns, until dropping them makes no more of them hopeless."""
    while True:
        _fill_table(projection)
        if criteria.losses:
            node = Node(node.length, _bound_by_gains(projection, scratch.row), node.inverse_sum)
        count = _list_extensions(projection, scratch, node, criteria)
        count = prune(scratch.extensions, count, scratch.costs, inverses, node, criteria)
        if count == 0 or scratch.extensions[count - 1, COLUMN] == count - 1:
            projection[COLUMNS] = count
            return
        _keep_columns(projection, count, scratch, criteria.merge_rows)


@outlined_step
def _fill_table(projection: Int64s) -> None:
    columns, stride = projection[COLUMNS], projection[STRIDE]
    first = 0
    while first < columns:
        support = prefixes = running = remaining = local = spread(0)
        row = projection[FIRST_ROW]
        for _ in range(projection[ROWS]):
            present = spread_bits(projection[row + KEY], first)
            totals = load(projection, row + TOTALS + first)
            support = support + (spread(projection[row + WEIGHT]) & present)
            prefixes = prefixes + (spread(projection[row + PREFIX]) & present)
            local = local + (spread(projection[row + TOTALS + columns - 1]) & present)
            remaining = remaining + (totals & present)
            running = running + totals
            row += stride
        at = table_at(first)
        store(projection, at + SUPPORT, support)
        store(projection, at + UTILITY, prefixes)  # _list_extensions adds the item's own utility
        store(projection, at + SUBTREE, prefixes + remaining)
        store(projection, at + _LOCAL, prefixes + local)
        store(projection, at + _RUNNING, running)
        first += VECTOR_WORDS


@outlined_step
def _bound_by_gains(projection: Int64s, values: Int64s) -> int:
    """Correct su and lu for losses, and put each column's gains in `values`. Return the itemset's gains."""
    columns, prefix_gains = projection[COLUMNS], 0
    for column in range(columns):
        values[column] = projection[table_at(column) + SUBTREE] = projection[table_at(column) + _LOCAL] = 0
    for start in range(projection[FIRST_ROW], projection[SIZE], projection[STRIDE]):
        row, before = tail(projection, start), 0
        best = row[PREFIX]  # with the gains of the columns so far
        for column in range(columns):
            utility, before = row[TOTALS + column] - before, row[TOTALS + column]
            projection[table_at(column) + SUBTREE] += max(best + utility, 0) * (row[KEY] >> column & 1)
            values[column] += max(utility, 0)
            best += max(utility, 0)
        for column in range(columns):
            projection[table_at(column) + _LOCAL] += max(best, 0) * (row[KEY] >> column & 1)
        prefix_gains += max(row[PREFIX], 0)
    return prefix_gains


@step
def _list_extensions(projection: Int64s, scratch: Scratch, node: Node, criteria: Criteria) -> int:
    """List the promising columns, up to the last that is worth visiting: none above it is ever used."""
    extensions, count, useful, before = scratch.extensions, 0, 0, 0
    for column in range(projection[COLUMNS]):
        at = table_at(column)
        value = projection[at + _RUNNING] - before
        before = projection[at + _RUNNING]
        projection[at + UTILITY] += value
        extensions[count, COLUMN] = column
        extensions[count, JOINT_SUPPORT] = projection[at + SUPPORT]
        extensions[count, VALUE] = scratch.row[column] if criteria.losses else value
        extensions[count, EXTENSION_ITEM] = projection[at + ITEM]
        promising = is_promising(projection[at + SUPPORT], projection[at + _LOCAL], node, criteria)
        count += promising
        useful = count if promising & (projection[at + SUBTREE] >= criteria.min_util) else useful
    return useful


@outlined_step
def _keep_columns(projection: Int64s, count: int, scratch: Scratch, merge: bool) -> None:
    """Rewrite `projection` in place with only the first `count` extensions as its columns."""
    extensions, totals = scratch.extensions, scratch.row
    totals[0] = 0
    source, source_stride, rows = projection[FIRST_ROW], projection[STRIDE], projection[ROWS]
    start_empty(projection, count, row_size(count))
    for column in range(count):
        projection[table_at(column) + ITEM] = extensions[column, EXTENSION_ITEM]
    for _ in range(rows):
        source_mask, weight, prefix = (
            projection[source + KEY],
            projection[source + WEIGHT],
            projection[source + PREFIX],
        )
        for at in range(0, source_stride - TOTALS, VECTOR_WORDS):
            store(totals, 1 + at, load(projection, source + TOTALS + at))
        target, mask, total = projection[SIZE], 0, 0
        for column in range(count):
            old = extensions[column, COLUMN]
            mask |= (source_mask >> old & 1) << column
            total += totals[old + 1] - totals[old]
            projection[target + TOTALS + column] = total
        if mask:
            projection[target + KEY], projection[target + WEIGHT], projection[target + PREFIX] = (
                mask,
                weight,
                prefix,
            )
            keep_row(projection, scratch.recent_rows, merge)
        source += source_stride
