"""The algorithms and datasets that have a config, in the project or in a user's --config-dir."""

from __future__ import annotations

import logging
import os
import warnings
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from coium.errors import InputError
from experiments.config.settings import Settings
from experiments.datasets import DatasetSpec, load
from experiments.runs.planning.algorithms import Algorithm, UnavailableError, load_algorithm
from experiments.runs.planning.plan import Cell, Sample, plan_cells
from experiments.runs.planning.studies import Choice, narrowed
from experiments.validation import require_known

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the configs inside the package, and a checkout beside it.
CONF = _PACKAGE / "conf" if (_PACKAGE / "conf" / "config.yaml").is_file() else _PACKAGE.parent / "conf"

# The built-in names of version 0.1.0. It must not grow: a later one may already be in use by a user.
_RESERVED = (
    *(
        "coium",
        "coium_as_printed",
        "coium_fast",
        "coupm",
        "cohui_miner",
        "cohui_miner_skip_earlier",
        "spmf_efim",
    ),
    *("chess", "mushroom", "retail", "foodmart", "bmspos", "bmspos_slice"),
    *("t10i4d100k", "t40i10d100k", "t40i10d100k_slice"),
    *("synthetic_dense", "synthetic_sparse", "synthetic_bmspos", "synthetic_t40i10d100k"),
)

_log = logging.getLogger("coium")


class Catalogue:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    def _own(self, group: str) -> dict[str, Path]:
        folder = self.settings.config_dir
        return _files(folder / group) if folder and folder != CONF else {}

    def _paths(self, group: str, names: Iterable[str]) -> list[Path]:
        built_in, own = _files(CONF / group), self._own(group)
        paths = []
        for name in dict.fromkeys(names):
            require_known(group, [name], built_in | own)
            if name in built_in and name in own:
                if name in _RESERVED:
                    raise InputError(f"{own[name]}: {name} is a built-in {group}; give yours another name")
                warnings.warn(f"{own[name]} is used in place of the built-in {group} {name}", stacklevel=1)
            paths.append((built_in | own)[name])
        return paths

    def algorithm(self, name: str) -> Algorithm:
        (path,) = self._paths("algorithm", [name])
        folders = [folder for folder in (self.settings.config_dir, Path.cwd()) if folder]
        return load_algorithm(path, _read(path), folders, self.settings.spmf_jar)

    def spec(self, name: str) -> DatasetSpec:
        (path,) = self._paths("dataset", [name])
        spec = DatasetSpec.from_config(name, _read(path))
        if name in self._own("dataset"):  # its file may lie beside it, or at the top of --config-dir
            places = (folder / file for file in spec.file for folder in path.parents[:2])
            return replace(
                spec, file=(*(str(place) for place in places if os.path.isfile(place)), *spec.file)
            )
        return spec

    def sample(self, spec: DatasetSpec) -> Sample:
        return Sample(spec, load(spec, self.settings.data_dir or None))

    def cells(self) -> list[Cell]:
        """The cells that the settings ask for. Every name is checked before any data is read."""
        settings = self.settings
        self._paths("dataset", settings.datasets)
        self._paths("algorithm", settings.algorithms)
        studies = narrowed(
            settings.studies,
            Choice(settings.datasets, tuple(self._own("dataset"))),
            Choice(settings.algorithms, tuple(self._own("algorithm"))),
        )
        groups = [group for study in studies for group in study.groups]
        specs = {group.dataset: self.spec(group.dataset) for group in groups}
        algorithms = self._available(name for group in groups for name in group.algorithms)
        samples = {name: self.sample(spec) for name, spec in specs.items()}
        cells = plan_cells(studies, samples, algorithms, settings)
        if not cells:
            raise InputError("there is nothing to run: no study has a cell for these datasets and algorithms")
        return cells

    def _available(self, names: Iterable[str]) -> dict[str, Algorithm]:
        """An experiment goes on without what it calls optional, unless the command names that."""
        found = {}
        for name in dict.fromkeys(names):
            try:
                found[name] = self.algorithm(name)
            except UnavailableError as error:
                if name not in self.settings.optional or name in self.settings.algorithms:
                    raise
                _log.warning("Leaving out %s", error)
        return found


def _files(folder: Path) -> dict[str, Path]:
    paths = sorted([*folder.glob("*.yml"), *folder.glob("*.yaml")])
    return {path.stem: path for path in paths if not path.name.startswith(".")}


def _read(path: Path) -> Any:
    try:
        return OmegaConf.to_container(OmegaConf.load(path), resolve=True, throw_on_missing=True)
    except (OSError, UnicodeError, yaml.YAMLError, OmegaConfBaseException) as error:
        raise InputError(f"{path} cannot be read: {error}") from None
