"""Figures, tables and one web page, made from runs.csv. Nothing here mines.

`cells` gathers the runs, `findings` judges the paper's claims, and `counts` checks its candidate table.
A new table is a function in `tables/`, listed in `building.SECTIONS`. A new figure is a function in
`figures/`, listed with its section in `figures.catalogue.plans`.
"""

from experiments.report.building import Report, build

__all__ = ["Report", "build"]
