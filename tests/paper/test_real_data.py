"""The paper's counts and an independent miner's answers. COIUM_SLOW=1 adds the longer cells."""

import os
from fractions import Fraction
from functools import cache

import pytest
from oracle import as_dict

from baselines.cohui_miner import cohui_miner, cohui_miner_as_printed
from baselines.coupm import coupm, coupm_as_printed
from coium import Thresholds, read
from coium.paper import coium, coium_as_printed

slow = pytest.mark.skipif(os.environ.get("COIUM_SLOW") != "1", reason="slow: set COIUM_SLOW=1")
read_once = cache(read)

TUNED = (coium, coupm, cohui_miner)


@cache
def read_pairs(baskets, profits):
    return read(baskets, input_format="pairs", profits=profits)


@pytest.mark.parametrize(
    ("name", "min_util", "min_cor", "results", "results_as_printed", "published"),
    [
        ("chess", "0.25", "0.2", 108, 108, (1501, 13794, 67589)),
        ("mushroom", "0.05", "0.5", 5617, 5617, (17187, 22059, 525577)),
        pytest.param("chess", "0.21", "0.3", 7141, 7141, (28384, 111453, 1240899), marks=slow),
        pytest.param("mushroom", "0.0001", "0.5", 27983, 27981, (98887, 102875, 3170082), marks=slow),
    ],
)
def test_candidates_equal_the_papers_table(
    data_file, name, min_util, min_cor, results, results_as_printed, published
):
    db = read_pairs(data_file(f"{name}_UM_New.txt"), data_file(f"{name}_UM_UtilityTable.txt"))
    thresholds = Thresholds.of(db, min_util=min_util, min_cor=min_cor)
    printed = [
        miner(db, thresholds) for miner in (coium_as_printed, coupm_as_printed, cohui_miner_as_printed)
    ]
    tuned = [miner(db, thresholds) for miner in TUNED]
    assert tuple(found.candidates for found in printed) == published
    assert tuple(found.candidates for found in tuned[1:]) == published[1:]
    assert [len(found) for found in printed + tuned] == [results_as_printed, *[results] * 5]


@pytest.mark.parametrize("algorithm", TUNED, ids=lambda miner: miner.__name__)
@pytest.mark.parametrize(
    ("name", "min_util", "min_cor", "answer"),  # the answer: results, Σ utility, Σ support
    [
        ("chess", 631400, "0.3", (135, 87600159, 314096)),
        ("mushroom", 152440, "0.5", (5201, 1102971677, 10549886)),
        ("retail", 6926, "0.7", (314, 5929290, 338745)),
        pytest.param("chess", 508500, "0.2", (18985, 10182370233, 36936117), marks=slow),
        pytest.param("mushroom", 863, "0.4", (116363, 7996491248, 70676168), marks=slow),
        pytest.param("retail", 697, "0.6", (3820, 13516926, 775006), marks=slow),
        pytest.param("retail", 21, "0.6", (29487, 16711571, 952484), marks=slow),
    ],
)
def test_answers_equal_an_independent_miners(data_file, algorithm, name, min_util, min_cor, answer):
    db = read_once(data_file(f"{name}_utility_spmf.txt"))
    patterns = algorithm(db, Thresholds.of(db, min_util_abs=min_util, min_cor=min_cor))
    utility = sum(int(block.utilities.sum()) for block in patterns.blocks())
    support = sum(int(block.supports.sum()) for block in patterns.blocks())
    assert (len(patterns), utility, support) == answer


def test_on_foodmart_twu_order_loses_78_results_and_rounding_only_ties(data_file):
    db = read_once(data_file("foodmart.txt"))
    thresholds = Thresholds.of(db, min_util_abs=1000, min_cor=0.1)
    exact, printed = as_dict(coium(db, thresholds)), as_dict(coium_as_printed(db, thresholds))
    assert (len(exact), *map(sum, zip(*exact.values(), strict=True))) == (32153, 92664003, 51637)
    assert printed.items() <= exact.items()
    just_below = Thresholds.of(db, min_util_abs=1000, min_cor="0.099999999999")
    unrounded = as_dict(coium_as_printed(db, just_below))
    assert len(exact) - len(unrounded) == 78
    support_of = dict(zip(db.labels, db.supports.tolist(), strict=True))
    kulcs = {
        sum(Fraction(exact[itemset][1], support_of[item]) for item in itemset) / len(itemset)
        for itemset in unrounded.keys() - printed.keys()
    }
    assert kulcs == {thresholds.min_cor}
