import numpy as np
import pytest

from coium.results.radix import sort_keys, split_keys


@pytest.mark.parametrize("count", [0, 1, 2, 5000])
@pytest.mark.parametrize("ignored", [0, 7, 21])
@pytest.mark.parametrize("bits", [1, 11, 12, 23, 34, 62, 63])
def test_keys_sort_stably_by_their_upper_bits(count, ignored, bits):
    keys = np.random.default_rng(bits).integers(0, 2**bits, count, np.int64) | (bits < 62) << 62
    expected = sorted(keys.tolist(), key=lambda key: key >> ignored)
    sort_keys(keys, ignored, np.empty_like(keys))
    assert keys.tolist() == expected


@pytest.mark.parametrize("arrange", [np.sort, np.flip, np.random.default_rng(0).permutation])
def test_a_split_leaves_about_half_of_the_keys_below_the_rest(arrange):
    keys = arrange(np.arange(60_000)).copy()
    half = split_keys(keys)
    assert 24_000 < half < 36_000
    assert sorted(keys[:half]) + sorted(keys[half:]) == list(range(60_000))
