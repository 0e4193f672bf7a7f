"""The transactions of each item, for counts that a miner does not keep: those of bond and of rules."""

from __future__ import annotations

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from coium._numba.jit import kernel, step
from coium._numba.vectors import count_bits
from coium.arrays import Int32s, Int64s
from coium.block import Block
from coium.database import Database

Words = NDArray[np.uint64]


class Bitsets(NamedTuple):
    """A bit per transaction for each item. Words that are zero are left out, so sparse data stays small.

    For each slot in `starts[i]:ends[i]`, word number `places[slot]` of item i is `words[slot]`.
    """

    starts: Int64s
    ends: Int64s
    places: Int32s
    words: Words
    width: int  # words in a whole bitset


_built: WeakKeyDictionary[Database, Bitsets] = WeakKeyDictionary()


def bitsets(db: Database) -> Bitsets:
    """The bitsets of all items, built once for a database: `patterns[i]` asks for them each time."""
    if db in _built:
        return _built[db]
    width = len(db) // 64 + 1
    room = np.minimum(db.supports, width)
    starts, slots = np.cumsum(room) - room, room.sum()
    sets = Bitsets(starts, starts.copy(), np.empty(slots, np.int32), np.zeros(slots, np.uint64), width)
    _fill(db.offsets, db.items, sets)
    return _built.setdefault(db, sets)


def union_sizes(sets: Bitsets, block: Block) -> Int64s:
    """For each result, the number of transactions that hold any of its items."""
    sizes = np.empty(len(block.supports), np.int64)
    _count_unions(sets, block.offsets, block.items, np.zeros(sets.width, np.uint64), sizes)
    return sizes


def supports_without(sets: Bitsets, block: Block) -> Int64s:
    """For each entry z of `block.items`, the support of X − z, where X is its result; 0 if X − z is empty."""
    supports = np.zeros(len(block.items), np.int64)
    table = np.zeros((block.lengths.max(initial=0), sets.width), np.uint64)
    _count_without(sets, block.offsets, block.items, table, supports)
    return supports


@kernel
def _fill(offsets: Int64s, items: Int32s, sets: Bitsets) -> None:
    for transaction in range(len(offsets) - 1):
        place, bit = transaction // 64, np.uint64(1) << np.uint64(transaction % 64)
        for entry in range(offsets[transaction], offsets[transaction + 1]):
            item = items[entry]
            if sets.ends[item] == sets.starts[item] or sets.places[sets.ends[item] - 1] != place:
                sets.places[sets.ends[item]] = place
                sets.ends[item] += 1
            sets.words[sets.ends[item] - 1] |= bit


@kernel
def _count_unions(sets: Bitsets, offsets: Int64s, items: Int32s, union: Words, sizes: Int64s) -> None:
    for result in range(len(sizes)):
        size = np.int64(0)
        for entry in range(offsets[result], offsets[result + 1]):
            for slot in _slots(sets, items[entry]):
                union[_place(sets, slot)] |= sets.words[slot]
        for entry in range(offsets[result], offsets[result + 1]):
            for slot in _slots(sets, items[entry]):
                size += np.int64(count_bits(union[_place(sets, slot)]))
                union[_place(sets, slot)] = 0
        sizes[result] = size


@kernel
def _count_without(sets: Bitsets, offsets: Int64s, items: Int32s, table: Words, supports: Int64s) -> None:
    """Row p of `table` is the whole bitset of the result's item p, and is zero between results."""
    for result in range(len(offsets) - 1):
        first, length = offsets[result], offsets[result + 1] - offsets[result]
        if length < 2:
            continue
        for position in range(length):
            for slot in _slots(sets, items[first + position]):
                table[position, _place(sets, slot)] = sets.words[slot]
        # A transaction that lacks at most one of the items holds the first or the second.
        for position in range(2):
            for slot in _slots(sets, items[first + position]):
                if position == 0 or not table[0, _place(sets, slot)]:
                    _count_word(table, _place(sets, slot), length, supports, first)
        for position in range(length):
            for slot in _slots(sets, items[first + position]):
                table[position, _place(sets, slot)] = 0


@step
def _count_word(table: Words, place: np.uint64, length: int, supports: Int64s, first: int) -> None:
    lack_none, lack_one = ~np.uint64(0), np.uint64(0)
    for position in range(length):
        held = table[position, place]
        lack_none, lack_one = lack_none & held, (lack_one & held) | (lack_none & ~held)
    for position in range(length):
        supports[first + position] += np.int64(count_bits(lack_none | (lack_one & ~table[position, place])))


@step
def _slots(sets: Bitsets, item: int) -> range:
    return range(sets.starts[item], sets.ends[item])


@step
def _place(sets: Bitsets, slot: int) -> np.uint64:
    """Unsigned, which spares the test for an index that counts from the end."""
    return np.uint64(sets.places[slot])
