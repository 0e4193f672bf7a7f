"""What `task=` chooses between. Each returns the exit status."""

from __future__ import annotations

import logging
import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from coium.atomic import replacing
from coium.errors import InputError
from coium.thresholds import Thresholds, exact
from experiments.config.catalogue import CONF, Catalogue
from experiments.config.settings import Settings
from experiments.datasets import DatasetSpec
from experiments.paper.published import CANDIDATES
from experiments.runs import table
from experiments.runs.collect import current_rows, disagreements, note_sweep, tally
from experiments.runs.execution.jobs import Limits
from experiments.runs.execution.runner import Runner, Runners, open_runners
from experiments.runs.execution.sweep import Sweep, check_algorithms
from experiments.runs.planning.calibration import fit
from experiments.runs.planning.estimate import forecast, known_times
from experiments.runs.planning.plan import Cell, shard_of
from experiments.runs.planning.studies import DEFAULT_TIMEOUT_S
from experiments.runs.provenance import ROOT, warn_of_other_origins
from experiments.runs.store import Store

# The reference run table, where a wheel carries it and where a checkout does.
_REFERENCES = (CONF / "reference_runs.csv", ROOT / "results" / "paper" / "runs.csv")
_SHOWN_DISAGREEMENTS = 20

_log = logging.getLogger("coium")


def new_sweep(settings: Settings, launched: bool = False) -> Sweep:
    cells = Catalogue(settings).cells()
    if settings.shard is not None:
        cells = shard_of(cells, settings.shard, settings.shards or 1)
    # A verdict rests on a whole grid, of which a shard has only a part.
    is_whole = not launched and settings.shard is None
    return Sweep(
        cells,
        Store(settings.out),
        settings.command,
        skip_after_timeout=settings.skip_after_timeout,
        retry=settings.retry,
        side_by_side=settings.side_by_side,
        close_calls=is_whole,
    )


def _outlook(sweep: Sweep, settings: Settings) -> str:
    runs, passes, total = sweep.missing_runs(), sweep.missing_passes(), len(sweep.runs())
    lines = [
        f"Suggested grid for {sample.spec.name}: "
        f"min_util_abs: [{', '.join(map(str, sample.own_grid.min_util_abs))}]"
        for sample in {cell.sample: None for cell in sweep.cells if cell.grid_origin == "suggested"}
        if sample.fraction == 1
    ]
    stored = f"Runs: {total:,}, of which {total - len(runs):,} are already in {settings.out}."
    if not runs and not passes:
        return "\n".join([*lines, f"{stored} There is nothing left to do."])
    times = known_times(sweep.store.all("runs"), _REFERENCES)
    lines.append(f"{stored} To do: {len(runs):,} timed runs and {len(passes):,} memory passes.")
    if any(run.cell.most_repeats > run.cell.repeats for run in runs):
        lines.append("Short cells and close calls then get further repeats.")
    return "\n".join([*lines, forecast(runs, passes, times, settings.untimed_jobs)])


def plan(settings: Settings) -> int:
    """List what `run` would do, and write nothing."""
    sweep = new_sweep(settings)
    for missing in sweep.missing_runs():
        print(missing)
    for cell in sweep.missing_passes():
        print(cell, "memory pass")
    print(_outlook(sweep, settings))
    return 0


def prepare(settings: Settings, runners: Runners, launched: bool = False) -> Sweep:
    """All that can fail before the first run."""
    sweep = new_sweep(settings, launched)
    _log.info("%s", _outlook(sweep, settings))
    due = [*(run.cell for run in sweep.missing_runs()), *sweep.missing_passes()]
    if due:
        warn_of_other_origins([*sweep.store.all("runs"), *sweep.store.all("memory")])
    check_algorithms(due, runners, settings.untimed_jobs)
    sweep.store.create()
    sweep.store.set_aside_lone_table()
    note_sweep(sweep.store, sweep.cells, settings.command)
    return sweep


def run(settings: Settings) -> int:
    with open_runners() as runners:
        sweep = prepare(settings, runners)
        sweep.run(runners, settings.untimed_jobs)
    return finish([sweep])


def run_shard(settings: Settings) -> None:
    """One job of a launcher. The command that launched it has prepared the sweep, and will report."""
    with open_runners() as runners:
        new_sweep(settings).run(runners, 1)


def finish(sweeps: Sequence[Sweep]) -> int:
    """Report once on each folder, and say whether anything is still missing."""
    stores = {sweep.store.out: sweep.store for sweep in sweeps}
    statuses = [_report(store) for store in stores.values() if store.has_runs()]
    if missing := sum(len(sweep.missing_runs()) + len(sweep.missing_passes()) for sweep in sweeps):
        _log.error("Runs and memory passes still missing: %d. The same command will do them.", missing)
    return max([*statuses, int(missing > 0)])


