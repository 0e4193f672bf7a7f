import math
import re
from collections import Counter

from experiments.runs import table
from experiments.runs.planning.estimate import known_times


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


def test_an_ablation_switches_one_option_off_and_finds_the_same_results(bench):
    bench("experiment=ablation algorithms=[coium,coium_fast] memory=false")
    rows = bench.rows(role="ablation")
    assert Counter(row["variant_of"] for row in rows) == {"coium": 4, "coium_fast": 6}
    assert all(f'"{row["switched_off"]}": false' in row["options"] for row in rows)
    assert {row["patterns"] for row in bench.rows()} == {"14"}
    assert int(bench.row("coium_without_su_pruning")["candidates"]) > int(bench.row("coium")["candidates"])


def test_times_come_from_own_records_before_the_reference(tmp_path):
    def row(dataset, wall_s):
        cell = {"dataset": dataset, "fraction": 1.0, "min_util_abs": 5, "min_cor": 0.5, "algorithm": "a"}
        return cell | {"status": "ok", "wall_s": wall_s}

    table.write(tmp_path / "runs.csv", [row("x", 1), row("y", 2), row("y", 4), row("y", 30), row("z", None)])
    times = known_times([row("x", 7)], [tmp_path / "absent.csv", tmp_path / "runs.csv"])
    assert {name[0]: known.wall_s for name, known in times.items()} == {"x": 7, "y": 4}
