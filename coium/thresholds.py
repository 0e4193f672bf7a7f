"""The two thresholds, held exactly."""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from fractions import Fraction

from coium.database import MAX_TOTAL_UTILITY, Database
from coium.errors import InputError

Number = int | float | str | Decimal | Fraction

_MAX_DIGITS = 400  # every float fits; 1e999999999 would take minutes to expand


def exact(value: Number, name: str) -> Fraction:
    """The number that the user wrote: the float 0.28 is 28/100, not its nearest binary fraction."""
    if isinstance(value, Fraction):
        return value
    try:
        written = Decimal(str(value))
    except InvalidOperation:
        raise InputError(f"{name} must be a number such as 0.25, not {value!r}") from None
    if not written.is_finite() or max(abs(written.adjusted()), len(written.as_tuple().digits)) > _MAX_DIGITS:
        raise InputError(f"{name} must be a finite number of at most {_MAX_DIGITS} digits, not {value!r}")
    return Fraction(written)


def exact_share(value: Number, name: str) -> Fraction:
    """`exact`, for a number that must lie between 0 and 1."""
    share = exact(value, name)
    if not 0 <= share <= 1:
        raise InputError(f"{name} must be between 0 and 1, not {value}")
    return share


@dataclass(frozen=True)
class Thresholds:
    """An itemset is a result when its stored utility is ≥ `min_util` and its correlation is ≥ `min_cor`."""

    min_util: int
    min_cor: Fraction

    def __post_init__(self) -> None:
        stored = exact(self.min_util, "min_util")
        if stored < 0 or stored.denominator != 1:
            raise InputError(
                f"min_util of Thresholds is a whole number of stored units, 0 or more, not {self.min_util}; "
                "Thresholds.of takes a share or an amount"
            )
        object.__setattr__(self, "min_util", min(int(stored), MAX_TOTAL_UTILITY + 1))
        object.__setattr__(self, "min_cor", exact_share(self.min_cor, "min_cor (--min-cor)"))

    @classmethod
    def of(
        cls,
        db: Database,
        *,
        min_util: Number | None = None,
        min_util_abs: Number | None = None,
        min_cor: Number = 0,
    ) -> Thresholds:
        """Check a user's thresholds and convert them to the stored units of `db`."""
        correlation = exact_share(min_cor, "min_cor (--min-cor)")
        if min_util is not None and min_util_abs is None:
            share = exact(min_util, "min_util (--min-util)")
            if not 0 <= share <= 1:
                raise InputError(
                    f"min_util (--min-util) is a fraction of the total utility, between 0 and 1, "
                    f"not {min_util}; give an amount with min_util_abs (--min-util-abs)"
                )
            if db.has_losses and db.total <= 0:
                raise InputError(
                    f"min_util (--min-util) is a share of the net total, which is {db.total_utility:,f} "
                    "and not positive; give an amount with min_util_abs (--min-util-abs)"
                )
            stored = share * db.total
        elif min_util_abs is not None and min_util is None:
            stored = exact(min_util_abs, "min_util_abs (--min-util-abs)") * 10**db.decimals
            if stored < 0:
                raise InputError(f"min_util_abs (--min-util-abs) must be 0 or more, not {min_util_abs}")
        else:
            raise InputError("give exactly one of min_util (--min-util) and min_util_abs (--min-util-abs)")
        # Nothing exceeds all gains, so larger thresholds mean the same and need not fit in 64 bits.
        return cls(min(math.ceil(stored), db.total_gains + 1), correlation)
