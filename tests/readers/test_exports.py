"""Sales files as people save them, through the command. The answers in cases.json come from enumeration."""

import json
import re
import shlex
from decimal import Decimal
from pathlib import Path

import pytest

EXPORTS = Path(__file__).parents[1] / "cases" / "exports"
CASES = json.loads((EXPORTS / "cases.json").read_text())
ADVICE = re.compile(
    r"(?:pass(?: only)?|, or) ((?:--[a-z-]+(?: '[^']*'| (?:sales|baskets|pairs|matrix))? ?)+)"
)


def name_of(case):
    return f"{case['files'][0]} {case['flags']}"


@pytest.fixture
def mine(command, monkeypatch):
    monkeypatch.chdir(EXPORTS)
    return lambda case, *flags: command("mine", *case["files"], *shlex.split(case["flags"]), *flags)


def is_right(outcome, case):
    rows = outcome.rows
    found = [
        len(rows),
        sum(Decimal(row["utility"]) for row in rows),
        sum(int(row["support"]) for row in rows),
    ]
    return outcome.status == 0 and found == [Decimal(str(number)) for number in case.get("answer", ())]


def complaints(outcome):
    return [line for line in outcome.err.splitlines() if line.startswith("coium: ") and "twice" not in line]


@pytest.mark.parametrize("case", CASES, ids=name_of)
def test_each_export_gives_its_answer_or_names_the_cause(mine, case):
    outcome = mine(case)
    if not is_right(outcome, case):
        assert case.get("or_message_with", "\0") in outcome.err.lower()
    assert case.get("output_with", "") in outcome.out


@pytest.mark.parametrize("case", [case for case in CASES if "answer" in case], ids=name_of)
def test_advice_leads_to_the_answer_or_to_another_message(mine, case):
    def follow(flags, heard):
        outcome = mine(case, *flags)
        if not is_right(outcome, case):
            assert complaints(outcome) not in ([], *heard), flags
        for advice in ADVICE.findall(outcome.err) if len(heard) < 3 else ():
            follow([*flags, *shlex.split(advice)], [*heard, complaints(outcome)])

    follow([], [])


@pytest.mark.parametrize("input_format", ["sales", "spmf", "baskets", "pairs", "matrix"])
def test_naming_a_wrong_format_never_gives_a_wrong_answer_silently(mine, input_format):
    for case in CASES:
        if "answer" in case:
            outcome = mine(case, "--input-format", input_format)
            assert is_right(outcome, case) or complaints(outcome), case["files"]
