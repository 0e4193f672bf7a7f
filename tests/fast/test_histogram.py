import random

import pytest

from coium.fast.histogram import Histogram
from coium.results.itemsets import Itemsets


@pytest.mark.parametrize("bits", [3, 10, 11, 40, 63])
def test_the_threshold_is_the_kth_utility_or_just_below_it(bits):
    rng, k, seen = random.Random(bits), 25, []
    histogram = Histogram(k)
    for _ in range(30):
        utilities = [rng.getrandbits(bits) for _ in range(rng.randint(0, 12))]
        seen += utilities
        kth = sorted(seen)[-k] if len(seen) >= k else 0
        threshold = histogram.add(Itemsets.listed([([0], utility, 1) for utility in utilities]))
        assert kth - kth // 512 <= threshold <= kth
