import random
from bisect import bisect_left

import numba
import numpy as np
import pytest

from coium._numba.seeking import BLOCK, END_MARK, all_above, holds, seek
from coium._numba.spans import span


def find(values, start, target):
    numbers = span(values)
    return seek(numbers, start, target), holds(numbers, start, target), all_above(numbers, start, target)


@pytest.mark.parametrize("prepare", [numba.njit, lambda function: function], ids=["compiled", "python"])
def test_block_searches_agree_with_the_standard_library(prepare):
    rng, search = random.Random(0), prepare(find)
    for length in range(70):
        run = sorted(rng.sample(range(1, 100), length))
        values = [99, END_MARK, *run, END_MARK, *(rng.randrange(100) for _ in range(BLOCK))]
        block = values[2 : 2 + BLOCK]
        for target in range(101):
            position = 2 + bisect_left(run, target)
            expected = position, target in block, min(block) > target
            assert search(np.array(values, np.int32), 2, target) == expected
