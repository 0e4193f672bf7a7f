"""The studies of an experiment, as groups of cells, and how a command narrows them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Annotated, Any

from pydantic import PlainValidator, StrictInt

from coium.errors import InputError
from coium.options import Options
from coium.thresholds import exact
from experiments.datasets.grids import Grid
from experiments.runs.table import STUDIES
from experiments.validation import (
    NOT_EMPTY,
    Count,
    Flag,
    ListOf,
    MiningOptions,
    Names,
    Positive,
    Text,
    checked,
    given_keys,
    keys_of,
    must_be,
    naming,
    require_known,
)

DEFAULT_TIMEOUT_S = 600

# A new algorithm belongs in these, since they compare whatever they are given.
_OPEN_STUDIES = ("grid", "scalability")


def _fraction(value: Any) -> Fraction:
    if not 0 < (fraction := exact(value, "fractions")) <= 1:
        raise InputError(f"fractions must be above 0 and at most 1, not {value}")
    return fraction


Fractions = Annotated[ListOf[Annotated[Fraction, PlainValidator(_fraction)]], NOT_EMPTY]
Positions = Annotated[
    ListOf[StrictInt], must_be("positions, such as 0 for the lowest and -1 for the highest"), NOT_EMPTY
]
Switches = Annotated[Mapping[str, Names | None], must_be("a list of options for each algorithm")]


@dataclass(frozen=True)
class Group(Grid):
    """An entry of a study's `cells`: every combination of its fractions, thresholds and algorithms."""

    dataset: Text = ""
    algorithms: Annotated[Names, NOT_EMPTY] = ()
    switch_off: Switches = field(default_factory=dict)
    fractions: Fractions = (Fraction(1),)
    min_util_at: Positions = ()  # in the dataset's own ascending grid; empty for all of it
    min_cor_at: Positions = ()
    options: MiningOptions = field(default_factory=Options)
    min_repeats: Count = 1  # unless the command gives `repeats`
    max_repeats: Count | None = None
    memory: Flag = True
    timeout: Positive = DEFAULT_TIMEOUT_S

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.options.top_k and self.has_min_util:
            raise InputError("top_k takes the place of min_util and min_util_abs; give only one")


@dataclass(frozen=True)
class Study:
    name: str
    groups: tuple[Group, ...]
    on_request: tuple[Group, ...]  # they run only where the command names their dataset
    defaults: Group  # for a dataset that the command adds


def studies_of(config: Any) -> tuple[Study, ...]:
    with naming("studies"):
        given = given_keys(config)
    require_known("study", given, STUDIES)
    return tuple(_study(name, each) for name, each in given.items())


def _study(name: str, config: Any) -> Study:
    """A key beside `cells` is the default for each of its entries."""
    with naming(f"study {name}"):
        shared = given_keys(config)
        require_known(
            "key", shared, ["cells", "on_request", *(key for key in keys_of(Group) if key != "dataset")]
        )
        lists = shared.pop("cells", []), shared.pop("on_request", [])
        if not all(isinstance(entries, list) for entries in lists):
            raise InputError("cells and on_request must be lists")
        groups, on_request = (tuple(_group(shared, entry) for entry in entries) for entries in lists)
        return Study(name, groups, on_request, checked(Group, shared))


def _group(shared: dict[str, Any], entry: Any) -> Group:
    own = given_keys({"dataset": entry} if isinstance(entry, str) else entry)
    if own.keys() & {"min_util", "min_util_abs"}:  # either form replaces the other
        shared = shared | {"min_util": None, "min_util_abs": None}
    group = checked(Group, shared | own)
    if not group.dataset:
        raise InputError(f"the entry {entry} of cells names no dataset")
    return group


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
        groups = [group for group in study.groups if datasets.keeps(group.dataset)]
        groups += [group for group in study.on_request if group.dataset in datasets.named]
        new = datasets.added({group.dataset for group in groups}, study.name == "grid", alone)
        groups += [replace(study.defaults, dataset=name) for name in new]
        listed = {name for group in groups for name in group.algorithms}
        joining = algorithms.added(listed, study.name in _OPEN_STUDIES, alone)
        groups = [
            replace(group, algorithms=(*filter(algorithms.keeps, group.algorithms), *joining))
            for group in groups
        ]
        result.append(replace(study, groups=tuple(group for group in groups if group.algorithms)))
    return result
