import errno
import inspect
import json
import os
import re
from importlib.metadata import version

import pytest

from coium import mining
from coium.output import writers
from coium.readers import DEFAULT_PLACES, INPUT_FORMATS, read

ESCAPE = "\x1b]0;title\x07\x1b[2J"


@pytest.fixture
def no_mining(monkeypatch):
    monkeypatch.setattr(mining, "mine", lambda *arguments, **options: pytest.fail("mining began"))


def test_a_terminal_gets_a_table(command, example):
    assert command("mine", example, "--top-k", 2, terminal=True).out.splitlines() == [
        "utility  support   kulc  itemset",
        "     71        4  0.724  B + C + D",
        "     64        5  0.857  C + D",
    ]


def test_a_table_says_what_it_leaves_out(command, example):
    outcome = command("mine", example, "--min-util", 0, terminal=True)
    assert len(outcome.out.splitlines()) == 1 + 20
    assert "20 of 63 itemsets" in outcome.err


def test_a_table_shows_all_of_a_short_top_k(command, example):
    assert len(command("mine", example, "--top-k", 30, terminal=True).out.splitlines()) == 1 + 30


@pytest.mark.parametrize("flags", [["--format", "csv"], ["-o", "-"]])
def test_a_terminal_gets_every_result_on_request(command, example, flags):
    assert len(command("mine", example, "--min-util", 0, *flags, terminal=True).rows) == 63


def test_a_file_gets_what_a_pipe_gets(command, example, tmp_path):
    piped = command("mine", example, "--min-util", 0.2)
    saved = command("mine", example, "--min-util", 0.2, "-o", tmp_path / "out", terminal=True)
    assert (tmp_path / "out").read_text() == piped.out
    assert (saved.out, piped.err) == ("", "")
    assert f"{len(piped.rows)} itemsets" in saved.err


def test_lengths_and_top_k_reach_the_miner(command, example):
    flags = "--top-k 2 --min-length 2 --max-length 2 --threads 2 --format jsonl"
    lines = command("mine", example, *flags.split()).out.splitlines()
    assert [json.loads(line)["itemset"] for line in lines] == [["C", "D"], ["B", "D"]]


def test_every_option_of_the_library_has_a_flag(command):
    def flags(function):
        parameters = inspect.signature(function).parameters.values()
        return {"--" + p.name.replace("_", "-") for p in parameters if p.kind is p.KEYWORD_ONLY}

    def listed(name):
        return set(re.findall(r"--[\w-]+", command(name, "--help").out))

    assert listed("info") == flags(read) - {"--progress"} | {"--help"}
    own = {"--help", "--output", "--format", "--plot", "--scheduler"}
    assert listed("mine") == (flags(read) | flags(mining.mine)) - {"--progress", "--client"} | own
    assert listed("rules") == listed("mine") | {"--min-confidence"}


def test_help_states_the_defaults_and_choices_of_the_library(command):
    text = " ".join(command("mine", "--help").out.split())
    for fact in (f"default: {mining.MAX_RESULTS})", f"default: {DEFAULT_PLACES})"):
        assert fact in text
    assert {*mining.ALGORITHMS, *INPUT_FORMATS} <= set(re.findall(r"\w+", text))


def test_version_is_that_of_the_package(command):
    assert command("--version") == (0, f"coium {version('coium')}\n", "")


@pytest.mark.parametrize(
    ("flags", "mentions"),
    [
        ("--algorithm coium", "--top-k"),
        ("--top-k 3 --measure lift", "cosine"),
        ("--top-k 3 --closed --algorithm coium", "--closed"),
        ("--min-util 0.1 --top-k 3", "not allowed"),
        ("--min-util lots", "--min-util"),
        ("--top-k 0", "--top-k"),
        ("--top-k 3 --min-cor 1.5", "--min-cor"),
        ("--top-k 3 --format xml", "jsonl"),
        ("--top-k 3 --algorithm efim", "coium_fast"),
        ("--top-k 3 --min-len 2", "--min-len"),
    ],
)
def test_a_bad_argument_exits_with_2_and_is_named(command, example, flags, mentions):
    outcome = command("mine", example, *flags.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert mentions in outcome.err


@pytest.mark.parametrize("arguments", [["info"], ["mine", "--top-k", 1]])
def test_a_missing_file_exits_with_2_and_is_named(command, tmp_path, arguments):
    outcome = command(*arguments, tmp_path / "absent.csv")
    assert outcome.status == 2
    assert "absent.csv" in outcome.err


@pytest.mark.usefixtures("no_mining")
@pytest.mark.parametrize(
    ("flags", "mentions"),
    [
        ("-o absent/out.csv", "folder does not exist"),
        ("-o .", "folder"),
        ("-o out.xlsx", ".csv"),
        ("-o sales.csv", "overwrite the input"),
        ("-o link.csv", "overwrite the input"),
        ("-o profits.csv --profits profits.csv", "overwrite --profits"),
        ("-o same.png --plot ./same.png", "overwrite the file of -o"),
        ("--plot absent/plot.png", "folder does not exist"),
        ("--plot plot.doc", ".png"),
    ],
)
def test_a_target_that_cannot_work_is_refused_before_mining(command, tmp_path, monkeypatch, flags, mentions):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sales.csv").write_text("kept")
    (tmp_path / "profits.csv").write_text("kept")
    (tmp_path / "link.csv").symlink_to("sales.csv")
    outcome = command("mine", "sales.csv", "--top-k", 1, *flags.split())
    assert outcome.status == 2
    assert mentions in outcome.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept"] * 3


def test_the_result_limit_stops_with_advice_and_writes_nothing(command, example, tmp_path):
    outcome = command("mine", example, "--min-util", 0, "--max-results", 10, "-o", tmp_path / "out.csv")
    assert outcome.status == 3
    assert all(flag in outcome.err for flag in ("--max-results", "--min-support", "--closed"))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("error", "status", "mentions"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), 1, "out.csv: No space left"),
        (KeyboardInterrupt(), 130, "interrupted"),
        (MemoryError(), 1, "out of memory"),
    ],
)
def test_a_failed_write_keeps_the_old_file(command, example, tmp_path, monkeypatch, error, status, mentions):
    def fail(db, ranked, stream, *arguments):
        stream.write(b"half")
        raise error

    monkeypatch.setattr(writers, "write", fail)
    (tmp_path / "out.csv").write_text("old")
    outcome = command("mine", example, "--top-k", 3, "-o", tmp_path / "out.csv")
    assert outcome.status == status
    assert mentions in outcome.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("case", ["running_example.txt", "decimals.txt"])
