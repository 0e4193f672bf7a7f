"""The flags that say what to read and how: one for each option of `coium.read`."""

from __future__ import annotations

import argparse
from typing import Any

from coium.cli.messages import say

# Heading, then flag, placeholder and help. A flag without a placeholder is a switch.
_FLAGS: dict[str, list[tuple[str, str | None, str]]] = {
    "columns of a sales table": [
        ("--transaction", "COL", "the order, invoice or basket; repeat for a key of several columns"),
        ("--item", "COL", "the product"),
        ("--utility", "COL", "what the line is worth"),
        ("--quantity", "COL", "in place of --utility, with --price or --profits"),
        ("--price", "COL", "the price or profit of one unit"),
        ("--discount", "COL", "a share, or a percentage written with %%, to take off the line"),
        ("--profits", "FILE", "a table of each item and its profit per unit"),
        ("--names", "COL", "descriptions to show in place of item codes, or a FILE of code and name"),
        ("--item-separator", "SEP", "what separates items, where one field lists several"),
    ],
    "negative amounts": [
        ("--losses", None, "keep negative utilities, which are otherwise refused"),
        ("--returns", "HOW", "drop (default) leaves returns out; net also cancels the sales that they undo"),
        ("--customer", "COL", "who bought, so that --returns net can look in earlier orders"),
    ],
    "how the file is written (detected unless given)": [
        ("--input-format", "KIND", "sales, spmf, baskets, pairs or matrix"),
        ("--sheet", "SHEET", "of a workbook: a name, or a number from 1; repeat for several"),
        ("--encoding", "NAME", "such as utf-8, utf-16 or cp1252"),
        ("--separator", "CHAR", "between fields: one character, tab or space"),
        ("--decimal", "CHAR", "the decimal mark: . or ,"),
        ("--places", "N", "the most decimal places that a utility keeps (default: 9)"),
    ],
}
_REPEATABLE = ("--transaction", "--sheet")


class _Once(argparse.Action):
    """The last value counts, as usual, but someone who gave two may have meant both."""

    def __call__(self, parser: Any, parsed: argparse.Namespace, value: Any, flag: str | None = None) -> None:
        if (earlier := getattr(parsed, self.dest, None)) is not None:
            say(f"coium: warning: {flag} is given twice, so {value!r} is used and {earlier!r} is not")
        setattr(parsed, self.dest, value)


def add_input(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        metavar="FILE",
        nargs="+",
        help="a sales table, matrix, SPMF file or baskets; several are read as one; - is standard input",
    )
    for heading, flags in _FLAGS.items():
        group = parser.add_argument_group(heading)
        for flag, placeholder, text in flags:
            if placeholder is None:
                group.add_argument(flag, action="store_true", help=text)
            else:
                action = "append" if flag in _REPEATABLE else _Once
                kind = int if placeholder == "N" else str
                group.add_argument(flag, metavar=placeholder, action=action, type=kind, help=text)


def input_files(files: list[str], arguments: dict[str, Any]) -> list[tuple[str, str]]:
    """Every path that may be read, with what a message calls it."""
    lookups = [(f"--{name}", arguments[name]) for name in ("profits", "names") if name in arguments]
    return [*(("the input", file) for file in files), *lookups]
