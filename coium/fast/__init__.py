"""`coium_fast`, the default miner. docs/fast-miner.md explains it."""

from coium.fast.miner import coium_fast

__all__ = ["coium_fast"]
