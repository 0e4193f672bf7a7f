"""The result formats: how each spells a label, and what stands between the numbers."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from coium.errors import InputError
from coium.output.text import code_point, printable

# A spreadsheet runs a cell that starts with one of these. Some first trim it, or fold the wide forms.
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")
# Semicolons and tabs too, because a spreadsheet may be set to split at them.
_NEEDS_QUOTES = re.compile(r'[",;\t\n]')


@dataclass(frozen=True)
class Format:
    """A line is `first(item)`, then `separator + spell(item)` for each further item, then the measures."""

    spell: Callable[[str], str]
    first: Callable[[str], str]  # applied to the spelled item
    separator: str
    before: dict[str, str]  # the text before each measure that is written
    line_end: str = "\n"
    header: str = ""
    uses_codes: bool = False
    needs_quotes: Callable[[str], object] = lambda spelled: False


def _csv_label(label: str) -> str:
    return printable(label.replace("\\", "\\\\").replace("|", "\\|")).replace('"', '""')


def _spmf_code(code: str) -> str:
    return re.sub(r"[\s#]|^%", code_point, printable(code.replace("\\", "\\\\")))


def _json_label(label: str) -> str:
    return printable(json.dumps(label, ensure_ascii=False))


def _not_a_formula(spelled: str) -> str:
    """A backslash, unlike the usual apostrophe, comes off again with the label's other escapes."""
    return f"\\{spelled}" if _FORMULA.match(spelled) else spelled


FORMATS = {
    "csv": Format(
        _csv_label,
        _not_a_formula,
        "|",
        {"length": ",", "utility": ",", "support": ",", "kulc": ","},
        header="itemset,length,utility,support,kulc\n",
        needs_quotes=_NEEDS_QUOTES.search,
    ),
    "jsonl": Format(
        _json_label,
        lambda spelled: '{"itemset":[' + spelled,
        ",",
        {"length": '],"length":', "utility": ',"utility":', "support": ',"support":', "kulc": ',"kulc":'},
        line_end="}\n",
    ),
    "spmf": Format(
        _spmf_code,
        _not_a_formula,
        " ",
        {"utility": " #UTIL: ", "support": " #SUP: ", "kulc": " #KULC: "},
        uses_codes=True,
    ),
}

_BY_SUFFIX = {".jsonl": "jsonl", ".ndjson": "jsonl", ".spmf": "spmf"}
# CSV under one of these names would not open.
_OTHER_FORMATS = (".json", ".tsv", ".xlsx", ".xls", ".ods", ".parquet", ".gz", ".zip", ".bz2", ".xz", ".zst")


def choose_format(name: str | None, path: str | os.PathLike[str] | None) -> Format:
    """The format that is named, else the one that the path's suffix implies, else CSV."""
    if name is None:
        suffix = Path(path or "").suffix.lower()
        if suffix in _OTHER_FORMATS:
            raise InputError(
                f"{path}: results are not written as {suffix}. End the name in .csv, .jsonl or .spmf, "
                "or set format (--format) to write one of those under this name"
            )
        name = _BY_SUFFIX.get(suffix, "csv")
    if name not in FORMATS:
        raise InputError(f"unknown format {name!r}; choose from {', '.join(FORMATS)}")
    return FORMATS[name]
