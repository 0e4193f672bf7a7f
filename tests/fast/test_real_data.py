"""Answers from an independent miner: the number of results, and the sums of their utilities and supports."""

from functools import cache

import pytest

import coium

CHESS, MUSHROOM, RETAIL = (f"{name}_utility_spmf.txt" for name in ("chess", "mushroom", "retail"))
ECOMMERCE = "ecommerce_utility_no_timestamps.txt"
KNOWN = [
    (CHESS, 631400, 0.3, (135, 87600159, 314096)),
    (CHESS, 508500, 0.2, (18985, 10182370233, 36936117)),
    (CHESS, 350000, 0.81, (5695, 2484424944, 14909188)),
    (CHESS, 350000, 0, (1520768, 591048016936, 2203206463)),
    (MUSHROOM, 152440, 0.5, (5201, 1102971677, 10549886)),
    (MUSHROOM, 50000, 0.4, (39059, 7410308171, 65441574)),
    (MUSHROOM, 1000, 0.5, (27668, 1655384124, 18726982)),
    (MUSHROOM, 863, 0.4, (116363, 7996491248, 70676168)),
    (MUSHROOM, 100000, 0, (1045780, 145908825720, 777348182)),
    (RETAIL, 6926, 0.7, (314, 5929290, 338745)),
    (RETAIL, 697, 0.6, (3820, 13516926, 775006)),
    (RETAIL, 21, 0.6, (29487, 16711571, 952484)),
    (RETAIL, 2000, 0, (14045, 68006613, 2119110)),
    (RETAIL, 1000, 0.2, (9033, 35667292, 1538884)),
    (RETAIL, 500, 0.3, (9424, 27897629, 1348226)),
    ("foodmart.txt", 1000, 0.1, (32153, 92664003, 51637)),
    (ECOMMERCE, 1000000, 0, (15524, 16755510548, 86482)),
    (ECOMMERCE, 750000, 0.2, (329, 426592181, 70600)),
    ("BMS_utility_spmf.txt", 500000, 0.4, (54, 69560306, 58339)),
]

read = cache(coium.read)


@pytest.mark.parametrize(("name", "min_util", "min_cor", "expected"), KNOWN)
def test_known_answers(data_file, name, min_util, min_cor, expected):
    patterns = coium.mine(read(data_file(name)), min_util_abs=min_util, min_cor=min_cor)
    sums = [(int(block.utilities.sum()), int(block.supports.sum())) for block in patterns.blocks()]
    assert (len(patterns), *map(sum, zip(*sums, strict=True))) == expected


def test_the_kulc_budget_makes_retail_tractable(data_file):
    assert coium.mine(read(data_file(RETAIL)), min_util_abs=1000, min_cor=0.2).candidates < 150_000
