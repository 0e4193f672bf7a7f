"""The *closure* of the itemset on the search's branch: the items that are in all of its transactions.

Projections cannot tell, as they leave out the items that no longer extend the itemset. Tidsets can.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from coium._numba.jit import outlined_step, step
from coium._numba.spans import row_span, span
from coium._numba.vectors import lowest_bit
from coium.arrays import Int32s, Int64s
from coium.tidsets import Tidsets, find

REJECTED = -2  # in place of an item: neither the itemset nor any below it is a result

# A level: the range of its tidset in `places` and `words`, and how many items its closure has.
_FIRST, _END, _MEMBERS = range(3)


class Closure(NamedTuple):
    """Level d belongs to the first d items of the branch. Items are the database's."""

    offsets: Int64s  # with `items`: the transactions, less what does not count as a further item
    items: Int32s
    order: Int32s  # by item: its number in the search, or a higher one than all if the search has dropped it
    places: Int32s
    words: Int64s
    levels: Int64s
    members: Int32s  # a stack, on which each level's closure is a leading part
    positions: Int32s  # by item: where in `members` it was last put


def new_closure(offsets: Int64s, items: Int32s, order: Int32s, longest: int) -> Closure:
    """The empty itemset starts with the transactions that are not empty."""
    lengths = np.diff(offsets)
    bits = np.packbits(np.pad(lengths > 0, (0, -len(lengths) % 64)), bitorder="little").view("<i8")
    used = np.flatnonzero(bits)
    places, words = (
        np.empty((longest + 1) * len(used), np.int32),
        np.empty((longest + 1) * len(used), np.int64),
    )
    places[: len(used)], words[: len(used)] = used, bits[used]
    levels = np.zeros((longest + 1, 3), np.int64)
    levels[0, _END] = len(used)
    members, positions = np.zeros(lengths.max(initial=0) + 1, np.int32), np.zeros(len(order), np.int32)
    return Closure(offsets, items, order, places, words, levels, members, positions)


@outlined_step
def close(closure: Closure, tidsets: Tidsets, depth: int, item: int) -> int:
    """Put `item` after the first `depth` items of the branch. They must occur together.

    Return the next item of the closure to join, in the search's numbers, or -1 if the itemset is closed.
    If the search has passed over an item of the closure, return REJECTED.
    """
    levels, order, items = row_span(closure.levels, 3), span(closure.order), span(closure.items)
    first, end, count = levels[depth, _FIRST], levels[depth, _END], levels[depth, _MEMBERS]
    if not _is_member(closure, count, item):
        first, end = end, _intersect(closure, first, end, tidsets, item)
        count = _add_member(closure, count, item)
        # Any one of its transactions holds the whole closure. The items passed over go first: one is enough.
        tid = 64 * np.int64(closure.places[first]) + lowest_bit(closure.words[first])
        for is_passed in (True, False):
            for entry in range(closure.offsets[tid], closure.offsets[tid + 1]):
                other = items[entry]
                if (order[other] > order[item]) != is_passed or _is_member(closure, count, other):
                    continue
                if _is_within(closure, first, end, tidsets, other):
                    if is_passed:
                        return REJECTED
                    count = _add_member(closure, count, other)
    levels[depth + 1, _FIRST], levels[depth + 1, _END], levels[depth + 1, _MEMBERS] = first, end, count
    following = -1
    for position in range(count):
        member = order[span(closure.members)[position]]
        following = max(following, member if member < order[item] else -1)
    return following


@step
def _is_member(closure: Closure, count: int, item: int) -> bool:
    position = span(closure.positions)[item]
    return position < count and span(closure.members)[position] == item


@step
def _add_member(closure: Closure, count: int, item: int) -> int:
    span(closure.members)[count], span(closure.positions)[item] = item, count
    return count + 1


@step
def _intersect(closure: Closure, first: int, end: int, tidsets: Tidsets, item: int) -> int:
    """Write the part of the tidset at `first:end` that holds `item` after it, and return where that ends."""
    places, words, item_places = span(closure.places), span(closure.words), span(tidsets.places)
    at, item_end, top = tidsets.starts[item], tidsets.starts[item + 1], end
    for word in range(first, end):
        at = find(item_places, at, item_end, places[word])
        places[top] = places[word]
        words[top] = words[word] & span(tidsets.words)[at] if item_places[at] == places[word] else 0
        top += words[top] != 0
    return top


@step
def _is_within(closure: Closure, first: int, end: int, tidsets: Tidsets, item: int) -> bool:
    places, words, item_places = span(closure.places), span(closure.words), span(tidsets.places)
    at, item_end = tidsets.starts[item], tidsets.starts[item + 1]
    for word in range(first, end):
        at = find(item_places, at, item_end, places[word])
        if item_places[at] != places[word] or words[word] & ~span(tidsets.words)[at]:
            return False
    return True
