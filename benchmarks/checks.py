"""What is measured, and the targets. Those against another checkout were set against commit fa1a36b."""

from __future__ import annotations

import filecmp
import hashlib
import pickle
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import yaml
from platformdirs import user_cache_path

from benchmarks.checkout import BenchmarkError, Checkout
from coium import Database
from coium.atomic import replacing
from experiments.datasets import DatasetSpec, load
from experiments.runs.execution.exchange import write_input

ROOT = Path(__file__).parents[1]

Cost = Callable[[], float]

_MINE_JOBS: list[tuple[str, dict[str, float], float]] = [  # dataset, threshold, least speed-up
    ("chess", {"min_util_abs": 508_500}, 1),
    ("chess", {"min_util_abs": 350_000}, 2),
    ("mushroom", {"min_util_abs": 100_000}, 2),
    ("t40i10d100k_redrawn", {"min_util": 0.005}, 3),
    ("retail", {"min_util_abs": 20_000}, 1),
]
_COMMAND_JOBS = [("chess", 508_500, 1), ("chess", 350_000, 1.7), ("mushroom", 100_000, 1)]
_TOP_K_JOBS = list(product(("chess", "mushroom", "retail"), (10_000, 100_000)))
_THREAD_JOBS = [
    ("chess", 280_000),
    ("mushroom", 40_000),
    ("t40i10d100k_slice", 5_500),
    ("bmspos_slice", 4_500),
]
_GRIDS = [
    "chess_paper",
    "mushroom_paper",
    "retail_redrawn",
    "t10i4d100k_redrawn",
    "t40i10d100k_redrawn",
    "bmspos_slice_redrawn",
]
_SMALL_JOB = ("-m", "coium", "mine", str(ROOT / "tests/cases/running_example.txt"), "--min-util", "0.3")

LEGEND = {
    "mine": "`mine` on a loaded database at minCor 0: the other checkout over this one",
    "command": "The command writing CSV: the other checkout over this one",
    "top-k": "Top-k over a run that is given its threshold",
    "start": "The command on a small file, less importing Numba",
    "compile": "The same command with no kernel cache",
    "threads": "Half the time of two separate runs at once, over one run on two threads",
    "grid": "`mine` on a cell of the paper's grid (minUtil/minCor): the other checkout over this one",
    "memory": "Its peak memory, by tracemalloc: the other checkout over this one",
}


@dataclass(frozen=True)
class Check:
    """`prepare` warms up, checks the answers, and returns the two costs to compare; either may be None."""

    name: str
    prepare: Callable[[], tuple[Cost | None, Cost | None]]
    at_least: float | None = None
    at_most: float | None = None
    unit: str = "s"
    is_difference: bool = False  # the figure is the first cost less the second, not their ratio
    once: bool = False


