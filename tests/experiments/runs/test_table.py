"""`stored_by_0_1_0` is a folder of runs exactly as that version wrote it."""

import csv
import json
import shutil
from pathlib import Path

import pytest

from experiments.runs import table

STORED = Path(__file__).with_name("stored_by_0_1_0")


def stored_rows():
    with (STORED / "runs.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def test_an_old_table_gets_the_columns_that_follow_from_its_names():
    runs = table.read(STORED / "runs.csv")
    assert set(runs.columns) == set(table.COLUMNS)
    assert set(zip(runs.dataset, runs.paper_dataset, strict=True)) == {("chess", "chess"), ("toy", "")}
    assert set(runs.algorithm[runs.race == "tuned"]) == {"coium"}
    assert set(runs.race) == {"tuned", ""}
    assert set(zip(runs.utilities, runs.mining_options, strict=True)) == {("other", "{}")}
    assert runs.search_s.dropna().tolist() == runs.runtime_s[runs.algorithm == "coium"].tolist()
    assert runs.command_s.dropna().tolist() == runs.wall_s[runs.algorithm == "spmf_efim"].tolist()


def test_an_old_slice_stands_for_its_whole():
    old = {"algorithm": "coium_as_printed", "status": "ok"}
    assert table.upgraded(old | {"dataset": "bmspos_slice"})["paper_dataset"] == "bmspos"
    assert table.upgraded(old | {"dataset": "synthetic_bmspos"})["paper_dataset"] == ""


def test_old_records_give_every_field_of_the_old_table_again(bench):
    shutil.copytree(STORED, bench.out)
    finished = bench.call("task=report", "out=out")
    assert (finished.status, finished.err) == (0, "")
    old = stored_rows()
    assert [row["status"] for row in old].count("error") == 1
    assert [row["memory_status"] for row in old].count("ok") == 5
    assert [{name: row[name] for name in old[0]} for row in bench.rows()] == old
    rebuilt, upgraded = table.read(bench.out / "runs.csv"), table.read(STORED / "runs.csv")
    assert rebuilt.equals(upgraded[rebuilt.columns])
    assert "not written yet" in (bench.out / "report.html").read_text()


def test_an_old_table_reports_without_its_records(bench):
    bench.out.mkdir()
    shutil.copy(STORED / "runs.csv", bench.out)
    assert "5 ok, 1 error" in bench.call("task=report", "out=out").out
    assert (bench.out / "runs.csv").read_bytes() == (STORED / "runs.csv").read_bytes()


@pytest.mark.parametrize(("act", "status"), [(None, 0), ("miscount", 1)])
def test_new_runs_join_an_old_folder_and_are_checked_against_it(bench, act, status):
    shutil.copytree(STORED, bench.out)
    bench.miner("honest", act=act)
    bench("memory=false", status=status)
    assert {row["key"] for row in bench.rows()} > {row["key"] for row in stored_rows()}
    for path in (STORED / "runs").iterdir():
        assert bench.records()[path.name] == path.read_bytes()
    assert {json.loads(record)["format"] for record in bench.records().values()} == {1}
