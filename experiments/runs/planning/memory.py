"""How much memory a run may have when the command sets no cap."""

from __future__ import annotations

import psutil

from experiments.runs.execution.jobs import MB

_SHARE = 0.8  # a runaway miner must not take the harness down with it


def default_cap_mb() -> int:
    return int(psutil.virtual_memory().total * _SHARE / MB)
