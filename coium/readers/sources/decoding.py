"""Turn bytes into text with plain line ends: the one place that knows about encodings."""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Iterator
from itertools import chain, count, islice
from typing import NamedTuple

import numpy as np

from coium.errors import InputError
from coium.readers.limits import MAX_LINE_BYTES, MIB
from coium.readers.messages import log, quoted
from coium.readers.sources.files import File, check_size

# UTF-32 first: its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_SLICE_BYTES = 1 << 16
_HIGH_RUN = re.compile(rb"[\x80-\xff]+")
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\x84][\x80-\xbf]")
# What other code pages look like when read as Windows-1252.
_NOT_WESTERN = re.compile(
    rb"[\x81\x8d\x8f\x90\x9d]"  # unassigned
    rb"|[a-z][\x82-\x89\xa1-\xa8\xaf\xb1-\xb3\xb6\xb8\xb9\xbc-\xbf][a-z]"  # a sign inside a word
    rb"|[a-z][\x82\x83\x8a\x8c\x8e\x9f]"  # DOS and Mac accents
    rb"|[\x82\x83].[\x82\x83]"  # Japanese kana
)
_CODE_FENCE = re.compile(rb"```\w*\r?(\n.*\n)```\s*", re.DOTALL)
_STRAY_NUL = re.compile(rb'\0(?![\0,;\t|"\r\n])')  # fixed-width exports pad their fields with NULs


class Block(NamedTuple):
    """Whole lines of UTF-8, each ended by a line feed. Bytes, since a str can take four times the room."""

    data: bytes
    numbers: range  # of the lines

    def lines(self) -> Iterator[str]:
        return io.TextIOWrapper(io.BytesIO(self.data), encoding="utf-8", newline="\n")


class Text:
    """Blocks that are decoded as they are asked for."""

    def __init__(self, file: File, blocks: Iterator[Block]) -> None:
        self.name, self._size, self._unread = file.name, file.size, blocks
        self.head = next(blocks)
        self._held = [self.head]

    def peek(self) -> Iterator[Block]:
        """The blocks from the top, which are kept so that they can be read again."""
        for at in count():
            if at == len(self._held):
                if (block := next(self._unread, None)) is None:
                    return
                self._held.append(block)
                check_size(self.name, sum(len(block.data) for block in self._held), held=True)
            yield self._held[at]

    def stream(self) -> Iterator[Block]:
        """All blocks, for the last time."""
        return chain(self._held, self._unread)

    def lines(self) -> Iterator[str]:
        return chain.from_iterable(block.lines() for block in self.peek())

    def whole(self) -> bytes:
        check_size(self.name, self._size, held=True)
        return b"".join(block.data for block in self.peek())


def decode(file: File, encoding: str | None, prefers_utf8: bool) -> Text:
    start = next(file.chunks, b"")
    if prefers_utf8 and _is_utf8(start[: start.rfind(b"\n") + 1] or start):
        encoding = None
    marked = next((name for mark, name in _MARKS.items() if start.startswith(mark)), None)
    known = marked or ("utf-8" if file.is_decoded else encoding) or _unmarked_wide_encoding(start)
    chunks: Iterator[bytes] = chain([start], file.chunks)
    if known and codecs.lookup(known).name != "utf-8":
        chunks = _recoded(file.name, chunks, known)
    return Text(file, _blocks(file.name, chunks, is_known=bool(known)))


def _recoded(name: str, chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    for chunk in chain(filter(None, chunks), [b""]):
        try:
            data = decoder.decode(chunk, final=not chunk).encode()
        except UnicodeError as error:
            raise _invalid(_place(name, line, chunk[: getattr(error, "start", 0)]), encoding) from None
        line += data.count(b"\n")
        yield data


def _invalid(place: str, encoding: str) -> InputError:
    return InputError(f"{place}: not valid {encoding}; name the right encoding with --encoding")


def _blocks(name: str, chunks: Iterator[bytes], is_known: bool) -> Iterator[Block]:
    """Text of an unknown encoding is UTF-8 or Windows-1252, as its first block that is not ASCII shows."""
    line, rest = 1, b""
    seen: set[str] = set()
    for chunk in chain(filter(None, chunks), [b""]):
        # A carriage return at the very end may be half of a line end.
        end = chunk.rfind(b"\n") + 1 or chunk.rstrip(b"\r").rfind(b"\r") + 1
        if chunk and not end:
            if len(rest := rest + chunk) > MAX_LINE_BYTES:
                raise InputError(
                    f"{name}, line {line}: longer than the limit of {MAX_LINE_BYTES // MIB} MiB for one line"
                )
            continue
        data, rest = rest + memoryview(chunk)[:end], chunk[end:]
        if line == 1 and (fenced := _CODE_FENCE.fullmatch(data + rest) if data[:3] == b"```" else None):
            data, rest = fenced[1], b""
        if not data.isascii():
            data = _as_utf8(name, line, data, is_known, seen)
        if data or line == 1:
            data = _tidy(name, line, data)
            lines = int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))
            yield Block(data, range(line, line := line + lines))


