"""Run searches in threads, so that the caller's thread is free to show progress and to hear Ctrl-C."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import TypeVar

from coium.errors import ResultLimitError

T = TypeVar("T")

_QUIET_SECONDS = 1.0
_POLL_SECONDS = 0.1


def check_result_limit(count: int, max_results: int | None) -> None:
    """Refuse to go on past the limit: a truncated answer would look like a complete one."""
    if max_results is not None and count > max_results:
        raise ResultLimitError(
            f"stopped at more than {max_results:,} results. Drop one-off itemsets with min_support "
            "(--min-support 3) and redundant ones with closed (--closed). Or raise the utility threshold or "
            "min_cor (--min-cor), ask for the best few with top_k (--top-k), or set max_length "
            "(--max-length). To keep them all, raise max_results (--max-results): each takes about 100 bytes "
            "of memory"
        )


def supervise(
    searches: Sequence[Callable[[], T]],
    stop: Callable[[], None],
    counts: Callable[[], tuple[int, int]] | None = None,
) -> list[T]:
    """Run each search in a thread of its own and return what they return.

    On Ctrl-C, or when a search raises, `stop` is called; it must make every search return soon.
    If `counts` is given, the candidates and results so far that it returns are shown on standard error.
    """
    outcomes: dict[int, T] = {}
    errors: list[BaseException] = []

    def run(index: int) -> None:
        try:
            outcomes[index] = searches[index]()
        except BaseException as error:
            errors.append(error)
            stop()

    # Daemons, because a thread that is still compiling cannot be stopped and must not delay the exit.
    threads = [threading.Thread(target=run, args=(index,), daemon=True) for index in range(len(searches))]
    try:
        for thread in threads:
            thread.start()
        _wait(threads, counts)
    except BaseException:
        stop()
        raise
    if errors:
        raise errors[0]
    return [outcomes[index] for index in range(len(searches))]


def _wait(threads: Sequence[threading.Thread], counts: Callable[[], tuple[int, int]] | None) -> None:
    show_from = time.monotonic() + _QUIET_SECONDS
    with ExitStack() as cleanup:
        bar = None
        for thread in threads:
            while thread.is_alive():
                thread.join(_POLL_SECONDS)
                if counts is None or time.monotonic() < show_from:
                    continue
                candidates, results = counts()
                if bar is None and candidates:
                    from tqdm import tqdm  # most runs end before it is worth importing

                    bar = tqdm(desc="Mining", unit=" candidates", unit_scale=True, leave=False)
                    cleanup.callback(bar.close)
                if bar is not None:
                    bar.set_postfix_str(f"{results:,} results", refresh=False)
                    bar.update(candidates - bar.n)
