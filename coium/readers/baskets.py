"""Plain baskets: one transaction a line, and no utilities."""

from __future__ import annotations

from decimal import Decimal

import numpy as np

from coium.database import Database
from coium.errors import InputError
from coium.readers import integers
from coium.readers.assembly import Entries, assemble
from coium.readers.column import Column, number
from coium.readers.comments import split_comments
from coium.readers.decoding import Text
from coium.readers.messages import log
from coium.readers.options import Options


def read_baskets(text: Text, options: Options) -> Database:
    text, _ = split_comments(text)
    tokens = integers.scan(text.data.replace(b",", b" "))
    if tokens is None:
        raise InputError(f"{text.name}: not a file of whole numbers")
    lines = number(np.cumsum(tokens < 0)[tokens >= 0])
    codes = number(tokens[tokens >= 0]).map(str)
    entries = Entries(text.name, len(lines.values), lines.positions, codes, lambda e: text.name)
    log.info("%s: plain baskets with no utilities, so each item counts as 1", text.name)
    return assemble(entries, Column.constant(Decimal(1), len(codes)), options.places)