def _as_utf8(name: str, line: int, data: bytes, is_known: bool, seen: set[str]) -> bytes:
    try:
        if not _is_utf8(data):
            data.decode()  # for the place of the fault
    except UnicodeDecodeError as error:
        if is_known:
            raise _invalid(_place(name, line, data[: error.start]), "utf-8") from None
        _refuse_binary(name, line, data)
        _check_western(name, line, data, seen)
        seen.add("cp1252")
    else:
        if "cp1252" in seen:
            _check_western(name, line, data, seen)
        else:
            seen.add("utf-8")
            # Files that were joined have marks in the middle too. One byte is much faster to look for.
            return data.replace(codecs.BOM_UTF8, b"") if codecs.BOM_UTF8[0] in data else data
    return b"".join(_recoded(name, iter([data]), "cp1252"))


def _tidy(name: str, line: int, data: bytes) -> bytes:
    data = data.removesuffix(b"\x1a")  # DOS programs end a file with Ctrl-Z
    if b"\r" in data:
        characters = np.frombuffer(data, np.uint8)
        if (characters.take(np.flatnonzero(characters == ord("\r")) + 1, mode="clip") == ord("\n")).all():
            data = data.replace(b"\r", b"")  # much the faster way
        else:
            data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\0" in data:
        _refuse_binary(name, line, data)
        data = data.replace(b"\0", b"")
    return data if data.endswith(b"\n") else data + b"\n"


def _refuse_binary(name: str, line: int, data: bytes) -> None:
    if b"\0" in data and (nul := _STRAY_NUL.search(data)):
        place = _place(name, line, data[: nul.start()])
        raise InputError(f"{place}: a NUL byte, so this is not text, or it needs --encoding")


def _place(name: str, line: int, before: bytes) -> str:
    line += max(before.count(b"\n"), before.count(b"\r"))
    return f"{name}, line {line}"


def _is_utf8(data: bytes) -> bool:
    """In slices, which stay in the processor's cache."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for at in range(0, len(data), _SLICE_BYTES):
            decoder.decode(data[at : at + _SLICE_BYTES], final=at + _SLICE_BYTES >= len(data))
    except UnicodeDecodeError:
        return False
    return True


def _unmarked_wide_encoding(data: bytes) -> str | None:
    """Digits and separators in UTF-16 have a zero byte, always on the same side."""
    start = data[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) * 8 > len(start) and min(even, odd) * 8 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_foreign_word(data: bytes, start: int, end: int) -> bool:
    in_latin_word = data[max(start - 1, 0) : start].isalpha() or data[end : end + 1].isalpha()
    return end - start > 3 or (end - start > 1 and not in_latin_word and max(data[start:end]) >= 0xB0)


def _check_western(name: str, line: int, data: bytes, seen: set[str]) -> None:
    """Accept Windows-1252 only for text that looks Western in it: accents stand alone or in pairs."""
    runs = [run.span() for run in islice(_HIGH_RUN.finditer(data), 10_000)]
    surroundings = b"\n\n".join(data[max(start - 1, 0) : end + 2] for start, end in runs)
    foreign = sum(end - start for start, end in runs if _is_foreign_word(data, start, end))
    start = next((start for start, end in runs if not _is_utf8(data[start:end])), runs[0][0])
    word = re.split(rb"[\n\r\t,;]", data[max(start - 20, 0) : start])[-1]
    word += re.split(rb"[\n\r\t,;]", data[start : start + 20])[0]
    example, place = quoted(word.decode("cp1252", "replace")), _place(name, line, data[:start])
    if "utf-8" in seen or _UTF8_LETTER.search(data):
        raise InputError(
            f"{place}: {example} is not UTF-8, though other parts of the file are; "
            "correct the line, or name the encoding with --encoding"
        )
    if seen:
        return
    if foreign * 4 > sum(end - start for start, end in runs) or _NOT_WESTERN.search(surroundings):
        raise InputError(
            f"{place}: the text is not UTF-8, and does not look like Windows-1252 ({example}); "
            "name its encoding with --encoding, such as cp1250, cp1251, gbk or shift_jis"
        )
    log.warning("%s: not UTF-8, so read as Windows-1252; if %s is wrong, pass --encoding", place, example)
