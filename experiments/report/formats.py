"""A table, and its CSV, Markdown and LaTeX forms."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from coium.output.text import one_line
from experiments.report.numbers import MIXED_NOTE, Number

Field = str | Number
Row = Sequence[Field]

_ROWS_PER_PAGE = 42
_LONGEST_UNWRAPPED = 36


def text_of(field: Field) -> str:
    return field.text if isinstance(field, Number) else one_line(field)


@dataclass(frozen=True)
class Table:
    """The first `keys` columns name a row; where they repeat the row above, only the CSV shows them."""

    name: str
    title: str
    columns: Sequence[str]
    rows: Sequence[Row]
    notes: Sequence[str] = ()
    keys: int = 0

    @property
    def numeric(self) -> list[bool]:
        return [any(isinstance(row[at], Number) for row in self.rows) for at in range(len(self.columns))]

    @property
    def footnotes(self) -> list[str]:
        fields = (field for row in self.rows for field in row if isinstance(field, Number))
        return [MIXED_NOTE] * any("notice" in field.extras for field in fields) + list(self.notes)

    def shown(self, start: int = 0, stop: int | None = None) -> list[list[str]]:
        """The text of some rows, not yet escaped."""
        texts = [list(map(text_of, row)) for row in self.rows[start:stop]]
        return [
            [
                "" if at < self.keys and row[: at + 1] == above[: at + 1] else text
                for at, text in enumerate(row)
            ]
            for above, row in zip([[], *texts], texts, strict=False)
        ]


def as_csv(table: Table) -> str:
    """A column of numbers gains one more for each of their extras, such as "Runtime: low"."""
    lines: list[list[str]] = [[] for _ in range(len(table.rows) + 1)]
    for column, *fields in zip(table.columns, *table.rows, strict=True):
        values = [field if isinstance(field, Number) else Number(field, _inert(field)) for field in fields]
        extras = list(dict.fromkeys(name for value in values for name in value.extras))
        lines[0] += [_inert(column), *(_inert(f"{column}: {name}") for name in extras)]
        for line, value in zip(lines[1:], values, strict=True):
            line += [value.plain, *(value.extras.get(name, "") for name in extras)]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(lines)
    return text.getvalue()


def _inert(text: str) -> str:
    """Text that no spreadsheet takes for a formula."""
    text = one_line(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def as_markdown(table: Table) -> str:
    def line(fields: Sequence[str]) -> str:
        return f"| {' | '.join(map(_markdown, fields))} |"

    rule = f"|{'|'.join('--:' if numeric else '---' for numeric in table.numeric)}|"
    grid = "\n".join([line(table.columns), rule, *map(line, table.shown())])
    return "\n\n".join([f"# {_markdown(table.title)}", grid, *map(_markdown, table.footnotes)]) + "\n"


def _markdown(text: str) -> str:
    # An underscore between letters is no markup.
    return re.sub(r"[\\`*\[\]<>|&$~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def as_latex(table: Table) -> str:
    """One float per page of rows, shrunk if it is wider than the text."""
    wrapped = [
        max(map(len, column)) > _LONGEST_UNWRAPPED
        for column in zip(table.columns, *table.shown(), strict=True)
    ]
    layout = "".join(
        "r" if numeric else r">{\raggedright\arraybackslash}p{17em}" if wrap else "l"
        for numeric, wrap in zip(table.numeric, wrapped, strict=True)
    )
    lines = [r"% Needs \usepackage[T1]{fontenc} and \usepackage{array,booktabs,graphicx}."]
    per_page = _ROWS_PER_PAGE // (2 if any(wrapped) else 1)
    for start in range(0, max(len(table.rows), 1), per_page):
        label = " (continued)}" if start else rf"}}\label{{tab:{table.name}}}"
        lines += [
            r"\begin{table*}[tp]\centering\footnotesize",
            rf"\caption{{{_latex(table.title)}{label}",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{layout}}}\toprule",
            " & ".join(map(_latex, table.columns)) + r" \\ \midrule",
        ]
        for at, row in enumerate(table.shown(start, start + per_page)):
            gap = r"\addlinespace " if at and table.keys and row[0] else ""
            lines.append(gap + " & ".join(map(_latex, row)) + r" \\")
        lines.append(r"\bottomrule\end{tabular}}")
        if start + per_page >= len(table.rows):
            lines += [rf"\par\smallskip\parbox{{\linewidth}}{{{_latex(note)}}}" for note in table.footnotes]
        lines.append(r"\end{table*}")
    return "\n".join(lines) + "\n"


_LATEX = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\textquotedbl{}",
    "[": "{[}",  # after a row's \\, these two would be read as its arguments
    "*": "{*}",
    "–": "--",
    "†": r"\dag{}",
    "×": r"$\times$",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
    "∞": r"$\infty$",
    "δ": r"$\delta$",
}


def _latex(text: str) -> str:
    return "".join(map(_latex_character, re.sub(r"([-,'])(?=\1)", "\\1\0", text)))


def _latex_character(character: str) -> str:
    if character == "\0":  # put between characters that would form a ligature
        return "{}"
    accented = ord(character) < 0x180 and unicodedata.normalize("NFD", character)[0].isascii()
    if character in _LATEX or ord(character) < 0x100 or accented:
        return _LATEX.get(character, character)
    # pdfLaTeX stops at a character that it has no glyph for; XeLaTeX and LuaLaTeX do not.
    return rf"\ifdefined\Umathcode {character}\else{{[U+{ord(character):04X}]}}\fi{{}}"


FORMATS = {"csv": as_csv, "md": as_markdown, "tex": as_latex}
