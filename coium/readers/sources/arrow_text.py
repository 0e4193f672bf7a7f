"""Split the blocks of a large text table with Arrow, keeping only the columns in use.

A block that Arrow might read otherwise than `delimited` does is left to that, and so is every error.
"""

from __future__ import annotations

import csv
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np
import pyarrow as pa
import pyarrow.csv
from numpy.typing import NDArray

from coium.readers.sources.decoding import Block
from coium.readers.tables.column import Column, Integers
from coium.readers.tables.numbers import Field
from coium.readers.tables.rows import Parsed

_THREADS = 2  # more would only wait for the caller's thread, which decodes the blocks and merges the results
_QUOTE, _LINE_FEED, _SPACE = b'"\n '


def parsed_blocks(
    blocks: Iterator[Block], separator: str, wanted: Sequence[int], width: int, usual: int
) -> Iterator[tuple[Block, Parsed | None]]:
    """Each block with its columns, or with None. The header has `width` fields and the rows `usual`."""
    pending: deque[tuple[Block, Future[Parsed | None]]] = deque()
    with ThreadPoolExecutor(_THREADS) as threads:
        for block in blocks:
            pending.append((block, threads.submit(_parse, block, separator, wanted, width, usual)))
            if len(pending) > 2 * _THREADS:
                block, parsing = pending.popleft()
                yield block, parsing.result()
        yield from ((block, parsing.result()) for block, parsing in pending)


def _parse(block: Block, separator: str, wanted: Sequence[int], width: int, usual: int) -> Parsed | None:
    characters = np.frombuffer(block.data, np.uint8)
    quotes = np.flatnonzero(characters == _QUOTE)
    if _has_padded_quote(characters, quotes, ord(separator)):
        return None
    spare = range(width, usual)  # the empty fields after a separator at the end of each row
    used = {str(at): pa.dictionary(pa.int32(), pa.string()) for at in (*wanted, *spare)}
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(block.data),
            pyarrow.csv.ReadOptions(
                use_threads=False, block_size=len(block.data) + 1, column_names=list(map(str, range(usual)))
            ),
            pyarrow.csv.ParseOptions(delimiter=separator, newlines_in_values=True, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(check_utf8=False, column_types=used, include_columns=list(used)),
        )
    except pa.ArrowInvalid:
        return None
    columns = {int(name): _column(table[name]) for name in used}
    starts = _first_lines(block, characters, quotes, table.num_rows, separator)
    if starts is None or any("".join(map(str, columns[at].values)).strip() for at in spare):
        return None
    found = [columns[at] for at in wanted]
    # Empty lines are no rows. Only the line itself can tell one from a row that is empty in these columns.
    blank = found[0].where(lambda field: not str(field).strip())
    if not blank.any():
        return Parsed(starts, found)
    lines, starts = block.data.split(b"\n"), np.asarray(starts)
    for row in np.flatnonzero(blank).tolist():
        blank[row] = not lines[starts[row] - block.numbers[0]].strip(b' \t"' + separator.encode())
    return Parsed(starts[~blank], [column.take(~blank) for column in found])


def _has_padded_quote(characters: NDArray[np.uint8], quotes: Integers, separator: int) -> bool:
    """Whether a field opens with spaces and then a quote, which Arrow would take for part of the text."""
    at = quotes[::2] - 1 if len(quotes) % 2 == 0 else quotes - 1
    at = at[characters[at] == _SPACE]
    while len(at):
        before = characters[at := at - 1]  # the block ends in a line feed, so -1 finds one
        if ((before == separator) | (before == _LINE_FEED)).any():
            return True
        at = at[before == _SPACE]
    return False


def _first_lines(
    block: Block, characters: NDArray[np.uint8], quotes: Integers, rows: int, separator: str
) -> range | Integers | None:
    """The line on which each row starts, provided that the block does not end inside quotes."""
    if rows == len(block.numbers):
        last = block.data[block.data.rfind(b"\n", 0, -1) + 1 :].decode()
        try:
            next(csv.reader([last], delimiter=separator, strict=True))
        except csv.Error:
            return None
        return block.numbers
    # Some fields span lines. If quotes stand only around fields, every second one closes a field.
    edges = [ord(separator), _LINE_FEED, _QUOTE]
    beside = np.concatenate([characters[quotes[::2] - 1], characters[quotes[1::2] + 1]])
    ends = np.flatnonzero(np.searchsorted(quotes, np.flatnonzero(characters == _LINE_FEED)) % 2 == 0)
    if len(quotes) % 2 or len(ends) != rows or not np.isin(beside, edges).all():
        return None
    return np.concatenate([[0], ends[:-1] + 1]) + block.numbers[0]


def _column(chunks: pa.ChunkedArray) -> Column[Field]:
    array = chunks.chunk(0) if chunks.num_chunks == 1 else chunks.combine_chunks()
    # Not `to_numpy`, which imports pandas.
    positions = np.frombuffer(array.indices.buffers()[1], np.int32, len(array))
    return Column(array.dictionary.to_pylist(), positions)
