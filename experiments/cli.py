"""The `coium-bench` command."""

from __future__ import annotations

import argparse
import logging
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from coium.errors import InputError
from experiments.messages import showing_messages

_log = logging.getLogger("coium")


def main(argv: Sequence[str] | None = None) -> int:
    """Exit with 1 if exact miners disagree or runs are missing, 2 for bad input, and 130 after Ctrl-C."""
    with showing_messages():
        try:
            return _dispatch(argv)
        except KeyboardInterrupt:
            _log.error("Interrupted. Finished runs are stored, and the same command does the rest.")
            return 130
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 141
        except (InputError, OSError) as error:
            _log.error("coium-bench: error: %s", error)
            return 2


def _parser(config: Path) -> argparse.ArgumentParser:
    experiments = ", ".join(sorted(path.stem for path in (config.parent / "experiment").glob("*.yaml")))
    keys = config.read_text(encoding="utf-8").split("\n\n")[1:-1]
    parser = argparse.ArgumentParser(
        prog="coium-bench",
        description="Run miners over datasets and thresholds, and build figures and tables from the records.",
        epilog="\n\n".join([f"experiment=NAME is one of {experiments}.\nThe other keys:", *keys]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("overrides", nargs="*", metavar="key=value", help="see below")
    parser.add_argument(
        "--config-dir", "-cd", metavar="DIR", help="your algorithm/, dataset/ and experiment/"
    )
    parser.add_argument(
        "--multirun", "-m", action="store_true", help="run shards through hydra/launcher=NAME"
    )
    parser.add_argument("--cfg", "-c", choices=["job", "hydra", "all"], help="show the composed config")
    parser.add_argument("--resolve", action="store_true", help="with --cfg, resolve interpolations")
    return parser


def _dispatch(argv: Sequence[str] | None) -> int:
    # These take a second to import, and Ctrl-C must be heard meanwhile.
    from experiments import tasks
    from experiments.config.catalogue import CONF
    from experiments.config.composing import checked_overrides, composed, expanded
    from experiments.launching import launch, show_config

    arguments = _parser(CONF / "config.yaml").parse_intermixed_args(argv)
    config_dir = Path(arguments.config_dir).expanduser().resolve() if arguments.config_dir else None
    if config_dir and not config_dir.is_dir():
        raise InputError(f"--config-dir {arguments.config_dir} is not a folder")
    overrides = checked_overrides(arguments.overrides)
    commands = [composed(each, config_dir) for each in expanded(overrides, arguments.multirun)]
    if arguments.cfg:
        show_config(overrides, config_dir, arguments.cfg, arguments.resolve)
        return 0
    if not hasattr(os, "fork") and any(each.settings.task in ("run", "calibrate") for each in commands):
        raise InputError(
            "running miners needs Linux or macOS; on Windows, use WSL. task=plan and task=report work here"
        )
    multirun, launcher = arguments.multirun or commands[0].multirun, commands[0].launcher
    if launcher != "basic" and not multirun:
        raise InputError(f"hydra/launcher={launcher} has no effect without -m; add -m to run in parallel")
    if multirun and all(command.settings.task == "run" for command in commands):
        return launch(commands, overrides)
    by_name = {"run": tasks.run, "plan": tasks.plan, "report": tasks.report, "calibrate": tasks.calibrate}
    return max([by_name[command.settings.task](command.settings) for command in commands])


if __name__ == "__main__":
    sys.exit(main())
