import math
from collections import Counter
from itertools import combinations
from statistics import NormalDist

import numpy as np
import pytest

from coium import Database
from experiments.datasets.draws import Draws
from experiments.datasets.generators import Dense, Sparse
from experiments.datasets.utilities import with_seeded_utilities


def test_draws_have_the_moments_of_their_distributions():
    draws, size = Draws(1, "test"), 50_000
    for sample, mean, variance in [
        (draws.uniform(size), 0.5, 1 / 12),
        (draws.below(10, size), 4.5, 99 / 12),
        (draws.normal(size), 0, 1),
        (draws.exponential(size), 1, 1),
        (draws.poisson(3, size), 3, 3),
        (draws.poisson(900, size), 900, 900),
        (draws.weighted(np.array([1.0, 0, 3]), size), 1.5, 0.75),
    ]:
        assert sample.mean() == pytest.approx(mean, abs=4 * math.sqrt(variance / size))
        assert sample.var() == pytest.approx(variance, rel=0.05)


def test_a_utility_is_a_quantity_up_to_ten_times_a_half_normal_profit():
    plain = Database.from_transactions([dict.fromkeys(range(2000), 1)] * 100)
    utilities = with_seeded_utilities(plain, 3).utilities.reshape(100, 2000)
    profits = np.gcd.reduce(utilities)
    assert set((utilities // profits).ravel()) == set(range(1, 11))
    for profit in (1, 4, 8):
        assert (profits <= profit).mean() == pytest.approx(2 * NormalDist().cdf(profit / 4) - 1, abs=0.03)


def test_utilities_depend_only_on_the_raw_bits_that_numpy_keeps_stable():
    def shares(purpose):
        return [((int(bits) >> 12) + 0.5) / 2**52 for bits in np.random.PCG64([7, *purpose]).random_raw(20)]

    expected = [
        (int(10 * quantity) + 1) * (int(4 * abs(NormalDist().inv_cdf(profit))) + 1)
        for quantity, profit in zip(shares(b"quantities"), shares(b"profits"), strict=True)
    ]
    plain = Database.from_transactions([dict.fromkeys(range(20), 1)])
    assert with_seeded_utilities(plain, 7).utilities.tolist() == expected


@pytest.mark.parametrize(
    "model", [lambda seed: Sparse(300, 50, 6, 20, 3, seed=seed), lambda seed: Dense(300, 8, 3, 2, seed)]
)
def test_the_seed_alone_decides_the_data(model):
    first, again, other = (model(seed).generate().fingerprint for seed in (1, 1, 2))
    assert first == again != other


def test_a_dense_record_has_one_value_per_attribute():
    db = Dense(transactions=500, attributes=9, values=4, classes=3).generate()
    attributes = (np.array(db.codes, int)[db.items] - 1) // 4
    assert (attributes.reshape(500, 9) == np.arange(9)).all()


def test_sparse_baskets_hold_items_that_go_together():
    db = Sparse(transactions=2000, items=500, mean_length=8, patterns=100, pattern_length=4).generate()
    baskets = np.split(db.items, db.offsets[1:-1])
    pairs = Counter(pair for basket in baskets for pair in combinations(basket.tolist(), 2))
    lifts = [n * len(db) / (db.supports[a] * db.supports[b]) for (a, b), n in pairs.most_common(50)]
    assert np.median(lifts) > 3  # independent items would give about 1
    assert len(db.items) / len(db) == pytest.approx(8, rel=0.1)


@pytest.mark.parametrize("model", [Sparse(1, 1, 1, 1, 1), Dense(1, 1, 1, 1)])
def test_the_smallest_parameters_give_one_entry(model):
    assert model.generate().items.tolist() == [0]
