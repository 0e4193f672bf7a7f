"""How much memory a run may have when the command sets no cap."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

import psutil

from experiments.runs.execution.jobs import MB

PROCESS = Path("/proc/self")

_SHARE = 0.8  # a runaway miner must not take the harness down with it


def default_cap_mb() -> int:
    """A share of the machine's memory or, as in a container or under SLURM, of what a cgroup allows."""
    return max(int(min([psutil.virtual_memory().total, *_cgroup_limits()]) * _SHARE / MB), 1)


def _cgroup_limits() -> Iterator[int]:
    for folder in _cgroup_folders():
        for name in ("memory.max", "memory.limit_in_bytes"):  # of version 2 and version 1
            yield from map(int, re.findall(r"^\d+$", _read(folder / name), re.MULTILINE))
        # Version 1 also tells of ancestors that a container cannot see.
        yield from map(int, re.findall(r"hierarchical_memory_limit (\d+)", _read(folder / "memory.stat")))


def _cgroup_folders() -> Iterator[Path]:
    """The folders of this process's memory cgroup and of its ancestors, whose limits bind it too."""
    own = {}  # by the type of file system
    for controllers, path in re.findall(r"^\d+:([^:]*):(.*)$", _read(PROCESS / "cgroup"), re.MULTILINE):
        if not controllers or "memory" in controllers.split(","):
            own["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    mounts = re.findall(r"^(?:\S+ ){3}(\S+) (\S+) .* - (\S+) ", _read(PROCESS / "mountinfo"), re.MULTILINE)
    for root, mount_point, kind in mounts:
        # A container may have only a subtree mounted. Other controllers' mounts hold no memory files.
        if kind in own and own[kind].is_relative_to(_unescaped(root)):
            below = own[kind].relative_to(_unescaped(root))
            yield from (Path(_unescaped(mount_point), each) for each in (below, *below.parents))


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), path)


def _read(path: Path) -> str:
    """Empty where there is no such file, as on macOS and Windows."""
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
