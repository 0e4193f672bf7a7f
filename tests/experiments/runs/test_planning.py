import math
import random
import re
from collections import Counter
from hashlib import blake2b, sha256

import pytest

from coium import Database, Patterns
from experiments.config.catalogue import CONF
from experiments.config.composing import composed
from experiments.runs import table
from experiments.runs.digest import count_and_digest
from experiments.runs.planning.calibration import fit
from experiments.runs.planning.estimate import known_times
from experiments.runs.planning.studies import Choice, narrowed


def planned(bench, line):
    return [text for text in bench(f"task=plan {line}").out.splitlines() if re.search(r"repeat \d+$", text)]


def test_repeats_follow_each_other_and_algorithms_take_turns_to_go_first(bench):
    bench.miner("rival")
    assert planned(bench, "algorithms=[honest,rival] min_util_abs=[34,50] repeats=2") == [
        f"toy {min_util} / 0.3 {name} repeat {repeat}"
        for repeat, names in enumerate((["honest", "rival"], ["rival", "honest"]))
        for min_util in (50, 34)
        for name in names
    ]


def test_a_share_means_the_same_cell_as_its_amount(bench):
    assert planned(bench, "min_util=[0.2,0.201] min_cor=0.5") == ["toy 34 / 0.5 honest repeat 0"]  # of 167


def test_shards_split_the_runs_and_keep_a_problem_together(bench):
    bench.miner("rival")
    line = "algorithms=[honest,rival] min_util_abs=[30,40,50,60] repeats=2"
    shards = [planned(bench, f"{line} shards=3 shard={shard}") for shard in range(3)]
    assert sorted(run for shard in shards for run in shard) == sorted(planned(bench, line))
    assert [set(Counter(run.split()[1] for run in shard).values()) for shard in shards] == [{4}] * 3


def test_studies_share_the_runs_of_a_common_cell(bench):
    bench("memory=false")
    records = bench.records()
    bench("memory=false experiment=scalability studies.scalability.fractions=[0.5,1]")
    half, whole = bench.rows()
    assert records.items() < bench.records().items()
    assert (half["studies"], whole["studies"]) == ("scalability", "grid|scalability")
    lines = (bench.conf / "dataset" / "toy.txt").read_text().splitlines()
    first = [line for line in lines if line[0].isdigit()][: int(half["transactions"])]
    assert len(first) == int(whole["transactions"]) // 2
    assert int(half["min_util_abs"]) == math.ceil(sum(int(line.split(":")[1]) for line in first) * 34 / 167)


@pytest.mark.parametrize("experiment", sorted(path.stem for path in (CONF / "experiment").iterdir()))
def test_every_experiment_names_only_what_has_a_config(experiment):
    settings = composed([f"experiment={experiment}"], None).settings
    groups = [group for study in settings.studies for group in study.groups]
    assert groups
    assert str(settings.out) != "results/paper"
    for group in groups:
        assert (CONF / "dataset" / f"{group.dataset}.yaml").is_file()
        assert all((CONF / "algorithm" / f"{name}.yaml").is_file() for name in group.algorithms)


def test_names_narrow_every_study_and_add_only_to_the_open_ones():
    studies = composed(["experiment=paper"], None).settings.studies
    kept = narrowed(studies, Choice(("retail", "mine")), Choice(("coupm", "new")))
    assert {study.name: {(each.dataset, each.algorithms) for each in study.groups} for study in kept} == {
        "grid": {("retail", ("coupm", "new")), ("mine", ("coupm", "new"))},
        "scalability": {("retail", ("coupm", "new"))},
        "ablation": set(),
        "peers": set(),
        "variants": set(),
    }


def test_an_ablation_switches_one_option_off_and_finds_the_same_results(bench):
    bench("experiment=ablation algorithms=[coium,coium_fast] memory=false")
    rows = bench.rows(role="ablation")
    assert Counter(row["variant_of"] for row in rows) == {"coium": 4, "coium_fast": 6}
    assert all(f'"{row["switched_off"]}": false' in row["options"] for row in rows)
    assert {row["patterns"] for row in bench.rows()} == {"14"}
    assert int(bench.row("coium_without_su_pruning")["candidates"]) > int(bench.row("coium")["candidates"])


def test_a_digest_ignores_order_and_nothing_else():
    db = Database.from_transactions([dict.fromkeys("abcd", 1)])

    def digest(*results):
        return count_and_digest(db.codes, Patterns.from_itemsets(db, results).blocks())

    first, second = ([0, 1], 5, 2), ([2, 3], 7, 3)
    assert digest(first, second) == digest(second, ([1, 0], 5, 2))
    others = [
        digest(first, second),
        digest(),
        digest(first),
        digest(first, second, first, first),
        digest(([0, 2], 5, 2), ([1, 3], 7, 3)),
        digest(([0, 1], 7, 2), ([2, 3], 5, 3)),
        digest(([0, 1], 5, 3), ([2, 3], 7, 2)),
        digest(([0, 1], 2, 5), second),
    ]
    assert len({hashed for _, hashed in others}) == len(others)


def test_a_digest_is_the_one_in_stored_records():
    def mixed(word):
        word %= 2**64
        word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        word = (word ^ word >> 27) * 0x94D049BB133111EB % 2**64
        return word ^ word >> 31

    items = sum(int.from_bytes(blake2b(code, digest_size=8).digest(), "little") for code in (b"a", b"b"))
    expected = sha256(f"1 {mixed(mixed(mixed(items) + 5) + 2)}".encode()).hexdigest()[:32]
    db = Database.from_transactions([{"a": 1, "b": 1}])
    assert count_and_digest(db.codes, Patterns.from_itemsets(db, [([0, 1], 5, 2)]).blocks()) == (1, expected)


def test_times_come_from_own_records_before_the_reference(tmp_path):
    def row(dataset, wall_s):
        cell = {"dataset": dataset, "fraction": 1.0, "min_util_abs": 5, "min_cor": 0.5, "algorithm": "a"}
        return cell | {"status": "ok", "wall_s": wall_s}

    table.write(tmp_path / "runs.csv", [row("x", 1), row("y", 2), row("y", 4), row("y", 30), row("z", None)])
    times = known_times([row("x", 7)], [tmp_path / "absent.csv", tmp_path / "runs.csv"])
    assert {name[0]: known.wall_s for name, known in times.items()} == {"x": 7, "y": 4}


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
