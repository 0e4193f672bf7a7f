"""Write results to a stream, formatting ahead on other threads."""

from __future__ import annotations

from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from typing import BinaryIO

from coium.block import Block
from coium.database import Database
from coium.output.formats import Format
from coium.output.lines import MEASURES, Template, render, template
from coium.results.itemsets import Itemsets

_BATCH = 1 << 13  # results; the bytes of a batch should still be in the processor's cache when written
_MAX_THREADS = 4  # more would wait for the stream


def write(
    db: Database,
    ranked: Itemsets,
    stream: BinaryIO,
    format: Format,
    threads: int | None = None,
    measure: str = "kulc",
) -> None:
    """Write every result, in order, as UTF-8."""
    pieces = _template(db, format)

    def batch(start: int) -> list[memoryview]:
        return [render(Block.of(ranked, start, start + _BATCH), pieces)]

    # Most results fit one batch, and so need no thread.
    _write_all(stream, memoryview(format.header.encode()), *batch(0))
    threads = min(threads or _MAX_THREADS, _MAX_THREADS)
    pending: deque[Future[list[memoryview]]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for start in range(_BATCH, len(ranked), _BATCH):
            pending.append(pool.submit(batch, start))
            if len(pending) > 2 * threads:
                _write_all(stream, *pending.popleft().result())
        while pending:
            _write_all(stream, *pending.popleft().result())
    stream.flush()


def _write_all(stream: BinaryIO, *chunks: memoryview) -> None:
    for chunk in chunks:
        while chunk:  # an unbuffered standard output may take only a part
            chunk = chunk[stream.write(chunk) :]


def _template(db: Database, format: Format) -> Template:
    spelled = [format.spell(name) for name in (db.codes if format.uses_codes else db.labels)]
    pieces = [
        *map(format.first, spelled),
        *(format.separator + name for name in spelled),
        *(format.before.get(measure, "") for measure in MEASURES),
        format.line_end,
    ]
    return template(db, pieces, [bool(format.needs_quotes(name)) for name in spelled])
