"""Item codes and the labels that people see for them."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal

import numpy as np

from coium.database import Database
from coium.readers.entries import EXACT
from coium.readers.messages import counted, quoted, warn
from coium.readers.tables.column import Column
from coium.readers.tables.numbers import Field

_PLAIN_SPACES = str.maketrans("\xa0\u202f", "  ")
_INVISIBLE = "\u200b\u200e\u200f\ufeff"


def as_label(cell: Field) -> str:
    """A cell as trimmed text. The number 7.0 is "7", and é is one label however it was composed."""
    if isinstance(cell, Decimal):
        return format(cell.normalize(EXACT), "f")
    text = cell.strip()
    if text.startswith('="') and text.endswith('"') and text[2:-1].isdigit():
        return text[2:-1]  # how exports keep Excel from dropping leading zeros
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", text.translate(_PLAIN_SPACES).strip(_INVISIBLE).strip())


def commonest_names(codes: Column[str], names: Column[str]) -> dict[str, str]:
    """The name that most rows give each code; of equally common names, the first in text order."""
    pairs = codes.paired(names.map(lambda name: " ".join(name.split())).merged())
    votes = zip((-np.bincount(pairs.positions)).tolist(), pairs.values, strict=True)
    return {code: name for _, (code, name) in sorted(votes, reverse=True) if name}


def with_names(db: Database, names: Mapping[str, str]) -> Database:
    """Label items by name, or by code if they have none. A shared name gets the code added."""
    labels = [names.get(code) or code for code in db.codes]
    uses = Counter(labels)
    taken = set(labels)
    for item, (code, label) in enumerate(zip(db.codes, labels, strict=True)):
        if uses[label] > 1 and label != code:
            while label in taken:
                label = f"{label} ({code})"
            taken.add(label)
            labels[item] = label
    return replace(db, labels=tuple(labels))


def warn_of_case(name: str, codes: Iterable[str], noun: str = "items") -> None:
    spellings: dict[str, list[str]] = {}
    for code in codes:
        if not code.isdigit():
            spellings.setdefault(code.casefold(), []).append(code)
    if alike := [group for group in spellings.values() if len(group) > 1]:
        others = f", as do {counted(len(alike) - 1, 'more group')}" if len(alike) > 1 else ""
        first, second = map(quoted, alike[0][:2])
        warn(f"{name}: {first} and {second} differ only in case{others}; they are kept as separate {noun}")
