"""The child of a wide projection: count its extensions, then write only those that survive the bounds."""

from __future__ import annotations

from coium._numba.jit import outlined_step, step
from coium._numba.spans import prefetch, tail
from coium.arrays import Floats, Int32s, Int64s
from coium.fast.bounds import is_promising, prune
from coium.fast.projection import narrow, wide
from coium.fast.projection.choice import choose_layout
from coium.fast.projection.counting import (
    BIN_LOCAL,
    BIN_ROWS,
    BIN_SUPPORT,
    BIN_VALUE,
    LOOKAHEAD,
    clear_bins,
    fill_bins,
    gains_of,
)
from coium.fast.projection.layout import (
    COLUMNS,
    ITEM,
    KEY,
    PREFIX,
    SIZE,
    STRIDE,
    WEIGHT,
    start_empty,
    table_at,
)
from coium.fast.projection.wide import END_OCCURRENCE, ENTRIES, FIRST_OCCURRENCE, POSITION_BITS, POSITION_MASK
from coium.fast.state import (
    COLUMN,
    EXTENSION_ITEM,
    JOINT_SUPPORT,
    VALUE,
    Criteria,
    Node,
    Scratch,
)
from coium.sorting import sort


@outlined_step
def project(
    parent: Int64s,
    column: int,
    child: Int64s,
    scratch: Scratch,
    inverses: Floats,
    node: Node,
    criteria: Criteria,
) -> tuple[int, int]:
    """Fill `child` if it is long enough. Return the words it needs (0 without columns) and the words read."""
    extensions, bins, renumbered = scratch.extensions, scratch.bins, scratch.renumbered
    first, end = parent[table_at(column) + FIRST_OCCURRENCE], parent[table_at(column) + END_OCCURRENCE]
    shortest = max(1, criteria.min_length - node.length)  # a shorter row supports no result below this node

    touched, work = fill_bins(parent, column, shortest, scratch, inverses, node, criteria)
    promising = _list_extensions(parent, touched, scratch, node, criteria)
    if criteria.losses:
        node = Node(node.length, gains_of(parent, column), node.inverse_sum)
    count = prune(extensions, promising, scratch.costs, inverses, node, criteria)
    entries = 0
    for index in range(count):
        entries += bins[extensions[index, COLUMN], BIN_ROWS]
    for index in range(promising):
        clear_bins(bins, scratch.touched[index])
    if count == 0:
        return 0, work

    rows = min(end - first, entries)
    is_narrow, needed = choose_layout(count, rows, entries, criteria)
    if needed > len(child):
        return needed, work

    start_empty(child, count, narrow.row_size(count) if is_narrow else 0)
    for index in range(count):
        child[table_at(index) + ITEM] = extensions[index, EXTENSION_ITEM]
        renumbered[extensions[index, COLUMN]] = index
    slots = child if is_narrow else wide.empty_slots(child, rows, entries)
    _write_rows(
        parent, column, shortest, child, slots, scratch, extensions[count - 1, COLUMN], criteria.merge_rows
    )
    if is_narrow:
        narrow.accumulate(child)
    else:
        wide.fill_table(child, bins, criteria.min_util)
        wide.deliver(child, scratch.touched)
    for index in range(count):
        renumbered[extensions[index, COLUMN]] = -1
    return needed, 3 * work


@step
def _list_extensions(
    parent: Int64s, touched_count: int, scratch: Scratch, node: Node, criteria: Criteria
) -> int:
    """Leave the promising columns in `touched` and `extensions`, and clear the bins of the others."""
    bins, touched, extensions = scratch.bins, scratch.touched, scratch.extensions
    count = 0
    for index in range(touched_count):
        column = touched[index]
        if is_promising(bins[column, BIN_SUPPORT], bins[column, BIN_LOCAL], node, criteria):
            touched[count] = column
            count += 1
        else:
            clear_bins(bins, column)
    sort(touched, count)
    for index in range(count):
        column = touched[index]
        extensions[index, COLUMN] = column
        extensions[index, JOINT_SUPPORT] = bins[column, BIN_SUPPORT]
        extensions[index, VALUE] = bins[column, BIN_VALUE]
        extensions[index, EXTENSION_ITEM] = parent[table_at(column) + ITEM]
    return count


@step
def _write_rows(
    parent: Int64s,
    column: int,
    shortest: int,
    child: Int64s,
    slots: Int64s,
    scratch: Scratch,
    highest: int,
    merge: bool,
) -> None:
    """Copy the rows that hold `column`, keeping the renumbered columns, of which `highest` is the last."""
    renumbered = scratch.renumbered
    first, end = parent[table_at(column) + FIRST_OCCURRENCE], parent[table_at(column) + END_OCCURRENCE]
    for index in range(first, end):
        prefetch(parent, parent[min(index + LOOKAHEAD, end - 1)] >> POSITION_BITS)
        row, length = tail(parent, parent[index] >> POSITION_BITS), parent[index] & POSITION_MASK
        if length < shortest:
            continue
        target = tail(child, child[SIZE])
        if child[STRIDE]:
            key, hashed = _write_narrow_row(row, length, highest, renumbered, target, child[COLUMNS]), 0
        else:
            key, hashed = _write_wide_row(row, length, highest, renumbered, target)
        if key == 0:
            continue
        own = ENTRIES + 2 * length + 1
        target[KEY], target[WEIGHT], target[PREFIX] = key, row[WEIGHT], row[PREFIX] + row[own] - row[own - 2]
        if child[STRIDE]:
            narrow.keep_row(child, scratch.recent_rows, merge)
        elif key >= shortest:
            wide.keep_row(child, slots, hashed, merge)


@step
def _write_wide_row(
    row: Int64s, length: int, highest: int, renumbered: Int32s, target: Int64s
) -> tuple[int, int]:
    """Return its length and its hash."""
    kept = before = total = hashed = 0
    at = ENTRIES
    while at < ENTRIES + 2 * length and row[at] <= highest:
        column = renumbered[row[at]]
        total += (row[at + 1] - before) * (column >= 0)
        target[ENTRIES + 2 * kept], target[ENTRIES + 2 * kept + 1] = column, total
        kept, hashed = kept + (column >= 0), hashed + wide.column_hash(column)
        before = row[at + 1]
        at += 2
    return kept, hashed


@step
def _write_narrow_row(
    row: Int64s, length: int, highest: int, renumbered: Int32s, target: Int64s, columns: int
) -> int:
    """Return its mask."""
    narrow.clear_row(target, columns)
    mask = before = 0
    at = ENTRIES
    while at < ENTRIES + 2 * length and row[at] <= highest:
        mask |= narrow.put(target, renumbered[row[at]], row[at + 1] - before)
        before = row[at + 1]
        at += 2
    return mask
