"""The machine and software behind a record, without a host name or a path."""

from __future__ import annotations

import json
import logging
import platform
import re
import subprocess
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import psutil

from coium.dependencies import OWN_PACKAGES

ROOT = Path(__file__).resolve().parents[2]

_log = logging.getLogger("coium")


@cache
def provenance() -> dict[str, str]:
    return {"machine": _machine(), "versions": _versions(), "commit": _commit()}


def warn_of_other_origins(records: Iterable[Mapping[str, Any]]) -> None:
    """Before runs are added to these records: say where they were made otherwise."""
    here, others = provenance(), Counter[tuple[str, str]]()
    for record in records:
        if record["machine"] != here["machine"]:
            others[f"on {record['machine']}", f"this is {here['machine']}"] += 1
        if differing := _libraries(record["versions"]) - _libraries(here["versions"]):
            ours = _libraries(here["versions"]) - _libraries(record["versions"])
            others[f"with {', '.join(sorted(differing))}", f"this is {', '.join(sorted(ours))}"] += 1
    for (there, now), count in others.items():
        _log.warning("Stored records made %s: %d; %s.", there, count, now)
    if others:
        _log.warning("Their figures may not be comparable with new ones. Another out=DIR keeps them apart.")


def _libraries(versions: str) -> set[str]:
    """coium's own version does not count: a change to a miner's code already replaces its runs."""
    return {each for each in versions.split(", ") if not each.startswith("coium ")}


def _machine() -> str:
    processor = platform.machine()
    with suppress(OSError):
        if found := re.search(r"^model name\s*: (.+)", Path("/proc/cpuinfo").read_text(), re.MULTILINE):
            processor = " ".join(found[1].split())
    memory = psutil.virtual_memory().total / 2**30
    return (
        f"{processor}, {psutil.cpu_count()} cores, {memory:.0f} GiB, {platform.system()} {platform.machine()}"
    )


def _versions() -> str:
    versions = [f"Python {platform.python_version()}"]
    for package in ("coium", "numba", "numpy"):
        with suppress(metadata.PackageNotFoundError):
            versions.append(f"{package} {metadata.version(package)}")
    return ", ".join(versions)


def _commit() -> str:
    if (ROOT / ".git").exists():
        with suppress(OSError, subprocess.CalledProcessError):
            changes = _git("status", "--porcelain", "--", *OWN_PACKAGES, "conf")
            return _git("rev-parse", "HEAD")[:12] + ("+changes" if changes else "")
    with suppress(metadata.PackageNotFoundError):  # pip notes the commit when it installs from a git URL
        origin = json.loads(metadata.distribution("coium").read_text("direct_url.json") or "{}")
        return origin.get("vcs_info", {}).get("commit_id", "")[:12]
    return ""


def _git(*arguments: str) -> str:
    command = ["git", "--no-optional-locks", "-C", str(ROOT), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
