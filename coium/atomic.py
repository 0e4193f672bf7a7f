"""Write a file so that a reader sees the old content or the new, never a part, even after a power cut."""

from __future__ import annotations

import errno
import io
import itertools
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO

_MAX_LINKS = 40  # where Linux, too, calls a chain of symbolic links a loop

_WRITEBACK_BYTES = 8 << 20
_CANNOT_SYNC = (errno.EINVAL, errno.ENOTSUP, errno.ENOSYS)  # what a file system without syncing answers

_drafts: set[str] = set()


class KeptElsewhereError(PermissionError):
    """The file could not be replaced. The message names the file that holds the new content."""


class _Draft(io.BufferedWriter):
    """A file that sends its bytes on to the disk as it grows, which leaves little for a sync to wait for."""

    _unsent = 0

    def write(self, data: Any) -> int:
        count = super().write(data)
        self._unsent += count
        if self._unsent >= _WRITEBACK_BYTES and hasattr(os, "posix_fadvise"):
            with suppress(OSError):  # Linux starts to write the range, and does not wait
                os.posix_fadvise(self.fileno(), self.tell() - self._unsent, 0, os.POSIX_FADV_DONTNEED)
            self._unsent = 0
        return count


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A binary file that replaces `path` if the block ends normally, and vanishes otherwise.

    The folder must exist. A symbolic link is followed, and a replaced file keeps its permissions.
    What cannot be replaced (a pipe, a device, /dev/stdout) is written to directly.
    If the file is locked, as on Windows while Excel shows it, `KeptElsewhereError` is raised.
    """
    path = os.fspath(path)
    descriptor = _named_descriptor(path)
    old = _writable_status(path) if descriptor is None else None
    if descriptor is not None or (old and not stat.S_ISREG(old.st_mode)):
        with open(path if descriptor is None else os.dup(descriptor), "wb") as stream:
            yield stream
        return
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".coium-{os.urandom(8).hex()}.tmp")
    _drafts.add(draft)
    try:
        # The outer file outlives the inner, which a wrapper of the caller's may close.
        with open(draft, "xb", buffering=0) as raw:
            if old:
                _copy_access(old, draft)
            with _Draft(io.FileIO(raw.fileno(), "wb", closefd=False)) as file:
                yield file
            _sync(raw.fileno())
        kept = _move(draft, target)
    except BaseException as error:
        with suppress(OSError):
            os.unlink(draft)
        if isinstance(error, OSError) and error.filename == draft:
            raise OSError(error.errno, error.strerror, path) from None
        raise
    finally:
        _drafts.discard(draft)
    _sync_folder(os.path.dirname(target))
    if kept != target:
        cause = "It cannot be replaced; is it open in another program, such as Excel?"
        raise KeptElsewhereError(errno.EACCES, f"{cause} The new content is kept in {kept}", path)


def _move(draft: str, target: str) -> str:
    """Rename the draft to `target` or, if that is locked, to a free name beside it. Return where it is."""
    with suppress(PermissionError):
        os.replace(draft, target)
        return target
    stem, suffix = os.path.splitext(target)
    names = (f"{stem}-{number}{suffix}" for number in itertools.count(2))
    free = next(name for name in names if not os.path.lexists(name))
    with suppress(OSError):
        os.rename(draft, free)
        return free
    return draft


def _sync(descriptor: int) -> None:
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in _CANNOT_SYNC:
            raise


def _sync_folder(folder: str) -> None:
    """Make a rename last."""
    try:
        descriptor = os.open(folder, os.O_RDONLY)
    except PermissionError:  # Windows opens no folder, and Unix none that may only be written
        return
    try:
        _sync(descriptor)
    finally:
        os.close(descriptor)


def discard_drafts() -> None:
    """Remove the unfinished files of a process that is about to end without unwinding."""
    for draft in list(_drafts):
        with suppress(OSError):
            os.unlink(draft)


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise now the OSError that `replacing(path)` would raise, without touching anything."""
    path = os.fspath(path)
    if (descriptor := _named_descriptor(path)) is not None:
        os.fstat(descriptor)
        return
    old = _writable_status(path)
    if old is None or stat.S_ISREG(old.st_mode):
        folder = os.path.dirname(os.path.realpath(path))
        if not os.path.isdir(folder):
            raise OSError(errno.ENOENT, "Its folder does not exist", path)
        if not os.access(folder, os.W_OK | os.X_OK):
            raise OSError(errno.EACCES, "Its folder is not writable", path)


def _named_descriptor(path: str) -> int | None:
    """N if `path` leads to /dev/fd/N. Replacing the file behind it would cut off the shell's `>>`."""
    for _ in range(_MAX_LINKS):
        folder, name = os.path.split(path)
        if name.isdecimal() and os.path.realpath(folder) == os.path.realpath("/dev/fd"):
            return int(name)
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None


def _writable_status(path: str) -> os.stat_result | None:
    """The status of what is at `path`, if anything is. A rename alone would ignore its write protection."""
    if not os.path.basename(path) or os.path.isdir(path):
        raise OSError(errno.EISDIR, "It names a folder, not a file", path)
    try:
        status = os.stat(path)
    except FileNotFoundError:
        return None
    if not os.access(path, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES), path)
    return status


def _copy_access(old: os.stat_result, draft: str) -> None:
    # Only root may give a file away, and some file systems have neither owners nor modes.
    if hasattr(os, "chown"):
        for owner in (-1, old.st_uid):
            with suppress(OSError):
                os.chown(draft, owner, old.st_gid)
    with suppress(OSError):
        os.chmod(draft, old.st_mode & 0o777)