def test_the_threshold_advised_for_an_empty_result_gives_one(command, cases, case):
    outcome = command("mine", cases / case, "--min-util", 1, "--min-cor", 1, "--max-length", 1)
    assert (outcome.status, outcome.rows) == (0, [])
    advised = re.search(r"--min-util-abs \S+", outcome.err)[0].split()
    assert command("mine", cases / case, *advised, "--min-cor", 1, "--max-length", 1).rows


@pytest.mark.parametrize(
    ("flags", "mentions"),
    [
        ("--top-k 5 --min-length 7", "longest transaction has 6 items"),
        ("--top-k 5 --min-length 2 --min-cor 1", "loosen --min-cor or --min-length"),
        ("--min-util 0 --min-support 9", "loosen --min-support"),
        ("--min-util 0 --min-support 6 --require A", "'A' is in only 5 transactions"),
        ("--top-k 5 --max-length 1 --require A --require B", "raise --max-length"),
        ("--min-util 1 --min-length 2", "--top-k"),
        ("--top-k 9 --max-length 1", "Only 6 of the 9"),
    ],
)
def test_too_few_results_come_with_their_cause(command, example, flags, mentions):
    outcome = command("mine", example, *flags.split())
    assert outcome.status == 0
    assert mentions in outcome.err


def test_no_escape_in_the_input_reaches_the_terminal(command, tmp_path):
    sales = tmp_path / f"{ESCAPE}.csv"
    sales.write_text(f"order,item,amount,{ESCAPE}\n1,a{ESCAPE}z,5,x\n1,A{ESCAPE}z,2,x\n")
    for arguments in (
        ["mine", sales, "--top-k", 3],
        ["mine", sales, "--top-k", 3, "--format", "csv"],
        ["mine", sales, "--top-k", 3, "--item", "absent"],
        ["mine", sales, "--top-k", 3, f"--{ESCAPE}"],
        ["info", sales],
    ):
        outcome = command(*arguments, terminal=True)
        assert "[2J" in outcome.out + outcome.err
        assert not set("\x1b\x07") & set(outcome.out + outcome.err)


def test_mostly_one_off_results_come_with_advice(command, example):
    advice = command("mine", example, "--min-util", 0, "--min-length", 4).err
    assert all(part in advice for part in ("only once", "--min-support", "--closed"))
    assert command("mine", example, "--min-util", 0, "--max-length", 2).err == ""


@pytest.mark.parametrize("name", ["mine", "rules"])
def test_results_are_kept_beside_an_output_that_is_open_in_excel(
    command, example, tmp_path, monkeypatch, name
):
    def locked(*arguments):
        raise PermissionError(errno.EACCES, "Access is denied")

    expected = command(name, example, "--top-k", 3).out
    (tmp_path / "out.csv").write_text("old")
    monkeypatch.setattr(os, "replace", locked)
    outcome = command(name, example, "--top-k", 3, "-o", tmp_path / "out.csv")
    assert outcome.status == 1
    assert f"kept in {tmp_path / 'out-2.csv'}" in outcome.err
    assert [(tmp_path / file).read_text() for file in ("out.csv", "out-2.csv")] == ["old", expected]


@pytest.mark.parametrize(
    ("measure", "value"), [("cosine", (5 / 7) ** 0.5), ("all-confidence", 5 / 7), ("bond", 5 / 7)]
)
def test_another_measure_is_the_last_column_of_the_table_and_of_the_file(command, example, measure, value):
    flags = "--top-k", 1, "--max-length", 2, "--measure", measure  # C + D: in 5 transactions, and C in 7
    [row] = command("mine", example, *flags).rows
    assert (list(row)[-2:], float(row[measure])) == (["kulc", measure], pytest.approx(value))
    table = command("mine", example, *flags, terminal=True).out.splitlines()
    assert [line.split()[3] for line in table] == [measure, f"{value:.3f}"]
