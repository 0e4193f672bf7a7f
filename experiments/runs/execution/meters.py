"""What the kernel knows of a process's time and memory."""

from __future__ import annotations

import os
import re
import signal
import sys
from contextlib import suppress
from pathlib import Path

import psutil

from experiments.runs.execution.jobs import MB

with suppress(ImportError):  # Windows lacks it, and can still plan and report
    import resource

MAXRSS_MB = 1 / MB if sys.platform == "darwin" else 1 / 1024  # the unit of ru_maxrss


def cpu_seconds() -> float:
    """Of this process, and of the children that it has waited for."""
    usages = (resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def machine_busy_seconds() -> float:
    """Processor time spent by everything on the machine, or taken from it by a hypervisor."""
    times = psutil.cpu_times()
    return sum(getattr(times, name, 0.0) for name in ("user", "nice", "system", "steal"))


def was_shared(others_s: float, span_s: float) -> bool:
    """Whether other work took a fifth of a core, and more than the few ticks that the clock may be off by."""
    return others_s > max(0.2 * span_s, 0.05)


def high_water_mb() -> float:
    """The peak resident memory of this process and its ended children, however brief."""
    own = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * MAXRSS_MB
    with suppress(OSError):  # unlike ru_maxrss, VmHWM does not start at the parent's mark
        if found := re.search(r"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_text()):
            own = int(found[1]) / 1024
    child = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * MAXRSS_MB
    # A child's mark starts at ours, so only a higher one says anything about the child.
    return child + psutil.Process().memory_info().rss / MB if child > own + 1 else own


def describe_exit(code: int) -> str:
    """An exit code, negative for a signal, in words."""
    if code >= 0:
        return f"exited with status {code}"
    name = next((each.name for each in signal.Signals if each == -code), f"signal {-code}")
    hint = " (perhaps by the system, for lack of memory)" if -code == signal.SIGKILL else ""
    return f"was killed by {name}{hint}"


def was_ended_from_outside(code: int) -> bool:
    """These signals come from the kernel, a scheduler or a person. A crash raises others."""
    return -code in (signal.SIGKILL, signal.SIGTERM, signal.SIGHUP, signal.SIGINT, signal.SIGXCPU)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
