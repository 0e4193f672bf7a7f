"""Measure one job on Dask: `python -m benchmarks.cluster JOB`.

`scaling` times a job on a local cluster of one worker and of two. The others estimate the speed-up of 64
threads, which should be at least 30 for `dense` and `sparse`.
"""

from __future__ import annotations

import argparse
from pathlib import Path
from statistics import median
from typing import Any

from distributed import Client, LocalCluster

import coium
from benchmarks.checks import _spec
from benchmarks.replay import Recording, replay, timed
from experiments.datasets import default_data_dir, load

JOBS: dict[str, tuple[str, dict[str, Any]]] = {
    "scaling": ("chess", {"min_util": 0.0028, "min_length": 31}),
    "dense": ("chess_losses", {"min_util": 0.0001, "min_cor": 0.05, "min_length": 26}),
    "sparse": ("t40i10d100k_redrawn", {"min_util": 0.00007, "min_length": 18, "closed": True}),
    "many_results": ("t40i10d100k_redrawn", {"min_util": 0.000062, "min_length": 21}),
}
THREADS = 64
_PROCESSES = 4  # that hold those threads in a replay; 64 would keep a small machine busy by themselves
_REPLAYS = 5


def local_cluster(workers: int, threads: int = 1) -> LocalCluster:
    no_dashboard = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    return LocalCluster(
        n_workers=workers, threads_per_worker=threads, host="127.0.0.1", scheduler_kwargs=no_dashboard
    )


def scaling(db: coium.Database, options: dict[str, Any]) -> None:
    answers, seconds = [], []
    for workers in (1, 2):
        with local_cluster(workers) as cluster, Client(cluster) as client:
            coium.mine(db, top_k=10, max_length=2, client=client)  # to load the kernels
            patterns, taken = timed(coium.mine, db, client=client, threads=1, **options)
        print(f"{workers} of one thread: {taken:.1f} s, {len(patterns):,} results", flush=True)
        answers.append([block.utilities.tobytes() + block.items.tobytes() for block in patterns.blocks()])
        seconds.append(taken)
    if answers[0] != answers[1]:
        raise SystemExit("two workers give other results than one")
    print(f"Speed-up: {seconds[0] / seconds[1]:.2f} (target: 1.6)")


def estimate(db: coium.Database, options: dict[str, Any]) -> None:
    Recording(THREADS).record(db, top_k=10, max_length=2)  # to load the kernels
    job = Recording(THREADS)
    results = len(job.record(db, **options))
    with local_cluster(_PROCESSES, THREADS // _PROCESSES) as cluster, Client(cluster) as client:
        replays = sorted(replay(job, client) for _ in range(_REPLAYS))
    parts, one = job.parts.values(), job.alone + job.searching
    longest, moved = max(part.running for part in parts), sum(part.sent + part.returned for part in parts)
    print(f"{options}: {results:,} results")
    print(
        f"{len(parts):,} parts took {sum(part.running for part in parts):.1f} s, the longest {longest:.2f} s"
    )
    print(f"They moved {moved / 1e6:,.0f} MB, and share a context of {job.context_bytes / 1e6:.2f} MB")
    print(f"One thread, with no cost for parts: {one:.1f} s, of which {job.alone:.2f} s on the client")
    print("Replays:", ", ".join(f"{seconds:.2f} s" for seconds in replays))
    for method, seconds in (("the times alone", job.makespan), ("the median replay", median(replays))):
        many = job.alone + seconds
        print(f"Estimate for {THREADS} threads from {method}: {many:.2f} s, {one / many:.1f} times as fast")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.cluster", description=__doc__)
    parser.add_argument("job", choices=JOBS)
    parser.add_argument("--data-dir", type=Path, default=default_data_dir())
    parser.add_argument("--min-util", type=float, help="in place of the job's; a lower one makes it longer")
    arguments = parser.parse_args()
    dataset, options = JOBS[arguments.job]
    options |= {"min_util": arguments.min_util} if arguments.min_util else {}
    (scaling if arguments.job == "scaling" else estimate)(load(_spec(dataset), arguments.data_dir), options)
