"""The fast path for files of whole numbers, which is what benchmark datasets are."""

from __future__ import annotations

import numpy as np

from coium.arrays import Int64s

COLON = -1
LINE_END = -2

_TOO_LARGE = 10**18  # NumPy clamps what overflows, so anything near the limit takes the general path


def scan(data: bytes) -> Int64s | None:
    """The numbers, colons and line ends of the text, or None if it holds anything else."""
    if data.translate(None, b"0123456789 \t:\n") or _has_leading_zero(data):
        return None
    tokens = np.fromstring(data.replace(b":", b" -1 ").replace(b"\n", b" -2 "), np.int64, sep=" ")
    return tokens if tokens.max(initial=0) < _TOO_LARGE else None


def _has_leading_zero(data: bytes) -> bool:
    """007 and 7 are different items, which their values cannot tell."""
    characters = np.frombuffer(b" " + data, np.uint8)
    digits = characters - np.uint8(ord("0")) < 10
    return bool((~digits[:-2] & (characters[1:-1] == ord("0")) & digits[2:]).any())
