"""Run a sweep as shards through one of Hydra's launchers, and end in one report."""

from __future__ import annotations

import logging
import os
import shutil
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil
from hydra import initialize_config_dir
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException
from omegaconf import DictConfig
from omegaconf.errors import OmegaConfBaseException

from coium.errors import InputError
from experiments import tasks
from experiments.config.catalogue import CONF
from experiments.config.composing import Composed, quoted, search_path, settings_of, top_key
from experiments.messages import showing_messages
from experiments.runs.execution.meters import usable_cores
from experiments.runs.execution.runner import open_runners

_CLUSTER_SHARDS = 8
_LOCAL_MINUTES = 7 * 24 * 60  # submitit would end a local job after an hour

_log = logging.getLogger("coium")


def show_config(overrides: Sequence[str], config_dir: Path | None, part: str, resolve: bool) -> None:
    """Print the composed config: the `part` job, hydra or all."""
    with _hydra() as hydra:
        hydra.show_cfg("config", [*overrides, *search_path(config_dir)], part, None, resolve)


@contextmanager
def _hydra() -> Iterator[Any]:
    """Not through `hydra.main`, which reads `sys.argv` with a parser that Python 3.14 refuses to build."""
    with initialize_config_dir(str(CONF), version_base="1.3"):
        try:
            yield GlobalHydra.instance().hydra
        except (HydraException, OmegaConfBaseException) as error:
            raise InputError(str(error)) from None


def launch(commands: Sequence[Composed], overrides: Sequence[str]) -> int:
    """`commands` are what `overrides` expand to. Everything is checked and compiled here, once."""
    first = commands[0]
    if first.launcher == "submitit_slurm" and not shutil.which("sbatch"):
        raise InputError("hydra/launcher=submitit_slurm needs SLURM's sbatch; submitit_local runs without it")
    with open_runners() as runners:
        sweeps = [tasks.prepare(command.settings, runners, launched=True) for command in commands]
    failed = 0
    if any(sweep.missing_runs() or sweep.missing_passes() for sweep in sweeps):
        failed = _run_shards(first, overrides)
    return max(failed, tasks.finish(sweeps))


def _run_shards(command: Composed, overrides: Sequence[str]) -> int:
    """1 if a shard failed, and otherwise 0."""
    config_dir = command.settings.config_dir
    job = _job(config_dir, os.getpid() if command.launcher in ("joblib", "submitit_local") else None)
    overrides = [*overrides, *_defaults(command, overrides), *search_path(config_dir), "hydra.mode=MULTIRUN"]
    # Launchers start `python -m`, which would otherwise prefer an `experiments` in the working directory.
    safe_path = os.environ.get("PYTHONSAFEPATH", "")
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        with _hydra() as hydra:
            hydra.multirun("config", job, overrides)
    except Exception as error:  # each launcher has its own; what the other shards stored is still reported
        is_bug = not isinstance(error, InputError | OSError)
        _log.error("A shard failed with %s: %s", type(error).__name__, error, exc_info=is_bug)
        return 1
    finally:
        os.environ["PYTHONSAFEPATH"] = safe_path  # empty counts as unset
    return 0


def _defaults(command: Composed, overrides: Sequence[str]) -> list[str]:
    """Overrides that split the sweep and keep the launcher's files in `out`, unless the user gave them."""
    cores, jobs = usable_cores(), command.launcher_options.get("n_jobs", -1)
    usual = {"basic": 1, "joblib": jobs if jobs > 0 else cores, "submitit_local": cores}
    shards = command.settings.shards or usual.get(command.launcher, _CLUSTER_SHARDS)
    folder = (
        command.settings.out.absolute() / ".work" / f"launch-{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}"
    )
    defaults = {"shards": shards, "shard": f"range({shards})", "hydra.sweep.dir": quoted(str(folder))}
    if command.launcher == "joblib":
        defaults["hydra.launcher.n_jobs"] = min(shards, cores)
    if command.launcher == "submitit_local":
        defaults["hydra.launcher.timeout_min"] = _LOCAL_MINUTES
    _log.info("Launching %d shards with %s; the launcher's logs go to %s", shards, command.launcher, folder)
    given = {override.partition("=")[0] for override in overrides}
    return [f"{key}={value}" for key, value in defaults.items() if key not in given]


def _job(config_dir: Path | None, launcher: int | None) -> Callable[[DictConfig], None]:
    def job(config: DictConfig) -> None:
        if launcher not in (None, os.getpid()):
            threading.Thread(target=_end_with, args=[launcher], daemon=True).start()
        overrides = [each for each in HydraConfig.get().overrides.task if top_key(each) != "hydra"]
        with showing_messages(f"shard {config.shard}: "):
            tasks.run_shard(settings_of(config, overrides, config_dir))

    return job


def _end_with(pid: int) -> None:
    """A local launcher's jobs outlive a killed command. Their monitors clean up once they exit."""
    with suppress(psutil.NoSuchProcess):
        command = psutil.Process(pid)
        while command.is_running() and command.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.25)
    os._exit(1)
