"""The command against answers from an independent miner."""

import csv
import shlex
from decimal import Decimal
from pathlib import Path

import pytest

with open(Path(__file__).parents[1] / "cases" / "cases.csv", newline="", encoding="utf-8") as table:
    CASES = list(csv.DictReader(table))
with open(Path(__file__).with_name("answers.csv"), newline="", encoding="utf-8") as table:
    ANSWERS = list(csv.DictReader(table))

ONLINE_RETAIL = ["--transaction", "InvoiceNo", "--item", "StockCode"]
ONLINE_RETAIL += ["--quantity", "Quantity", "--price", "UnitPrice"]


def totals(rows):
    return len(rows), sum(Decimal(row["utility"]) for row in rows), sum(int(row["support"]) for row in rows)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_case_gives_its_answer_or_its_refusal(command, cases, case):
    outcome = command("mine", cases / case["file"], *case["flags"].split())
    if case["refusal_mentions"]:
        assert (outcome.status, outcome.out) == (2, "")
        assert case["refusal_mentions"] in outcome.err.replace(case["file"], "")
    else:
        assert outcome.status == 0
        assert outcome.out.startswith("itemset,length,utility,support,kulc\n")
        expected = int(case["patterns"]), Decimal(case["utility_sum"]), int(case["support_sum"])
        assert totals(outcome.rows) == expected


@pytest.mark.parametrize(
    ("min_util", "min_cor", "expected"),
    [
        (20000, 0.5, (155, Decimal("5730240.350"), 99744)),
        (10000, 0.5, (355, Decimal("8487794.650"), 179357)),
        (5000, 0.7, (530, Decimal("7609378.700"), 253253)),
    ],
)
def test_online_retail_gives_the_known_answers(command, data_file, min_util, min_cor, expected):
    file = data_file("online_retail.csv.gz")
    outcome = command("mine", file, *ONLINE_RETAIL, "--min-util-abs", min_util, "--min-cor", min_cor)
    assert totals(outcome.rows) == expected
    assert outcome.err.count("warning:") >= 1
    assert "10,626" in outcome.err


@pytest.mark.parametrize("algorithm", ["coium_fast", "coium"])
def test_spmf_format_extends_the_lines_that_spmf_writes(command, example, algorithm):
    # From SPMF's FHMFreq on the same file, where the items of a line come in no fixed order.
    spmf = ["5 1 #UTIL: 48 #SUP: 3", "1 #UTIL: 44 #SUP: 5", "1 3 #UTIL: 45 #SUP: 4", "4 #UTIL: 51 #SUP: 5"]
    outcome = command("mine", example, "--min-util-abs", 40, "--format", "spmf", "--algorithm", algorithm)
    ours = [line.partition(" #KULC: ")[0] for line in outcome.out.splitlines()]
    for line in spmf:
        items, measures = line.split(" #", 1)
        assert f"{' '.join(sorted(items.split()))} #{measures}" in ours


@pytest.mark.parametrize("answer", ANSWERS, ids=lambda answer: answer["arguments"])
def test_the_mining_options_give_the_known_answers(command, data_file, answer):
    arguments = shlex.split(answer["arguments"])
    files = {0, *(position + 1 for position, word in enumerate(arguments) if word == "--profits")}
    outcome = command(
        "mine", *(data_file(word) if position in files else word for position, word in enumerate(arguments))
    )
    expected = int(answer["patterns"]), Decimal(answer["utility_sum"]), int(answer["support_sum"])
    assert totals(outcome.rows) == expected, outcome.err
