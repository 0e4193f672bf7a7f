"""The unit of work that moves between machines: some of the subtrees of one itemset."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from coium.arrays import Int64s
from coium.fast.projection.layout import COLUMNS, ITEM, SUBTREE, table_at
from coium.fast.root import Root
from coium.fast.worker import Task, primary_columns


class Subtrees(NamedTuple):
    """Those subtrees of `task` that start with one of `items`, which are in the search's numbers."""

    task: Task | None  # None for the empty itemset, whose projection is built where it is needed
    items: Int64s


def subtrees_of(task: Task, root: Root, min_util: int) -> Subtrees:
    """All that are worth visiting."""
    projection = task.projection if len(task.projection) else root.projection
    columns = primary_columns(projection, task.first, task.gap, min_util)
    return Subtrees(task if len(task.itemset) else None, projection[table_at(columns) + ITEM])  # type: ignore[arg-type]


def restricted(task: Task, root: Root, items: Int64s) -> Task:
    """The task with only the subtrees of `items`. A task of the empty itemset changes the root."""
    if len(task.itemset):
        task = replace(task, projection=task.projection.copy())
    projection = task.projection if len(task.projection) else root.projection
    places = np.asarray(table_at(np.arange(projection[COLUMNS])))  # type: ignore[arg-type]
    projection[places[~np.isin(projection[places + ITEM], items)] + SUBTREE] = -1
    return task


def deal(stack: list[Subtrees], ways: int) -> list[list[Subtrees]]:
    """Share out the subtrees in turn, since neighbours are alike in size. No share is empty."""
    shares: list[list[Subtrees]] = [[] for _ in range(ways)]
    dealt = 0
    for task, items in stack:
        for first in range(min(ways, len(items))):
            shares[(dealt + first) % ways].append(Subtrees(task, items[first::ways]))
        dealt += len(items)
    return [share for share in shares if share]
