"""Runtimes as ratios: against CoIUM, against peers, and against the project's targets."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from experiments.paper import published
from experiments.report import numbers
from experiments.report.cells import Cell, by_algorithm, grouped, in_study, paired, paper_cells
from experiments.report.estimates import Estimate, combine, geometric_mean
from experiments.report.formats import Row, Table
from experiments.report.tables.columns import PROBLEM, SPREAD_NOTE, THRESHOLD_NOTE, origins, problem_fields

_FAST, _SPMF = "coium_fast", "spmf_efim"

# By dataset and absolute minUtil, at minCor 0.
_TIMES_SPMF: dict[tuple[str, float], int] = {
    ("chess", 508_500): 12,
    ("chess", 350_000): 8,
    ("mushroom", 100_000): 12,
    ("retail", 20_000): 1000,
}
_TIMES_COIUM = (("geometric mean", geometric_mean, 30), ("minimum", min, 5))


def speedups(cells: Sequence[Cell]) -> Table:
    rows: list[Row] = []
    for dataset, own in grouped(in_study(cells, "grid"), lambda cell: cell.problem.dataset).items():
        for algorithm in by_algorithm(own):
            if algorithm.name != "coium" and (pairs := paired(own, "coium", algorithm.name)):
                ratios = [ours.runtime / theirs.runtime for ours, theirs in pairs]
                summary = [
                    numbers.ratio(combine(statistic, ratios)) for statistic in (geometric_mean, min, max)
                ]
                rows.append(
                    [dataset.label, origins(own), algorithm.label, numbers.count(len(pairs)), *summary]
                )
    columns = ["Dataset", "Thresholds", "Algorithm", "Cells", "Geometric mean", "Minimum", "Maximum"]
    notes = ["CoIUM's runtime over the algorithm's, so above 1 the algorithm is faster.", SPREAD_NOTE]
    return Table("speedups", "Speed relative to CoIUM", columns, rows, notes, keys=2)


def peers(cells: Sequence[Cell]) -> Table:
    rows: list[Row] = []
    for problem, own in grouped(in_study(cells, "peers"), lambda cell: cell.problem).items():
        peer = next((cell for cell in own if cell.algorithm.role == "peer"), None)
        for cell in own:
            speedup = (
                "" if cell is peer else numbers.ratio(peer.runtime / cell.runtime) if peer else "no peer ran"
            )
            measures = [numbers.measured(cell.runtime), speedup, numbers.measured(cell.process_memory)]
            rows.append(
                [*problem_fields(problem), cell.algorithm.label, *measures, numbers.counted(cell.patterns)]
            )
    columns = [*PROBLEM, "Algorithm", "Runtime (s)", "Speed-up", "Process (MiB)", "Patterns"]
    notes = [
        "The speed-up is over the peer whose own is blank. An external program's runtime is the total "
        "that it reports, which for SPMF includes reading and writing; ours starts from a loaded "
        "database.",
        SPREAD_NOTE,
        THRESHOLD_NOTE,
    ]
    return Table("peers", "Other programs", columns, rows, notes, keys=4)


def speed_targets(cells: Sequence[Cell]) -> Table:
    columns = ["Against", "Job", "Target", "Ours", "Outcome"]
    notes = ["How many times faster coium_fast is. Jobs are absolute minUtil / minCor.", SPREAD_NOTE]
    return Table(
        "speed_targets", "Speed targets of coium_fast", columns, list(_targets(cells)), notes, keys=1
    )


def _targets(cells: Sequence[Cell]) -> Iterator[Row]:
    for peer, fast in paired(cells, _SPMF, _FAST):
        problem = fast.problem
        target = _TIMES_SPMF.get((problem.dataset.name, problem.min_util))
        if target and (problem.min_cor, problem.fraction) == (0, 1):
            job = f"{problem.dataset.label} {numbers.in_full(problem.min_util)} / 0"
            yield _target(peer.algorithm.label, job, target, peer.runtime / fast.runtime)
    fitted = [cell for dataset in published.FITTED_MIN_UTIL for cell in paper_cells(cells, dataset)]
    if pairs := paired(fitted, "coium", _FAST):
        ratios = [slow.runtime / fast.runtime for slow, fast in pairs]
        total = sum(2 * len(thresholds) for thresholds in published.FITTED_MIN_UTIL.values())
        for name, statistic, target in _TIMES_COIUM:
            job = f"{len(pairs)} of the {total} Chess, Mushroom and Retail cells: {name}"
            yield _target(pairs[0][0].algorithm.label, job, target, combine(statistic, ratios))


def _target(against: str, job: str, target: int, ours: Estimate) -> Row:
    outcome = "met" if ours.least >= target else "missed" if ours.most < target else "open"
    return [against, job, numbers.Number(f"{target:,}×", str(target)), numbers.ratio(ours), outcome]
