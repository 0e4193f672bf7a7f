"""The default memory cap, on imitations of /proc and of the cgroup file systems."""

import psutil
import pytest

from experiments.config.composing import composed

MB = 2**20
NO_LIMIT_V1 = 2**63 - 4096


@pytest.fixture
def cap(tmp_path, monkeypatch):
    monkeypatch.setattr("experiments.runs.planning.memory.PROCESS", tmp_path)

    def default_cap(membership, mounts, files, *overrides):
        (tmp_path / "cgroup").write_text(membership)
        (tmp_path / "mountinfo").write_text(
            "".join(
                f"30 24 0:26 {root} {tmp_path}/{at} rw shared:4 - {kind} cgroup rw\n"
                for root, at, kind in mounts
            )
        )
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{content}\n")
        return composed(overrides, None).settings.memory_limit_mb

    return default_cap


@pytest.mark.parametrize(("job", "step"), [(100 * MB, "max"), (100 * MB, 200 * MB), ("max", 100 * MB)])
def test_the_lowest_limit_on_the_way_to_the_root_binds(cap, job, step):
    files = {"c g/job/memory.max": job, "c g/job/step/memory.max": step, "c g/other/memory.max": MB}
    assert cap("0::/job/step\n", [("/", r"c\040g", "cgroup2")], files) == 80


def test_version_1_is_read_from_the_memory_controller(cap):
    membership = "5:cpu,cpuacct:/other\n4:memory:/job/step\n0::/\n"
    files = {
        "memory/job/memory.limit_in_bytes": 100 * MB,
        "memory/job/step/memory.limit_in_bytes": NO_LIMIT_V1,
        "memory/other/memory.limit_in_bytes": MB,
    }
    mounts = [("/", "cpu", "cgroup"), ("/", "memory", "cgroup"), ("/", "unified", "cgroup2")]
    assert cap(membership, mounts, files) == 80


def test_a_container_sees_its_own_subtree_and_what_it_inherits(cap):
    view = "4:memory:/pod/box\n", [("/pod/box", "memory", "cgroup")]
    assert cap(*view, {"memory/memory.limit_in_bytes": 100 * MB}) == 80
    assert cap(*view, {"memory/memory.stat": f"cache 0\nhierarchical_memory_limit {50 * MB}"}) == 40
    assert cap(*view, {}, "memory_limit_mb=500") == 500


def test_without_a_limit_the_machine_decides(cap):
    expected = int(0.8 * psutil.virtual_memory().total / MB)
    assert cap("", [], {}) == cap("0::/\n", [("/", "cg", "cgroup2")], {"cg/memory.max": "max"}) == expected
