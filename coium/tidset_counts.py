"""Counts of transactions that a miner does not keep with its results: those of bond and of rules."""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np

from coium._numba.jit import kernel, step
from coium._numba.vectors import count_bits
from coium.arrays import Int32s, Int64s
from coium.block import Block
from coium.database import Database
from coium.tidsets import Tidsets, tidsets_of

_built: WeakKeyDictionary[Database, Tidsets] = WeakKeyDictionary()


def union_sizes(db: Database, block: Block) -> Int64s:
    """For each result, the number of transactions that hold any of its items."""
    sizes = np.empty(len(block.supports), np.int64)
    _count_unions(_tidsets(db), block.offsets, block.items, np.zeros(len(db) // 64 + 1, np.int64), sizes)
    return sizes


def supports_without(db: Database, block: Block) -> Int64s:
    """For each entry z of `block.items`, the support of X − z, where X is its result; 0 if X − z is empty."""
    supports = np.zeros(len(block.items), np.int64)
    table = np.zeros((block.lengths.max(initial=0), len(db) // 64 + 1), np.int64)
    _count_without(_tidsets(db), block.offsets, block.items, table, supports)
    return supports


def _tidsets(db: Database) -> Tidsets:
    """Built once for a database, as every block and every `patterns[i]` needs them."""
    if db not in _built:
        _built[db] = tidsets_of(db)
    return _built[db]


@kernel
def _count_unions(sets: Tidsets, offsets: Int64s, items: Int32s, union: Int64s, sizes: Int64s) -> None:
    for result in range(len(sizes)):
        size = 0
        for entry in range(offsets[result], offsets[result + 1]):
            for slot in _slots(sets, items[entry]):
                union[_place(sets, slot)] |= sets.words[slot]
        for entry in range(offsets[result], offsets[result + 1]):
            for slot in _slots(sets, items[entry]):
                size += count_bits(union[_place(sets, slot)])
                union[_place(sets, slot)] = 0
        sizes[result] = size


@kernel
def _count_without(sets: Tidsets, offsets: Int64s, items: Int32s, table: Int64s, supports: Int64s) -> None:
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
def _count_word(table: Int64s, place: np.uint64, length: int, supports: Int64s, first: int) -> None:
    lack_none, lack_one = -1, 0
    for position in range(length):
        held = table[position, place]
        lack_none, lack_one = lack_none & held, (lack_one & held) | (lack_none & ~held)
    for position in range(length):
        supports[first + position] += count_bits(lack_none | (lack_one & ~table[position, place]))


@step
def _slots(sets: Tidsets, item: int) -> range:
    return range(sets.starts[item], sets.starts[item + 1])


@step
def _place(sets: Tidsets, slot: int) -> np.uint64:
    """Unsigned, which spares the test for an index that counts from the end."""
    return np.uint64(sets.places[slot])
