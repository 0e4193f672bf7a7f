"""Tell a fault of the machine from a failure of the miner."""

from __future__ import annotations

import errno
import os
import re
from pathlib import Path

from experiments.runs.execution.jobs import MB, Job, MachineError, Outcome, Program

# Programs in any language pass these on in the C library's words.
_SYSTEM_ERRORS = ("ENOSPC", "EDQUOT", "EFBIG", "EIO", "EROFS", "ESTALE", "ENFILE", "EAGAIN")
_IN_NUMBAS_CACHE = re.compile(r'File "[^"]*numba/core/caching\.py"')


def check_machine(job: Job, outcome: Outcome, folder: Path) -> None:
    """Raise MachineError if the outcome of the run in `folder` cannot be put down to the miner."""
    # A program may ignore a failed write, as SPMF does, and so leave a short answer that looks whole.
    if outcome.status == "error" or isinstance(job.miner, Program):
        _check_room(folder)
    if outcome.status != "error":
        return
    for name in _SYSTEM_ERRORS:
        if (words := os.strerror(getattr(errno, name))) in outcome.cause + outcome.log:
            raise MachineError(f"the system said: {words}")
    if _IN_NUMBAS_CACHE.search(outcome.log):
        raise MachineError(
            f"Numba cannot use the miner's kernel cache ({outcome.cause}); delete the .nbi and .nbc files "
            "in the miner's __pycache__, or set NUMBA_CACHE_DIR to an empty folder"
        )


def temporary_folder_fault(error: OSError) -> MachineError:
    return MachineError(f"the temporary folder cannot be written ({error.strerror}); TMPDIR names another")


def _check_room(folder: Path) -> None:
    """By writing, since the free space of a file system says nothing of a quota."""
    try:
        (folder / "room").write_bytes(bytes(MB))
    except OSError as error:
        raise temporary_folder_fault(error) from None
