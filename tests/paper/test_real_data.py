"""Answers and counts from an independent miner. COIUM_SLOW=1 adds the cells that take longest."""

import os
from functools import cache

import pytest
from oracle import as_dict

from baselines.cohui_miner import cohui_miner
from baselines.coupm import coupm
from coium import Thresholds, read
from coium.paper import coium, coium_as_printed

slow = pytest.mark.skipif(os.environ.get("COIUM_SLOW") != "1", reason="slow: set COIUM_SLOW=1")
read_once = cache(read)

MINERS = (coium, coupm, cohui_miner)
SLOW_CELLS = {("retail", 697), ("retail", 21)}

# dataset, minUtil, minCor; results, Σ utility, Σ support; the candidates of each miner, where known
CELLS = [
    (("chess", 631400, "0.3"), (135, 87600159, 314096), None),
    (("chess", 508500, "0.2"), (18985, 10182370233, 36936117), (58_668, 202_046, 2_518_335)),
    (("mushroom", 152440, "0.5"), (5201, 1102971677, 10549886), None),
    (("mushroom", 863, "0.4"), (116363, 7996491248, 70676168), (276_710, 282_702, 13_072_901)),
    (("retail", 6926, "0.7"), (314, 5929290, 338745), None),
    (("retail", 697, "0.6"), (3820, 13516926, 775006), (228_735, 79_356_148, 165_607_696)),
    (("retail", 21, "0.6"), (29487, 16711571, 952484), None),
]


@pytest.mark.parametrize("algorithm", MINERS, ids=lambda miner: miner.__name__)
@pytest.mark.parametrize(
    ("cell", "answer", "counts"),
    [
        pytest.param(*row, id="-".join(map(str, row[0])), marks=[slow] * (row[0][:2] in SLOW_CELLS))
        for row in CELLS
    ],
)
def test_a_cell_of_the_paper_has_its_known_answer_and_count(data_file, algorithm, cell, answer, counts):
    name, min_util, min_cor = cell
    db = read_once(data_file(f"{name}_utility_spmf.txt"))
    patterns = algorithm(db, Thresholds.of(db, min_util_abs=min_util, min_cor=min_cor))
    utility = sum(int(block.utilities.sum()) for block in patterns.blocks())
    support = sum(int(block.supports.sum()) for block in patterns.blocks())
    assert (len(patterns), utility, support) == answer
    if counts:
        assert patterns.candidates == counts[MINERS.index(algorithm)]


def test_twu_order_loses_78_results_on_foodmart(data_file):
    db = read_once(data_file("foodmart.txt"))
    thresholds = Thresholds.of(db, min_util_abs=1000, min_cor=0.1)
    exact, printed = as_dict(coium(db, thresholds)), as_dict(coium_as_printed(db, thresholds))
    assert (len(exact), *map(sum, zip(*exact.values(), strict=True))) == (32153, 92664003, 51637)
    assert printed.items() <= exact.items()
    assert len(exact) - len(printed) == 78
