"""The unit of work that moves between machines: some of the subtrees of one itemset."""

from __future__ import annotations

import zlib
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from coium.arrays import Int64s
from coium.fast.projection.layout import COLUMNS, ITEM, SUBTREE, table_at
from coium.fast.root import Root
from coium.fast.state import Criteria
from coium.fast.worker import Task, primary_columns, whole_search


class Subtrees(NamedTuple):
    """Those subtrees of `task` that start with one of `items`, which are in the search's numbers."""

    task: Task | None  # less its projection; None for the empty itemset, for which a root is built
    projection: bytes  # compressed, since all of them pass through the client
    items: Int64s


def subtrees_of(task: Task, root: Root, min_util: int) -> Subtrees:
    """All that are worth visiting."""
    projection = task.projection if len(task.projection) else root.projection
    columns = primary_columns(projection, task.first, task.gap, min_util)
    items = projection[table_at(columns) + ITEM]
    if not len(task.itemset):
        return Subtrees(None, b"", items)
    return Subtrees(replace(task, projection=projection[:0]), zlib.compress(projection.data, level=1), items)


def task_for(subtrees: Subtrees, root: Root, criteria: Criteria) -> Task:
    """A task that visits no other subtrees. That of the empty itemset uses up the root."""
    task, compressed, items = subtrees
    if task is None:
        task = whole_search(root, criteria)
    else:
        task = replace(task, projection=np.frombuffer(zlib.decompress(compressed), np.int64).copy())
    projection = task.projection if len(task.projection) else root.projection
    places = np.asarray(table_at(np.arange(projection[COLUMNS])))
    projection[places[~np.isin(projection[places + ITEM], items)] + SUBTREE] = -1
    return task


def deal(stack: list[Subtrees], ways: int) -> list[list[Subtrees]]:
    """Share out the subtrees in turn, since neighbours are alike in size. No share is empty."""
    ways = max(ways, 1)  # a cluster may have no threads for a while
    shares: list[list[Subtrees]] = [[] for _ in range(ways)]
    dealt = 0
    for task, projection, items in stack:
        for first in range(min(ways, len(items))):
            shares[(dealt + first) % ways].append(Subtrees(task, projection, items[first::ways]))
        dealt += len(items)
    return [share for share in shares if share]
