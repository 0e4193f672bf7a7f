"""A hash of a set of (itemset, utility, support), whatever the order of itemsets and items.

New runs are compared with stored ones, so the function must never change.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from coium.patterns import Block


def count_and_digest(codes: Sequence[str], blocks: Iterable[Block]) -> tuple[int, str]:
    """Hashes are added, not XORed, so that a result reported twice does not cancel out."""
    hashed = (hashlib.blake2b(code.encode("utf-8", "surrogatepass"), digest_size=8) for code in codes)
    item_hashes = np.frombuffer(b"".join(each.digest() for each in hashed), "<u8")
    count = total = 0
    for block in blocks:
        if len(block.utilities):
            hashes = _mixed(np.add.reduceat(item_hashes[block.items], block.offsets[:-1]))
            hashes = _mixed(hashes + block.utilities.astype(np.uint64))
            hashes = _mixed(hashes + block.supports.astype(np.uint64))
            count += len(hashes)
            total = (total + int(hashes.sum())) % 2**64
    return count, hashlib.sha256(f"{count} {total}".encode()).hexdigest()[:32]


def _mixed(words: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """The finaliser of SplitMix64: a bijection in which every bit depends on every other."""
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        words = (words ^ words >> np.uint64(shift)) * np.uint64(factor)
    return words
