"""Fetch a file from the first address that delivers the right content."""

from __future__ import annotations

import logging
import os
import tempfile
from collections.abc import Callable, Sequence
from http.client import HTTPException
from pathlib import Path
from typing import TypeVar
from urllib.error import HTTPError
from urllib.request import Request, urlopen

from tqdm import tqdm

from coium.errors import InputError

# SPMF's site answers 403 to Python's default.
USER_AGENT = "coium-bench (dataset download)"
TIMEOUT_S = 30
MAX_BYTES = 2**32
_CHUNK = 2**16

Content = TypeVar("Content")

_log = logging.getLogger("coium")


class DownloadError(InputError):
    """No address delivered. The message has a line for each."""


def download(urls: Sequence[str], target: Path, accept: Callable[[Path], Content]) -> Content:
    """Return what `accept` makes of the file. `target` appears only once `accept` raised no `InputError`."""
    causes = []
    for url in urls:
        _log.info("downloading %s", url)
        # The draft keeps the target's name, since readers go by the suffix.
        with tempfile.TemporaryDirectory(prefix=".download-", dir=target.parent) as folder:
            draft = Path(folder, target.name)
            try:
                _transfer(url, draft)
                content = accept(draft)
            except (OSError, HTTPException, ValueError) as error:
                causes.append(f"  {url}: {_cause(error).replace(str(draft), target.name)}")
                continue
            os.replace(draft, target)
            _log.info("saved %s", target)
            return content
    raise DownloadError("\n".join(causes))


def _transfer(url: str, draft: Path) -> None:
    request = Request(url, headers={"User-Agent": USER_AGENT})
    with urlopen(request, timeout=TIMEOUT_S) as response, draft.open("wb") as file:
        promised = response.length
        with tqdm(
            total=promised, desc=draft.name, unit="B", unit_scale=True, leave=False, disable=None
        ) as bar:
            while chunk := response.read(_CHUNK):
                if not file.tell() and _is_web_page(chunk):
                    raise InputError("it sent a web page in place of data")
                bar.update(file.write(chunk))
                if max(file.tell(), promised or 0) > MAX_BYTES:
                    raise InputError(f"it is larger than {MAX_BYTES:,} bytes")
        if promised is not None and file.tell() < promised:
            raise InputError(f"the connection was cut after {file.tell():,} of {promised:,} bytes")


def _is_web_page(start: bytes) -> bool:
    return (
        start.lstrip(b"\xef\xbb\xbf \t\r\n")
        .lower()
        .startswith((b"<!", b"<html", b"<head", b"<body", b"<?xml"))
    )


def _cause(error: Exception) -> str:
    if isinstance(error, HTTPError):
        error.close()
        return f"HTTP {error.code}"
    if isinstance(error, HTTPException):
        return f"the connection was cut or garbled ({type(error).__name__})"
    return str(getattr(error, "reason", error))
