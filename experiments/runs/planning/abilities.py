"""Which problems an algorithm can solve. It is left out of the others, since its answer would be wrong."""

from __future__ import annotations

import json
import subprocess
import sys
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property

from coium.database import Database
from coium.options import Options
from coium.thresholds import Thresholds
from experiments.runs.execution.external import PLACEHOLDER
from experiments.runs.execution.jobs import Function
from experiments.validation import keys_of

_EVERY_OPTION = (*keys_of(Options), "losses")
_IMPORT_TIMEOUT_S = 300
_PRINT_PARAMETERS = """
import inspect, json, pkgutil, sys
sys.path.extend(sys.argv[2:])
print("\\n" + json.dumps(list(inspect.signature(pkgutil.resolve_name(sys.argv[1])).parameters)))
"""


@dataclass(frozen=True)
class FunctionAbilities:
    """A Python miner honours the options that it has parameters for."""

    function: Function

    def obstacle(self, db: Database, thresholds: Thresholds, options: Options) -> str:
        """Why it cannot solve this problem; empty if it can."""
        asked = _asked(db, options)
        return _lacking(asked, self._parameters) if asked else ""

    @cached_property
    def _parameters(self) -> Collection[str]:
        """The harness never imports a miner, so another process looks."""
        command = [sys.executable, "-PBc", _PRINT_PARAMETERS, self.function.target, *self.function.folders]
        try:
            done = subprocess.run(command, capture_output=True, check=True, timeout=_IMPORT_TIMEOUT_S)
            return json.loads(done.stdout.splitlines()[-1])
        except (subprocess.SubprocessError, ValueError, IndexError):
            return _EVERY_OPTION  # its worker will fail in the same way, and name the cause


@dataclass(frozen=True)
class ProgramAbilities:
    """A program honours what its command is told, and always applies the options that it `solves`."""

    arguments: tuple[str, ...]
    solves: Options = field(default_factory=Options)
    losses: bool = False
    max_total_utility: int | None = None

    def obstacle(self, db: Database, thresholds: Thresholds, options: Options) -> str:
        """Why it cannot solve this problem; empty if it can."""
        told = set(PLACEHOLDER.findall(" ".join(self.arguments)))
        if thresholds.min_cor and "min_cor" not in told:
            return "its command takes no {min_cor}, so it runs only at min_cor=0"
        if "top_k" in told and not options.top_k:
            return "its command needs a top_k"
        fixed = self.solves.changed()
        if not fixed.items() <= options.changed().items():
            return f"it solves only problems with the options {json.dumps(fixed)}"
        if self.max_total_utility and db.total_gains > self.max_total_utility:
            return (
                f"its sums overflow above {self.max_total_utility:,}, and the data's reach {db.total_gains:,}"
            )
        taken = [*told, *fixed, *(["losses"] if self.losses else [])]
        return _lacking(_asked(db, options), _EVERY_OPTION if "mining_flags" in told else taken)


def _asked(db: Database, options: Options) -> list[str]:
    return [*options.changed(), *(["losses"] if db.has_losses else [])]


def _lacking(asked: list[str], taken: Collection[str]) -> str:
    lacking = [name for name in asked if name not in taken]
    return f"it does not take {' or '.join(lacking)}" if lacking else ""
