"""Rules as lines of CSV, JSON Lines or SPMF's format. Items are escaped as they are in results."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import islice
from typing import BinaryIO

from coium.database import Database
from coium.output.formats import FORMATS, Format
from coium.rules import Rule

_BATCH = 1 << 12  # rules

_CSV_HEADER = ",".join(Rule._fields) + "\n"
_LINES = {
    "csv": "{},{},{:f},{},{},{}\n",
    "jsonl": '{{"antecedent":[{}],"consequent":{},"utility":{:f},"support":{},"confidence":{},"lift":{}}}\n',
    "spmf": "{} ==> {} #UTIL: {:f} #SUP: {} #CONF: {} #LIFT: {}\n",
}


def write_rules(db: Database, rules: Iterable[Rule], stream: BinaryIO, format: Format) -> int:
    """Write the rules as UTF-8, and return how many there were."""
    name = next(name for name, known in FORMATS.items() if known is format)
    items = _items_as_text(db, format, guarded=name != "jsonl")
    lines = (
        _LINES[name].format(items(antecedent), items([consequent]), db.amount(utility), *numbers)
        for antecedent, consequent, utility, *numbers in rules
    )
    count = 0
    _write(stream, _CSV_HEADER if name == "csv" else "")
    while batch := list(islice(lines, _BATCH)):
        _write(stream, "".join(batch))
        count += len(batch)
    stream.flush()
    return count


def _items_as_text(db: Database, format: Format, guarded: bool) -> Callable[[list[int]], str]:
    """`guarded`: the first item must not start a spreadsheet's formula."""
    escaped = [format.escape(name) for name in (db.codes if format.uses_codes else db.labels)]

    def as_text(items: list[int]) -> str:
        text = format.separator.join([escaped[item] for item in items])
        text = format.first(text) if guarded else text
        return f'"{text}"' if format.needs_quotes(text) else text

    return as_text


def _write(stream: BinaryIO, text: str) -> None:
    rest = memoryview(text.encode())
    while rest:  # an unbuffered standard output may take only a part
        rest = rest[stream.write(rest) :]
