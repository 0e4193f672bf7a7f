import math
import random

import pytest

from experiments.runs.planning.calibration import fit


@pytest.mark.parametrize("seed", range(20))
def test_a_fit_finds_the_threshold_behind_a_count(seed):
    rng = random.Random(seed)
    power, secret = rng.uniform(0.5, 8), rng.randrange(1000, 200_000)

    def count_at(min_util):
        count = int(100 * (10**6 / min_util) ** power)
        return math.inf if min_util < secret / 2 else count

    seen = {}
    target = count_at(secret)
    assert count_at(fit(target, 10**6, count_at, seen)) == pytest.approx(target, rel=0.001)
    assert len(seen) < 45


def test_calibration_writes_a_grid_that_gives_the_target_counts(bench):
    # This miner's count is its number of results, and the example has 14 at minUtil 34 and 1 from 65 to 71.
    assert "14 for 14 (+0.0%)" in bench("task=calibrate targets=[14,1]").out
    fitted = (bench.out / "calibration" / "toy.yaml").read_text()
    (bench.conf / "dataset" / "toy.yaml").write_text(f"file: toy.txt\nmin_cor: [0.3]\n{fitted}")
    assert not bench.records()
    bench("memory=false")
    assert [(row["candidates"], row["grid_origin"]) for row in bench.rows()] == [
        ("14", "fitted"),
        ("1", "fitted"),
    ]
