"""What a column's first rows say about it, whatever its header does."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from itertools import groupby

from coium.readers.tables.labels import as_label
from coium.readers.tables.lists import are_lists
from coium.readers.tables.numbers import Field, is_number


class Content:
    def __init__(self, fields: Sequence[Field]) -> None:
        self.labels = [as_label(field) for field in fields]
        self.filled = [field for field, label in zip(fields, self.labels, strict=True) if label]

    @property
    def is_full(self) -> bool:
        """Filled, but for a few rows such as totals."""
        return bool(self.filled) and len(self.filled) * 10 >= len(self.labels) * 8

    def is_mostly(self, test: Callable[[Field], bool]) -> bool:
        """Whether so many of the filled fields pass that the rest are mistakes."""
        counts = Counter(self.filled)
        return sum(count for field, count in counts.items() if test(field)) * 2 > len(self.filled)

    @cached_property
    def is_numeric(self) -> bool:
        return self.is_mostly(is_number)

    @property
    def is_flag(self) -> bool:
        return {*self.labels} - {""} == {"0", "1"}

    @property
    def is_list(self) -> bool:
        return are_lists({*self.labels} - {""})

    @property
    def is_key(self) -> bool:
        """Like order numbers: they have digits, and the rows of each stand together."""
        numbered = [label for label in self.labels if any(map(str.isdigit, label))]
        runs = [label for label, _ in groupby(numbered)]
        return len(numbered) * 10 >= len(self.labels) * 8 and 1 < len(runs) == len(set(runs)) < len(numbered)

    def is_counter(self, orders: Sequence[Hashable]) -> bool:
        """Whether it numbers all rows, or those of each order: 1, 2, 3 or, as in ERP systems, 10, 20, 30."""
        if len(self.labels) >= 5 and counts_up(self.labels):
            return True
        lines = defaultdict(list)
        for order, label in zip(orders, self.labels, strict=True):
            lines[order].append(label)
        for first, step in ((1, 1), (0, 1), (10, 10)):
            fits = [
                (len(own) > 1, set(own) == {str(first + step * line) for line in range(len(own))})
                for own in lines.values()
            ]
            longer = [fit for is_longer, fit in fits if is_longer]
            if len(fits) >= 3 and _most(longer) and _most([fit for _, fit in fits]):
                return True
        return False


def _most(tests: list[bool]) -> bool:
    return bool(tests) and sum(tests) * 10 >= len(tests) * 8


def counts_up(labels: Sequence[str]) -> bool:
    """Whether labels are whole numbers that rise by one."""
    if not labels or not labels[0].isdecimal() or len(labels[0]) > 18:
        return False
    return all(label == str(number) for number, label in enumerate(labels, int(labels[0])))
