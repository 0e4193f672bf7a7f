"""The format of the paper's datasets: a transaction a line, as `quantity, item, quantity, item, ...`."""

from __future__ import annotations

import numpy as np

from coium.database import Database
from coium.errors import InputError
from coium.readers.entries import Entries, assemble, times
from coium.readers.formats.baskets import split_lines
from coium.readers.lookups import unit_profits
from coium.readers.messages import counted, log
from coium.readers.options import Options
from coium.readers.sources.comments import split_comments
from coium.readers.sources.decoding import Text
from coium.readers.tables.labels import with_names
from coium.readers.tables.numbers import parse_numbers, reading
from coium.readers.tables.sieve import Sieve


def read_pairs(text: Text, options: Options) -> Database:
    text, names = split_comments(text)
    lines, fields = split_lines(text, options.separator)
    widths = np.bincount(lines)
    if len(odd := np.flatnonzero(widths % 2)):
        raise InputError(
            f"{text.name}, line {odd[0]}: {counted(widths[odd[0]], 'field')}, an odd number; "
            "a line of pairs is quantity, item, quantity, item, ..."
        )
    lines = lines[::2]
    sieve = Sieve(text.name, len(lines), lambda pair: f"{text.name}, line {lines[pair]}", "pair")
    quantities = fields.take(np.arange(0, len(fields), 2))
    sieve.drop(quantities.where(lambda text: reading(text).is_negative), "with a negative quantity (returns)")
    kept = {"the quantity": quantities.take(sieve.rows)}
    (amounts,) = parse_numbers(kept, sieve.place, options.decimal, ".")
    transactions = (np.cumsum(widths > 0) - 1)[lines[sieve.rows]]
    codes = fields.take(sieve.rows * 2 + 1)
    entries = Entries(text.name, int((widths > 0).sum()), transactions, codes, sieve.place)
    if options.profits is None:
        log.info("%s: no profits are given (--profits), so utility is the quantity", text.name)
    else:
        amounts = times(amounts, unit_profits(entries, options))
    sieve.report()
    db = assemble(entries, amounts, options)
    return with_names(db, names) if names else db