def report(settings: Settings) -> int:
    """Rebuild everything without data or miners: from the records, or from runs.csv where that is all."""
    store = Store(settings.out)
    if not store.has_runs() and not (store.out / "runs.csv").is_file():
        raise InputError(f"there are no records in {store.out}; name the folder of a sweep with out=DIR")
    return _report(store)


def _report(store: Store) -> int:
    from experiments.report import build  # pandas and matplotlib are slow to import, and only this needs them

    store.create()
    with store.claim("report"):
        if store.has_runs():
            table.write(store.out / "runs.csv", current_rows(store))
        rows = table.read(store.out / "runs.csv").to_dict("records")
        print(f"{store.out / 'runs.csv'}: {tally(rows)}")
        if rows:
            print(build(store.out), flush=True)
    if lines := disagreements(rows):
        shown = "\n  ".join(lines[:_SHOWN_DISAGREEMENTS])
        _log.error("Exact miners disagree. Problems with more than one answer: %d\n  %s", len(lines), shown)
    return int(bool(lines))


def calibrate(settings: Settings) -> int:
    """Fit a dataset's minUtil values to candidate counts: `targets`, or else the paper's."""
    catalogue = Catalogue(settings)
    if not settings.datasets:
        raise InputError("task=calibrate needs the datasets to fit, such as datasets=[t40i10d100k]")
    if len(settings.algorithms) > 1 or len(settings.min_cor) > 1:
        raise InputError("task=calibrate fits the counts of one algorithm at one min_cor")
    algorithm = catalogue.algorithm(settings.algorithms[0] if settings.algorithms else "coium")
    limits = Limits(settings.timeout or DEFAULT_TIMEOUT_S, settings.memory_limit_mb)
    fits = []
    for spec in map(catalogue.spec, settings.datasets):
        min_cor = min(exact(value, "min_cor") for value in settings.min_cor or spec.min_cor)
        targets = settings.targets or _published(spec, min_cor, algorithm.name)
        sample = catalogue.sample(spec)
        fits.append((Cell(sample, algorithm, Thresholds(0, min_cor), sample.db.amount(0), limits), targets))
    sweep = Sweep([], Store(settings.out), settings.command, retry=settings.retry)
    with open_runners() as runners:
        check_algorithms([cell for cell, _ in fits], runners, 1)
        sweep.store.create()
        for cell, targets in fits:
            _fit_dataset(sweep, runners.take(1)[0], cell, targets)
    return 0


def _published(spec: DatasetSpec, min_cor: Fraction, algorithm: str) -> Sequence[int]:
    counts = CANDIDATES.get((spec.paper_dataset, float(min_cor)), {}).get(
        algorithm.removesuffix("_as_printed")
    )
    if counts and not spec.slice:
        return counts
    raise InputError(
        f"the paper has no candidate counts of {algorithm} on {spec.name} at min_cor {float(min_cor):g}; "
        "give the counts to fit as targets=[..]"
    )


def _fit_dataset(sweep: Sweep, runner: Runner, base: Cell, targets: Sequence[int]) -> None:
    db, name, min_cor = base.sample.db, base.sample.spec.name, base.thresholds.min_cor

    def count_at(min_util: int) -> float:
        cell = replace(base, thresholds=Thresholds(min_util, min_cor), amount=db.amount(min_util))
        record = sweep.probe(runner, cell)
        if record["status"] in ("timeout", "out_of_memory"):
            return math.inf
        if record["candidates"] is None:
            raise InputError(f"{cell} gave no candidate count. {record['cause']}".strip())
        return record["candidates"]

    seen: dict[int, float] = {}
    fitted = {target: fit(target, db.total, count_at, seen) for target in sorted(targets)}
    if math.isinf(min(seen.values())):
        raise InputError(f"no run on {name} finished; raise timeout or memory_limit_mb")
    lines = [f"# {name}: fitted to the candidates of {base.algorithm.name} at min_cor {float(min_cor):g}"]
    for target, min_util in reversed(fitted.items()):
        count = seen[min_util]
        lines.append(f"# {db.amount(min_util):f}: {count:,} for {target:,} ({count / target - 1:+.1%})")
    amounts = ", ".join(f"{db.amount(min_util):f}" for min_util in sorted(set(fitted.values())))
    text = "\n".join([*lines, "grid: fitted", f"min_util_abs: [{amounts}]", ""])
    path = sweep.store.out / "calibration" / f"{name}.yaml"
    path.parent.mkdir(exist_ok=True)
    with replacing(path) as file:
        file.write(text.encode())
    print(f"{text}Saved as {path}. Its last two lines replace the grid in the dataset's config.")
