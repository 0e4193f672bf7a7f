"""The records in an output folder. Each is written once, whole, and checked whenever it is read."""

from __future__ import annotations

import errno
import hashlib
import json
import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Any, Literal

from filelock import FileLock, Timeout

from coium.atomic import replacing
from coium.errors import InputError

FORMAT = 1

Record = dict[str, Any]
# A folder each: timed runs, memory passes, what each command asked for, and the runs of a calibration.
Kind = Literal["runs", "memory", "sweeps", "probes"]

_log = logging.getLogger("coium")


class Store:
    def __init__(self, out: Path) -> None:
        self.out = out
        self._named: set[Path] = set()

    def create(self) -> None:
        try:
            (self.out / ".work" / "locks").mkdir(parents=True, exist_ok=True)
            (self.out / ".work" / ".gitignore").write_text("*\n")
        except OSError as error:
            raise InputError(f"out={self.out} cannot be used as a folder: {error.strerror}") from None

    def set_aside_lone_table(self) -> None:
        """A runs.csv without records is the only copy of its runs, and new records would replace it."""
        table = self.out / "runs.csv"
        with self.claim("report"):
            if table.is_file() and not self.has_runs():
                kept = next(path for n in count(1) if not (path := self.out / f"runs.{n}.csv").exists())
                table.replace(kept)
                _log.warning("%s has no records to go with it, so it is kept as %s", table, kept.name)

    def get(self, kind: Kind, key: str) -> Record | None:
        """None if the record is missing, or damaged, which is said once."""
        path = self.out / kind / f"{key}.json"
        try:
            return _parsed(path)
        except (FileNotFoundError, NotADirectoryError):
            return None
        except (OSError, ValueError, RecursionError) as error:
            if path not in self._named:
                self._named.add(path)
                _log.warning("The record %s is damaged and counts as missing: %s", path, error)
            return None

    def all(self, kind: Kind) -> list[Record]:
        found = (self.get(kind, path.stem) for path in sorted((self.out / kind).glob("*.json")))
        return [record for record in found if record]

    def has_runs(self) -> bool:
        return any(self.get("runs", path.stem) for path in (self.out / "runs").glob("*.json"))

    def put(self, kind: Kind, key: str, content: Mapping[str, Any]) -> Record:
        """A damaged record that is in the way is kept, in `damaged/`."""
        path = self.out / kind / f"{key}.json"
        path.parent.mkdir(exist_ok=True)
        if path.exists() and self.get(kind, key) is None:
            (self.out / "damaged").mkdir(exist_ok=True)
            with suppress(FileNotFoundError):
                path.replace(self.out / "damaged" / f"{kind}-{key}.txt")
        record = {"format": FORMAT, "key": key, **content}
        with replacing(path) as file:
            file.write(json.dumps(record | {"checksum": _checksum(record)}, indent=1).encode() + b"\n")
        return record

    @contextmanager
    def claim(self, name: str, wait: bool = True) -> Iterator[bool]:
        """Whether no other command holds `name`. The kernel frees a claim when its holder dies."""
        if not self._has_locks:
            yield True
            return
        lock = FileLock(self.out / ".work" / "locks" / name)
        try:
            lock.acquire(blocking=wait, poll_interval=0.2)
        except Timeout:
            yield False
            return
        try:
            yield True
        finally:
            lock.release()

    @cached_property
    def _has_locks(self) -> bool:
        """Locks only save doing a run twice. Lock files in their place would outlive a killed command."""
        try:
            import fcntl
        except ImportError:  # Windows has locks of its own
            return True
        try:
            with (self.out / ".work" / ".gitignore").open() as file:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except OSError as error:
            if error.errno not in (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOTSUP, errno.EINVAL):
                raise
            _log.warning(
                "The file system of %s has no locks (flock), so commands that use it at the same time "
                "may do a run twice. The shards of one sweep never do.",
                self.out,
            )
            return False
        return True


def _checksum(record: Record) -> str:
    return hashlib.sha256(json.dumps(record, sort_keys=True).encode()).hexdigest()[:16]


def _parsed(path: Path) -> Record:
    try:
        record = json.loads(path.read_bytes())
    except ValueError:
        raise ValueError("it is not JSON") from None
    if not isinstance(record, dict) or type(record.get("format")) is not int:
        raise ValueError("it has no format version")
    if record["format"] > FORMAT:
        raise ValueError(f"its format {record['format']} needs a later version of coium")
    if record.pop("checksum", None) != _checksum(record):
        raise ValueError("its content does not match its checksum")
    if record.get("key") != path.stem:
        raise ValueError("it belongs under another name")
    return record
