"""Figures, tables and one web page, made from runs.csv. Nothing here mines."""

from experiments.report.building import Report, build

__all__ = ["Report", "build"]
