"""The denominator of bond: how many transactions hold any item of the itemset on the search's branch."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from coium._numba.jit import step
from coium._numba.spans import span
from coium._numba.vectors import count_bits
from coium.arrays import Int64s
from coium.tidsets import Tidsets


class Union(NamedTuple):
    """One bitset for the whole branch, and a log by which it is undone on the way back."""

    words: Int64s
    log: Int64s  # pairs of a place and its word as it was; each adds a bit, so there is a pair for each tid
    log_ends: Int64s  # by length of the itemset; the last is the end of the log
    sizes: Int64s  # by length of the itemset


def new_union(transactions: int, longest: int) -> Union:
    words = np.zeros(transactions // 64 + 1, np.int64)
    return Union(words, np.empty(2 * transactions, np.int64), *np.zeros((2, longest + 2), np.int64))


@step
def join(union: Union, tidsets: Tidsets, depth: int, item: int) -> int:
    """Put `item` after the first `depth` items of the branch, and return the size of their union."""
    words, log, log_ends = span(union.words), span(union.log), span(union.log_ends)
    end, size = log_ends[len(log_ends) - 1], union.sizes[depth]
    while end > log_ends[depth]:
        end -= 2
        words[log[end]] = log[end + 1]
    for at in range(tidsets.starts[item], tidsets.starts[item + 1]):
        place = span(tidsets.places)[at]
        added = span(tidsets.words)[at] & ~words[place]
        if added:
            log[end], log[end + 1] = place, words[place]
            words[place] |= added
            end, size = end + 2, size + count_bits(added)
    log_ends[depth + 1] = log_ends[len(log_ends) - 1] = end
    union.sizes[depth + 1] = size
    return size
