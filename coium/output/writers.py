"""Write results to a stream, formatting ahead on other threads."""

from __future__ import annotations

from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from typing import BinaryIO

from coium.block import Block
from coium.database import Database
from coium.output.formats import Format
from coium.output.lines import columns, renderer
from coium.results.itemsets import Itemsets

_BATCH = 1 << 15  # results: few enough for the cache, and enough that threads seldom pass the GIL
_MAX_THREADS = 4  # more would wait for the stream


def write(
    db: Database,
    ranked: Itemsets,
    stream: BinaryIO,
    format: Format,
    threads: int | None = None,
    measure: str = "kulc",
) -> None:
    """Write every result, in order, as UTF-8. A measure other than Kulc adds a last column."""
    render = renderer(db, format, measure)

    def batch(start: int) -> memoryview:
        return render(Block.of(ranked, start, start + _BATCH))

    # Most results fit one batch, and so need no thread.
    _write_all(stream, memoryview(format.header(columns(measure)).encode()))
    _write_all(stream, batch(0))
    threads = min(threads or _MAX_THREADS, _MAX_THREADS)
    pending: deque[Future[memoryview]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for start in range(_BATCH, len(ranked), _BATCH):
            pending.append(pool.submit(batch, start))
            if len(pending) > 2 * threads:
                _write_all(stream, pending.popleft().result())
        while pending:
            _write_all(stream, pending.popleft().result())
    stream.flush()


def _write_all(stream: BinaryIO, text: memoryview) -> None:
    while text:  # an unbuffered standard output may take only a part
        text = text[stream.write(text) :]
