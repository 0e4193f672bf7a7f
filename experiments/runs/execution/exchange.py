"""The files that an external miner reads and writes, in SPMF's formats.

Item i of the database is written as i + 1 and utilities in stored units, so the program meets only
whole numbers, whatever the codes and decimals of the source.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from coium.arrays import Int32s, Int64s
from coium.database import Database
from coium.patterns import Block
from experiments.runs.execution.jobs import MinerError

_CHUNK_BYTES = 1 << 22
_WORDS_AT_ONCE = 1 << 15  # of the bit sets being intersected; they stay in the processor's cache

_OTHER_MEASURE = re.compile(rb"#(?!UTIL:|SUP:)[\w-]+:[ \t]*\S+")
_ZERO_DECIMALS = re.compile(rb"\.0+\b")
_UTILITY, _SUPPORT, _END = -1, -2, -3  # what the markers become, so that numpy can read a chunk at once


def write_input(db: Database, path: Path) -> None:
    """`items:transaction utility:item utilities`, a line for each transaction that has items.

    The transaction utility leaves out losses, as FHN requires: it serves as an upper bound.
    """
    items, utilities = (db.items + 1).tolist(), db.utilities.tolist()
    with path.open("w", encoding="ascii") as file:
        for start, end in pairwise(db.offsets.tolist()):
            if start < end:
                row = utilities[start:end]
                gains = sum(utility for utility in row if utility > 0)
                file.write(f"{' '.join(map(str, items[start:end]))}:{gains}:{' '.join(map(str, row))}\n")


def read_answer(db: Database, path: Path) -> Iterator[Block]:
    """Lines of `items #UTIL: u [#SUP: s]`. Supports that the program leaves out are counted in `db`."""
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK_BYTES) + file.readline():
            if (block := _parse(db, chunk)) is None:
                line = next(line for line in chunk.split(b"\n") if _parse(db, line) is None)
                raise MinerError(
                    f"its output has the line {line[:100].decode(errors='replace')!r}, which is not "
                    f"`ITEMS #UTIL: N` or `ITEMS #UTIL: N #SUP: N` with items from 1 to {len(db.codes)}"
                )
            yield block


def _parse(db: Database, chunk: bytes) -> Block | None:
    """None if a line is malformed."""
    text = _ZERO_DECIMALS.sub(b"", _OTHER_MEASURE.sub(b"", chunk))
    if b"-" in text:
        return None
    for marker, number in ((b"#UTIL:", _UTILITY), (b"#SUP:", _SUPPORT), (b"\n", _END)):
        text = text.replace(marker, b" %d " % number)
    if text.translate(None, b"0123456789- \t\r"):
        return None
    words = np.fromstring(b"%d %b %d" % (_END, text, _END), np.int64, sep=" ")
    breaks = np.flatnonzero(words == _END)
    starts = breaks[:-1][np.diff(breaks) > 1]
    utility_at, support_at = np.flatnonzero(words == _UTILITY), np.flatnonzero(words == _SUPPORT)
    with_support = np.searchsorted(starts, support_at) - 1
    if not np.array_equal(np.searchsorted(starts, utility_at) - 1, np.arange(len(starts))):
        return None
    values_at = np.concatenate([utility_at, support_at]) + 1
    if (words[values_at] < 0).any() or (words[values_at + 1] >= 0).any() or (words[starts + 1] < 0).any():
        return None
    is_item = words >= 0
    is_item[values_at] = False
    items = words[is_item] - 1
    if len(items) and not 0 <= items.min() <= items.max() < len(db.codes):
        return None
    offsets = np.append(np.cumsum(is_item)[starts], len(items))
    supports = np.full(len(starts), -1, np.int32)
    supports[with_support] = words[support_at + 1]
    if (supports < 0).any():
        supports = np.where(supports < 0, count_supports(db, offsets, items), supports)
    return Block(offsets, items.astype(np.int32), words[utility_at + 1], supports)


def count_supports(db: Database, offsets: Int64s, items: Int64s) -> Int32s:
    """By the definition: the transactions that hold every item, as an intersection of bit sets."""
    used = np.bincount(items, minlength=len(db.codes)) > 0
    row_of = np.cumsum(used) - 1
    entries = used[db.items]
    transactions = np.repeat(np.arange(len(db), dtype=np.uint64), np.diff(db.offsets))[entries]
    holders = np.zeros((used.sum(), len(db) // 64 + 1), np.uint64)
    np.bitwise_or.at(holders, (row_of[db.items[entries]], transactions >> 6), 1 << (transactions & 63))

    rows, lengths = row_of[items], np.diff(offsets)
    supports = np.empty(len(lengths), np.int32)
    by_length = np.argsort(lengths, kind="stable")
    step = max(1, _WORDS_AT_ONCE // holders.shape[1])
    for begin in range(0, len(lengths), step):
        batch = by_length[begin : begin + step]
        first, last = offsets[batch], offsets[batch + 1] - 1
        common = holders[rows[first]]
        for position in range(1, lengths[batch[-1]]):
            common &= holders[rows[np.minimum(first + position, last)]]
        supports[batch] = np.bitwise_count(common).sum(axis=1)
    return supports
