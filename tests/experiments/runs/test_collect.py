import shutil

from experiments.runs.collect import disagreements


def test_the_table_shows_only_the_code_that_was_last_asked_for(bench):
    bench("memory=false")
    first = bench.row("honest")
    bench.miner("honest", act="miscount")
    assert "left out of the report: 1" in bench("memory=false").err
    assert bench.row("honest")["digest"] != first["digest"]
    bench.miner("honest")
    bench("memory=false")
    assert bench.row("honest") == first
    assert len(bench.records()) == 2


def test_a_report_needs_neither_data_nor_miners(bench):
    bench("repeats=2")
    table = (bench.out / "runs.csv").read_bytes()
    shutil.rmtree(bench.conf)
    for lost in (["runs.csv", "report.html"], ["runs", "memory", "sweeps", "report.html"]):
        for path in (bench.out / name for name in lost):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        assert bench.call("task=report", "out=out").status == 0
        assert (bench.out / "runs.csv").read_bytes() == table
        assert (bench.out / "report.html").is_file()


def test_a_wrong_answer_fails_the_command_unless_the_miner_admits_it(bench):
    bench.miner("wrong", act="miscount")
    line = "algorithms=[honest,wrong] memory=false"
    message = bench(line, status=1).err
    assert all(
        words in message for words in ("disagree", "toy 34 / 0.3", "honest found 14", "wrong found 14")
    )
    assert (bench.out / "report.html").is_file()
    bench("task=report", status=1)
    bench.config("algorithm", "wrong", _target_="known_miners.mine", options={"act": "miscount"}, exact=False)
    bench(line)


def test_answers_are_compared_only_under_the_same_mining_options():
    problem = {
        "dataset": "toy",
        "fraction": 1,
        "min_util_abs": 34,
        "min_cor": 0,
        "exact": True,
        "status": "ok",
    }
    rows = [
        problem | {"algorithm": name, "mining_options": options, "digest": digest, "patterns": 3}
        for name, options, digest in [
            ("a", "{}", "x"),
            ("b", '{"closed": true}', "y"),
            ("c", '{"closed": true}', "z"),
        ]
    ]
    assert disagreements(rows[:2]) == []
    assert disagreements(rows) == [
        'toy 34 / 0 {"closed": true}: b found 3 patterns (digest y); c found 3 patterns (digest z)'
    ]
