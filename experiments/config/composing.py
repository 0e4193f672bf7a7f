"""From a command line, through Hydra, to checked settings."""

from __future__ import annotations

import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from typing import Any

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException, MissingConfigException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from coium.errors import InputError
from experiments.config.catalogue import CONF
from experiments.config.settings import Settings
from experiments.validation import checked, keys_of, require_known

_KEYS = ("experiment", *(key for key in keys_of(Settings) if key not in ("config_dir", "command")))
_PATH_KEYS = ("out", "data_dir", "spmf_jar")
# These say where and how a sweep runs, not what it measures.
_LOCAL_KEYS = (*_PATH_KEYS, "hydra", "task", "shard", "shards", "retry", "untimed_jobs")
# By launcher: its plugin, and the extra that installs it.
_PLUGINS = {
    "joblib": ("hydra_joblib_launcher", "joblib"),
    "submitit_local": ("hydra_submitit_launcher", "slurm"),
    "submitit_slurm": ("hydra_submitit_launcher", "slurm"),
}


@dataclass(frozen=True)
class Composed:
    settings: Settings
    launcher: str
    launcher_options: dict[str, Any]
    multirun: bool  # asked for by hydra.mode


def quoted(text: str) -> str:
    return QuotedString(text, Quote.single).with_quotes()


def top_key(override: str) -> str:
    return re.split(r"[./@=]", override.lstrip("+~"))[0]


def checked_overrides(overrides: Sequence[str]) -> list[str]:
    """Refuse unknown keys, and quote paths: Hydra's grammar has no room for many a folder's name."""
    passed = []
    for override in overrides:
        key, equals, value = override.partition("=")
        if not equals and not key.startswith("~"):
            raise InputError(f"{override!r} is not of the form key=value; a list has no spaces, as in [a,b]")
        if top_key(key) not in ("hydra", "study"):
            require_known("key", [top_key(key)], _KEYS)
        if key == "hydra/launcher" and value in _PLUGINS:
            plugin, extra = _PLUGINS[value]
            if not (find_spec("hydra_plugins") and find_spec(f"hydra_plugins.{plugin}")):
                raise InputError(
                    f"{override} needs the {extra} extra: pip install '.[{extra}]' in a checkout, "
                    f"or pip install {plugin.replace('_', '-')}"
                )
        is_bare_path = key in _PATH_KEYS and value != "null" and not value.startswith(("'", '"'))
        passed.append(f"{key}={quoted(value)}" if is_bare_path else override)
    return passed


def expanded(overrides: Sequence[str], multirun: bool) -> list[list[str]]:
    """The override lists that Hydra's sweep syntax, `key=a,b`, stands for."""
    choices = []
    for text in overrides:
        try:
            override = OverridesParser.create().parse_override(text)
        except HydraException as error:
            raise InputError(f"cannot read {text!r}: {str(error).splitlines()[0]}") from None
        key, _, value = text.partition("=")
        if not override.is_sweep_override():
            choices.append([text])
        elif multirun and override.is_discrete_sweep() and not override.is_hydra_override():
            choices.append([f"{key}={each}" for each in override.sweep_string_iterator()])
        else:
            raise InputError(f"{text}: write a list as {key}=[{value}], or add -m to run once for each value")
    return [list(each) for each in product(*choices)]


def search_path(config_dir: Path | None) -> list[str]:
    """The overrides that make Hydra look in `config_dir` too."""
    return [f"hydra.searchpath=[{quoted(f'file://{config_dir}')}]"] if config_dir else []


def composed(overrides: Sequence[str], config_dir: Path | None) -> Composed:
    try:
        with initialize_config_dir(str(CONF), version_base="1.3"):
            config = compose("config", [*overrides, *search_path(config_dir)], return_hydra_config=True)
        hydra = config.hydra
        return Composed(
            settings_of(
                OmegaConf.masked_copy(config, [str(key) for key in config if key != "hydra"]),
                overrides,
                config_dir,
            ),
            hydra.runtime.choices["hydra/launcher"],
            {key: hydra.launcher[key] for key in ("n_jobs",) if key in hydra.launcher},
            hydra.mode is not None and hydra.mode.name == "MULTIRUN",
        )
    except MissingConfigException as error:
        group, _, name = (error.missing_cfg_file or "").rpartition("/")
        require_known(group, [name] if error.options else [], error.options or [])
        raise InputError(str(error).splitlines()[0]) from None
    except (HydraException, OmegaConfBaseException, yaml.YAMLError) as error:
        raise InputError(f"{error}\n{error.__cause__ or ''}".strip()) from None


def settings_of(config: DictConfig, overrides: Sequence[str], config_dir: Path | None) -> Settings:
    words = ["coium-bench", *(["--config-dir", "DIR"] if config_dir else [])]
    words += [override for override in overrides if top_key(override) not in _LOCAL_KEYS]
    plain: Any = OmegaConf.to_container(config, resolve=True, throw_on_missing=True)
    return checked(Settings, plain, config_dir=config_dir, command=shlex.join(words))
