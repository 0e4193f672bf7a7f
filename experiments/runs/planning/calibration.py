"""Fit minUtil to a published candidate count."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping

TOLERANCE = 0.001


def fit(target: int, total: int, count_at: Callable[[int], float], seen: dict[int, float]) -> int:
    """The stored minUtil whose count is nearest to `target`; counts fall as minUtil rises.

    `count_at` gives infinity where the run did not finish. `seen` holds the counts so far, and gains
    the new ones, so that each target starts from the probes of those before it.
    """
    while (probe := _next_probe(target, total, seen)) is not None:
        seen[probe] = count_at(probe)
    return min(seen, key=lambda min_util: (abs(seen[min_util] - target), -min_util))


def _next_probe(target: int, total: int, seen: Mapping[int, float]) -> int | None:
    if not seen:
        return max(total // 2, 1)
    if any(abs(count - target) <= TOLERANCE * target for count in seen.values()):
        return None
    if too_low := [min_util for min_util, count in seen.items() if count > target]:
        low = max(too_low)
        high = min((min_util for min_util in seen if min_util > low), default=total + 1)
        if high - low <= max(1, low * TOLERANCE / 100):
            return None
        return min(max(math.isqrt(low * high), low + 1), high - 1)
    # Approach from above, where runs are cheap, and no faster than the count has been growing.
    lowest, *higher = sorted(seen)
    if lowest == 1:
        return None
    step = 0.7
    if higher and seen[higher[0]] > 0 and seen[lowest] > seen[higher[0]]:
        slope = math.log(seen[lowest] / seen[higher[0]]) / math.log(higher[0] / lowest)
        step = max(step, (seen[lowest] / (2 * target)) ** (1 / slope))
    return max(min(int(lowest * step), lowest - 1), 1)
