"""What the paper (arXiv 2208.12551) reports, and the thresholds recovered from its counts."""

from __future__ import annotations

from typing import NamedTuple


class Dataset(NamedTuple):
    title: str
    transactions: int
    items: int
    mean_length: float
    min_cor: tuple[float, float]


ALGORITHMS = {"coium": "CoIUM", "coupm": "CoUPM", "cohui_miner": "CoHUI-Miner"}
# By race, the config that stands for each of ALGORITHMS.
RACES = {
    "printed": {name: f"{name}_as_printed" for name in ALGORITHMS},
    "tuned": {name: name for name in ALGORITHMS},
}

DATASETS = {
    "chess": Dataset("Chess", 3_196, 75, 37.0, (0.2, 0.3)),
    "mushroom": Dataset("Mushroom", 8_142, 119, 23.0, (0.4, 0.5)),  # a misprint of 8,124
    "t40i10d100k": Dataset("T40I10D100K", 100_000, 942, 39.6, (0.3, 0.4)),
    "t10i4d100k": Dataset("T10I4D100K", 100_000, 870, 10.1, (0.5, 0.6)),
    "retail": Dataset("Retail", 88_162, 16_470, 10.3, (0.6, 0.7)),
    "bmspos": Dataset("BMS-POS", 515_366, 1_656, 6.51, (0.1, 0.2)),
}

STEPS = 6  # values of minUtil on each dataset
SCALABILITY = ("retail", 0.7)

# δ1..δ6 as shares of the total utility. The paper does not print them; these give the counts below.
MIN_UTIL = {
    "chess": (0.20, 0.21, 0.22, 0.23, 0.24, 0.25),
    "mushroom": (0.0001, 0.0005, 0.001, 0.005, 0.01, 0.05),
    "t40i10d100k": (0.001, 0.003, 0.005, 0.007, 0.009, 0.011),
    "retail": (0.000001, 0.000005, 0.00001, 0.00005, 0.0001, 0.0005),
}

# By dataset and minCor, then algorithm: the counts at δ1..δ6.
CANDIDATES: dict[tuple[str, float], dict[str, tuple[int, ...]]] = {
    ("chess", 0.2): {
        "coium": (59_039, 28_384, 13_808, 6_614, 3_187, 1_501),
        "coupm": (200_606, 111_453, 63_757, 37_323, 22_593, 13_794),
        "cohui_miner": (2_620_117, 1_240_899, 595_812, 288_709, 140_696, 67_589),
    },
    ("chess", 0.3): {
        "coium": (59_039, 28_384, 13_808, 6_614, 3_187, 1_501),
        "coupm": (200_606, 111_453, 63_757, 37_323, 22_593, 13_794),
        "cohui_miner": (2_620_117, 1_240_899, 595_812, 288_709, 140_696, 67_589),
    },
    ("t40i10d100k", 0.3): {
        "coium": (152_930, 15_935, 3_738, 1_475, 957, 796),
        "coupm": (447_807, 140_222, 69_670, 35_506, 21_179, 13_068),
        "cohui_miner": (17_435_132, 7_761_519, 3_077_564, 1_362_147, 863_037, 626_828),
    },
    ("t40i10d100k", 0.4): {
        "coium": (112_925, 14_147, 3_549, 1_468, 957, 796),
        "coupm": (245_896, 95_410, 52_987, 31_469, 19_752, 12_724),
        "cohui_miner": (2_449_760, 1_563_543, 1_107_732, 823_317, 673_769, 585_371),
    },
    ("mushroom", 0.4): {
        "coium": (276_518, 269_858, 253_590, 97_812, 88_277, 45_928),
        "coupm": (281_139, 277_600, 267_469, 105_995, 96_669, 57_134),
        "cohui_miner": (13_045_179, 12_697_922, 12_367_803, 4_615_310, 4_083_339, 2_015_229),
    },
    ("mushroom", 0.5): {
        "coium": (98_887, 96_816, 88_517, 33_401, 30_094, 17_187),
        "coupm": (102_875, 101_615, 97_757, 38_210, 34_701, 22_059),
        "cohui_miner": (3_170_082, 3_093_407, 3_004_022, 1_073_346, 952_846, 525_577),
    },
    ("retail", 0.6): {
        "coium": (3_747_571, 3_420_817, 2_659_589, 233_859, 48_056, 6_779),
        "coupm": (134_722_599, 129_039_485, 120_942_326, 73_168_998, 49_245_865, 10_939_731),
        "cohui_miner": (533_955_947, 485_002_701, 389_635_998, 157_096_263, 107_204_879, 30_288_360),
    },
    ("retail", 0.7): {
        "coium": (3_615_594, 3_297_971, 2_570_798, 231_801, 47_899, 6_773),
        "coupm": (134_588_149, 128_906_771, 120_821_509, 73_158_370, 49_245_259, 10_939_665),
        "cohui_miner": (311_399_670, 292_452_873, 264_220_651, 154_067_657, 106_915_555, 30_200_504),
    },
}
