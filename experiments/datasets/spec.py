"""One dataset's config, checked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from coium.errors import InputError
from experiments.datasets.generators import Dense, Sparse, generator_of
from experiments.datasets.grids import DEFAULT_MIN_COR, Grid, Values
from experiments.datasets.utilities import Redraw
from experiments.validation import (
    NOT_EMPTY,
    Flag,
    Keys,
    ListOf,
    Text,
    Whole,
    checked,
    given_keys,
    must_be,
    naming,
    one_of,
    section,
)

PAPER_DATASETS = ("chess", "mushroom", "retail", "t10i4d100k", "t40i10d100k", "bmspos")

FileNames = Annotated[
    ListOf[Annotated[str, Field(pattern=r"^[^\x00]+$")]],
    must_be("a path, or a list of the names that it may have"),
]
Address = Annotated[
    str, Field(pattern="^https?://"), must_be("addresses that start with https:// or http://")
]
BlobIds = Annotated[
    Mapping[str, Annotated[str, Field(pattern="^[0-9a-f]{40}$")]],
    must_be('lines of `file name: "40 hexadecimal digits"`'),
]
Share = Annotated[float, Field(strict=True, ge=0, lt=1), must_be("a share such as 0.001")]


@dataclass(frozen=True)
class DatasetSpec:
    """The fields are the keys of a file in `conf/dataset/`; docs/datasets.md explains each.

    At most one of `min_util` and `min_util_abs` holds values. If neither does, `grid` is "suggested"
    and the values are those of `suggest_grid`.
    """

    name: str
    title: Text
    kind: Annotated[str, one_of("dense", "sparse")] = "sparse"
    slice: Flag = False
    file: FileNames = ()
    read: Keys = field(default_factory=dict, hash=False)
    urls: ListOf[Address] = ()
    generator: Annotated[Sparse | Dense | None, BeforeValidator(generator_of)] = None
    utility_seed: Whole | None = None
    fingerprint: Annotated[str | None, must_be("text, in quotes")] = None
    transactions: Whole | None = None
    items: Whole | None = None
    count_tolerance: Share = 0.0
    min_util: Values = ()
    min_util_abs: Values = ()
    min_cor: Annotated[Values, NOT_EMPTY] = (DEFAULT_MIN_COR,)
    grid: Text = "suggested"
    blob_ids: BlobIds = field(default_factory=dict, hash=False)
    redraw: Annotated[Redraw | None, section(Redraw)] = None
    paper_dataset: Annotated[str, one_of(*PAPER_DATASETS)] = ""
    utilities: Annotated[str, one_of("paper", "redrawn", "other")] = "other"

    @property
    def synthetic(self) -> bool:
        return self.generator is not None

    @classmethod
    def from_config(cls, name: str, config: Mapping[str, Any]) -> DatasetSpec:
        """Raise `InputError`, naming the dataset and the key, for anything that cannot be used."""
        with naming(f"dataset {name}"):
            given = given_keys(config)
            spec = checked(cls, {"title": name} | given, name=name)
            if bool(spec.file) == spec.synthetic:
                raise InputError("give exactly one of file and generator")
            for key in ("read", "urls", "blob_ids", "redraw"):
                if spec.synthetic and key in given:
                    raise InputError(f"{key} goes with file, not with generator")
            files = (*spec.file, spec.read.get("profits"), spec.redraw and spec.redraw.profits)
            if unused := [file for file in spec.blob_ids if file not in files]:
                raise InputError(
                    f"blob_ids names {unused[0]}, which is neither its file nor its profit table"
                )
            has_grid = Grid(spec.min_util, spec.min_util_abs, spec.min_cor).has_min_util
            origins = ["chosen", "fitted", "recovered"] if has_grid else ["suggested"]
            if (grid := given.get("grid", origins[0])) not in origins:
                raise InputError(f"grid must be {' or '.join(origins)}, not {grid!r}")
        return replace(spec, grid=grid, read={key.replace("-", "_"): each for key, each in spec.read.items()})
