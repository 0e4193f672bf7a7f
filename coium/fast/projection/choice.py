"""Narrow rows or wide ones."""

from __future__ import annotations

from coium._numba.jit import step
from coium.fast.projection import narrow, wide
from coium.fast.projection.layout import table_end
from coium.fast.state import NARROW_COLUMNS, Criteria

# Narrow rows are quicker per word, so they are used until they take this many times the words of wide ones.
_NARROW_ALLOWANCE = 2


@step
def choose_layout(columns: int, rows: int, entries: int, criteria: Criteria) -> tuple[bool, int]:
    """Whether a projection of at most these rows and entries is narrow, and the words that it needs."""
    wide_words, narrow_words = wide.words_needed(rows, entries), (rows + 1) * narrow.row_size(columns)
    is_narrow = (
        criteria.narrow_rows and columns <= NARROW_COLUMNS and narrow_words <= _NARROW_ALLOWANCE * wide_words
    )
    return is_narrow, table_end(columns) + (narrow_words if is_narrow else wide_words)
