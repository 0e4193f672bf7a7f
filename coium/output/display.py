"""The best results as a table, for a terminal or a notebook."""

from __future__ import annotations

import html
import shutil
import textwrap
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from coium.database import Database
from coium.measures import reported, reporter
from coium.output.advice import on_one_offs
from coium.output.answer import Answer
from coium.output.text import amounts, counted, itemset_parts, named_rows

if TYPE_CHECKING:
    from coium.rules import Rule

_MAX_ITEMS = 40
_EMPTY = "No itemsets. Lower the thresholds, loosen the other options, or ask for the best few with top_k."


def as_text(answer: Answer, rows: int) -> str:
    """The first rows, wrapped to the width of the terminal."""
    return "\n".join(named_rows(*_table(answer[:rows]), shutil.get_terminal_size().columns))


def rules_as_text(db: Database, rules: Sequence[Rule]) -> str:
    """The same for rules."""
    numbers = [("utility", "support", "confidence", "lift")]
    names: list[tuple[str, ...]] = [("rule",)]
    for rule, utility in zip(rules, amounts([db.amount(rule.utility) for rule in rules]), strict=True):
        antecedent, consequent = rule.named(db.labels)
        numbers.append((utility, f"{rule.support:,}", f"{rule.confidence:.3f}", f"{rule.lift:,.2f}"))
        names.append((*_abridged(antecedent), consequent))
    return "\n".join(named_rows(numbers, names, shutil.get_terminal_size().columns, last="->"))


def as_repr(answer: Answer, rows: int = 10) -> str:
    """What the Python prompt shows."""
    if not answer:
        return f"<Patterns: {_EMPTY}>"
    table = f"<Patterns: {_extent(answer, rows)}>\n{as_text(answer, rows)}"
    advice = textwrap.wrap(
        on_one_offs(answer._supports), shutil.get_terminal_size().columns, break_on_hyphens=False
    )
    return "\n".join([table, *advice])


def as_html(answer: Answer, rows: int = 20) -> str:
    """What a notebook shows."""
    if not answer:
        return f"<p>{_EMPTY}</p>"
    numbers, itemsets = _table(answer[:rows])
    names = [" ".join(itemset_parts(itemset)) for itemset in itemsets]
    head, body = (
        _html_row("th", names[0], numbers[0]),
        "".join(map(partial(_html_row, "td"), names[1:], numbers[1:])),
    )
    # Notebooks typeset whatever stands between dollar signs, except under these classes (MathJax 2 and 3).
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<table><thead>{head}</thead><tbody>{body}</tbody></table>"
        f"<p>{_extent(answer, rows)}. {on_one_offs(answer._supports)}</p></div>"
    )


def _html_row(tag: str, name: str, numbers: tuple[str, ...]) -> str:
    fields = "".join(f'<{tag} style="text-align: right">{number}</{tag}>' for number in numbers)
    return f'<tr><{tag} style="text-align: left">{html.escape(name)}</{tag}>{fields}</tr>'


def _extent(answer: Answer, rows: int) -> str:
    total = counted(len(answer), "itemset")
    return total if len(answer) <= rows else f"{total}, the first {rows} shown"


def _table(answer: Answer) -> tuple[list[tuple[str, ...]], list[tuple[str, ...]]]:
    """The numbers of each row as text, and its itemset. The first row holds the headings."""
    db, correlations = answer.db, reporter(answer.db, answer.measure)
    numbers: list[tuple[str, ...]] = [("utility", "support", *reported(answer.measure))]
    itemsets: list[tuple[str, ...]] = [("itemset",)]
    for block in answer.blocks():
        numbers += zip(
            amounts([db.amount(stored) for stored in block.utilities]),
            map("{:,}".format, block.supports),
            *(map("{:.3f}".format, column) for column in correlations(block).values()),
            strict=True,
        )
        itemsets += map(_abridged, block.itemsets(db.labels))
    return numbers, itemsets


def _abridged(itemset: tuple[str, ...]) -> tuple[str, ...]:
    if len(itemset) <= _MAX_ITEMS:
        return itemset
    return (*itemset[:_MAX_ITEMS], f"({len(itemset) - _MAX_ITEMS:,} more)")
