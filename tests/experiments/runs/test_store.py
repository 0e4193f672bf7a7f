import shutil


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
