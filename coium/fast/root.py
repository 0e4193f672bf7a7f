"""From a database to the projection of the empty itemset."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from coium._numba.jit import kernel, step
from coium._numba.spans import prefetch, row_span, span, tail
from coium._numba.vectors import as_vector, load, store
from coium.arrays import Floats, Int32s, Int64s
from coium.fast.problem import Problem, Transactions
from coium.fast.projection import narrow, wide
from coium.fast.projection.choice import choose_layout
from coium.fast.projection.layout import (
    COLUMNS,
    ITEM,
    KEY,
    PREFIX,
    ROWS,
    SIZE,
    STRIDE,
    SUBTREE,
    WEIGHT,
    start_at,
    start_empty,
    table_at,
)
from coium.fast.projection.pairs import drop_dead_ends
from coium.fast.state import NARROW_COLUMNS, Criteria, Node, Scratch, aligned, as_spans, new_scratch
from coium.results.itemsets import common_items
from coium.sorting import COUNTING_LIMIT, count_places, sort

_NARROW_ROOM = 1.5  # a narrow root becomes the arena, so its descendants need room after it

# A database's arrays, the column of each item or -1, and the first column that has not been searched.
# A row with no column from there on is left out.
_Source = tuple[Int64s, Int32s, Int64s, Int32s, int]


class ItemTotals(NamedTuple):
    """By the database's item number, within the transactions of a problem. TWU counts gains alone."""

    occurrences: Int64s
    twu: Int64s
    utilities: Int64s
    supports: Int64s  # in the whole database
    order: Int32s  # the items that can be in a result, from the commonest
    common: Int32s  # how results are stored; searches whose results are joined must agree on it


class Root(NamedTuple):
    """The search numbers the items that it keeps by their column here."""

    projection: Int64s
    item_of: Int32s
    supports: Int64s
    inverses: Floats  # 1 / support
    rows: int
    longest: int
    common: Int32s


def item_totals(problem: Problem) -> ItemTotals:
    totals = np.zeros((len(problem.db.codes), 4), np.int64)
    _add_up(problem.transactions, totals)
    occurrences, twu, utilities = totals.T[:3]
    supports = problem.db.supports if problem.is_restricted else occurrences
    criteria = problem.criteria
    items = np.flatnonzero((twu >= criteria.min_util) & (occurrences >= criteria.min_support))
    order = _commonest_first(items, supports[items], twu[items])
    first = order[:NARROW_COLUMNS]
    return ItemTotals(occurrences, twu, utilities, supports, order, common_items(first, supports[first]))


def _commonest_first(items: Int64s, supports: Int64s, twu: Int64s) -> Int32s:
    """TWU only breaks ties, so its leading bits will do. One packed key sorts much faster than three."""
    item_bits, support_bits, twu_bits = (
        int(each.max(initial=0)).bit_length() for each in (items, supports, twu)
    )
    room = 63 - item_bits - support_bits
    keys = (supports << room | twu >> max(twu_bits - room, 0)) << item_bits | items
    return (np.sort(keys)[::-1] & ~(-1 << item_bits)).astype(np.int32)


@kernel
def _add_up(db: Transactions, by_item: Int64s) -> None:
    offsets, items, utilities, totals = span(db[0]), span(db[1]), span(db[2]), row_span(by_item, 4)
    for row in range(len(offsets) - 1):
        gains = 0
        for entry in range(offsets[row], offsets[row + 1]):
            gains += max(utilities[entry], 0)
        for entry in range(offsets[row], offsets[row + 1]):
            sums = totals[items[entry]]
            store(sums, 0, load(sums, 0) + as_vector((1, gains, utilities[entry], 0)))


def build_root(problem: Problem, totals: ItemTotals, most_items: int | None = None, threads: int = 1) -> Root:
    """`most_items` keeps only that many of the commonest items."""
    db, criteria = problem.db, problem.criteria
    is_kept = totals.twu[totals.order[:most_items]] >= criteria.min_util
    item_of, searched = totals.order[:most_items][is_kept], int(is_kept[: problem.searched].sum())
    if problem.required and not np.isin(problem.required, item_of).all():
        item_of = item_of[:0]
    column_of = np.full(len(db.codes), -1, np.int32)
    column_of[item_of] = np.arange(len(item_of))
    supports = totals.supports[item_of]
    entries = min(int(totals.occurrences[item_of].sum()), len(problem.transactions.items))
    rows = min(len(problem.transactions.offsets) - 1, entries)
    longest = min(int(np.diff(problem.transactions.offsets).max(initial=0)), len(item_of))

    is_narrow, words = choose_layout(len(item_of), rows, entries, criteria)
    room = int(_NARROW_ROOM * words) if is_narrow else words
    projection, inverses = aligned(room), 1 / supports
    start_empty(projection, len(item_of), narrow.row_size(len(item_of)) if is_narrow else 0)
    projection[table_at(np.arange(len(item_of))) + ITEM] = np.arange(len(item_of))
    source, scratch = (*problem.transactions, column_of, searched), new_scratch(len(item_of), rows)
    _write_rows(source, projection, (rows, entries), scratch, inverses, criteria)
    if searched:
        table = table_at(np.arange(projection[COLUMNS]))
        done = table[projection[table + ITEM] < searched]
        projection[done + SUBTREE], projection[done + wide.END_OCCURRENCE] = -1, 0
    if not is_narrow:
        drop_dead_ends(projection, db.total_gains, inverses, criteria, threads)
        _deliver(projection, scratch.touched)
    if problem.required:
        start_at(projection, column_of[list(problem.required)].max())
    return Root(
        projection,
        item_of,
        supports,
        inverses,
        int(projection[ROWS]),
        longest,
        totals.common,
    )


