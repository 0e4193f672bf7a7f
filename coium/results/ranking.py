"""Results in their fixed order: by falling utility, falling support, rising length, then item by item.

Plain integers sort fastest, so each result becomes a key. If its three measures and its node fit in one, the
sorted keys are the results. If not, a key holds the leading bits of the measures and the result's index.
"""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from coium._numba.jit import kernel
from coium._numba.spans import prefetch, span, tail
from coium.arrays import Int32s, Int64s
from coium.results.buffer import ITEM, LENGTH, NODE, NODES, PARENT, RESULTS, SUPPORT, Ranked, Results
from coium.results.radix import sort_keys, split_keys
from coium.results.ties import path_signatures, sort_ties

_KEY_BITS = 63
_LOOKAHEAD = 16  # results
_TIE_PIECES = 64
_WORTH_A_THREAD = 50_000  # results


class _Field(NamedTuple):
    """A measure's part of a key."""

    highest: int
    lost_bits: int
    place: int


class _Layout(NamedTuple):
    utility: _Field
    support: _Field
    length: _Field
    index_bits: int
    is_whole: bool


def rank(buffers: list[Results], item_of: Int32s, threads: int = 1) -> Ranked:
    """Empty `buffers` into one ordered whole. `item_of` maps the miner's items to the database's."""
    tree = np.empty((sum(int(buffer.used[NODES]) for buffer in buffers), 2), np.int32)
    highest = np.zeros(3, np.int64)
    in_use = np.zeros(int(item_of.max(initial=0)) + 1, np.int32)
    parts, first_node = [], len(tree)
    while buffers:
        first_node -= int(buffers[-1].used[NODES])
        parts.append(_moved(buffers.pop(), item_of, tree, first_node, highest, in_use))
    count = sum(len(part.utilities) for part in parts)

    layout = _lay_out(highest.tolist(), len(tree), count)
    keys, unsorted = np.empty(count, np.int64), _new_results(tree, 0 if layout.is_whole else count)
    start = count
    while parts:
        start -= len(parts[-1].utilities)
        _make_keys(parts.pop(), layout, start, keys, unsorted)

    ranked = _new_results(tree, count)
    if threads < 2 or count < _WORTH_A_THREAD:
        _sort(keys, layout, unsorted, ranked, 1)
        _order_ties(ranked, keys, path_signatures(tree, in_use), len(in_use), 0, count)
        return ranked
    with ThreadPoolExecutor(threads) as pool:
        signatures = pool.submit(path_signatures, tree, in_use)
        _sort(keys, layout, unsorted, ranked, threads)
        # Ties gather at low utilities, so the threads take small pieces in turn. No piece divides a run.
        starts = np.searchsorted(keys, keys[:: count // _TIE_PIECES + 1]).tolist()
        order = partial(_order_ties, ranked, keys, signatures.result(), len(in_use))
        list(pool.map(order, starts[::-1], [*starts[1:], count][::-1]))
    return ranked


def _new_results(tree: Int32s, count: int) -> Ranked:
    return Ranked(tree, np.empty((count, 3), np.int32), np.empty(count, np.int64))


def _part(results: Ranked, start: int, stop: int) -> Ranked:
    return Ranked(results.tree, results.found[start:stop], results.utilities[start:stop])


def _moved(
    buffer: Results, item_of: Int32s, tree: Int32s, first_node: int, highest: Int64s, in_use: Int32s
) -> Ranked:
    _move_nodes(buffer, item_of, tree, first_node, highest, in_use)
    return _part(Ranked(tree, buffer.found, buffer.utilities), 0, buffer.used[RESULTS])


def _lay_out(highest: list[int], nodes: int, count: int) -> _Layout:
    is_whole = sum(top.bit_length() for top in (*highest, nodes)) <= _KEY_BITS
    index_bits = (nodes if is_whole else count).bit_length()
    fields, place = [], _KEY_BITS
    for top in highest:
        taken = min(top.bit_length(), place - index_bits)
        place -= taken
        fields.append(_Field(top, top.bit_length() - taken, place))
    utility, support, length = fields
    return _Layout(utility, support, length, length.place, is_whole)


def _sort(keys: Int64s, layout: _Layout, unsorted: Ranked, ranked: Ranked, threads: int) -> None:
    """Fill `ranked` in the order of the keys."""
    if threads < 2 or len(keys) < _WORTH_A_THREAD:
        sort_keys(keys, layout.index_bits, scratch=ranked.utilities)
        _read_keys(keys, layout, unsorted, ranked)
        return
    half = split_keys(keys)
    with ThreadPoolExecutor(1) as other:
        upper = other.submit(
            _sort, keys[half:], layout, unsorted, _part(ranked, half, len(keys)), threads // 2
        )
        _sort(keys[:half], layout, unsorted, _part(ranked, 0, half), threads // 2)
        upper.result()


def _order_ties(ranked: Ranked, keys: Int64s, signatures: Int64s, items: int, start: int, stop: int) -> None:
    sort_ties(_part(ranked, start, stop), keys[start:stop], signatures, np.zeros(items, np.int32))


@kernel
def _move_nodes(
    buffer: Results, item_of: Int32s, joined: Int32s, first_node: int, highest: Int64s, in_use: Int32s
) -> None:
    """Point the buffer's results into `joined`. Also note the highest measures, and which items appear."""
    source, tree = span(buffer.tree), tail(span(joined), 2 * first_node)
    for node in range(buffer.used[NODES]):
        parent, item = source[2 * node + PARENT], span(item_of)[source[2 * node + ITEM]]
        tree[2 * node + PARENT] = parent + first_node if parent >= 0 else -1
        tree[2 * node + ITEM] = item
        span(in_use)[item] = 1
    found, utilities = span(buffer.found), span(buffer.utilities)
    utility, support, length = highest[0], highest[1], highest[2]
    for result in range(buffer.used[RESULTS]):
        found[3 * result + NODE] += first_node
        utility = max(utility, utilities[result])
        support, length = max(support, found[3 * result + SUPPORT]), max(length, found[3 * result + LENGTH])
    highest[0], highest[1], highest[2] = utility, support, length


@kernel
def _make_keys(part: Ranked, layout: _Layout, start: int, keys: Int64s, unsorted: Ranked) -> None:
    """Fill `keys` from `start` on, and `unsorted` too unless the keys are whole."""
    found, utilities = span(part.found), span(part.utilities)
    utility, support, length, _, is_whole = layout
    for result in range(len(utilities)):
        span(keys)[start + result] = (
            utility.highest - utilities[result] >> utility.lost_bits << utility.place
            | support.highest - found[3 * result + SUPPORT] >> support.lost_bits << support.place
            | found[3 * result + LENGTH] >> length.lost_bits << length.place
            | (found[3 * result + NODE] if is_whole else start + result)
        )
    for result in range(0 if is_whole else len(utilities)):
        span(unsorted.utilities)[start + result] = utilities[result]
        for column in range(3):
            span(unsorted.found)[3 * (start + result) + column] = found[3 * result + column]


@kernel
def _read_keys(sorted_keys: Int64s, layout: _Layout, unsorted: Ranked, ranked: Ranked) -> None:
    """Also strip the indices from the keys."""
    keys, found, utilities = span(sorted_keys), span(ranked.found), span(ranked.utilities)
    utility, support, length, index_bits, is_whole = layout
    index_mask = ~(-1 << index_bits)
    for at in range(len(keys)):
        key, index = keys[at], keys[at] & index_mask
        if is_whole:
            utilities[at] = utility.highest - (key >> utility.place)
            found[3 * at + SUPPORT] = support.highest - ((key & ~(-1 << utility.place)) >> support.place)
            found[3 * at + LENGTH] = (key & ~(-1 << support.place)) >> length.place
            found[3 * at + NODE] = index
        else:
            ahead = keys[min(at + _LOOKAHEAD, len(keys) - 1)] & index_mask
            prefetch(span(unsorted.found), 3 * ahead)
            prefetch(span(unsorted.utilities), ahead)
            utilities[at] = span(unsorted.utilities)[index]
            for column in range(3):
                found[3 * at + column] = span(unsorted.found)[3 * index + column]
        keys[at] = key >> index_bits
