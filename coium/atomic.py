"""Write a file so that a reader sees the old content or the new, never a part."""

from __future__ import annotations

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

_MAX_LINKS = 40  # where Linux, too, calls a chain of symbolic links a loop

_drafts: set[str] = set()


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A binary file that replaces `path` if the block ends normally, and vanishes otherwise.

    The folder must exist. A symbolic link is followed, and a replaced file keeps its permissions.
    What cannot be replaced (a pipe, a device, /dev/stdout) is written to directly.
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
        with open(draft, "xb") as file:
            if old:
                _copy_access(old, draft)
            yield file
        os.replace(draft, target)
    except BaseException as error:
        with suppress(OSError):
            os.unlink(draft)
        if isinstance(error, OSError) and error.filename == draft:
            raise OSError(error.errno, error.strerror, path) from None
        raise
    finally:
        _drafts.discard(draft)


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
