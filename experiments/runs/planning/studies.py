"""The studies of an experiment, as groups of cells, and how a command narrows them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from coium.database import Database
from coium.errors import InputError
from coium.thresholds import Number, Thresholds, exact
from experiments.config.fields import Fields, require_known
from experiments.runs.table import STUDIES

DEFAULT_TIMEOUT_S = 600

_THRESHOLD_KEYS = ("min_util", "min_util_abs", "min_cor")
_GROUP_KEYS = (
    *("dataset", "algorithms", "switch_off", "fractions", *_THRESHOLD_KEYS, "min_util_at", "min_cor_at"),
    *("max_repeats", "memory", "timeout"),
)
# A new algorithm belongs in these, since they compare whatever they are given.
_OPEN_STUDIES = ("grid", "scalability")


@dataclass(frozen=True)
class Grid:
    """Thresholds as written. An empty one leaves the choice to the next in line."""

    min_util: tuple[Number, ...] = ()
    min_util_abs: tuple[Number, ...] = ()
    min_cor: tuple[Number, ...] = ()

    @classmethod
    def of(cls, fields: Fields) -> Grid:
        grid = cls(*map(fields.values, _THRESHOLD_KEYS))
        if grid.min_util and grid.min_util_abs:
            raise InputError("give min_util or min_util_abs, not both")
        empty = Database.from_transactions([])
        for key in _THRESHOLD_KEYS:
            for value in getattr(grid, key):
                Thresholds.of(empty, **({"min_util": 0} if key == "min_cor" else {}) | {key: value})
        return grid

    @property
    def has_min_util(self) -> bool:
        return bool(self.min_util or self.min_util_abs)

    def over(self, other: Grid) -> Grid:
        """These thresholds, and those of `other` where there are none."""
        return replace(self if self.has_min_util else other, min_cor=self.min_cor or other.min_cor)


@dataclass(frozen=True)
class Group:
    """The cells of one dataset: every combination of its fractions, thresholds and algorithms."""

    dataset: str
    algorithms: tuple[str, ...]
    switch_off: Mapping[str, tuple[str, ...]]  # by algorithm
    fractions: tuple[Fraction, ...]
    grid: Grid
    min_util_at: tuple[int, ...]  # positions in the dataset's own ascending grid; empty for all of it
    min_cor_at: tuple[int, ...]
    max_repeats: int | None
    memory: bool
    timeout_s: float


@dataclass(frozen=True)
class Study:
    name: str
    groups: tuple[Group, ...]
    defaults: Group  # for a dataset that the command adds

    @classmethod
    def from_config(cls, name: str, config: Any) -> Study:
        """A key beside `cells` is the default for each of its entries."""
        require_known("study", [name], STUDIES)
        try:
            shared = Fields(config, ["cells", *_GROUP_KEYS[1:]]).given
            if not isinstance(cells := shared.pop("cells", []), list):
                raise InputError("cells must be a list")
            groups = []
            for cell in cells:
                own = Fields({"dataset": cell} if isinstance(cell, str) else cell, _GROUP_KEYS).given
                if "dataset" not in own:
                    raise InputError(f"the entry {cell} of cells names no dataset")
                groups.append(_group(shared, own))
            return cls(name, tuple(groups), _group(shared, {}))
        except InputError as error:
            raise InputError(f"study {name}: {error}") from None


def _group(shared: dict[str, Any], own: dict[str, Any]) -> Group:
    fields = Fields(shared | own, _GROUP_KEYS)
    fractions = tuple(exact(value, "fractions") for value in fields.values("fractions") or [1])
    if not all(0 < fraction <= 1 for fraction in fractions):
        raise InputError("fractions must be above 0 and at most 1")
    for key in ("min_util_at", "min_cor_at"):
        if any(type(position) is not int for position in fields.values(key)):
            raise InputError(f"{key} must hold positions, such as 0 for the lowest and -1 for the highest")
    if not isinstance(switch_off := fields.given.get("switch_off", {}), Mapping):
        raise InputError("switch_off must give a list of options for each algorithm")
    switches = Fields(switch_off, list(switch_off))
    return Group(
        dataset=fields.text("dataset"),
        algorithms=fields.names("algorithms"),
        switch_off={name: switches.names(name, True) for name in switch_off},
        fractions=fractions,
        grid=Grid.of(Fields(own, _GROUP_KEYS)).over(Grid.of(Fields(shared, _GROUP_KEYS))),
        min_util_at=fields.values("min_util_at"),
        min_cor_at=fields.values("min_cor_at"),
        max_repeats=fields.whole("max_repeats"),
        memory=fields.flag("memory", True),
        timeout_s=fields.positive("timeout") or DEFAULT_TIMEOUT_S,
    )


@dataclass(frozen=True)
class Choice:
    """The datasets or algorithms that a command names, and those that its --config-dir defines."""

    named: tuple[str, ...] = ()
    own: tuple[str, ...] = ()

    def keeps(self, name: str) -> bool:
        return not self.named or name in self.named

    def added(self, listed: set[str], is_open: bool, alone: bool) -> list[str]:
        """What a study gains. Among several studies, only an open one gains anything."""
        wanted = self.named if is_open or alone else ()
        return [name for name in wanted or (self.own if is_open else ()) if name not in listed]


def narrowed(studies: Sequence[Study], datasets: Choice, algorithms: Choice) -> list[Study]:
    """The studies with only the chosen datasets and algorithms."""
    result = []
    for study in studies:
        alone = len(studies) == 1
        new = datasets.added({group.dataset for group in study.groups}, study.name == "grid", alone)
        groups = [group for group in study.groups if datasets.keeps(group.dataset)]
        groups += [replace(study.defaults, dataset=name) for name in new]
        listed = {name for group in groups for name in group.algorithms}
        joining = algorithms.added(listed, study.name in _OPEN_STUDIES, alone)
        groups = [
            replace(group, algorithms=(*filter(algorithms.keeps, group.algorithms), *joining))
            for group in groups
        ]
        result.append(replace(study, groups=tuple(group for group in groups if group.algorithms)))
    return result
