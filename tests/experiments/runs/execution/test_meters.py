import subprocess
import sys

import pytest

from experiments.runs.execution.meters import was_shared


def test_memory_meters_see_a_brief_allocation_and_a_child(bench):
    bench.miner("brief", act="allocate", amount=200)
    bench.miner("parent", act="child", amount=300)
    bench("algorithms=[honest,brief,parent]")
    own = {row["algorithm"]: float(row["peak_memory_mb"]) for row in bench.rows()}
    resident = {row["algorithm"]: float(row["process_peak_mb"]) for row in bench.rows()}
    assert own["honest"] < 1
    assert own["brief"] == pytest.approx(200, abs=1)
    assert resident["brief"] - resident["honest"] == pytest.approx(200, abs=25)
    assert resident["parent"] - resident["honest"] == pytest.approx(300, abs=35)


def test_runtime_counts_a_sleep_but_not_compiling(bench):
    bench.miner("sleeper", act="sleep", amount=0.5)
    bench.config("algorithm", "late", _target_="known_miners.late_kernel")
    bench("algorithms=[sleeper,late] memory=false timeout=1.9")
    sleeper, late = bench.row("sleeper"), bench.row("late")
    assert float(sleeper["cpu_s"]) < 0.5 <= float(sleeper["runtime_s"]) < float(sleeper["wall_s"])
    assert late["status"] == "ok"  # though its compiling outlasts the timeout
    assert float(late["wall_s"]) - float(late["runtime_s"]) > 2


def test_a_run_beside_a_busy_process_is_flagged(bench):
    bench.miner("sleeper", act="sleep", amount=0.5)
    busy = subprocess.Popen([sys.executable, "-c", "while True: pass"])
    try:
        bench("algorithms=[sleeper] memory=false")
    finally:
        busy.kill()
        busy.wait()
    assert bench.row("sleeper")["shared_machine"] == "True"


def test_a_little_background_work_is_not_sharing():
    assert not was_shared(others_s=0.02, span_s=0.05)  # a tick or two of the clock
    assert not was_shared(others_s=1, span_s=60)
    assert was_shared(others_s=30, span_s=60)
