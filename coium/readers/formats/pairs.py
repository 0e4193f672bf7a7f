"""The format of the paper's datasets: a transaction a line, as `quantity, item, quantity, item, ...`."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from coium.errors import InputError
from coium.readers.entries import Entries
from coium.readers.limits import SAMPLE_ROWS
from coium.readers.messages import counted, log, warn
from coium.readers.options import Options
from coium.readers.tables.numbers import is_negative, parse_numbers
from coium.readers.tables.sheet import Ragged, Sheet
from coium.readers.tables.sieve import Sieve


def recognises(sheet: Sheet, options: Options) -> bool:
    """Never, as such lines could be baskets too. `baskets` points them out."""
    return False


def read(sheets: Sequence[Sheet], options: Options) -> Entries:
    if table := next((sheet for sheet in sheets if sheet.has_header), None):
        raise InputError(f"{table.name}: a table, which cannot be read as --input-format pairs")
    entries = Entries.joined([_entries(sheet.ragged(), options) for sheet in sheets])
    if options.profits is None:
        log.info("%s: no profits are given (--profits), so utility is the quantity", entries.name)
    return entries


def _entries(rows: Ragged, options: Options) -> Entries:
    if len(odd := np.flatnonzero(rows.widths % 2)):
        raise InputError(
            f"{rows.place(odd[0])}: {counted(rows.widths[odd[0]], 'field')}, an odd number; "
            "a line of pairs is quantity, item, quantity, item, ..."
        )
    quantities, codes = (rows.labels.take(slice(side, None, 2)) for side in (0, 1))
    sieve = Sieve(rows.name, len(codes), lambda pair: rows.label_place(2 * pair), "pair")
    sieve.drop(quantities.where(is_negative), "with a negative quantity (returns)")
    (amounts,) = parse_numbers(
        {"the quantity": quantities.take(sieve.kept)}, sieve.place, options.decimal, "."
    )
    sieve.report()
    top = rows.head(SAMPLE_ROWS)
    repeats = [sum(len(set(row[side::2])) * 2 < len(row) for row in top) for side in (0, 1)]
    if repeats[1] > 2 and not repeats[0]:
        warn(f"{rows.name}: items repeat within lines and quantities never do; the quantity must come first")
    transactions = rows.rows[::2][sieve.kept]
    return Entries(
        rows.name, len(rows.widths), transactions, codes.take(sieve.kept), amounts, sieve.place, rows.names
    )
