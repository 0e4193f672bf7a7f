"""One dataset's config, checked."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import MISSING, dataclass, field, fields
from typing import Any

from coium.database import Database
from coium.errors import InputError
from coium.thresholds import Number, Thresholds
from experiments.datasets.generators import MODELS, Dense, Sparse

DEFAULT_MIN_COR = 0.5


@dataclass(frozen=True)
class DatasetSpec:
    """The fields are the keys of a file in `conf/dataset/`; docs/datasets.md explains each.

    At most one of `min_util` and `min_util_abs` holds values. If neither does, `grid` is "suggested"
    and the values are those of `suggest_grid`.
    """

    name: str
    title: str
    kind: str = "sparse"
    slice: bool = False
    file: tuple[str, ...] = ()
    read: Mapping[str, Any] = field(default_factory=dict, hash=False)
    urls: tuple[str, ...] = ()
    generator: Sparse | Dense | None = None
    utility_seed: int | None = None
    fingerprint: str | None = None
    transactions: int | None = None
    items: int | None = None
    count_tolerance: float = 0.0
    min_util: tuple[Number, ...] = ()
    min_util_abs: tuple[Number, ...] = ()
    min_cor: tuple[Number, ...] = (DEFAULT_MIN_COR,)
    grid: str = "suggested"
    paper_dataset: str = ""
    utilities: str = "other"

    @property
    def synthetic(self) -> bool:
        return self.generator is not None

    @classmethod
    def from_config(cls, name: str, config: Mapping[str, Any]) -> DatasetSpec:
        """Raise `InputError`, naming the dataset and the key, for anything that cannot be used."""
        try:
            if not isinstance(config, Mapping):
                raise InputError("its config must be lines of `key: value`")
            return cls(name, **_checked({"title": name} | {k: v for k, v in config.items() if v is not None}))
        except InputError as error:
            raise InputError(f"dataset {name}: {error}") from None


def _checked(config: dict[str, Any]) -> dict[str, Any]:
    _refuse_unknown(config, [each.name for each in fields(DatasetSpec) if each.name != "name"])
    config["title"] = str(config["title"])
    for key in ("file", "urls", "min_util", "min_util_abs", "min_cor"):
        if key in config:
            config[key] = _as_tuple(config[key])
    for key in ("utility_seed", "transactions", "items"):
        if type(config.get(key, 0)) is not int or config.get(key, 0) < 0:
            raise InputError(f"{key} must be a whole number of 0 or more, not {config[key]!r}")
    tolerance = config.get("count_tolerance", 0)
    if type(tolerance) not in (int, float) or not 0 <= tolerance < 1:
        raise InputError(f"count_tolerance must be a share such as 0.001, not {tolerance!r}")
    if not isinstance(config.get("slice", False), bool):
        raise InputError(f"slice must be true or false, not {config['slice']!r}")
    if not isinstance(config.get("fingerprint", ""), str):
        raise InputError("fingerprint must be text: put it in quotes")
    if "kind" in config:
        _require_one_of("kind", config["kind"], ["dense", "sparse"])
    return config | _source(config) | _grid(config)


def _source(config: dict[str, Any]) -> dict[str, Any]:
    if bool(config.get("file")) == ("generator" in config):
        raise InputError("give exactly one of file and generator")
    for key in ("read", "generator"):
        if not isinstance(config.get(key, {}), Mapping):
            raise InputError(f"{key} must hold lines of `key: value`, not {config[key]!r}")
    if "generator" in config:
        if misplaced := [key for key in ("read", "urls") if key in config]:
            raise InputError(f"{misplaced[0]} goes with file, not with generator")
        return {"generator": _generator(dict(config["generator"]))}
    if not all(isinstance(name, str) and name and "\0" not in name for name in config["file"]):
        raise InputError("file must be a path, or a list of the names that it may have")
    for url in config.get("urls", ()):
        if not str(url).startswith(("https://", "http://")):
            raise InputError(f"urls must start with https:// or http://, not {url!r}")
    return {"read": {str(key).replace("-", "_"): value for key, value in config.get("read", {}).items()}}


def _generator(parameters: dict[str, Any]) -> Sparse | Dense:
    name = parameters.pop("model", None)
    _require_one_of("generator.model", name, list(MODELS))
    known = fields(MODELS[name])
    _refuse_unknown(parameters, [each.name for each in known])
    if lacking := [each.name for each in known if each.default is MISSING and each.name not in parameters]:
        raise InputError(f"generator lacks {', '.join(lacking)}")
    return MODELS[name](**parameters)


def _grid(config: dict[str, Any]) -> dict[str, Any]:
    given = [key for key in ("min_util", "min_util_abs") if config.get(key)]
    if len(given) > 1:
        raise InputError("give min_util or min_util_abs, not both")
    if config.get("min_cor") == ():
        raise InputError("min_cor needs at least one value")
    empty = Database.from_transactions([])
    for key in given:
        for value in config[key]:
            Thresholds.of(empty, **{key: value})
    for value in config.get("min_cor", ()):
        Thresholds.of(empty, min_util=0, min_cor=value)
    origins = ["chosen", "fitted", "recovered"] if given else ["suggested"]
    _require_one_of("grid", config.get("grid", origins[0]), origins)
    return {"grid": config.get("grid", origins[0])}


def _as_tuple(value: Any) -> tuple[Any, ...]:
    return tuple(value) if isinstance(value, Sequence) and not isinstance(value, str) else (value,)


def _refuse_unknown(config: Mapping[str, Any], valid: list[str]) -> None:
    for key in config:
        if key not in valid:
            raise InputError(f"unknown key {key!r}; the keys are {', '.join(valid)}")


def _require_one_of(key: str, value: Any, valid: list[str]) -> None:
    if value not in valid:
        raise InputError(f"{key} must be {' or '.join(valid)}, not {value!r}")
