"""Narrow rows or wide ones."""

from __future__ import annotations

from coium._numba.jit import step
from coium.fast import narrow, wide
from coium.fast.frame import table_end
from coium.fast.state import NARROW_COLUMNS, Rules

# Narrow rows are quicker per cell, so they are used until they take this many times the cells of wide ones.
_NARROW_ALLOWANCE = 2


@step
def choose_layout(columns: int, rows: int, entries: int, rules: Rules) -> tuple[bool, int]:
    """Whether a frame of at most these rows and entries is narrow, and the cells that it needs."""
    wide_cells, narrow_cells = wide.cells_needed(rows, entries), (rows + 1) * narrow.row_size(columns)
    is_narrow = (
        rules.narrow_rows and columns <= NARROW_COLUMNS and narrow_cells <= _NARROW_ALLOWANCE * wide_cells
    )
    return is_narrow, table_end(columns) + (narrow_cells if is_narrow else wide_cells)
