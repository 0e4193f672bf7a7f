"""From a spec to a database: find, download or generate it, check it, and give it utilities."""

from __future__ import annotations

import inspect
import logging
import os
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

import coium
from coium.database import Database
from coium.errors import InputError
from experiments.datasets.download import DownloadError, download
from experiments.datasets.spec import DatasetSpec
from experiments.datasets.utilities import with_seeded_utilities

_log = logging.getLogger("coium")


def default_data_dir() -> Path:
    """`COIUM_DATA`, or else a per-user cache."""
    return Path(os.environ.get("COIUM_DATA") or _user_cache()).expanduser()


def load(spec: DatasetSpec, data_dir: str | os.PathLike[str] | None = None) -> Database:
    """The dataset as miners see it. Raises `InputError` if it cannot be had or is not what `spec` says."""
    try:
        if spec.generator:
            db = _verified(spec, spec.generator.generate(), "the generated data")
        else:
            db = _from_file(spec, Path(data_dir).expanduser() if data_dir else default_data_dir())
    except InputError as error:
        raise InputError(f"dataset {spec.name}: {error}") from None
    if spec.utility_seed is not None:
        return with_seeded_utilities(db, spec.utility_seed)
    if db.decimals or (db.utilities != 1).any():
        return db
    if not spec.synthetic:
        _log.info("dataset %s has no utilities, so they are drawn with utility_seed 0", spec.name)
    return with_seeded_utilities(db, 0)


def _user_cache() -> Path:
    return user_cache_path("coium") / "datasets"


def _from_file(spec: DatasetSpec, data_dir: Path) -> Database:
    _check_read_options(spec)
    folders = [data_dir, _user_cache() if spec.urls else Path.cwd()]
    names = [os.path.expanduser(name) for name in spec.file]
    for path in (folder / name for folder in folders for name in names):
        if os.path.isfile(path):
            return _read(spec, path)
    wanted = (data_dir / names[0]).absolute()
    advice = f"Put the file at {wanted}, or set data_dir to the folder that holds {wanted.name}."
    if not spec.urls:
        raise InputError(f"{names[0]} was not found, and it has no download address. {advice}")
    try:
        target = _writable([folder / names[0] for folder in folders])
        db = download(spec.urls, target, lambda draft: _read(spec, draft, beside=target.parent))
    except (DownloadError, OSError) as error:
        raise InputError(f"{names[0]} was not found, and downloading it failed:\n{error}\n{advice}") from None
    _log.info("saved %s, with fingerprint %s", target, db.fingerprint)
    return db


def _check_read_options(spec: DatasetSpec) -> None:
    parameters = inspect.signature(coium.read).parameters.values()
    valid = [each.name for each in parameters if each.kind is each.KEYWORD_ONLY]
    for option in spec.read:
        if option not in valid:
            raise InputError(f"unknown key {option!r} under read; the keys are {', '.join(valid)}")


def _writable(targets: list[Path]) -> Path:
    for target in targets:
        with suppress(OSError):
            target.parent.mkdir(parents=True, exist_ok=True)
            if os.access(target.parent, os.W_OK):
                return target
    raise DownloadError(f"  cannot write to {' or '.join(str(target.parent) for target in targets)}")


def _read(spec: DatasetSpec, path: Path, beside: Path | None = None) -> Database:
    options = dict(spec.read)
    if isinstance(profits := options.get("profits"), str):
        neighbour = (beside or path.parent) / os.path.expanduser(profits)
        options["profits"] = neighbour if os.path.isfile(neighbour) else profits

    def is_relevant(record: logging.LogRecord) -> bool:
        """The reader's note that each item counts as 1 is untrue once utilities are drawn."""
        return spec.utility_seed is None or record.levelno > logging.INFO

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
