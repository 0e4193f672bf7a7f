"""CoHUI-Miner (Vo et al., 2020). Read reference.py first."""

from baselines.cohui_miner.search import cohui_miner, cohui_miner_as_printed

__all__ = ["cohui_miner", "cohui_miner_as_printed"]
