"""CoIUM as its paper (arXiv 2208.12551) describes it. Read reference.py first."""

from coium.paper.miner import coium, coium_as_printed

__all__ = ["coium", "coium_as_printed"]