@dataclass(frozen=True)
class Bench:
    this: Checkout
    other: Checkout | None
    data_dir: Path
    scratch: Path

    def checks(self) -> Iterator[Check]:
        for dataset, threshold, target in _MINE_JOBS:
            name = f"mine/{dataset}/{next(iter(threshold.values()))}"
            yield Check(name, partial(self._mine, "seconds", dataset, **threshold), at_least=target)
        for dataset, min_util, gain in _COMMAND_JOBS:
            yield Check(f"command/{dataset}/{min_util}", partial(self._command, dataset, min_util), gain)
        for dataset, k in _TOP_K_JOBS:
            limit = 2.5 if dataset == "mushroom" else None
            yield Check(f"top-k/{dataset}/{k}", partial(self._top_k, dataset, k), at_most=limit)
        yield Check("start", self._start, at_most=0.15, is_difference=True)
        yield Check("compile", lambda: (self._first_run, None), at_most=30, is_difference=True, once=True)
        for dataset, min_util in _THREAD_JOBS:
            yield Check(f"threads/{dataset}/{min_util}", partial(self._threads, dataset, min_util), 0.9)
        for dataset in _GRIDS:
            spec = _spec(dataset)
            for min_cor, share in product(map(float, spec.min_cor), map(float, spec.min_util)):
                cell, job = f"{dataset}/{share:g}/{min_cor:g}", {"min_util": share, "min_cor": min_cor}
                yield Check(f"grid/{cell}", partial(self._mine, "seconds", dataset, **job), 1)
                peaks = partial(self._mine, "peak_mb", dataset, **job)
                yield Check(f"memory/{cell}", peaks, 1, unit="MB", once=True)

    def _mine(self, cost: str, dataset: str, **options: Any) -> tuple[Cost | None, Cost]:
        data = self._data(dataset)
        answer = self.this.ask("answer", data, **options)
        if self.other and self.other.ask("answer", data, **options) != answer:
            raise BenchmarkError("the two checkouts give different results")
        other = partial(self.other.ask, cost, data, **options) if self.other else None
        return other, partial(self.this.ask, cost, data, **options)

    def _command(self, dataset: str, min_util: int) -> tuple[Cost | None, Cost]:
        source, ours, theirs = (self.scratch / name for name in ("input.txt", "this.csv", "other.csv"))
        write_input(Database(*pickle.loads(self._data(dataset).read_bytes())), source)

        def run(checkout: Checkout, output: Path) -> float:
            output.unlink(missing_ok=True)  # or the run would pay for removing it
            flags = f"--min-util-abs {min_util} --threads 1".split()
            return checkout.python("-m", "coium", "mine", source, *flags, "-o", output)

        run(self.this, ours)
        if self.other:
            run(self.other, theirs)
            if not filecmp.cmp(ours, theirs, shallow=False):
                raise BenchmarkError("the two checkouts write different files")
        return partial(run, self.other, theirs) if self.other else None, partial(run, self.this, ours)

    def _top_k(self, dataset: str, k: int) -> tuple[Cost, Cost]:
        data = self._data(dataset)
        threshold = self.this.ask("answer", data, top_k=k)["lowest"]
        seconds = partial(self.this.ask, "seconds", data)
        return partial(seconds, top_k=k), partial(seconds, min_util_abs=threshold)

    def _start(self) -> tuple[Cost, Cost]:
        self.this.python(*_SMALL_JOB)
        return partial(self.this.python, *_SMALL_JOB), partial(self.this.python, "-c", "import numba")

    def _first_run(self) -> float:
        return self.this.python(*_SMALL_JOB, NUMBA_CACHE_DIR=tempfile.mkdtemp(dir=self.scratch))

    def _threads(self, dataset: str, min_util: int) -> tuple[Cost, Cost]:
        data, pair = self._data(dataset), (self.this, Checkout(self.this.folder))
        one = pair[1].ask("answer", data, min_util_abs=min_util)
        if self.this.ask("answer", data, min_util_abs=min_util, threads=2) != one:
            raise BenchmarkError("two threads give other results than one")

        def separate_runs() -> float:
            for checkout in pair:
                checkout.send("seconds", data, min_util_abs=min_util)
            return max(checkout.receive() for checkout in pair) / 2

        return separate_runs, partial(self.this.ask, "seconds", data, min_util_abs=min_util, threads=2)

    def _data(self, dataset: str) -> Path:
        """The arguments of its `Database`, kept on disk so that a single check takes seconds."""
        spec = _spec(dataset)
        name = hashlib.sha256(repr((spec, self.data_dir.resolve())).encode()).hexdigest()[:16]
        file = user_cache_path("coium") / "benchmarks" / name
        if not file.is_file():
            db = load(spec, self.data_dir)
            file.parent.mkdir(parents=True, exist_ok=True)
            with replacing(file) as stream:
                pickle.dump((db.offsets, db.items, db.utilities, db.codes, db.labels, db.decimals), stream)
        return file


def _spec(dataset: str) -> DatasetSpec:
    config = (ROOT / "conf" / "dataset" / f"{dataset}.yaml").read_text(encoding="utf-8")
    return DatasetSpec.from_config(dataset, yaml.safe_load(config))
