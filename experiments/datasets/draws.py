"""Seeded random numbers that stay the same across NumPy versions."""

from __future__ import annotations

from statistics import NormalDist

import numpy as np

from coium.arrays import Floats, Int64s


class Draws:
    """NumPy promises a fixed stream only for raw bits, so every distribution is derived here from those."""

    def __init__(self, seed: int, purpose: str) -> None:
        self._bits = np.random.PCG64([seed, *purpose.encode()])

    def uniform(self, size: int) -> Floats:
        """Strictly between 0 and 1."""
        return ((self._bits.random_raw(size) >> np.uint64(12)) + 0.5) * 2.0**-52

    def below(self, bound: int, size: int) -> Int64s:
        return (self.uniform(size) * bound).astype(np.int64)

    def weighted(self, weights: Floats, size: int) -> Int64s:
        """Positions in `weights`, each as likely as its weight."""
        ends = np.cumsum(weights)
        return np.searchsorted(ends, self.uniform(size) * ends[-1]).astype(np.int64)

    def normal(self, size: int) -> Floats:
        quantile = NormalDist().inv_cdf
        return np.array([quantile(share) for share in self.uniform(size).tolist()], np.float64)

    def exponential(self, size: int) -> Floats:
        return -np.log(self.uniform(size))

    def poisson(self, mean: float, size: int) -> Int64s:
        if not mean:
            return np.zeros(size, np.int64)
        counts = np.arange(1, int(mean + 10 * mean**0.5) + 20)
        log_weights = np.concatenate([[0], np.cumsum(np.log(mean / counts))])
        return self.weighted(np.exp(log_weights - log_weights.max()), size)
