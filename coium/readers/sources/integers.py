"""The fast path for files of whole numbers, which is what benchmark datasets are."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from coium.readers.tables.column import Integers, Mask

_MAX_DIGITS = 18
_PIECE_BYTES = 1 << 17  # the arrays for this much text stay in the processor's cache


class Scanned(NamedTuple):
    """A *group* is the numbers up to the next colon or line end."""

    numbers: Integers
    sizes: Integers  # of each group
    ends_line: Mask  # for each group


def scan(data: bytes, separators: bytes = b" \t") -> Scanned | None:
    """The numbers of whole lines, or None if anything is not just what its value says."""
    if data.translate(None, b"0123456789:\n" + separators):
        return None
    pieces, start = [], 0
    while start < len(data):
        end = data.find(b"\n", start + _PIECE_BYTES) + 1 or len(data)
        if (piece := _scan_piece(data[start:end])) is None:
            return None
        pieces.append(piece)
        start = end
    return Scanned(*map(np.concatenate, zip(*pieces, strict=True)))


def _scan_piece(data: bytes) -> Scanned | None:
    characters = np.frombuffer(b" " + data, np.uint8)
    digits = characters - np.uint8(ord("0"))
    is_digit = digits < 10
    if (~is_digit[:-2] & (digits[1:-1] == 0) & is_digit[2:]).any():
        return None  # 007 and 7 are different items
    last = np.flatnonzero(is_digit[:-1] & ~is_digit[1:])
    numbers = digits.take(last).astype(np.int32)
    is_longer = np.ones(len(last), bool)
    for place in range(1, _MAX_DIGITS + 1):
        digit = digits.take(last - place, mode="clip")
        is_longer &= digit < 10
        if not is_longer.any():
            ends = np.flatnonzero((characters == ord(":")) | (characters == ord("\n")))
            return Scanned(
                numbers, np.diff(np.searchsorted(last, ends), prepend=0), characters[ends] == ord("\n")
            )
        numbers = numbers + digit * is_longer * (np.int32 if place < 9 else np.int64)(10**place)
    return None
