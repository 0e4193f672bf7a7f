"""Turn bytes into text with plain line ends: the one place that knows about encodings."""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from coium.errors import InputError
from coium.readers.messages import log, quoted
from coium.readers.sources.files import Source

# UTF-32 first: its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_HIGH_RUN = re.compile(rb"[\x80-\xff]+")
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\x84][\x80-\xbf]")
# What other code pages look like when read as Windows-1252.
_NOT_WESTERN = re.compile(
    rb"[\x81\x8d\x8f\x90\x9d]"  # unassigned
    rb"|[a-z][\x82-\x89\xa1-\xa8\xaf\xb1-\xb3\xb6\xb8\xb9\xbc-\xbf][a-z]"  # a sign inside a word
    rb"|[a-z][\x82\x83\x8a\x8c\x8e\x9f]"  # DOS and Mac accents
    rb"|[\x82\x83].[\x82\x83]"  # Japanese kana
)
_CODE_FENCE = re.compile(rb"```\w*(\n.*\n)```\s*", re.DOTALL)
_STRAY_NUL = re.compile(rb'\0(?![\0,;\t|"\r\n])')  # fixed-width exports pad the ends of cells with NULs


@dataclass(frozen=True)
class Text:
    """UTF-8 with every line ended by a line feed. Bytes, since a str can take four times the room."""

    name: str
    data: bytes

    def lines(self) -> Iterator[str]:
        return io.TextIOWrapper(io.BytesIO(self.data), encoding="utf-8", newline="\n")


def decode(source: Source, encoding: str | None) -> Text:
    data = source.data
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if known := marked or source.encoding or encoding or _unmarked_wide_encoding(data):
        data = _recode(source, known)
    elif not is_utf8(data):
        _refuse_binary(source.name, data)
        _check_western(source)
        data = _recode(source, "cp1252")
    # Files that were joined have marks in the middle too, and DOS programs end a file with Ctrl-Z.
    data = data.replace(codecs.BOM_UTF8, b"").removesuffix(b"\x1a")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if fenced := _CODE_FENCE.fullmatch(data):
        data = fenced[1]
    _refuse_binary(source.name, data)
    data = data.replace(b"\0", b"")
    return Text(source.name, data if data.endswith(b"\n") else data + b"\n")


def _refuse_binary(name: str, data: bytes) -> None:
    if b"\0" in data and (nul := _STRAY_NUL.search(data)):
        place = _place(name, data[: nul.start()])
        raise InputError(f"{place}: a NUL byte, so this is not text, or it needs --encoding")


def _place(name: str, before: bytes) -> str:
    line = max(before.count(b"\n"), before.count(b"\r")) + 1
    return f"{name}, line {line}"


def is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _recode(source: Source, encoding: str) -> bytes:
    try:
        return source.data.decode(encoding).encode()
    except UnicodeError as error:
        place = _place(source.name, source.data[: getattr(error, "start", 0)])
        raise InputError(f"{place}: not valid {encoding}; name the right encoding with --encoding") from None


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


def _check_western(source: Source) -> None:
    """Accept Windows-1252 only for text that looks Western in it: accents stand alone or in pairs."""
    data = source.data
    runs = [run.span() for run in islice(_HIGH_RUN.finditer(data), 10_000)]
    surroundings = b"\n\n".join(data[max(start - 1, 0) : end + 2] for start, end in runs)
    foreign = sum(end - start for start, end in runs if _is_foreign_word(data, start, end))
    start = next((start for start, end in runs if not is_utf8(data[start:end])), runs[0][0])
    word = re.split(rb"[\n\r\t,;]", data[max(start - 20, 0) : start])[-1]
    word += re.split(rb"[\n\r\t,;]", data[start : start + 20])[0]
    example, place = quoted(word.decode("cp1252", "replace")), _place(source.name, data[:start])
    if _UTF8_LETTER.search(data):
        raise InputError(
            f"{place}: {example} is not UTF-8, though other parts of the file are; "
            "correct the line, or name the encoding with --encoding"
        )
    if foreign * 4 > sum(end - start for start, end in runs) or _NOT_WESTERN.search(surroundings):
        raise InputError(
            f"{place}: the text is not UTF-8, and does not look like Windows-1252 ({example}); "
            "name its encoding with --encoding, such as cp1250, cp1251, gbk or shift_jis"
        )
    log.warning("%s: not UTF-8, so read as Windows-1252; if %s is wrong, pass --encoding", place, example)
