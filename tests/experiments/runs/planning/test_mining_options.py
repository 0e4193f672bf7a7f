"""Mining options in a study, and the algorithms that cannot honour them."""

import hashlib
import json

import pytest

import coium

LONG = """
from coium import Patterns
from known_miners import _answer

print("a module may talk")

def mine(db, thresholds, min_length=1):
    found = _answer(db, thresholds)
    return Patterns.from_itemsets(db, [each for each in found if len(each[0]) >= min_length])
"""
STUDY = "+studies.grid.options="


def program(bench, name, *arguments, **keys):
    bench.config("algorithm", name, command=["{python}", "-c", "", "{input}", "{output}", *arguments], **keys)


def planned(finished):
    return [line.split()[-3] for line in finished.out.splitlines() if line.endswith("repeat 0")]


def test_options_reach_the_miner_and_only_a_run_that_has_them_gets_a_new_key(bench):
    (bench.conf / "algorithm" / "long.py").write_text(LONG)
    bench.config("algorithm", "long", _target_="long.mine")
    bench("algorithms=[long] memory=false")
    plain = bench.row("long")
    parts = ["toy", "1", "34", "3/10", plain["fingerprint"], "long", plain["code"], "{}"]  # as in 0.1.0
    assert plain["key"] == hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:24] + "-0"

    finished = bench(f"algorithms=[long,honest] memory=false {STUDY}{{min_length:4,closed:false}}")
    assert "Leaving honest out of cells on toy: it does not take min_length" in finished.err
    assert {row["mining_options"]: row["patterns"] for row in bench.rows()} == {
        "{}": "14",
        '{"min_length": 4}': "3",
    }


@pytest.mark.parametrize(
    ("options", "able"),
    [
        ("{}", ["plain", "sized", "all"]),
        ("{max_length:2}", ["sized", "all"]),
        ("{closed:true}", ["closed", "all"]),
        ("{closed:true,max_length:2}", ["all"]),
        ("{top_k:3}", ["top", "all"]),
    ],
)
def test_a_program_runs_only_on_the_problems_that_it_solves(bench, options, able):
    program(bench, "plain")
    program(bench, "sized", "{max_length}")
    program(bench, "closed", solves={"closed": True})
    program(bench, "top", "{top_k}")
    program(bench, "narrow", max_total_utility=166)  # the example's total is 167
    program(bench, "all", "{mining_flags}", max_total_utility=167)
    finished = bench(f"task=plan min_cor=0 algorithms=[plain,sized,closed,top,narrow,all] {STUDY}{options}")
    assert planned(finished) == able
    assert "narrow out of cells on toy: its sums overflow above 166" in finished.err
    assert finished.out.startswith("toy 0 /" if "top_k" in options else "toy 34 /")


def test_data_with_losses_goes_only_to_those_that_take_it_at_thresholds_above_its_net_total(bench):
    (bench.conf / "dataset" / "toy.txt").write_text("1 2:-1:9 -10\n1:3:3\n")
    assert coium.read(bench.conf / "dataset" / "toy.txt", losses=True).total == 2
    bench.config("dataset", "toy", file="toy.txt", read={"losses": True}, min_util_abs=12, min_cor=0)
    program(bench, "plain")
    program(bench, "signed", losses=True)
    finished = bench("task=plan algorithms=[plain,signed,honest]")
    assert finished.out.startswith("toy 12 / 0 signed repeat 0\nRuns: 1,")
    assert finished.err.count("does not take losses") == 2


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (STUDY + "{closd:true}", "study grid: options: unknown key 'closd' (did you mean closed?)"),
        (STUDY + "{min_support:0}", "min_support (--min-support) must be a whole number"),
        (STUDY + "{require:tea}", "dataset toy: require (--require): no item has the code or label 'tea'"),
        (STUDY + "{top_k:3} +studies.grid.min_util=0.1", "top_k takes the place of min_util"),
        (STUDY + "{closed:true}", "it does not take closed"),
    ],
)
def test_options_that_cannot_be_run_are_refused_before_any_run(bench, line, words):
    assert words in bench(line, status=2).err
    assert not bench.out.exists()
