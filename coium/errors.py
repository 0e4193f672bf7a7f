"""What coium raises and warns."""

from collections.abc import Iterable

_SUGGESTIONS = 3


class InputError(ValueError):
    """A file, table or argument cannot be used. The message names the cause."""


class UnknownArgumentError(InputError, TypeError):
    """A function has no argument of that name, which Python itself reports as a TypeError."""


class ResultLimitError(RuntimeError):
    """The thresholds admit more results than `max_results`."""


class InputWarning(UserWarning):
    """The input was read, but the user should know how: rows were dropped, for example."""


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the known ones that are most like it or contain it.

    >>> did_you_mean("postage", ["POSTAGE", "DOTCOM POSTAGE", "TEAPOT"])
    "; did you mean 'POSTAGE' or 'DOTCOM POSTAGE'?"
    """
    from difflib import get_close_matches  # only a failing run needs it

    wanted, by_folded = name.strip().casefold(), {text.casefold(): text for text in known}
    containing = sorted((text for text in by_folded if wanted and wanted in text), key=len)
    alike = get_close_matches(wanted, by_folded, _SUGGESTIONS)
    best = list(dict.fromkeys([*containing, *alike]))[:_SUGGESTIONS]
    return f"; did you mean {' or '.join(repr(by_folded[text]) for text in best)}?" if best else ""
