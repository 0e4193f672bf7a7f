import json
import os
import signal

import psutil
import pytest


def test_a_sweep_stores_a_record_per_run_and_a_second_one_does_nothing(bench):
    calls = bench.folder / "calls"
    bench.miner("logged", act="log", note=str(calls))
    bench("algorithms=[logged] repeats=2")
    rows, records = bench.rows(), bench.records()
    assert [(row["repeat"], row["status"], row["patterns"]) for row in rows] == [
        ("0", "ok", "14"),
        ("1", "ok", "14"),
    ]
    assert sorted(records) == [f"{row['key']}.json" for row in rows]
    assert all(json.loads(record)["format"] == 1 for record in records.values())
    assert rows[0]["peak_memory_mb"] == rows[1]["peak_memory_mb"] != ""
    # Two runs and one memory pass, each in a process of its own that imported nothing heavy.
    assert len(set(map(int, calls.read_text().splitlines()))) == 3

    assert "nothing left to do" in bench("algorithms=[logged] repeats=2 experiment=memory").err
    assert bench.records() == records
    assert len(calls.read_text().splitlines()) == 3


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_sweep_leaves_no_process_and_resumes_with_its_records_unchanged(bench, monkeypatch, stop):
    note, scratch = bench.folder / "note", bench.folder / "tmp"
    note.touch()
    scratch.mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    bench.miner("stuck", act="wait", below=40, note=str(note))
    line = "algorithms=[stuck] min_util_abs=[34,50,60] untimed_jobs=1"
    process = bench.start(line)
    bench.until(note.read_text)
    family = [child.pid for child in psutil.Process(process.pid).children(recursive=True)]
    assert set(map(int, note.read_text().split())) < set(family)
    before = bench.records()
    os.killpg(process.pid, stop)
    output = process.communicate()[0]
    bench.until(lambda: not any(map(bench.is_alive, family)))
    assert not list(scratch.iterdir())
    assert process.returncode == (130 if stop == signal.SIGINT else -stop)
    assert "Traceback" not in output
    assert len(before) == 2

    note.unlink()
    assert "To do: 1 timed runs and 3 memory passes" in bench(line).err
    assert before.items() < bench.records().items()
    assert [row["status"] for row in bench.rows()] == ["ok"] * 3


def test_memory_passes_resume_on_their_own(bench):
    bench("memory=false")
    records = bench.records()
    assert bench.row("honest")["peak_memory_mb"] == ""
    bench()
    assert float(bench.row("honest")["peak_memory_mb"]) > 0
    assert bench.records() == records


def test_changed_code_options_or_data_never_reuse_a_record(bench):
    folder = bench.conf / "algorithm"
    (folder / "outer.py").write_text(
        "def mine(db, thresholds, **_):\n    import inner\n    return inner.mine(db, thresholds)\n"
    )
    (folder / "inner.py").write_text("from known_miners import mine\n")
    bench.config("algorithm", "honest", _target_="outer.mine")
    bench("memory=false")

    def missing():
        return bench("task=plan memory=false").out.count("repeat 0")

    (folder / "unrelated.py").write_text("x = 1\n")
    bench.config("algorithm", "honest", _target_="outer.mine", title="Renamed")
    data = bench.conf / "dataset" / "toy.txt"
    data.write_bytes(data.read_bytes().replace(b"\n", b"\r\n"))
    assert missing() == 0
    for path, addition in ((folder / "known_miners.py", b"x = 1\n"), (data, b"1:5:5\n")):
        original = path.read_bytes()
        path.write_bytes(original + addition)
        assert missing() == 1
        path.write_bytes(original)
    bench.config("algorithm", "honest", _target_="outer.mine", options={"speed": 2})
    assert missing() == 1


def test_code_edited_during_a_sweep_is_not_stored_under_the_old_key(bench):
    bench.miner("restless", act="edit")
    assert "changed during the sweep" in bench("algorithms=[restless]", status=1).err
    assert not bench.records()


def test_a_plan_writes_nothing_and_estimates_from_earlier_runs(bench):
    assert "no estimate" in bench("task=plan").out
    assert not bench.out.exists()
    bench("memory=false")
    lines = bench("task=plan repeats=2").out.splitlines()
    assert lines[:2] == ["toy 34 / 0.3 honest repeat 1", "toy 34 / 0.3 honest memory pass"]
    assert lines[-1].startswith("That will take about")


def test_lower_thresholds_are_skipped_after_a_timeout_until_it_is_raised(bench):
    bench.miner("slow", act="sleep", amount=1.5, below=60)
    line = "algorithms=[slow,honest] min_util_abs=[34,50,60] memory=false"
    summary = bench(f"{line} timeout=1").out
    assert "4 ok, 1 skipped, 1 timeout" in summary
    assert "2 timeout" not in summary
    rows = bench.rows(algorithm="slow")
    assert [(row["min_util_abs"], row["status"], row["skipped"]) for row in rows] == [
        ("34", "timeout", "True"),
        ("50", "timeout", "False"),
        ("60", "ok", "False"),
    ]
    assert "toy 50 / 0.3 slow" in rows[0]["cause"]
    assert len(bench.rows(algorithm="honest", status="ok")) == 3
    assert "To do" not in bench(f"{line} timeout=1 task=plan").out
    assert "To do: 1 timed runs" in bench(f"{line} timeout=1 task=plan skip_after_timeout=false").out
    bench(f"{line} timeout=60")
    assert len(bench.rows(status="ok")) == 6
