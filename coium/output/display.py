"""The best results as a table, for a terminal or a notebook."""

from __future__ import annotations

import html
import shutil

from coium.output.text import amounts, counted, itemset_parts, named_rows
from coium.patterns import Patterns

_HEADINGS = ("utility", "support", "kulc")
_MAX_ITEMS = 40
_EMPTY = (
    "No itemsets. Lower the utility threshold, min_cor or min_length, or ask for the best few with top_k."
)


def as_text(patterns: Patterns, rows: int) -> str:
    """The first rows, wrapped to the width of the terminal."""
    numbers, itemsets = _cells(patterns.head(rows))
    width = shutil.get_terminal_size().columns
    return "\n".join(named_rows([_HEADINGS, *numbers], [("itemset",), *itemsets], width))


def as_repr(patterns: Patterns, rows: int = 10) -> str:
    """What the Python prompt shows."""
    if not patterns:
        return f"<Patterns: {_EMPTY}>"
    return f"<Patterns: {_extent(patterns, rows)}>\n{as_text(patterns, rows)}"


def as_html(patterns: Patterns, rows: int = 20) -> str:
    """What a notebook shows."""
    if not patterns:
        return f"<p>{_EMPTY}</p>"
    numbers, itemsets = _cells(patterns.head(rows))
    names = (" ".join(itemset_parts(itemset)) for itemset in itemsets)
    body = "".join(_html_row("td", name, cells) for name, cells in zip(names, numbers, strict=True))
    # Notebooks typeset whatever stands between dollar signs, except under these classes (MathJax 2 and 3).
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<table><thead>{_html_row('th', 'itemset', _HEADINGS)}</thead><tbody>{body}</tbody></table>"
        f"<p>{_extent(patterns, rows)}</p></div>"
    )


def _html_row(tag: str, name: str, numbers: tuple[str, ...]) -> str:
    cells = "".join(f'<{tag} style="text-align: right">{number}</{tag}>' for number in numbers)
    return f'<tr><{tag} style="text-align: left">{html.escape(name)}</{tag}>{cells}</tr>'


def _extent(patterns: Patterns, rows: int) -> str:
    total = counted(len(patterns), "itemset")
    return total if len(patterns) <= rows else f"{total}, the first {rows} shown"


def _cells(patterns: Patterns) -> tuple[list[tuple[str, ...]], list[tuple[str, ...]]]:
    shown = list(patterns)
    utilities = amounts([found.utility for found in shown])
    numbers: list[tuple[str, ...]] = [
        (utility, f"{found.support:,}", f"{found.kulc:.3f}")
        for utility, found in zip(utilities, shown, strict=True)
    ]
    return numbers, [_abridged(found.itemset) for found in shown]


def _abridged(itemset: tuple[str, ...]) -> tuple[str, ...]:
    if len(itemset) <= _MAX_ITEMS:
        return itemset
    return (*itemset[:_MAX_ITEMS], f"({len(itemset) - _MAX_ITEMS:,} more)")
