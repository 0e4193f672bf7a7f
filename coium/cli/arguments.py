"""The command line. A flag that is not given is left out, so the library's defaults are the only ones."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from coium.cli.input_flags import add_input
from coium.cli.messages import say
from coium.options import MEASURES
from coium.output.formats import FORMATS

_MINE_EXAMPLES = """examples:
  coium mine sales.csv
  coium mine sales.csv --top-k 50 --min-length 2 --min-support 10 --min-cor 0.3 --exclude POSTAGE
  coium mine chess.txt --min-util 0.25 --min-cor 0.3 -o results.csv --plot results.png

Columns are picked by their headers where those leave no doubt.
`coium info FILE` helps to choose thresholds."""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # With abbreviations, every new flag could break someone's script.
        super().__init__(
            allow_abbrev=False,
            argument_default=argparse.SUPPRESS,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            **settings,
        )

    def error(self, message: str) -> NoReturn:
        say(f"coium: error: {message}\nSee `{self.prog} --help`.")
        self.exit(2)

    def exit(self, status: int = 0, message: str | None = None) -> NoReturn:
        print(end="", flush=True)  # a closed pipe must show now, not while Python shuts down
        super().exit(status, message)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *parsed: Any, **named: Any) -> None:
        from importlib.metadata import version  # slower than all the rest of parsing

        print(f"coium {version('coium')}")
        parser.exit()


def parse(argv: Sequence[str]) -> dict[str, Any]:
    """The command and its flags, by the names that the library uses."""
    parser = _Parser(
        prog="coium", description="Find the correlated high-utility itemsets of a file, exactly."
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", required=True, title="commands")
    mine = commands.add_parser(
        "mine",
        help="find the itemsets",
        usage="coium mine FILE [--min-util FRACTION | --min-util-abs N | --top-k K] [options]",
        description="Find the itemsets whose utility and correlation both reach their thresholds.\n"
        "Given no threshold, find up to 20 distinct bundles, at thresholds chosen from the data.",
        epilog=_MINE_EXAMPLES,
    )
    rules = commands.add_parser(
        "rules",
        help="find the itemsets, and give their association rules",
        usage="coium rules FILE [--min-confidence C] [the options of mine]",
        description="For each item z of each itemset X that `coium mine` finds, give the rule X - z -> z.",
    )
    rules.add_argument("--min-confidence", metavar="C", help="least confidence, from 0 to 1 (default: 0)")
    info = commands.add_parser(
        "info",
        help="describe a file, to help choose thresholds",
        usage="coium info FILE [options]",
        description="Describe a file, and show what each threshold would let through.",
    )
    for command in (mine, rules):
        _add_thresholds(command)
        _add_output(command)
        add_input(command)
        _add_running(command)
    add_input(info)
    if not argv:
        parser.print_help(sys.stderr)
        parser.exit(2)
    arguments, unknown = parser.parse_known_args(argv)
    if unknown:
        commands.choices[arguments.command].error(f"unrecognized arguments: {' '.join(unknown)}")
    return vars(arguments)


def _add_thresholds(parser: argparse.ArgumentParser) -> None:
    # Thresholds stay text, which the library reads as exact decimals.
    group = parser.add_argument_group(
        "what to find (without one of the first three, what is left out is chosen for you)"
    )
    one = group.add_mutually_exclusive_group()
    one.add_argument("--min-util", metavar="FRACTION", help="least utility, as a share of the total: 0 to 1")
    one.add_argument("--min-util-abs", metavar="N", help="least utility, as an amount")
    one.add_argument("--top-k", metavar="K", type=int, help="the K itemsets of highest utility")
    group.add_argument("--min-cor", metavar="C", help="least correlation, from 0 to 1")
    group.add_argument("--min-length", metavar="N", type=int, help="fewest items; 2 gives only bundles")
    group.add_argument("--max-length", metavar="N", type=int, help="most items")
    group.add_argument(
        "--min-support", metavar="N", type=int, help="fewest transactions that hold the itemset"
    )
    group.add_argument(
        "--require", metavar="ITEM", action="append", help="only itemsets with this code or label; repeatable"
    )
    group.add_argument(
        "--exclude", metavar="ITEM", action="append", help="only itemsets without it; repeatable"
    )
    group.add_argument(
        "--closed", action="store_true", help="only itemsets that no further item always accompanies"
    )
    group.add_argument(
        "--distinct", action="store_true", help="only itemsets that share no item with a better result"
    )
    group.add_argument(
        "--measure", metavar="NAME", help=f"what --min-cor applies to: {', '.join(MEASURES)} (default: kulc)"
    )


def _add_output(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("output (a short table on a terminal, else all results as CSV)")
    group.add_argument("-o", "--output", metavar="PATH", help="write all results to this file")
    group.add_argument("--format", choices=FORMATS, help="default: by the suffix of PATH, else csv")
    group.add_argument("--plot", metavar="PATH", help="plot utility against correlation: .png, .pdf or .svg")


def _add_running(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("how to run")
    group.add_argument("--threads", metavar="N", type=int, help="default: one per core")
    group.add_argument(
        "--scheduler", dest="client", metavar="ADDRESS", help="search on the Dask cluster of this scheduler"
    )
    group.add_argument(
        "--max-results", metavar="N", type=int, help="stop with advice past this many (default: 20000000)"
    )
    group.add_argument(
        "--algorithm",
        metavar="NAME",
        help="coium_fast (default), coium (the paper's) or coium_as_printed (which can miss results)",
    )
