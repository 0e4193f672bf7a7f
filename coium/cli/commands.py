"""What `coium mine`, `coium rules` and `coium info` do with their arguments."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from functools import partial
from itertools import chain, islice
from typing import Any, BinaryIO, NamedTuple

from coium import mining, readers
from coium.atomic import check_writable, replacing
from coium.cli.input_flags import input_files
from coium.cli.messages import discard_output, say
from coium.errors import InputError
from coium.options import Options
from coium.output.advice import how_to_get_results, on_one_offs
from coium.output.display import as_text, rules_as_text
from coium.output.formats import Format, choose_format
from coium.output.text import counted
from coium.patterns import Patterns

_TABLE_ROWS, _TOP_K_TABLE_ROWS = 20, 100
_LIMITS = {"min_util", "min_util_abs", "top_k"}


class _Output(NamedTuple):
    """Where results go: to `path`, else to standard output, there as a table or in `format`."""

    path: str | None
    format: Format
    as_table: bool
    plot: str | None


def mine(files: list[str], **arguments: Any) -> None:
    """Mine a file."""
    output = _take_output(files, arguments)
    patterns = mining.mine(files, **arguments)

    def write(stream: BinaryIO) -> int:
        patterns._write_to(stream, output.format, arguments.get("threads"))
        return len(patterns)

    if not output.as_table:
        _write(write, output.path, "itemset")
    elif patterns:
        rows = min(arguments["top_k"], _TOP_K_TABLE_ROWS) if "top_k" in arguments else _TABLE_ROWS
        _print(as_text(patterns, rows))
        if len(patterns) > rows:
            say(f"The first {rows} of {len(patterns):,} itemsets. Add -o FILE.csv to keep them all.")
    _finish(patterns, output, arguments)


def rules(files: list[str], min_confidence: str = "0", **arguments: Any) -> None:
    """Mine a file, and give the rules of its results."""
    from coium.output.rule_lines import write_rules
    from coium.rules import checked_confidence, rules

    threshold = checked_confidence(min_confidence)
    output = _take_output(files, arguments)
    patterns = mining.mine(files, **arguments)
    found = rules(patterns.db, patterns.blocks(), threshold)
    rows = _TABLE_ROWS if arguments.keys() & {"min_util", "min_util_abs"} else _TOP_K_TABLE_ROWS
    first = list(islice(found, rows + 1))

    if not output.as_table:
        _write(
            partial(write_rules, patterns.db, chain(first, found), format=output.format), output.path, "rule"
        )
    elif first:
        _print(rules_as_text(patterns.db, first[:rows]))
        if len(first) > rows:
            say(f"The first {rows} rules. Add -o FILE.csv to keep them all.")
    if patterns and not first:
        if any(block.lengths.max() > 1 for block in patterns.blocks()):
            say("No rule is that confident: lower --min-confidence.")
        else:
            say("No rules, as every result is a single item: add --min-length 2.")
    _finish(patterns, output, arguments)


def info(files: list[str], **options: Any) -> None:
    """Describe a file."""
    from coium.output.info import describe

    _check_stdout()
    _print(describe(readers.read(files, **options)))


COMMANDS: dict[str, Callable[..., None]] = {"mine": mine, "rules": rules, "info": info}


def _take_output(files: list[str], arguments: dict[str, Any]) -> _Output:
    """Take the output's flags out of `arguments`, and check whatever could stop results from being kept."""
    output, format, plot = (arguments.pop(name, None) for name in ("output", "format", "plot"))
    path = None if output == "-" else output
    chosen = choose_format(format, path)
    _check_targets(input_files(files, arguments), {"-o": path, "--plot": plot})
    if path is None:
        _check_stdout()
    if plot is not None:
        from coium.output.plot import image_format

        image_format(plot)
    return _Output(path, chosen, output is None and format is None and sys.stdout.isatty(), plot)


def _write(write: Callable[[BinaryIO], int], path: str | None, noun: str) -> None:
    """`write` returns how many lines of results it wrote."""
    with _writing(path):
        if path is None:
            write(sys.stdout.buffer)
            return
        with replacing(path) as stream:
            count = write(stream)
        if os.path.isfile(path):
            say(f"Wrote {counted(count, noun)} to {path}")


def _finish(patterns: Patterns, output: _Output, arguments: dict[str, Any]) -> None:
    if arguments.keys() & _LIMITS:  # without one, `mining.mine` has given its own advice
        _advise(patterns, arguments)
    if output.plot is not None:
        _save_plot(patterns, output.plot)


def _advise(patterns: Patterns, arguments: dict[str, Any]) -> None:
    options = Options(
        **{field.name: arguments[field.name] for field in fields(Options) if field.name in arguments}
    )
    if not patterns:
        say(f"No itemsets found. {how_to_get_results(patterns.db, options, arguments.get('min_cor', 0))}")
        return
    if options.top_k and len(patterns) < options.top_k:
        say(f"Only {len(patterns):,} of the {options.top_k:,} itemsets asked for meet the other options.")
    if "min_support" not in arguments and (warning := on_one_offs(patterns._supports)):
        say(warning)


def _check_stdout() -> None:
    if sys.stdout is None:
        raise InputError("standard output is closed")


def _check_targets(sources: list[tuple[str, str]], targets: dict[str, str | None]) -> None:
    taken = [(role, "/dev/stdin" if path == "-" else path) for role, path in sources]
    for flag, path in targets.items():
        if path is None:
            continue
        try:
            check_writable(path)
        except OSError as error:
            raise InputError(f"cannot write {flag} {path!r}: {error.strerror}") from None
        for role, other in taken:
            if _same_file(path, other):
                raise InputError(f"{flag} {path} would overwrite {role}; choose another name")
        taken.append((f"the file of {flag}", path))


def _same_file(path: str, other: str) -> bool:
    if os.path.exists(path) and os.path.exists(other):
        return os.path.isfile(path) and os.path.samefile(path, other)
    return os.path.realpath(path) == os.path.realpath(other)


@contextmanager
def _writing(path: str | None) -> Iterator[None]:
    """A reader that leaves, as `head` does, is no error. Any other failure gets the name of the target."""
    try:
        yield
    except BrokenPipeError:
        if path is None:
            discard_output()
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), path or "standard output") from None


def _print(text: str) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    with _writing(None):
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)


def _save_plot(patterns: Patterns, path: str) -> None:
    from coium.output.plot import save

    with _writing(path), warnings.catch_warnings(record=True) as caught:
        save(patterns, path)
    # matplotlib warns once for each character.
    for message in dict.fromkeys(
        "no installed font has all the characters of the names; a plot in .svg leaves them to its viewer"
        if "missing from" in str(warning.message)
        else str(warning.message)
        for warning in caught
    ):
        say(f"coium: warning: {message}")
    say(f"Wrote the plot to {path}")
