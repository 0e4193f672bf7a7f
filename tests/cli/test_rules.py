"""`coium rules`. In the paper's example C and D occur together 5 times, in 7 and 5 of the 8 transactions."""

import json

import pytest

BEST_PAIR = ["--top-k", 1, "--min-length", 2, "--max-length", 2]


@pytest.mark.parametrize(
    ("format", "lines"),
    [
        ("csv", ["antecedent,consequent,utility,support,confidence,lift", f"D,C,64,5,1.0,{8 / 7}"]),
        ("spmf", [f"4 ==> 3 #UTIL: 64 #SUP: 5 #CONF: 1.0 #LIFT: {8 / 7}"]),
    ],
)
def test_rules_that_are_confident_enough_are_written(command, example, format, lines):
    outcome = command("rules", example, *BEST_PAIR, "--min-confidence", 0.72, "--format", format)
    assert outcome.out.splitlines() == lines


def test_a_terminal_gets_a_table_of_rules(command, example):
    assert command("rules", example, *BEST_PAIR, terminal=True).out.splitlines() == [
        "utility  support  confidence  lift  rule",
        "     64        5       1.000  1.14  D -> C",
        "     64        5       0.714  1.14  C -> D",
    ]


def test_a_file_gets_every_rule_and_a_table_says_that_it_is_cut(command, example, tmp_path):
    count = 6 * 2**5 - 6  # an item of six is in half of all subsets, one of which is the item alone
    assert (
        f"Wrote {count} rules" in command("rules", example, "--min-util", 0, "-o", tmp_path / "r.jsonl").err
    )
    assert len((tmp_path / "r.jsonl").read_text().splitlines()) == count
    assert "first 20 rules" in command("rules", example, "--min-util", 0, terminal=True).err


def test_labels_are_escaped_on_both_sides(command, tmp_path):
    (tmp_path / "in.txt").write_text('@ITEM=1==1+1\n@ITEM=2=a|"b",{}\n1 2:3:1 2\n')
    arguments = "rules", tmp_path / "in.txt", "--top-k", 1
    escaped = [(row["antecedent"], row["consequent"]) for row in command(*arguments).rows]
    assert escaped == [('a\\|"b",{}', "\\=1+1"), ("\\=1+1", 'a\\|"b",{}')]
    assert json.loads(command(*arguments, "--format", "jsonl").out.splitlines()[0]) == {
        "antecedent": ['a|"b",{}'],
        "consequent": "=1+1",
        "utility": 3,
        "support": 1,
        "confidence": 1,
        "lift": 1,
    }


@pytest.mark.parametrize(
    ("flags", "status", "mentions"),
    [
        ("--top-k 3 --max-length 1", 0, "--min-length 2"),
        ("--top-k 1 --require A --require C --max-length 2 --min-confidence 1", 0, "lower --min-confidence"),
        ("--top-k 3 --min-confidence 80", 2, "between 0 and 1"),
    ],
)
def test_no_rules_come_with_their_cause(command, example, flags, status, mentions):
    outcome = command("rules", example, *flags.split())
    assert (outcome.status, outcome.rows) == (status, [])
    assert mentions in outcome.err
