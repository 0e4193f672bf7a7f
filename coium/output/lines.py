"""The compiled step of writing: a block of results becomes lines of bytes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from coium._numba.jit import kernel, step
from coium._numba.spans import span
from coium._numba.vectors import VECTOR_BYTES, load, store
from coium.arrays import Floats, Int64s
from coium.block import Block
from coium.database import Database
from coium.measures import PLACES, inverse_supports, scaled_kulc

Bytes = NDArray[np.uint8]

MEASURES = ("length", "utility", "support", "kulc")
_KULC = MEASURES.index("kulc")
_UTILITY = MEASURES.index("utility")
_MAX_NUMBER_BYTES = 21  # 19 digits, a point and a leading zero
_QUOTE, _POINT, _ZERO = b'".0'


class Template(NamedTuple):
    """The fixed pieces of a format's lines. Piece p is `text[starts[p]:starts[p + 1]]`.

    With n items, piece i is item i at the start of a line, and piece n + i is the same after another item.
    Then comes the piece before each of `MEASURES` (empty to leave the measure out), and the line's end.
    """

    text: Bytes
    starts: Int64s
    quoted: NDArray[np.bool_]  # by item: an itemset that holds it goes in double quotes
    inverse_supports: Floats
    decimals: int


def template(db: Database, pieces: Sequence[str], quoted: Sequence[bool]) -> Template:
    """Pack the pieces, given in the order that `Template` describes."""
    encoded = [piece.encode() for piece in pieces]
    return Template(
        np.frombuffer(b"".join(encoded) + bytes(VECTOR_BYTES), np.uint8),
        np.cumsum([0, *map(len, encoded)], dtype=np.int64),
        np.array(quoted, np.bool_),
        inverse_supports(db),
        int(db.decimals),
    )


def render(block: Block, template: Template) -> memoryview:
    """The lines of a block."""
    out = np.empty(_most_bytes(block, template) + VECTOR_BYTES, np.uint8)
    return out[: _fill(block, template, out)].data


@kernel
def _most_bytes(block: Block, template: Template) -> int:
    starts, count = template.starts, len(template.quoted)
    numbers = len(MEASURES) * _MAX_NUMBER_BYTES + template.decimals
    size = len(block.utilities) * (starts[-1] - starts[2 * count] + numbers + 2)
    for result in range(len(block.utilities)):
        first = block.items[block.offsets[result]]
        size += starts[first + 1] - starts[first]
    for item in block.items:
        size += starts[_index(count + item + 1)] - starts[_index(count + item)]
    return size


@kernel
def _fill(block: Block, template: Template, out: Bytes) -> int:
    count, at = len(template.quoted), 0
    for result in range(len(block.utilities)):
        start, end = block.offsets[result], block.offsets[result + 1]
        quotes, inverse_sum = 0, 0.0
        for entry in range(start, end):
            item = _index(block.items[_index(entry)])
            quotes |= template.quoted[item]
            inverse_sum += template.inverse_supports[item]
        out[at] = _QUOTE
        at += quotes
        for entry in range(start, end):
            at = _put_piece(template, block.items[_index(entry)] + (count if entry > start else 0), out, at)
        out[at] = _QUOTE
        at += quotes

        support = block.supports[result] + 0  # widened, like the other measures
        kulc = scaled_kulc(support, inverse_sum, end - start)
        values = (end - start, block.utilities[result], support, kulc)
        for measure in range(len(values)):
            before, at = at, _put_piece(template, 2 * count + measure, out, at)
            if at > before:
                places = PLACES if measure == _KULC else template.decimals if measure == _UTILITY else 0
                at = _put_number(values[measure], places, out, at)
                while measure == _KULC and out[at - 1] == _ZERO and out[at - 2] != _POINT:
                    at -= 1
        at = _put_piece(template, 2 * count + len(values), out, at)
    return at


@step
def _index(position: int) -> np.uint64:
    """Unsigned, which spares the test for an index that counts from the end."""
    return np.uint64(position)


@step
def _put_piece(template: Template, piece: int, out: Bytes, at: int) -> int:
    source, end = template.starts[_index(piece)], template.starts[_index(piece + 1)]
    shift = at - source
    while source < end:  # copies past the end of the piece, which the next one overwrites
        store(span(out), source + shift, load(span(template.text), source))
        source += VECTOR_BYTES
    return end + shift


@step
def _put_number(value: int, places: int, out: Bytes, at: int) -> int:
    """Write value / 10**places, with all of its places."""
    ten = np.uint64(10)
    digits, rest = places + 1, np.uint64(value)
    length, power = 1, ten
    while power <= rest:
        length, power = length + 1, power * ten
    digits = max(digits, length)
    end = position = at + digits + (1 if places else 0)
    for digit in range(digits):
        if places and digit == places:
            position -= 1
            out[_index(position)] = _POINT
        position -= 1
        out[_index(position)] = np.uint64(_ZERO) + rest % ten
        rest //= ten
    return end
