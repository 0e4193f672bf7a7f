"""Every figure of the report."""

from experiments.report.figures.catalogue import draw_all

__all__ = ["draw_all"]
