"""The compiled step of writing: a block of results becomes lines of bytes.

Text is stored a whole word or vector at a time. What runs past the end of a piece is overwritten by the next.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from coium._numba.jit import kernel, step
from coium._numba.spans import span
from coium._numba.vectors import VECTOR_BYTES, WORD_BYTES, load, load_word, lowest_bit, store, store_word
from coium.arrays import Floats, Int64s
from coium.block import Block
from coium.database import Database
from coium.kulc import PLACES, inverse_supports, scaled_kulc
from coium.measures import reported, scaler
from coium.output.formats import Format

Bytes = NDArray[np.uint8]

_MOST_DIGITS = 19  # of a 64-bit integer
_QUOTE, _POINT, _ZERO = b'".0'
_ZEROS = int.from_bytes(b"0" * 8)
_FOUR_DIGITS = np.indices([10] * 4, np.uint8).reshape(4, -1).T.copy().view(np.int32)  # a byte each, by number


class _Template(NamedTuple):
    """The fixed pieces of the lines. Piece p is `text[starts[p]:starts[p + 1]]`.

    With n items, piece i is item i at the start of a line, and piece n + i is the same after another item.
    Then comes the piece before each of the columns (empty to leave the column out), and the line's end.
    """

    text: Bytes
    starts: Int64s
    quoted: Bytes  # by item: 1 if an itemset that holds it goes in double quotes. Empty if none does
    inverse_supports: Floats
    decimals: int


def columns(measure: str) -> tuple[str, ...]:
    """The names of the numbers on a line."""
    return ("length", "utility", "support", *reported(measure))


def renderer(db: Database, format: Format, measure: str) -> Callable[[Block], memoryview]:
    """A function that gives the lines of a block. Threads may share it."""
    names = [format.escape(name) for name in (db.codes if format.uses_codes else db.labels)]
    pieces = [
        *(format.first(name).encode() for name in names),
        *((format.separator + name).encode() for name in names),
        *(format.before(column).encode() for column in columns(measure)),
        format.line_end.encode(),
    ]
    sizes = np.array([len(piece) for piece in pieces], np.int64)
    quoted = np.array([bool(format.needs_quotes(name)) for name in names], np.uint8)
    template = _Template(
        np.frombuffer(b"".join(pieces) + bytes(VECTOR_BYTES), np.uint8),
        np.append(0, np.cumsum(sizes)),
        quoted if quoted.any() else quoted[:0],
        inverse_supports(db),
        int(db.decimals),
    )
    item_bytes = sizes[: 2 * len(names)].reshape(2, -1).max(axis=0)
    longest = int(item_bytes.max(initial=0))
    number_bytes = len(columns(measure)) * (_MOST_DIGITS + len("0.")) + template.decimals
    other_bytes = int(sizes[2 * len(names) :].sum()) + number_bytes + len('""')
    extra = None if measure == "kulc" else scaler(db, measure)

    def render(block: Block) -> memoryview:
        # Adding up the items' sizes takes time, and pays only where some are long.
        size = longest * len(block.items) if longest <= VECTOR_BYTES else int(item_bytes[block.items].sum())
        out = np.empty(size + other_bytes * len(block.utilities) + VECTOR_BYTES, np.uint8)
        return out[: _fill(block, extra(block) if extra else np.empty(0, np.int64), template, out)].data

    return render


@kernel
def _fill(block: Block, extra: Int64s, template: _Template, lines: Bytes) -> int:
    """`extra` is a last column, scaled as Kulc is, or empty. Return the number of bytes."""
    offsets, items, out = span(block.offsets), span(block.items), span(lines)
    text, starts, inverses = span(template.text), span(template.starts), span(template.inverse_supports)
    names, at = len(inverses), 0
    for result in range(len(block.utilities)):
        start, end = offsets[result], offsets[result + 1]
        quotes, inverse_sum = 0, inverses[items[start]]
        for entry in range(start, end if len(template.quoted) else 0):
            quotes |= int(span(template.quoted)[items[entry]])
        out[at] = _QUOTE
        at = _put_piece(text, starts, items[start], out, at + quotes)
        for entry in range(start + 1, end):
            inverse_sum += inverses[items[entry]]
            at = _put_piece(text, starts, names + items[entry], out, at)
        utility, support = span(block.utilities)[result], span(block.supports)[result]
        kulc = scaled_kulc(support, inverse_sum, end - start)
        out[at] = _QUOTE
        at, piece = at + quotes, 2 * names
        if starts[piece + 1] > starts[piece]:
            at = _put_digits(end - start, 1, out, _put_piece(text, starts, piece, out, at))
        at = _put_decimal(utility, template.decimals, out, _put_piece(text, starts, piece + 1, out, at))
        at = _put_digits(support, 1, out, _put_piece(text, starts, piece + 2, out, at))
        at = _put_correlation(kulc, out, _put_piece(text, starts, piece + 3, out, at))
        at = _put_piece(text, starts, piece + 4, out, at)
        if len(extra):
            at = _put_piece(text, starts, piece + 5, out, _put_correlation(span(extra)[result], out, at))
    return at


@step
def _put_piece(text: Bytes, starts: Int64s, piece: int, out: Bytes, at: int) -> int:
    source, size, done = starts[piece], starts[piece + 1] - starts[piece], WORD_BYTES
    store_word(out, at, load_word(text, source))
    while done < size:
        store(out, at + done, load(text, source + done))
        done += VECTOR_BYTES
    return at + size


@step
def _put_correlation(scaled: int, out: Bytes, at: int) -> int:
    """Without trailing zeros, but for one after the point."""
    end = _put_digits(scaled, PLACES + 2, out, at)
    out[at], out[at + 1] = out[at + 1], _POINT
    for _ in range(PLACES - 1):
        scaled, last = _divide(scaled, 10)
        if last:
            break
        end -= 1
    return end


@step
def _put_decimal(value: int, places: int, out: Bytes, at: int) -> int:
    """Write value / 10**places, with all of its places."""
    if not places:
        return _put_digits(value, 1, out, at)
    whole, fraction = _divide(value, 10**places) if places < _MOST_DIGITS else (0, value)
    at = _put_digits(whole, 1, out, at)
    out[at] = _POINT
    return _put_digits(fraction, places, out, at + 1)


@step
def _put_digits(value: int, least: int, out: Bytes, at: int) -> int:
    """Write a whole number, with leading zeros up to `least` digits."""
    while least > _MOST_DIGITS:
        out[at], at, least = _ZERO, at + 1, least - 1
    if value >= 10**16 or least > 16:
        high, value = _divide(value, 10**16)
        at, least = _put_eight(high, max(least - 16, 1), out, at), 16
    if value >= 10**8 or least > 8:
        high, value = _divide(value, 10**8)
        at, least = _put_eight(high, max(least - 8, 1), out, at), 8
    return _put_eight(value, least, out, at)


@step
def _put_eight(value: int, least: int, out: Bytes, at: int) -> int:
    """The same for at most eight digits."""
    high, low = _divide(value, 10_000)
    digits: Any = np.int64(span(_FOUR_DIGITS)[high]) | np.int64(span(_FOUR_DIGITS)[low]) << 32
    leading_zeros = lowest_bit(digits | 1 << 8 * (8 - least)) >> 3
    store_word(out, at, (digits | _ZEROS) >> 8 * leading_zeros)
    return at + 8 - leading_zeros


@step
def _divide(value: int, unit: int) -> tuple[int, int]:
    """`divmod` without the corrections that negative numbers need."""
    quotient = int(np.int64(np.uint64(value) // np.uint64(unit)))
    return quotient, value - quotient * unit
