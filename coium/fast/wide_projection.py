"""The child of a wide frame: count its extensions first, then write only those that survive the bounds."""

from __future__ import annotations

from coium.arrays import Floats, Int32s, Int64s
from coium.engine.jit import outlined_step, step
from coium.fast import narrow, wide
from coium.fast.bounds import is_promising, prune
from coium.fast.frame import COLUMNS, ITEM, KEY, PREFIX, SIZE, WEIGHT, cell, start_frame, table_end
from coium.fast.sorting import sort
from coium.fast.state import (
    COLUMN,
    EXTENSION_ITEM,
    JOINT_SUPPORT,
    NARROW_COLUMNS,
    VALUE,
    Node,
    Rules,
    Scratch,
)
from coium.fast.wide import END_OCCURRENCE, ENTRIES, FIRST_OCCURRENCE, POSITION_BITS, POSITION_MASK

_SUPPORT, _LOCAL, _VALUE, _ROWS = range(4)  # the bins of a column

# Narrow rows are quicker per cell, so they are used until they take this many times the cells of wide ones.
_NARROW_ALLOWANCE = 2


@outlined_step
def project(
    parent: Int64s, column: int, child: Int64s, scratch: Scratch, inverses: Floats, node: Node, rules: Rules
) -> tuple[int, int]:
    """Fill `child` if it is long enough. Return the cells that it needs, and the entries read."""
    extensions, bins, renumbered = scratch.extensions, scratch.bins, scratch.renumbered
    occurrences = parent[parent[cell(column) + FIRST_OCCURRENCE] : parent[cell(column) + END_OCCURRENCE]]
    shortest = max(1, rules.min_length - node.length)  # a shorter row supports no result below this node

    touched, work = _fill_bins(parent, occurrences, shortest, bins, scratch.touched)
    promising = _list_extensions(parent, touched, scratch, node, rules)
    count = prune(extensions, promising, scratch.costs, inverses, node, rules)
    entries = 0
    for index in range(count):
        entries += bins[extensions[index, COLUMN], _ROWS]
    for index in range(promising):
        _clear(bins, scratch.touched[index])
    child[COLUMNS] = 0
    if count == 0:
        return 0, work

    rows = min(len(occurrences), entries)
    wide_cells, narrow_cells = wide.cells_needed(rows, entries), (rows + 1) * narrow.row_size(count)
    is_narrow = (
        rules.narrow_rows and count <= NARROW_COLUMNS and narrow_cells <= _NARROW_ALLOWANCE * wide_cells
    )
    needed = table_end(count) + (narrow_cells if is_narrow else wide_cells)
    if needed > len(child):
        return needed, work

    start_frame(child, count, narrow.row_size(count) if is_narrow else 0)
    for index in range(count):
        child[cell(index) + ITEM] = extensions[index, EXTENSION_ITEM]
        renumbered[extensions[index, COLUMN]] = index
    if is_narrow:
        _write_narrow_rows(parent, occurrences, shortest, child, scratch, rules.merge_rows)
    else:
        _write_wide_rows(parent, occurrences, shortest, child, rows, entries, renumbered, rules.merge_rows)
        wide.deliver(child, bins, rules.min_util)
    for index in range(count):
        renumbered[extensions[index, COLUMN]] = -1
    return needed, 3 * work


@step
def _fill_bins(
    parent: Int64s, occurrences: Int64s, shortest: int, bins: Int64s, touched: Int64s
) -> tuple[int, int]:
    """Return how many columns occur, which `touched` then lists, and the entries read."""
    count = work = 0
    for index in range(len(occurrences)):
        row, length = occurrences[index] >> POSITION_BITS, occurrences[index] & POSITION_MASK
        if length < shortest:
            continue
        weight, before = parent[row + WEIGHT], 0
        local = parent[row + PREFIX] + parent[row + ENTRIES + 2 * length + 1]
        for position in range(length):
            column, total = parent[row + ENTRIES + 2 * position], parent[row + ENTRIES + 2 * position + 1]
            touched[count] = column
            count += bins[column, _ROWS] == 0
            bins[column, _SUPPORT] += weight
            bins[column, _LOCAL] += local
            bins[column, _VALUE] += total - before
            bins[column, _ROWS] += 1
            before = total
        work += length
    return count, work


@step
def _clear(bins: Int64s, column: int) -> None:
    for field in range(4):
        bins[column, field] = 0


@step
def _list_extensions(parent: Int64s, touched_count: int, scratch: Scratch, node: Node, rules: Rules) -> int:
    """Leave the promising columns in `touched` and `extensions`, and clear the bins of the others."""
    bins, touched, extensions = scratch.bins, scratch.touched, scratch.extensions
    count = 0
    for index in range(touched_count):
        column = touched[index]
        if is_promising(bins[column, _SUPPORT], bins[column, _LOCAL], node, rules):
            touched[count] = column
            count += 1
        else:
            _clear(bins, column)
    sort(touched, count)
    for index in range(count):
        column = touched[index]
        extensions[index, COLUMN] = column
        extensions[index, JOINT_SUPPORT] = bins[column, _SUPPORT]
        extensions[index, VALUE] = bins[column, _VALUE]
        extensions[index, EXTENSION_ITEM] = parent[cell(column) + ITEM]
    return count


@step
def _write_wide_rows(
    parent: Int64s,
    occurrences: Int64s,
    shortest: int,
    child: Int64s,
    rows: int,
    entries: int,
    renumbered: Int32s,
    merge: bool,
) -> None:
    first_slot, slots = wide.clear_slots(child, rows, entries), wide.slots_for(rows)
    for index in range(len(occurrences)):
        row, length = occurrences[index] >> POSITION_BITS, occurrences[index] & POSITION_MASK
        if length < shortest:
            continue
        target, kept, before, total = child[SIZE], 0, 0, 0
        for position in range(length):
            column, after = (
                renumbered[parent[row + ENTRIES + 2 * position]],
                parent[row + ENTRIES + 2 * position + 1],
            )
            if column >= 0:
                total += after - before
                child[target + ENTRIES + 2 * kept], child[target + ENTRIES + 2 * kept + 1] = column, total
                kept += 1
            before = after
        if kept >= shortest:
            child[target + KEY], child[target + WEIGHT] = kept, parent[row + WEIGHT]
            child[target + PREFIX] = parent[row + PREFIX] + parent[row + ENTRIES + 2 * length + 1] - before
            wide.keep_row(child, first_slot, slots, merge)


@step
def _write_narrow_rows(
    parent: Int64s, occurrences: Int64s, shortest: int, child: Int64s, scratch: Scratch, merge: bool
) -> None:
    for index in range(len(occurrences)):
        row, length = occurrences[index] >> POSITION_BITS, occurrences[index] & POSITION_MASK
        if length < shortest:
            continue
        target, mask, before, total, filled = child[SIZE], 0, 0, 0, 0
        for position in range(length):
            column = scratch.renumbered[parent[row + ENTRIES + 2 * position]]
            after = parent[row + ENTRIES + 2 * position + 1]
            if column >= 0:
                while filled < column:
                    child[target + narrow.TOTALS + filled] = total
                    filled += 1
                mask |= 1 << column
                total += after - before
            before = after
        if mask:
            for column in range(filled, child[COLUMNS]):
                child[target + narrow.TOTALS + column] = total
            child[target + KEY], child[target + WEIGHT] = mask, parent[row + WEIGHT]
            child[target + PREFIX] = parent[row + PREFIX] + parent[row + ENTRIES + 2 * length + 1] - before
            narrow.keep_row(child, scratch.recent_rows, merge)
