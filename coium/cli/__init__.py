"""The `coium` command. Until the arguments are parsed it imports nothing that is slow to load."""

from __future__ import annotations

import sys
from collections.abc import Sequence

from coium.cli.arguments import parse
from coium.cli.interrupts import INTERRUPTED, exiting_on_ctrl_c
from coium.cli.messages import discard_output, library_messages, say
from coium.cli.startup import start_lean
from coium.errors import InputError, ResultLimitError

__all__ = ["main"]

_FAILED, _BAD_INPUT, _TOO_MANY_RESULTS = 1, 2, 3


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status. Given no arguments, it acts as the whole process."""
    if argv is not None:
        return _run(argv)
    with exiting_on_ctrl_c():
        return _run(sys.argv[1:], is_process=True)


def _run(argv: Sequence[str], is_process: bool = False) -> int:
    try:
        arguments = parse(argv)
        if is_process:
            start_lean()
        with library_messages():
            from coium.cli.commands import COMMANDS

            COMMANDS[arguments.pop("command")](**arguments)
    except InputError as error:
        return _fail(str(error), _BAD_INPUT)
    except ResultLimitError as error:
        return _fail(str(error), _TOO_MANY_RESULTS)
    except MemoryError:
        return _fail(
            "out of memory. Raise the thresholds, or use --min-support, --closed or --top-k", _FAILED
        )
    except BrokenPipeError:
        discard_output()
    except OSError as error:
        discard_output()
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error), _FAILED)
    except KeyboardInterrupt:
        say("coium: interrupted")
        return INTERRUPTED
    return 0


def _fail(message: str, status: int) -> int:
    say(f"coium: error: {message}")
    return status
