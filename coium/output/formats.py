"""The result formats: how each escapes a label, and what stands between the numbers."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from coium.errors import InputError
from coium.output.text import code_point, printable

# A spreadsheet runs a cell that starts with one of these. Some first trim it, or fold the wide forms.
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")
# Semicolons and tabs too, because a spreadsheet may be set to split at them.
_NEEDS_QUOTES = re.compile(r'[",;\t\n]')
_SPMF_TAGS = {"length": "", "utility": " #UTIL: ", "support": " #SUP: "}


@dataclass(frozen=True)
class Format:
    """A line is `first(item)`, `separator + item` for each further item, and numbers. Items are escaped."""

    escape: Callable[[str], str]
    first: Callable[[str], str]
    separator: str
    before: Callable[[str], str]  # from a column's name to the text before its number; "" leaves length out
    line_end: str = "\n"
    header: Callable[[Sequence[str]], str] = lambda columns: ""
    uses_codes: bool = False
    needs_quotes: Callable[[str], object] = lambda escaped: False


def _csv_label(label: str) -> str:
    return printable(label.replace("\\", "\\\\").replace("|", "\\|")).replace('"', '""')


def _spmf_code(code: str) -> str:
    return re.sub(r"[\s#]|^%", code_point, printable(code.replace("\\", "\\\\")))


def _json_label(label: str) -> str:
    return printable(json.dumps(label, ensure_ascii=False))


def _not_a_formula(escaped: str) -> str:
    """A backslash, unlike the usual apostrophe, comes off again with the label's other escapes."""
    return f"\\{escaped}" if _FORMULA.match(escaped) else escaped


FORMATS = {
    "csv": Format(
        _csv_label,
        _not_a_formula,
        "|",
        lambda column: ",",
        header=lambda columns: ",".join(["itemset", *columns]) + "\n",
        needs_quotes=_NEEDS_QUOTES.search,
    ),
    "jsonl": Format(
        _json_label,
        lambda escaped: '{"itemset":[' + escaped,
        ",",
        lambda column: '],"length":' if column == "length" else f',"{column}":',
        line_end="}\n",
    ),
    "spmf": Format(
        _spmf_code,
        _not_a_formula,
        " ",
        lambda column: _SPMF_TAGS.get(column, f" #{column.upper()}: "),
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
