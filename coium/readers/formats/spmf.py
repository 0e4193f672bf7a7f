"""SPMF's utility format: `items:transaction utility:item utilities`, then perhaps `:timestamp`."""

from __future__ import annotations

from array import array
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from coium.arrays import Int64s
from coium.database import Database
from coium.errors import InputError
from coium.readers.entries import Entries, assemble
from coium.readers.messages import counted, quoted, warn
from coium.readers.options import Options
from coium.readers.sources import integers
from coium.readers.sources.comments import split_comments
from coium.readers.sources.decoding import Text
from coium.readers.tables.column import Column, ColumnBuilder, number
from coium.readers.tables.labels import as_label, with_names
from coium.readers.tables.numbers import Field, is_number, parse_numbers


@dataclass(frozen=True)
class _Fields:
    """`lines`, `lengths` and `totals` have a row per transaction; the others one per entry."""

    lines: Int64s
    lengths: Int64s
    totals: Column[Field]
    codes: Column[str]
    utilities: Column[Field]


def read_spmf(text: Text, options: Options) -> Database:
    if unused := [*options.columns, *(["profits"] if options.profits is not None else [])]:
        raise InputError(f"{text.name}: an SPMF utility file, to which --{unused[0]} does not apply")
    text, names = split_comments(text)
    fields = _whole_number_fields(text) or _fields(text)
    transactions = np.repeat(np.arange(len(fields.lines)), fields.lengths)

    def line_of(transaction: int) -> str:
        return f"{text.name}, line {fields.lines[transaction]}"

    entries = Entries(
        text.name, len(fields.lines), transactions, fields.codes, lambda e: line_of(transactions[e])
    )
    (amounts,) = parse_numbers({"the utility": fields.utilities}, entries.place, options.decimal, ".")
    db = assemble(entries, amounts, options)

    commas = any("," in str(cell) for cell in fields.utilities.values)
    mark = options.decimal or ("," if commas and db.decimals else None)
    (totals,) = parse_numbers({"the transaction utility": fields.totals}, line_of, mark, ".")
    wrong = _wrong_totals(totals, amounts, transactions)
    if len(wrong):
        warn(
            f"{line_of(wrong[0])}: the transaction utility {totals[wrong[0]]} is not the sum of the item "
            f"utilities ({counted(len(wrong), 'such line')}); the item utilities are used"
        )
    return with_names(db, names) if names else db


def _wrong_totals(totals: Column[Decimal], amounts: Column[Decimal], transactions: Int64s) -> Int64s:
    """In floating point, which is how the programs that write these files add."""
    stated = np.array(totals.values, float)[totals.positions]
    summed = np.bincount(transactions, np.array(amounts.values, float)[amounts.positions], len(totals))
    return np.flatnonzero(~np.isclose(stated, summed, rtol=1e-12, atol=1e-9))


def _whole_number_fields(text: Text) -> _Fields | None:
    """What `_fields` gives, all lines at once. None leaves anything unusual, and every error, to it."""
    tokens = integers.scan(text.data)
    if tokens is None:
        return None
    ends = np.flatnonzero(tokens < 0)  # of fields
    sizes = np.diff(ends, prepend=-1) - 1
    last_fields = np.flatnonzero(tokens[ends] == integers.LINE_END)
    widths = np.diff(last_fields, prepend=-1)
    lines = np.flatnonzero((widths > 1) | (sizes[last_fields] > 0))
    first, widths = (last_fields - widths + 1)[lines], widths[lines]
    if ((widths < 3) | (widths > 4)).any():
        return None
    lengths = sizes[first]
    if (sizes[first + 1] != 1).any() or (sizes[first + 2] != lengths).any():
        return None
    if (sizes[first[widths == 4] + 3] > 1).any():
        return None
    items = np.repeat(ends[first] - np.cumsum(lengths), lengths) + np.arange(lengths.sum())
    utilities = items + np.repeat(lengths + 3, lengths)  # past the items, two colons and the total
    return _Fields(
        lines + 1,
        lengths,
        number(tokens[ends[first] + 1]).map(Decimal),
        number(tokens[items]).map(str),
        number(tokens[utilities]).map(Decimal),
    )


def _fields(text: Text) -> _Fields:
    lines, lengths = array("q"), array("q")
    totals, codes, utilities = ColumnBuilder(), ColumnBuilder(), ColumnBuilder()
    for line_number, line in enumerate(text.lines(), 1):
        if line.isspace():
            continue
        fields = [field.split() for field in line.split(":", 4)]
        if cause := _fault(line, fields):
            raise InputError(f"{text.name}, line {line_number}: {cause}")
        lines.append(line_number)
        lengths.append(len(fields[0]))
        codes.extend(fields[0])
        totals.extend(fields[1])
        utilities.extend(fields[2])
    labels = codes.finish().map(as_label)
    return _Fields(np.array(lines), np.array(lengths), totals.finish(), labels, utilities.finish())


def _fault(line: str, fields: list[list[str]]) -> str | None:
    if not 3 <= len(fields) <= 4:
        return f"expected items:transaction utility:item utilities, not {quoted(line.strip())}"
    if len(fields[1]) != 1:
        return f"expected one transaction utility between the colons, not {quoted(' '.join(fields[1]))}"
    if len(fields[0]) != len(fields[2]):
        utilities = "1 utility" if len(fields[2]) == 1 else f"{len(fields[2]):,} utilities"
        return f"{counted(len(fields[0]), 'item')} but {utilities}"
    if "," in line and any("," in code for code in fields[0]):
        return "items are separated by spaces in this format, not by commas"
    if len(fields) == 4 and (len(fields[3]) > 1 or not all(map(is_number, fields[3]))):
        return f"expected a timestamp after the third colon, not {quoted(' '.join(fields[3]))}"
    return None
