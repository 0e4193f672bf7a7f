"""A hash of a set of (itemset, utility, support), whatever the order of itemsets and items.

New runs are compared with stored ones, so the function must never change.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from coium.patterns import Block


def count_and_digest(
    codes: Sequence[str], blocks: Iterable[Block], top_k: int | None = None
) -> tuple[int, str]:
    """Hashes are added, not XORed, so that a result reported twice does not cancel out.

    Miners may break ties at the k-th utility as they like, or report them all. So with `top_k`, such
    results count only up to k, and only by their utility.
    """
    hashed = (hashlib.blake2b(code.encode("utf-8", "surrogatepass"), digest_size=8) for code in codes)
    item_hashes = np.frombuffer(b"".join(each.digest() for each in hashed), "<u8")
    parts: Iterable[NDArray[np.uint64]]
    if top_k is None:
        parts = (_hashes(item_hashes, block) for block in blocks)
    else:
        parts = _top_k_hashes(item_hashes, blocks, top_k)
    count = total = 0
    for hashes in parts:
        count += len(hashes)
        total = (total + int(hashes.sum())) % 2**64
    return count, hashlib.sha256(f"{count} {total}".encode()).hexdigest()[:32]


def _hashes(item_hashes: NDArray[np.uint64], block: Block) -> NDArray[np.uint64]:
    hashes = _mixed(np.add.reduceat(item_hashes[block.items], block.offsets[:-1]))
    hashes = _mixed(hashes + block.utilities.astype(np.uint64))
    return _mixed(hashes + block.supports.astype(np.uint64))


def _top_k_hashes(
    item_hashes: NDArray[np.uint64], blocks: Iterable[Block], k: int
) -> list[NDArray[np.uint64]]:
    parts = [(_hashes(item_hashes, block), block.utilities) for block in blocks]
    if sum(len(hashes) for hashes, _ in parts) < k:
        return [hashes for hashes, _ in parts]
    hashes, utilities = map(np.concatenate, zip(*parts, strict=True))
    kth = np.sort(utilities)[-k]
    ties = np.full(k - np.count_nonzero(utilities > kth), kth, np.uint64)
    return [hashes[utilities != kth], _mixed(ties)]


def _mixed(words: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """The finaliser of SplitMix64: a bijection in which every bit depends on every other."""
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        words = (words ^ words >> np.uint64(shift)) * np.uint64(factor)
    return words
