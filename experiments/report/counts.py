"""Our candidate counts beside those in the paper's table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from experiments.paper import published
from experiments.report.cells import Cell, Problem, grouped
from experiments.report.findings import paper_grid

# Other quantities of the same distribution move a count by about 1%.
CLOSE = 0.03


@dataclass(frozen=True)
class Count:
    cell: Cell
    step: int  # 0 for δ1
    row: tuple[int, ...]  # the paper's counts at δ1..δ6
    fitted: bool  # its threshold was chosen to give this count, so it tests nothing

    @property
    def difference(self) -> float | None:
        ours = self.cell.candidates
        return ours.least - self.row[self.step] if ours.measured else None

    @property
    def deviation(self) -> float | None:
        return None if self.difference is None else self.difference / self.row[self.step]

    @property
    def close(self) -> bool:
        return self.deviation is not None and abs(self.deviation) <= CLOSE


def compare(cells: Sequence[Cell]) -> Iterator[Count]:
    """Those of the race as printed, at the recovered shares.

    On other utilities the shares mean nothing. There a grid of six thresholds may have been fitted to the
    counts of `coium`, and then the tuned race is compared.
    """
    for dataset, own in grouped(paper_grid(cells), lambda cell: cell.problem.dataset).items():
        by_share = dataset.utilities in ("paper", "redrawn")
        steps = _recovered_steps(own) if by_share else _fitted_steps(own)
        names = {config: name for name, config in published.RACES["printed" if by_share else "tuned"].items()}
        lower_min_cor = published.DATASETS[dataset.stands_for].min_cor[0]
        for cell in own:
            problem, name = cell.problem, names.get(cell.algorithm.name, "")
            row = published.CANDIDATES.get((dataset.stands_for, problem.min_cor), {}).get(name)
            if row and problem in steps and not dataset.slice:
                fitted = not by_share and (name, problem.min_cor) == ("coium", lower_min_cor)
                yield Count(cell, steps[problem], row, fitted)


def _recovered_steps(cells: list[Cell]) -> dict[Problem, int]:
    shares = published.MIN_UTIL.get(cells[0].problem.dataset.stands_for, ())
    return {cell.problem: shares.index(cell.problem.share) for cell in cells if cell.problem.share in shares}


def _fitted_steps(cells: list[Cell]) -> dict[Problem, int]:
    fitted = {cell.problem for cell in cells if cell.problem.origin == "fitted"}
    amounts = sorted({problem.min_util for problem in fitted})
    return {problem: amounts.index(problem.min_util) for problem in fitted if len(amounts) == published.STEPS}
