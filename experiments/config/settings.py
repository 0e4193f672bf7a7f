"""The composed config, checked. Nothing after this sees Hydra."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

from pydantic import PlainValidator

from coium.errors import InputError
from experiments.runs.execution.meters import usable_cores
from experiments.runs.planning.plan import Request
from experiments.runs.planning.studies import Study, studies_of
from experiments.validation import NOT_EMPTY, Count, Flag, Keys, ListOf, Names, Text, Whole, must_be, one_of


def _folder(name: object) -> Path:
    if name == "" or isinstance(name, bool | list | dict):
        raise InputError(f"out must name a folder, not {name!r}")
    return Path(str(name)).expanduser()


@dataclass(frozen=True, kw_only=True)
class Settings(Request):
    """Apart from the last two, the fields are the keys of `conf/config.yaml`, which explains each."""

    task: Annotated[str, one_of("run", "plan", "report", "calibrate")] = "run"
    out: Annotated[Path, PlainValidator(_folder)]
    paper_data: Keys = field(default_factory=dict)  # only studies refer to it
    data_dir: Text = ""
    studies: Annotated[tuple[Study, ...], PlainValidator(studies_of)] = ()
    datasets: Annotated[Names, NOT_EMPTY] = ()
    algorithms: Annotated[Names, NOT_EMPTY] = ()
    optional: Names = ()
    skip_after_timeout: Flag = True
    retry: Flag = False
    spmf_jar: Text = ""
    untimed_jobs: Count = field(default_factory=lambda: min(usable_cores(), 2))
    side_by_side: Flag = False
    shards: Count | None = None
    shard: Whole | None = None
    targets: Annotated[ListOf[Count], must_be("candidate counts such as [59039,28384]"), NOT_EMPTY] = ()
    config_dir: Path | None
    command: str

    def __post_init__(self) -> None:
        super().__post_init__()
        if (shard := self.shard) is not None and shard >= (self.shards or 0):
            raise InputError(f"shard={shard} needs shards=N with N above {shard}; shards are numbered from 0")
