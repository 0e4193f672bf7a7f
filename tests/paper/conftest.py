from functools import partial
from pathlib import Path

import pytest

import coium
from baselines.cohui_miner import cohui_miner, cohui_miner_as_printed
from baselines.coupm import coupm, coupm_as_printed
from coium import paper

EXACT_MINERS = {
    "coium": paper.coium,
    "coupm": coupm,
    "coupm_as_printed": coupm_as_printed,
    "cohui_miner_as_printed": cohui_miner_as_printed,
    "cohui_miner": cohui_miner,
    "cohui_miner_skip_earlier": partial(cohui_miner, skip_earlier=True),
}


@pytest.fixture(params=EXACT_MINERS)
def miner(request):
    return EXACT_MINERS[request.param]


@pytest.fixture(
    params=[*EXACT_MINERS.values(), paper.coium_as_printed], ids=[*EXACT_MINERS, "coium_as_printed"]
)
def any_miner(request):
    return request.param


@pytest.fixture(scope="session")
def case():
    return lambda name: coium.read(Path(__file__).parents[1] / "cases" / name)
