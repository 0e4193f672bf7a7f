"""What `coium mine` and `coium info` do with their arguments."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from coium import mining, readers
from coium.atomic import check_writable, replacing
from coium.cli.messages import discard_output, say
from coium.errors import InputError
from coium.output.advice import how_to_get_results
from coium.output.display import as_text
from coium.output.formats import choose_format
from coium.output.info import describe
from coium.output.text import counted
from coium.patterns import Patterns

_TABLE_ROWS, _TOP_K_TABLE_ROWS = 20, 100


def mine(
    file: str, output: str | None = None, format: str | None = None, plot: str | None = None, **options: Any
) -> None:
    """Mine a file. Whatever could stop the results from being kept is checked first."""
    path = None if output == "-" else output
    chosen = choose_format(format, path)
    _check_targets({"the input": file, "--profits": options.get("profits")}, {"-o": path, "--plot": plot})
    if path is None:
        _check_stdout()
    if plot is not None:
        from coium.output.plot import image_format

        image_format(plot)

    patterns = mining.mine(file, **options)

    top_k, threads = options.get("top_k"), options.get("threads")
    if path is not None:
        with _writing(path), replacing(path) as stream:
            patterns._write_to(stream, chosen, threads)
        if os.path.isfile(path):
            say(f"Wrote {counted(len(patterns), 'itemset')} to {path}")
    elif output is None and format is None and sys.stdout.isatty():
        _show_table(patterns, min(top_k, _TOP_K_TABLE_ROWS) if top_k else _TABLE_ROWS)
    else:
        with _writing(None):
            patterns._write_to(sys.stdout.buffer, chosen, threads)
    if not patterns:
        advice = how_to_get_results(
            patterns.db,
            top_k=top_k is not None,
            min_length=options.get("min_length", 1),
            correlated="min_cor" in options,
        )
        say(f"No itemsets found. {advice}")
    elif top_k and len(patterns) < top_k:
        say(f"Only {len(patterns):,} of the {top_k:,} itemsets asked for exist at this --min-cor and length.")
    if plot is not None:
        _save_plot(patterns, plot)


def info(file: str, **options: Any) -> None:
    """Describe a file."""
    _check_stdout()
    _print(describe(readers.read(file, **options)))


COMMANDS: dict[str, Callable[..., None]] = {"mine": mine, "info": info}


def _check_stdout() -> None:
    if sys.stdout is None:
        raise InputError("standard output is closed")


def _check_targets(sources: dict[str, str | None], targets: dict[str, str | None]) -> None:
    taken = {role: path for role, path in sources.items() if path is not None}
    taken = {role: "/dev/stdin" if path == "-" else path for role, path in taken.items()}
    for flag, path in targets.items():
        if path is None:
            continue
        try:
            check_writable(path)
        except OSError as error:
            raise InputError(f"cannot write {flag} {path!r}: {error.strerror}") from None
        for role, other in taken.items():
            if _same_file(path, other):
                raise InputError(f"{flag} {path} would overwrite {role}; choose another name")
        taken[f"the file of {flag}"] = path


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


def _show_table(patterns: Patterns, rows: int) -> None:
    if patterns:
        _print(as_text(patterns, rows))
    if len(patterns) > rows:
        say(f"The first {rows} of {len(patterns):,} itemsets. Add -o FILE.csv to keep them all.")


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
