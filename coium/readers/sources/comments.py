"""The lines of SPMF and basket files that are not transactions."""

from __future__ import annotations

import re

from coium.errors import InputError
from coium.readers.messages import quoted
from coium.readers.tables.labels import as_label

_COMMENT = re.compile(rb"^[ \t]*[#%@].*", re.MULTILINE)
_ITEM_NAME = re.compile(r"\s*@ITEM\s*=([^=]*)(?:=(.*))?", re.IGNORECASE)


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "%", "@"))


def split_comments(file: str, data: bytes) -> tuple[bytes, dict[str, str]]:
    """The text with its comment lines left blank, and the names from its `@ITEM=code=name` lines."""
    last = max(map(data.rfind, b"#%@"))
    if last < 0:
        return data, {}
    end = data.index(b"\n", last)
    names: dict[str, str] = {}

    def take(comment: re.Match[bytes]) -> bytes:
        if found := _ITEM_NAME.match(comment[0].decode()):
            code, name = as_label(found[1]), as_label(found[2] or "")
            if not code or found[2] is None:
                raise refuse(comment, f"expected @ITEM=code=name, not {quoted(found[0])}")
            if name and names.setdefault(code, name) != name:
                raise refuse(comment, f"item {quoted(code)} is already named {quoted(names[code])}")
        return b""

    def refuse(comment: re.Match[bytes], cause: str) -> InputError:
        line = data.count(b"\n", 0, comment.start()) + 1
        return InputError(f"{file}, line {line}: {cause}")

    return _COMMENT.sub(take, data[:end]) + data[end:], names
