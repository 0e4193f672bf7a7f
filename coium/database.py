"""The transaction database that every miner reads."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

import numpy as np

from coium.arrays import Int32s, Int64s
from coium.errors import InputError

# Every utility and bound is at most the sum of the utilities' sizes, so this leaves room to add two of them.
MAX_TOTAL_UTILITY = 2**62 - 1
MAX_ENTRIES = 2**31 - 1


def code_order(code: str) -> tuple[bool, int, str, str]:
    """Sort key for item codes: whole numbers by value, then everything else as text."""
    if code.isascii() and code.isdigit():
        digits = code.lstrip("0")
        return False, len(digits), digits, code
    return True, 0, "", code


def _exact_sum(values: Int64s) -> int:
    return (int((values >> 32).sum()) << 32) + int((values & 0xFFFFFFFF).sum())


@dataclass(frozen=True, eq=False, repr=False)
class Database:
    """Transactions in compressed rows: transaction t is entries `offsets[t]:offsets[t + 1]`.

    Items are numbered from 0, in the `code_order` of their codes, and ascend strictly within a transaction.
    `codes[i]` identifies item i in its source, and `labels[i]` is what results show for it.
    A stored utility of n stands for n / 10**decimals. Utilities may be negative only if `losses` is set.
    """

    offsets: Int64s
    items: Int32s
    utilities: Int64s
    codes: tuple[str, ...]
    labels: tuple[str, ...]
    decimals: int = 0
    losses: bool = False

    def __post_init__(self) -> None:
        # One array type each, so that every kernel is compiled once.
        for name, dtype in (("offsets", np.int64), ("items", np.int32), ("utilities", np.int64)):
            given = getattr(self, name)
            stored = np.require(given, dtype, ["C", "W", "A"])
            if stored is not given and not np.array_equal(stored, given):
                raise InputError(f"{name} must be whole numbers that fit {np.dtype(dtype)}")
            object.__setattr__(self, name, stored)
        self._check_layout()
        if self.has_losses and not self.losses:
            raise InputError("a utility is negative; keep such utilities with losses=True (--losses)")
        if 2 * self.total_gains - self.total > MAX_TOTAL_UTILITY:
            raise InputError(
                f"the total utility needs more than 62 bits at {self.decimals} decimal places; "
                "use a larger unit or fewer places"
            )

    def _check_layout(self) -> None:
        """Kernels do not check indices, so a malformed database must not reach them."""
        offsets, items = self.offsets, self.items
        if len(items) > MAX_ENTRIES:
            raise InputError(f"a database holds at most {MAX_ENTRIES:,} entries")
        if not len(offsets) or offsets[0] or offsets[-1] != len(items) or (np.diff(offsets) < 0).any():
            raise InputError("offsets must rise from 0 to the number of entries")
        if len(self.utilities) != len(items) or len(self.labels) != len(self.codes):
            raise InputError("each entry needs one utility, and each code one label")
        if len(items) and not 0 <= items.min() <= items.max() < len(self.codes):
            raise InputError("items must be positions in codes")
        in_order = np.ones(len(items) + 1, bool)
        in_order[1:-1] = items[1:] > items[:-1]
        in_order[offsets] = True
        if not in_order.all():
            raise InputError("items must ascend strictly within each transaction")

    @classmethod
    def from_transactions(
        cls, transactions: Iterable[Mapping[str, int] | Mapping[int, int]], *, losses: bool = False
    ) -> Database:
        """Build a database from one `{item: whole-number utility}` mapping per transaction."""
        rows = [{str(code): utility for code, utility in row.items()} for row in transactions]
        codes = tuple(sorted({code for row in rows for code in row}, key=code_order))
        number = {code: item for item, code in enumerate(codes)}
        entries = [entry for row in rows for entry in sorted((number[c], u) for c, u in row.items())]
        for item, utility in entries:
            if not isinstance(utility, int | np.integer) or abs(int(utility)) > MAX_TOTAL_UTILITY:
                raise InputError(f"item {codes[item]!r}: {utility!r} is not a whole number within 62 bits")
        items, utilities = np.array(entries, np.int64).reshape(-1, 2).T
        return cls(
            np.cumsum([0, *map(len, rows)]), items.astype(np.int32), utilities, codes, codes, 0, losses
        )

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __repr__(self) -> str:
        size = f"transactions: {len(self):,}, items: {len(self.codes):,}"
        return f"<Database ({size}, total utility: {self.total_utility:,f})>"

    @cached_property
    def total(self) -> int:
        """The total utility in stored units, net of any losses."""
        return _exact_sum(self.utilities)

    @cached_property
    def total_gains(self) -> int:
        """The sum of the positive utilities in stored units. No itemset is worth more."""
        return _exact_sum(self.utilities[self.utilities > 0]) if self.has_losses else self.total

    @cached_property
    def has_losses(self) -> bool:
        """Whether some utility is negative."""
        return bool(self.utilities.min(initial=0) < 0)

    @property
    def total_utility(self) -> Decimal:
        """The total utility in the units of the source."""
        return self.amount(self.total)

    def amount(self, stored: int) -> Decimal:
        """A stored utility in the units of the source."""
        return Decimal(f"{int(stored)}e-{self.decimals}")

    @cached_property
    def supports(self) -> Int64s:
        """The number of transactions that hold each item."""
        return np.bincount(self.items, minlength=len(self.codes)).astype(np.int64)

    @cached_property
    def fingerprint(self) -> str:
        """SHA-256 of the parsed content: the same for copies that differ in line ends or item names."""
        digest = hashlib.sha256(json.dumps([self.codes, self.decimals, len(self)]).encode())
        for array, dtype in ((self.offsets, "<i8"), (self.items, "<i4"), (self.utilities, "<i8")):
            digest.update(array.astype(dtype, copy=False).data)
        return digest.hexdigest()

    def head(self, transactions: int) -> Database:
        """The first transactions, without the items that they lack."""
        offsets = self.offsets[: max(transactions, 0) + 1]
        kept, items = np.unique(self.items[: offsets[-1]], return_inverse=True)
        return replace(
            self,
            offsets=offsets,
            items=items.astype(np.int32),
            utilities=self.utilities[: offsets[-1]],
            codes=tuple(self.codes[item] for item in kept),
            labels=tuple(self.labels[item] for item in kept),
        )