@kernel
def _write_rows(
    source: _Source,
    words: Int64s,
    extent: tuple[int, int],
    space: Scratch,
    inverses: Floats,
    criteria: Criteria,
) -> None:
    spans = span(source[0]), span(source[1]), span(source[2]), span(source[3]), source[4]
    projection, scratch = span(words), as_spans(space)
    if projection[STRIDE]:
        _write_narrow_rows(spans, projection, scratch.recent_rows, criteria)
        narrow.accumulate(projection)
        narrow.settle(projection, scratch, span(inverses), Node(0, 0, 0.0), criteria)
    else:
        slots = wide.empty_slots(projection, *extent)
        _write_wide_rows(spans, projection, slots, span(space.extensions), scratch, criteria)
        wide.fill_table(projection, scratch.bins, criteria.min_util)


@kernel
def _deliver(projection: Int64s, spare: Int64s) -> None:
    wide.deliver(span(projection), span(spare))


@step
def _is_unsearched(source: _Source, row: int) -> bool:
    offsets, items, _, column_of, searched = source
    last = 0
    for entry in range(offsets[row], offsets[row + 1] if searched else 0):
        last = max(last, column_of[items[entry]])
    return last >= searched


@step
def _write_narrow_rows(source: _Source, projection: Int64s, recent_rows: Int32s, criteria: Criteria) -> None:
    offsets, items, utilities, column_of, _ = source
    for row in range(len(offsets) - 1):
        if not _is_unsearched(source, row):
            continue
        target, mask = tail(projection, projection[SIZE]), 0
        narrow.clear_row(target, projection[COLUMNS])
        for entry in range(offsets[row], offsets[row + 1]):
            mask |= narrow.put(target, column_of[items[entry]], utilities[entry])
        if mask:
            target[KEY], target[WEIGHT], target[PREFIX] = mask, 1, 0
            narrow.keep_row(projection, recent_rows, criteria.merge_rows)


@step
def _write_wide_rows(
    source: _Source, projection: Int64s, slots: Int64s, spare: Int64s, scratch: Scratch, criteria: Criteria
) -> None:
    """Each row's keys are listed one turn early, which gives its slot time to reach the cache."""
    utilities, keys, next_keys, places = source[2], scratch.touched, spare, scratch.row
    upcoming = _list_keys(source, 0, next_keys)
    for row in range(len(source[0]) - 1):
        keys, next_keys, (length, hashed) = next_keys, keys, upcoming
        upcoming = _list_keys(source, row + 1, next_keys)
        prefetch(slots, wide.slot_of(upcoming[1], slots))
        if length < criteria.min_length:
            continue
        is_short = length <= COUNTING_LIMIT
        if is_short:
            count_places(keys, length, places)
        else:
            sort(keys, length)
        target = tail(projection, projection[SIZE])
        target[KEY], target[WEIGHT], target[PREFIX] = length, 1, 0
        for index in range(length):
            at = wide.ENTRIES + 2 * (places[index] if is_short else index)
            target[at], target[at + 1] = keys[index] >> 32, utilities[keys[index] & 0xFFFFFFFF]
        total = 0
        for position in range(length):
            total += target[wide.ENTRIES + 2 * position + 1]
            target[wide.ENTRIES + 2 * position + 1] = total
        wide.keep_row(projection, slots, hashed, criteria.merge_rows)


@step
def _list_keys(source: _Source, row: int, keys: Int64s) -> tuple[int, int]:
    """A key is a column above its entry. Return their number and the row's hash."""
    offsets, items, _, column_of, _ = source
    length = hashed = 0
    if row + 1 < len(offsets) and _is_unsearched(source, row):
        for entry in range(offsets[row], offsets[row + 1]):
            column: Any = np.int64(column_of[items[entry]])
            keys[length] = column << 32 | entry
            length, hashed = length + (column >= 0), hashed + wide.column_hash(column)
    return length, hashed
