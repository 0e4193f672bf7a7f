"""Repeats that follow from timings. A stand-in for the runner says how long each run took."""

from collections import Counter
from dataclasses import replace

import pytest

from coium import Database
from experiments.config.composing import composed
from experiments.datasets import DatasetSpec
from experiments.paper.claims import CLAIMS, TOO_CLOSE
from experiments.paper.estimates import Estimate
from experiments.runs.execution.jobs import MachineError, Outcome
from experiments.runs.execution.sweep import Sweep
from experiments.runs.planning.algorithms import load_algorithm
from experiments.runs.planning.estimate import forecast, known_times
from experiments.runs.planning.plan import Sample, plan_cells
from experiments.runs.planning.studies import Choice, narrowed
from experiments.runs.store import Store

CHESS = Sample(
    DatasetSpec("toy", "Toy", min_util_abs=(1, 2), grid="chosen", paper_dataset="chess"),
    Database.from_transactions([{1: 5}]),
)


class Clock:
    """Each miner's option `seconds` is its time."""

    def __init__(self, stop_after=None):
        self.calls, self.stop_after = [], stop_after

    def each(self, action, tasks, at_once):
        for task in tasks:
            action(self, task)

    def run(self, miner, *_):
        if len(self.calls) == self.stop_after:
            raise KeyboardInterrupt
        self.calls.append(seconds := miner.options["seconds"])
        if seconds == "fault":
            raise MachineError("the disk is full")
        return Outcome("ok", runtime_s=seconds, wall_s=seconds, patterns=0) if seconds else Outcome("error")


@pytest.fixture
def sweep(tmp_path):
    def build(*overrides, close_calls=True, **seconds):
        settings = composed(["experiment=runtime", "memory=false", *overrides], None).settings
        (tmp_path / "timed.py").touch()
        algorithms = {
            name: load_algorithm(
                tmp_path / f"{name}.yaml", {"_target_": "timed.mine", "seconds": each}, [], ""
            )
            for name, each in seconds.items()
        }
        studies = narrowed(settings.studies, Choice(("toy",)), Choice(tuple(seconds)))
        store = Store(tmp_path / "out")
        store.create()
        return Sweep(
            plan_cells(studies, {"toy": CHESS}, algorithms, settings), store, "", close_calls=close_calls
        )

    return build


def repeats_after(sweep):
    sweep.run(Clock(), 1)
    assert not sweep.missing_runs()
    counts = Counter(record["algorithm"] for record in sweep.store.all("runs"))
    return {name: count / len(CHESS.spec.min_util_abs) for name, count in counts.items()}


def test_short_cells_get_more_repeats_and_long_or_failing_ones_a_single_run(sweep):
    assert repeats_after(sweep(a=0.01, b=0.5, c=3, d=60, e=0)) == {"a": 3, "b": 2, "c": 1, "d": 1, "e": 1}


def test_short_cells_are_repeated_before_the_next_problem_is_begun(sweep):
    sweep(a=0.01, b=0.5, c=60).run(clock := Clock(), 1)
    assert clock.calls == [0.01, 0.5, 60, 0.5, 0.01, 0.01] * 2


def test_a_close_call_repeats_no_cell_without_its_rival(sweep):
    assert repeats_after(sweep(coium=4, coupm=8)) == {"coium": 2, "coupm": 2}


def test_a_number_of_repeats_that_is_given_holds_for_every_cell(sweep):
    assert set(repeats_after(sweep("repeats=2", a=0.01, b=60, coium=0.1, coupm=0.2)).values()) == {2}


def test_a_study_bounds_the_repeats(sweep):
    bounds = "+studies.grid.min_repeats=2", "+studies.grid.max_repeats=2"
    assert repeats_after(sweep(*bounds, a=0.01, b=60)) == {"a": 2, "b": 2}


def test_a_run_that_was_made_side_by_side_is_made_up_for_when_time_matters(sweep):
    assert repeats_after(replace(sweep(a=60), side_by_side=True)) == {"a": 1}
    assert repeats_after(sweep("repeats=1", a=60)) == {"a": 1}
    assert repeats_after(sweep(a=60)) == {"a": 2}


def test_only_the_rivals_in_a_close_call_are_repeated_further(sweep):
    # On Chess the paper claims over 2× against CoUPM, and over 1.6× against CoHUI-Miner.
    seconds = {
        "coium": 0.05,
        "coupm": 0.1,
        "cohui_miner": 0.2,
        "coium_as_printed": 0.05,
        "coupm_as_printed": 0.2,
    }
    usual = repeats_after(sweep(close_calls=False, **seconds))
    assert set(usual.values()) == {3}
    assert repeats_after(sweep(**seconds)) == usual | {"coium": 7, "coupm": 7}


def test_repeats_end_once_the_verdict_can_be_called(sweep):
    def is_close(ratio, repeats):
        ratios = [Estimate.of_times([ratio] * repeats) / Estimate.of_times([1] * repeats)] * 2
        return CLAIMS[0].rule.verdict(ratios) == TOO_CLOSE

    ratio = next(n / 100 for n in range(200, 300) if is_close(n / 100, 4) and not is_close(n / 100, 5))
    assert repeats_after(sweep(coium=0.1, coupm=0.1 * ratio)) == {"coium": 5, "coupm": 5}


@pytest.mark.parametrize("stop_after", [1, 6, 13, 27])
def test_a_cut_sweep_resumes_to_the_same_runs(sweep, stop_after):
    with pytest.raises(KeyboardInterrupt):
        sweep(coium=0.1, coupm=0.2).run(Clock(stop_after), 1)
    sweep(coium=0.1, coupm=0.2).run(rest := Clock(), 1)
    assert stop_after + len(rest.calls) == 2 * 2 * 7
    assert repeats_after(sweep(coium=0.1, coupm=0.2)) == {"coium": 7, "coupm": 7}


def test_a_run_that_leaves_no_record_is_tried_once_by_a_command(sweep):
    sweep(a="fault").run(clock := Clock(), 1)
    assert len(clock.calls) == len(sweep(a="fault").missing_runs()) == 2


def test_the_estimate_counts_the_repeats_that_known_times_will_bring(sweep):
    planned = sweep(a=0.5)
    times = known_times([cell.columns() | {"wall_s": 4, "runtime_s": 0.5} for cell in planned.cells], [])
    assert "about 16 s" in forecast(planned.missing_runs(), [], times, 1)
