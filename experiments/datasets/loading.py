"""From a spec to a database: find, download or generate it, check it, and give it utilities."""

from __future__ import annotations

import hashlib
import inspect
import logging
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from platformdirs import user_cache_path

import coium
from coium.database import Database
from coium.errors import InputError
from experiments.datasets.download import DownloadError, download
from experiments.datasets.spec import DatasetSpec
from experiments.datasets.utilities import with_seeded_utilities
from experiments.validation import naming, require_known

Content = TypeVar("Content")

_log = logging.getLogger("coium")


def default_data_dir() -> Path:
    """`COIUM_DATA`, or else a per-user cache."""
    return Path(os.environ.get("COIUM_DATA") or _user_cache()).expanduser()


def load(spec: DatasetSpec, data_dir: str | os.PathLike[str] | None = None) -> Database:
    """The dataset as miners see it. Raises `InputError` if it cannot be had or is not what `spec` says."""
    with naming(f"dataset {spec.name}"):
        if spec.generator:
            db = _verified(spec, spec.generator.generate(), "the generated data")
        else:
            files = _Files(spec, Path(data_dir).expanduser() if data_dir else default_data_dir())
            db = files.database()
            if spec.redraw:
                return spec.redraw.apply(db, files.profit_table(spec.redraw.profits), spec.utility_seed or 0)
    if spec.utility_seed is not None:
        return with_seeded_utilities(db, spec.utility_seed)
    if db.decimals or (db.utilities != 1).any():
        return db
    if not spec.synthetic:
        _log.info("dataset %s has no utilities, so they are drawn with utility_seed 0", spec.name)
    return with_seeded_utilities(db, 0)


def _user_cache() -> Path:
    return user_cache_path("coium") / "datasets"


class _Files:
    """A dataset's file and its profit table. An address that ends in the table's name is the table's."""

    def __init__(self, spec: DatasetSpec, data_dir: Path) -> None:
        self.spec = spec
        self.folders = [data_dir, _user_cache() if spec.urls else Path.cwd()]
        table = spec.redraw.profits if spec.redraw else spec.read.get("profits")
        self.table_urls = [url for url in spec.urls if url.endswith(f"/{table}")]
        self.data_urls = [url for url in spec.urls if url not in self.table_urls]

    def database(self) -> Database:
        spec, options = self.spec, dict(self.spec.read)
        parameters = inspect.signature(coium.read).parameters.values()
        with naming("read"):
            require_known(
                "key", options, [each.name for each in parameters if each.kind is each.KEYWORD_ONLY]
            )
        if isinstance(table := options.get("profits"), str) and (self._find(spec.file) or self.data_urls):
            options["profits"] = self.profit_table(table)
        return self._obtain(spec.file, self.data_urls, lambda path: _read(spec, path, options))[1]

    def profit_table(self, name: str) -> Path:
        data = self._find(self.spec.file)
        places = [*([data.parent] if data else []), *self.folders, Path.cwd()]
        return self._obtain([name], self.table_urls, lambda path: None, places)[0]

    def _find(self, names: Sequence[str], places: Sequence[Path] = ()) -> Path | None:
        paths = (folder / os.path.expanduser(name) for folder in places or self.folders for name in names)
        return next(filter(os.path.isfile, paths), None)

    def _obtain(
        self,
        names: Sequence[str],
        urls: Sequence[str],
        parse: Callable[[Path], Content],
        places: Sequence[Path] = (),
    ) -> tuple[Path, Content]:
        """A file with one of `names`, downloaded if there is none, and what `parse` makes of it."""

        def accept(path: Path) -> Content:
            for expected in filter(None, map(self.spec.blob_ids.get, names)):
                if (found := _blob_id(path)) != expected:
                    raise InputError(f"{path} is cut or altered: its git blob id is {found}, not {expected}")
            return parse(path)

        if path := self._find(names, places):
            return path, accept(path)
        targets = [folder / os.path.expanduser(names[0]) for folder in self.folders]
        wanted = targets[0].absolute()
        advice = f"Put the file at {wanted}, or set data_dir to the folder that holds {wanted.name}."
        if not urls:
            raise InputError(f"{names[0]} was not found, and it has no download address. {advice}")
        try:
            target = _writable(targets)
            return target, download(urls, target, accept)
        except (DownloadError, OSError) as error:
            failure = f"{names[0]} was not found, and downloading it failed"
            raise InputError(f"{failure}:\n{error}\n{advice}") from None


def _blob_id(path: Path) -> str:
    """What `git hash-object` prints."""
    content = path.read_bytes()
    return hashlib.sha1(b"blob %d\0" % len(content) + content, usedforsecurity=False).hexdigest()


def _writable(targets: list[Path]) -> Path:
    for target in targets:
        with suppress(OSError):
            target.parent.mkdir(parents=True, exist_ok=True)
            if os.access(target.parent, os.W_OK):
                return target
    raise DownloadError(f"  cannot write to {' or '.join(str(target.parent) for target in targets)}")


def _read(spec: DatasetSpec, path: Path, options: dict[str, Any]) -> Database:
    def is_relevant(record: logging.LogRecord) -> bool:
        """The reader's note that each item counts as 1 is untrue once utilities are drawn."""
        return (spec.utility_seed is None and not spec.redraw) or record.levelno > logging.INFO

    _log.addFilter(is_relevant)
    try:
        return _verified(spec, coium.read(path, **options), str(path))
    finally:
        _log.removeFilter(is_relevant)


def _verified(spec: DatasetSpec, db: Database, origin: str) -> Database:
    if not len(db.items):
        raise InputError(f"{origin} holds no transactions")
    if spec.fingerprint not in (None, db.fingerprint):
        raise _mismatch(spec, origin, f"its fingerprint is {db.fingerprint}, not {spec.fingerprint}")
    for what, found, expected in (
        ("transactions", len(db), spec.transactions),
        ("items", len(db.codes), spec.items),
    ):
        if expected is not None and found != expected:
            difference = f"it has {found:,} {what}, not {expected:,}"
            if abs(found - expected) > spec.count_tolerance * expected:
                raise _mismatch(spec, origin, difference)
            _log.warning("dataset %s: %s; that is within count_tolerance", spec.name, difference)
    return db


def _mismatch(spec: DatasetSpec, origin: str, difference: str) -> InputError:
    return InputError(f"{origin} is not {spec.title}: {difference}. Other data needs a config of its own.")
