"""Plain baskets: one transaction a row, and each item worth 1."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np

from coium.readers.entries import Entries
from coium.readers.formats.baskets import checks
from coium.readers.formats.baskets.margins import without_margins
from coium.readers.messages import log, quoted
from coium.readers.options import Options
from coium.readers.sources.objects import BasketSheet
from coium.readers.tables.column import Column
from coium.readers.tables.lists import are_lists, exploded
from coium.readers.tables.numbers import parse_numbers
from coium.readers.tables.sheet import Ragged, Sheet

_WEIGHTED = re.compile(r"(.*?\S)\s*[=:*]\s*(\d{1,18}(?:\.\d{1,18})?)")


def recognises(sheet: Sheet, options: Options) -> bool:
    """Always, as any rows split into baskets. `checks` looks for signs that they are something else."""
    return True


def read(sheets: Sequence[Sheet], options: Options) -> Entries:
    entries = Entries.joined([_entries(sheet, options) for sheet in sheets])
    if options.profits is None and entries.amounts.values == [1]:
        log.info("%s: plain baskets with no utilities, so each item counts as 1", entries.name)
    return entries


def _entries(sheet: Sheet, options: Options) -> Entries:
    rows = sheet.ragged()
    if isinstance(sheet, BasketSheet):
        codes = rows.labels
        (amounts,) = parse_numbers({"the utility": sheet.amounts}, rows.label_place, options.decimal, ".")
    else:
        checks.check_comments(sheet)
        rows = _split_lists(without_margins(_split_lists(rows, options.item_separator), sheet), None)
        codes, amounts = _weighted(rows)
        checks.check_baskets(replace(rows, labels=codes.merged()), is_named=options.input_format is not None)
    return Entries(rows.name, len(rows.widths), rows.rows, codes, amounts, rows.label_place, rows.names)


def _split_lists(rows: Ragged, separator: str | None) -> Ragged:
    if not separator and not are_lists(rows.labels.values):
        return rows
    lengths, labels = exploded(rows.labels, separator)
    widths = np.bincount(np.repeat(rows.rows, lengths), minlength=len(rows.widths))
    return replace(rows, widths=widths, labels=labels).keeping(labels.where(bool))


def _weighted(rows: Ragged) -> tuple[Column[str], Column[Decimal]]:
    """`kale=3` is three of kale if kale also occurs alone. Otherwise it may be an item, as `age=30` is."""
    labels = rows.labels
    found = labels.map(lambda label: None if label.isdigit() else _WEIGHTED.fullmatch(label))
    names = {match[1] for match in found.values if match and not match[1][-1].isdigit()}
    if names and not names.isdisjoint(labels.values):
        at = found.first(bool) or 0
        log.warning(
            "%s: the number in %s and its like is read as a quantity",
            rows.label_place(at),
            quoted(labels[at]),
        )
        codes = [
            match[1] if match else label for match, label in zip(found.values, labels.values, strict=True)
        ]
        return Column(codes, labels.positions), found.map(lambda match: Decimal(match[2] if match else 1))
    checks.check_quantities(rows)
    return labels, Column.constant(Decimal(1), len(labels))
