"""CoUPM (Gan et al., 2018). Read reference.py first."""

from baselines.coupm.search import coupm, coupm_as_printed

__all__ = ["coupm", "coupm_as_printed"]
