import pickle
import random
from itertools import pairwise

import numpy as np
import pytest

from coium.results import ranking
from coium.results.buffer import contents, is_full, new_results, next_results, record, set_item
from coium.results.itemsets import Itemsets, common_items
from coium.results.ranking import rank


def random_results(seed, items, utility_bits, support_bits):
    """Distinct itemsets from a few baskets, so that they share prefixes, with measures that often tie."""
    rng = random.Random(seed)
    baskets = [rng.sample(range(items), min(items, 20)) for _ in range(3)]
    utilities = [rng.getrandbits(rng.randint(0, utility_bits)) for _ in range(rng.choice([2, 9, 200]))]
    supports = [rng.getrandbits(support_bits) for _ in range(rng.choice([1, 3]))]
    lengths = [1, 2, 9, min(items, rng.choice([10, 18]))]
    itemsets = {tuple(sorted(rng.sample(rng.choice(baskets), rng.choice(lengths)))) for _ in range(300)}
    return [(itemset, rng.choice(utilities), rng.choice(supports)) for itemset in sorted(itemsets)]


def in_order(results):
    return sorted(results, key=lambda found: (-found[1], -found[2], len(found[0]), found[0]))


def recorded(results, items):
    """As a search would store them, in small buffers, under item numbers of its own."""
    item_of = np.random.default_rng(0).permutation(items).astype(np.int32)
    position_of = np.argsort(item_of)
    buffers = [new_results(item_of, common_items(item_of, np.arange(items)), 18, 16)]
    itemset = np.full(18, -1, np.int32)
    for members, utility, support in results:
        while is_full(buffers[-1]):
            buffers.append(next_results(buffers[-1], 64))
        for position, item in enumerate(sorted(position_of[list(members)])):
            if itemset[position] != item:
                set_item(buffers[-1], itemset, position, item)
        record(buffers[-1], itemset, len(members), utility, support)
    return list(map(contents, buffers))


def listing(found):
    offsets, items = found.items()
    itemsets = [tuple(items[start:end].tolist()) for start, end in pairwise(offsets)]
    return list(zip(itemsets, found.utilities.tolist(), found.supports.tolist(), strict=True))


@pytest.mark.parametrize("items", [12, 63, 64, 90, 70_000])
@pytest.mark.parametrize(("utility_bits", "support_bits"), [(0, 0), (5, 1), (24, 13), (63, 31)])
@pytest.mark.parametrize("threads", [1, 3])
def test_results_come_in_the_defined_order(monkeypatch, items, utility_bits, support_bits, threads):
    monkeypatch.setattr(ranking, "_PIECE", 20)
    for seed in range(3):
        results = random_results(seed, items, utility_bits, support_bits)
        assert listing(rank(recorded(results, items), threads)) == in_order(results)
        assert listing(rank([Itemsets.listed(results)], threads)) == in_order(results)


def test_no_results_are_ranked_as_none():
    assert listing(rank([Itemsets.listed([])])) == listing(rank([])) == []


def test_the_first_results_can_be_compacted_pickled_and_ranked_again():
    results = random_results(0, 200, 8, 2)
    ranked = rank(recorded(results, 200))
    best, rest = ranked[:20].compacted(), ranked[20:].compacted()
    assert len(best.tree) < len(ranked.tree) / 2
    assert listing(rank(pickle.loads(pickle.dumps([rest, best])))) == in_order(results)


def test_a_threshold_keeps_the_results_that_reach_it():
    found = Itemsets.listed([((0,), 4, 1), ((0, 1), 5, 1), ((1,), 6, 1)])
    assert listing(found.reaching(5)) == [((0, 1), 5, 1), ((1,), 6, 1)]


def test_results_whose_masks_mean_different_items_are_not_joined():
    with pytest.raises(ValueError, match="different common items"):
        rank([*recorded([((0,), 1, 1)], 5), Itemsets.listed([((1,), 1, 1)])])
