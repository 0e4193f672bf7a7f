"""The datasets of an experiment: what they are, where they come from, and their thresholds."""

from experiments.datasets.grids import suggest_grid
from experiments.datasets.loading import default_data_dir, load
from experiments.datasets.spec import DatasetSpec
from experiments.datasets.summary import DatasetSummary, describe

__all__ = ["DatasetSpec", "DatasetSummary", "default_data_dir", "describe", "load", "suggest_grid"]
