"""The flags that say what to read and how: one for each option of `coium.read`."""

from __future__ import annotations

import argparse

# Heading, then flag, placeholder and help. A flag without a placeholder is a switch.
_FLAGS: dict[str, list[tuple[str, str | None, str]]] = {
    "columns of a sales table": [
        ("--transaction", "COL", "the order, invoice or basket"),
        ("--item", "COL", "the product"),
        ("--utility", "COL", "what the line is worth"),
        ("--quantity", "COL", "in place of --utility, with --price or --profits"),
        ("--price", "COL", "the price or profit of one unit"),
        ("--profits", "FILE", "a table of each item and its profit per unit"),
        ("--names", "COL", "descriptions to show in place of item codes"),
    ],
    "negative amounts": [
        ("--losses", None, "keep negative utilities, which are otherwise refused"),
    ],
    "how the file is written (detected unless given)": [
        ("--input-format", "KIND", "spmf, baskets, pairs, sales or matrix"),
        ("--sheet", "SHEET", "of an Excel file: a name, or a number from 1"),
        ("--encoding", "NAME", "such as utf-8, utf-16 or cp1252"),
        ("--separator", "CHAR", "between fields: one character, tab or space"),
        ("--decimal", "CHAR", "the decimal mark: . or ,"),
        ("--places", "N", "the most decimal places that a utility keeps (default: 9)"),
    ],
}


def add_input(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a sales table, matrix, SPMF file or baskets; - is standard input"
    )
    for heading, flags in _FLAGS.items():
        group = parser.add_argument_group(heading)
        for flag, placeholder, text in flags:
            if placeholder is None:
                group.add_argument(flag, action="store_true", help=text)
            else:
                kind = int if placeholder == "N" else str
                group.add_argument(flag, metavar=placeholder, type=kind, help=text)
