import signal

import pytest


def test_a_crash_is_recorded_with_its_cause_and_the_sweep_goes_on(bench):
    causes = {
        "raise": "RuntimeError: cannot open table.bin",
        "exit": "SystemExit: 3",
        "segfault": "its process was killed by SIGSEGV while mining",
        "list": "it returned list, not Patterns; see Patterns.from_itemsets",
    }
    for act in causes:
        bench.miner(act, act=act)
    line = f"algorithms=[{','.join(causes)},honest]"
    bench(line)
    assert {row["algorithm"]: row["cause"] for row in bench.rows(status="error")} == causes
    assert {row["runtime_s"] + row["patterns"] + row["digest"] for row in bench.rows(status="error")} == {""}
    assert bench.row("honest")["status"] == "ok"
    assert "To do" not in bench(f"{line} task=plan").out
    assert "To do: 4 timed runs" in bench(f"{line} task=plan retry=true").out
    stored = b"".join(path.read_bytes() for path in bench.out.rglob("*") if path.is_file())
    assert b"Traceback" in stored
    assert str(bench.folder).encode() not in stored


def test_a_timeout_or_crash_ends_the_whole_process_tree(bench):
    note = bench.folder / "note"
    note.touch()
    bench.miner("stuck", act="wait", note=str(note))
    bench.miner("crashing", act="wait", note=str(note), amount=int(signal.SIGSEGV))
    bench("algorithms=[stuck,crashing] timeout=1.5")
    assert [bench.row("stuck")[name] for name in ("status", "timeout_s", "runtime_s")] == [
        "timeout",
        "1.5",
        "",
    ]
    assert bench.row("crashing")["status"] == "error"
    pids = note.read_text().split()
    assert len(pids) == 4
    assert not any(map(bench.is_alive, pids))


def test_a_miner_that_hangs_even_in_its_warm_up_times_out(bench):
    bench.config("algorithm", "hang", _target_="known_miners.hang")
    bench("algorithms=[hang] timeout=0.1")
    assert bench.row("hang")["status"] == "timeout"


def test_the_memory_cap_stops_a_hoard_and_catches_a_brief_peak(bench):
    bench.miner("hoard", act="hoard", amount=400)
    bench.miner("brief", act="allocate", amount=400)
    line = "algorithms=[hoard,brief,honest] memory=false"
    bench(f"{line} memory_limit_mb=350")
    statuses = {row["algorithm"]: row["status"] for row in bench.rows()}
    assert statuses == {"hoard": "out_of_memory", "brief": "out_of_memory", "honest": "ok"}
    assert "To do: 2 timed runs" in bench(f"{line} memory_limit_mb=351 task=plan").out


def test_lower_thresholds_are_skipped_after_a_timeout_until_it_is_raised(bench):
    bench.miner("slow", act="sleep", amount=1.5, below=60)
    line = "algorithms=[slow,honest] min_util_abs=[34,50,60] memory=false"
    bench(f"{line} timeout=1")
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


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("repeets=2", ["did you mean repeats", "timeout"]),
        ("+repeets=2", ["did you mean repeats"]),
        ("datasets=[toy,ches]", ["did you mean chess", "mushroom", "toy"]),
        ("algorithms=[honest,copm]", ["did you mean coupm", "cohui_miner", "honest"]),
        ("experiment=papr", ["did you mean paper", "scalability"]),
        ("task=dance", ["calibrate"]),
        ("repeats=0", ["repeats", "1 or more"]),
        ("timeout=soon", ["timeout", "soon"]),
        ("min_cor=[1.5]", ["between 0 and 1"]),
        ("min_util=[0.1] min_util_abs=[5]", ["not both"]),
        ("algorithms=[]", ["at least one"]),
        ("datasets=toy,chess", ["datasets=[toy,chess]"]),
        ("datasets=[toy", ["cannot read"]),
        ("chess", ["key=value"]),
        ("shard=2 shards=2", ["numbered from 0"]),
        ("+studies.grid.fractions=[2]", ["study grid", "fractions"]),
        ("hydra/launcher=joblib", ["-m"]),
        ("-m hydra/launcher=slurm", ["submitit_slurm"]),
        ("task=report", ["no records"]),
        ("task=calibrate", ["targets"]),
        ("experiment=peers algorithms=[spmf_efim] spmf_jar=nowhere.jar", ["nowhere.jar", "SPMF_JAR"]),
    ],
)
def test_a_wrong_command_fails_before_any_run_and_says_what_is_valid(bench, line, words):
    message = bench(line, status=2).err
    assert all(word in message for word in words), message
    assert "Traceback" not in message
    assert not bench.out.exists()


@pytest.mark.parametrize(
    ("config", "words"),
    [
        ("title: Empty", "exactly one of _target_"),
        ("_target_: [", "cannot be read"),
        ("_target_: nowhere.mine", "neither installed nor in"),
        ("_target_: known_miners.dig", "has no attribute 'dig'"),
        ("_target_: needy.mine", "No module named 'no_such_library' (needy.py, line 2)"),
        ("_target_: known_miners.mine\noptions: {sped: 1}", "unexpected keyword argument 'sped'"),
        ("_target_: known_miners.mine\nexact: maybe", "true or false"),
        ("command: miner {input} {output}", "no shell"),
        ("command: [miner, '{inptu}', '{output}']", "did you mean input"),
        ("command: [no-such-miner, '{input}', '{output}']", "no-such-miner was not found"),
        ("command: ['{python}', '{here}/lost.py', '{input}', '{output}']", "lost.py"),
    ],
)
def test_a_wrong_algorithm_config_fails_before_any_run(bench, config, words):
    (bench.conf / "algorithm" / "needy.py").write_text("import sys\nimport no_such_library\n")
    (bench.conf / "algorithm" / "broken.yaml").write_text(config)
    message = bench("algorithms=[honest,broken]", status=2).err
    assert "broken" in message
    assert words in message
    assert "Traceback" not in message
    assert not bench.out.exists()


def test_a_built_in_name_cannot_be_redefined(bench):
    bench.config("dataset", "chess", file="toy.txt")
    assert "give yours another name" in bench("datasets=[chess]", status=2).err


def test_a_launcher_that_is_not_installed_names_its_extra(bench, monkeypatch):
    monkeypatch.setattr("experiments.config.composing.find_spec", lambda name: None)
    assert "'.[slurm]'" in bench("-m hydra/launcher=submitit_slurm", status=2).err
