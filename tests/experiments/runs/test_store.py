import errno
import os
import shutil

import pytest

from experiments.runs.store import Store


def test_damaged_records_are_named_kept_and_redone(bench):
    line = "repeats=7 memory=false"
    bench(line)
    intact, *damaged = sorted((bench.out / "runs").iterdir())
    before = intact.read_bytes()
    contents = [
        b"",
        before[:100],
        b"[]",
        before,
        damaged[4].read_bytes().replace(b'"patterns": 14', b'"patterns": 15'),
        damaged[5].read_bytes().replace(b'"format": 1', b'"format": 2'),
    ]
    for path, content in zip(damaged, contents, strict=True):
        path.write_bytes(content)
    messages = bench(line).err
    assert all(messages.count(path.name) == 1 for path in damaged)
    assert "needs a later version" in messages
    assert [row["patterns"] for row in bench.rows()] == ["14"] * 7
    assert intact.read_bytes() == before
    assert sorted(path.read_bytes() for path in (bench.out / "damaged").iterdir()) == sorted(contents)


def test_two_commands_share_a_folder_and_do_each_run_once(bench):
    calls = bench.folder / "calls"
    bench.miner("logged", act="log", note=str(calls), amount=0.4)
    commands = [bench.start("algorithms=[logged] repeats=5") for _ in range(2)]
    for command in commands:
        output = command.communicate()[0]
        assert command.returncode == 0, output
    assert len(calls.read_text().splitlines()) == 5 + 1
    assert len(bench.rows(status="ok")) == 5


def test_a_sweep_keeps_a_run_table_whose_records_are_gone(bench):
    tables = []
    for repeats in (3, 2):
        bench(f"repeats={repeats}")
        tables.append((bench.out / "runs.csv").read_bytes())
        shutil.rmtree(bench.out / "runs")
    assert "kept as runs.2.csv" in bench().err
    assert "kept as" not in bench().err
    assert [path.read_bytes() for path in sorted(bench.out.glob("runs.*.csv"))] == tables


@pytest.mark.parametrize("error", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_file_system_without_locks_is_used_with_one_warning(tmp_path, monkeypatch, caplog, error):
    def refuse(*_):
        raise OSError(error, os.strerror(error))

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)
    store = Store(tmp_path)
    store.create()
    for key in ("a", "b"):
        with store.claim(key, wait=False) as ours:
            assert ours
            store.put("runs", key, {})
    assert len(store.all("runs")) == 2
    assert caplog.text.count("has no locks") == 1


def test_a_record_is_on_disk_before_it_gets_its_name(tmp_path, monkeypatch):
    synced = []
    record = tmp_path / "runs" / "a.json"
    monkeypatch.setattr(os, "fsync", lambda file: synced.append((os.fstat(file).st_size, record.exists())))
    Store(tmp_path).put("runs", "a", {"status": "ok"})
    assert synced[0] == (record.stat().st_size, False)
