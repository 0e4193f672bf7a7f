import signal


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
