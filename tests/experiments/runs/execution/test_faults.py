"""A fault of the machine is named and not stored, so the next command does the run."""

import signal
from pathlib import Path

import pytest

CACHING_MINER = """
import numba
from known_miners import mine as honest

@numba.njit(cache=True)
def kernel():
    return 1

def mine(db, thresholds):
    kernel()
    return honest(db, thresholds)
"""


def program(bench, name, code):
    command = ["{python}", "-c", f"import os, sys\n{code}", "{input}", "{output}", "{min_cor}"]
    bench.config("algorithm", name, command=command, exact=False)


def test_runs_that_the_machine_spoils_are_left_for_the_next_command(bench):
    if not Path("/dev/full").exists():
        pytest.skip("needs /dev/full")
    note = bench.folder / "note"
    note.touch()
    bench.miner("writer", act="fill", note=str(note))
    bench.miner("killed", act="wait", note=str(note), amount=int(signal.SIGKILL))
    for name, fault in (("unloadable", "sys.exit(127)"), ("evicted", "os.kill(os.getpid(), 15)")):
        program(bench, name, f"if os.path.exists('note'): {fault}\nopen(sys.argv[2], 'w')")
    line = "algorithms=[writer,killed,unloadable,evicted,honest] memory=false"
    faults = [each for each in bench(line, status=1).err.splitlines() if "fault of the machine" in each]
    causes = ["No space left on device", "killed by SIGKILL", "status 127", "killed by SIGTERM"]
    assert all(cause in fault for cause, fault in zip(causes, faults, strict=True))
    assert [row["algorithm"] for row in bench.rows()] == ["honest"]
    note.unlink()
    bench(line)
    assert [row["status"] for row in bench.rows()] == ["ok"] * 5


def test_an_answer_cut_short_for_lack_of_room_is_no_result(bench):
    write = "file = open(sys.argv[2], 'wb', 0); file.write(b'1 #UTIL: 400000\\n' * 50_000)"
    program(bench, "careless", write)  # it does not look at how much was written
    process = bench.start("algorithms=[careless]", through=["sh", "-c", 'ulimit -f 400; exec "$@"', "sh"])
    output = process.communicate()[0]
    assert process.returncode == 1, output
    assert "the temporary folder cannot be written (File too large); TMPDIR" in output
    assert not bench.records()
    bench("algorithms=[careless]")
    assert bench.row("careless")["patterns"] == "50000"


def test_a_miners_damaged_kernel_cache_is_no_failure_of_the_miner(bench, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(bench.folder / "kernels"))
    monkeypatch.delenv("NUMBA_DISABLE_JIT", raising=False)
    (bench.conf / "algorithm" / "caching.py").write_text(CACHING_MINER)
    bench.config("algorithm", "caching", _target_="caching.mine")
    line = "algorithms=[caching] memory=false"
    bench(line)
    (kernel,) = bench.folder.rglob("caching.*.nbc")
    kernel.write_bytes(kernel.read_bytes()[:100])
    assert "delete the .nbi and .nbc files" in bench(f"{line} repeats=2", status=1).err
    assert len(bench.records()) == 1
    kernel.unlink()
    bench(f"{line} repeats=2")
    assert [row["status"] for row in bench.rows()] == ["ok", "ok"]
