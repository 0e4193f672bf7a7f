"""Item codes and the labels that people see for them."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal

import numpy as np

from coium.readers.messages import counted, quoted, warn
from coium.readers.tables.column import Column, Locator
from coium.readers.tables.numbers import EXACT, Field

# What programs write for a missing value. The signs can be nothing else, but the words could be names.
MISSING_SIGNS = frozenset(
    ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NULL!", "#NUM!", "#NV", "\\N", "<NA>", "(blank)"]
)
MISSING_WORDS = frozenset(
    form for word in ("NaN", "None", "Null", "N/A", "NaT") for form in (word, word.lower(), word.upper())
) - {"nat", "NAT"} | {"?", "-"}

_PLAIN_SPACES = str.maketrans("\xa0\u202f", "  ")
_INVISIBLE = "\u200b\u200e\u200f\ufeff"


def as_field(value: object) -> Field:
    """A typed value as a field. A float means its shortest decimal: 2.55, in 32 bits or in 64."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if isinstance(value, list | tuple | set | frozenset | np.ndarray):
        return str([as_label(as_field(element)) for element in value])
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, int | float | Decimal | np.number):
        return "" if value is None else str(value)
    if isinstance(value, np.complexfloating):
        return str(value)
    number = Decimal(value if isinstance(value, int) else str(value))
    return number if number.is_finite() else "" if number.is_nan() else str(value)


def as_label(field: Field) -> str:
    """A field as trimmed text. The number 7.0 is "7", and é is one label however it was composed."""
    if isinstance(field, Decimal):
        return format(field.normalize(EXACT), "f")
    text = field.strip()
    if '"' in text and text.startswith('="') and text.endswith('"') and text[2:-1].isdigit():
        return text[2:-1]  # how exports keep Excel from dropping leading zeros
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", text.translate(_PLAIN_SPACES).strip(_INVISIBLE).strip())


def commonest_names(codes: Column[str], names: Column[str]) -> dict[str, str]:
    """The name that most rows give each code; of equally common names, the first in text order."""
    pairs = codes.paired(names.map(lambda name: " ".join(name.split())).merged())
    votes = zip((-np.bincount(pairs.positions)).tolist(), pairs.values, strict=True)
    return {code: name for _, (code, name) in sorted(votes, reverse=True) if name}


def distinct_labels(codes: tuple[str, ...], names: Mapping[str, str]) -> tuple[str, ...]:
    """Label items by name, or by code if they have none. A shared name gets the code added."""
    if not names:
        return codes
    labels = [names.get(code) or code for code in codes]
    uses = Counter(labels)
    taken = set(labels)
    for item, (code, label) in enumerate(zip(codes, labels, strict=True)):
        if uses[label] > 1 and label != code:
            while label in taken:
                label = f"{label} ({code})"
            taken.add(label)
            labels[item] = label
    return tuple(labels)


def warn_of_missing_values(labels: Column[str], place: Locator, noun: str) -> None:
    for word in sorted((MISSING_WORDS | MISSING_SIGNS).intersection(labels.values)):
        rows = labels.where(word.__eq__)
        other_way = f" or mine with --exclude {quoted(word)}" if noun == "item" else ""
        warn(
            f"{place(int(rows.argmax()))}: {quoted(word)} is read as one {noun} "
            f"({counted(int(rows.sum()), 'time')}); if it stands for a missing value, "
            f"empty those fields{other_way}"
        )


def _plain(label: str) -> str:
    if label.isascii() and " " not in label:
        return label.lower().rstrip(".")
    return " ".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".。")


def warn_of_near_duplicates(name: str, labels: Sequence[str], noun: str) -> None:
    """Of distinct labels that people would take for the same."""
    # Most order numbers, of which there can be millions, could differ only in case.
    text = "\0".join(labels)
    is_bare = text.isascii() and " " not in text and "." not in text
    if is_bare and len(set(text.lower().split("\0"))) == len(labels):
        return
    words = [label for label in labels if not (label.isdigit() and label.isascii())]
    plain = list(map(_plain, words))
    if len(distinct := set(plain)) == len(words) and not any(map(str.isdigit, distinct)):
        return
    groups = {label: [label] for label in distinct.intersection(labels).difference(words)}
    for form, word in zip(plain, words, strict=True):
        groups.setdefault(form, []).append(word)
    if alike := sorted(sorted(group) for group in groups.values() if len(group) > 1):
        first, second = alike[0][:2]
        how = (
            "case" if first.casefold() == second.casefold() else "spacing, letter width or a final full stop"
        )
        others = f", and {counted(len(alike) - 1, 'more group')} as little" if len(alike) > 1 else ""
        warn(
            f"{name}: {quoted(first)} and {quoted(second)} differ only in {how}{others}; "
            f"they are kept as separate {noun}s"
        )
