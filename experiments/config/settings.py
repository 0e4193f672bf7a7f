"""The composed config, checked. Nothing after this sees Hydra."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from coium.errors import InputError
from experiments.config.fields import Fields, require_known
from experiments.runs.execution.jobs import MB
from experiments.runs.execution.meters import usable_cores
from experiments.runs.planning.plan import Request
from experiments.runs.planning.studies import Grid, Study

TASKS = ("run", "plan", "report", "calibrate")
KEYS = (
    *("experiment", "task", "datasets", "algorithms", "min_util", "min_util_abs", "min_cor", "repeats"),
    *("timeout", "memory_limit_mb", "memory", "skip_after_timeout", "retry", "data_dir", "out", "spmf_jar"),
    *("untimed_jobs", "shards", "shard", "targets", "optional", "studies"),
)

_MEMORY_SHARE = 0.8  # of the machine, when no cap is given: a runaway miner must not take it down


@dataclass(frozen=True)
class Settings:
    task: str
    studies: tuple[Study, ...]
    datasets: tuple[str, ...]
    algorithms: tuple[str, ...]
    optional: tuple[str, ...]
    request: Request
    skip_after_timeout: bool
    retry: bool
    data_dir: str
    out: Path
    spmf_jar: str
    untimed_jobs: int
    shards: int | None
    shard: int | None
    targets: tuple[int, ...]
    config_dir: Path | None
    command: str

    @classmethod
    def from_config(cls, config: Mapping[str, Any], config_dir: Path | None, command: str) -> Settings:
        fields = Fields(config, KEYS)
        require_known("task", [task := fields.text("task", "run")], TASKS)
        if not isinstance(studies := fields.given.get("studies", {}), Mapping):
            raise InputError("studies must hold one entry for each study")
        if not fields.text("out"):
            raise InputError("out must name a folder")
        shards, shard = fields.whole("shards"), fields.whole("shard", least=0)
        if shard is not None and shard >= (shards or 0):
            raise InputError(f"shard={shard} needs shards=N with N above {shard}; shards are numbered from 0")
        if any(type(count) is not int or count < 1 for count in fields.values("targets")):
            raise InputError("targets must be candidate counts, such as targets=[59039,28384]")
        default_cap = int(psutil.virtual_memory().total * _MEMORY_SHARE / MB)
        return cls(
            task=task,
            studies=tuple(
                Study.from_config(name, each) for name, each in studies.items() if each is not None
            ),
            datasets=fields.names("datasets"),
            algorithms=fields.names("algorithms"),
            optional=fields.names("optional", may_be_empty=True),
            request=Request(
                grid=Grid.of(fields),
                repeats=fields.whole("repeats") or 1,
                memory=fields.flag("memory", True),
                timeout_s=fields.positive("timeout"),
                memory_limit_mb=fields.positive("memory_limit_mb") or default_cap,
            ),
            skip_after_timeout=fields.flag("skip_after_timeout", True),
            retry=fields.flag("retry", False),
            data_dir=fields.text("data_dir"),
            out=Path(fields.text("out")).expanduser(),
            spmf_jar=fields.text("spmf_jar"),
            untimed_jobs=fields.whole("untimed_jobs") or min(usable_cores(), 2),
            shards=shards,
            shard=shard,
            targets=fields.values("targets"),
            config_dir=config_dir,
            command=command,
        )
