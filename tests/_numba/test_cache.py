import os
import subprocess
import sys

import pytest

STEPS = """
from coium._numba.jit import step
@step
def one():
    return {}
@step
def two():
    return 2
"""
KERNEL = """
from coium._numba.jit import kernel
from kit import chosen
@kernel
def answer():
    return chosen()
@kernel
def twice():
    return 2 * answer()
"""


@pytest.fixture
def run(tmp_path):
    """Call a kernel in a new process. Its step comes from another file, through an __init__."""
    (tmp_path / "kit").mkdir()
    (tmp_path / "kit/__init__.py").write_text("from kit.steps import one as chosen")
    (tmp_path / "kit/steps.py").write_text(STEPS.format(1))
    (tmp_path / "outer.py").write_text(KERNEL)

    def call(prelude="", **variables):
        command = [sys.executable, "-B", "-c", f"{prelude}\nimport outer; print(outer.answer())"]
        variables = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "NUMBA_DISABLE_JIT": "0"} | variables
        done = subprocess.run(
            command, cwd=tmp_path, env=os.environ | variables, capture_output=True, text=True, timeout=120
        )
        assert done.returncode == 0, done.stderr
        return int(done.stdout.split()[-1]), done.stderr

    return call


def test_a_cached_kernel_follows_a_change_to_a_step_or_to_a_re_export(run, tmp_path):
    value, messages = run()
    assert value == 1
    assert "Compiling" in messages
    assert run() == (1, "")
    assert run("import outer; assert outer.twice() == 2")[0] == 1  # compiled against the cached kernel
    (tmp_path / "kit/steps.py").write_text(STEPS.format(7))
    assert run()[0] == 7
    (tmp_path / "kit/__init__.py").write_text("from kit.steps import two as chosen")
    assert run()[0] == 2


def test_a_step_can_print_also_when_it_is_loaded_from_the_cache(run, tmp_path):
    """Printing a variable reads the step's environment."""
    (tmp_path / "kit/steps.py").write_text(STEPS.replace("return {}", "print(two() / 4); return 1"))
    assert run()[0] == 1
    assert run() == (1, "")


def test_a_cut_or_damaged_cache_is_compiled_again_and_mended(run, tmp_path):
    def emptied(content):
        return b""

    def cut(content):
        return content[: len(content) // 2]

    def with_a_hole(content):
        return content[:500] + bytes(500) + content[1000:]

    run()
    for damage in (emptied, cut, with_a_hole):
        for file in (tmp_path / "cache").rglob("*.nb?"):
            file.write_bytes(damage(file.read_bytes()))
        value, messages = run()
        assert value == 1
        assert "Compiling" in messages
    assert run() == (1, "")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_a_full_disk_gives_a_warning_and_the_answer(run):
    value, messages = run("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))")
    assert value == 1
    assert "cannot be kept (File too large)" in messages


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the user's cache folder cannot be chosen")
def test_having_no_folder_to_write_to_gives_a_warning_and_the_answer(run, tmp_path):
    blocked = tmp_path / "__pycache__"
    blocked.touch()  # a file in the way stops even root
    value, messages = run(NUMBA_CACHE_DIR=str(blocked), XDG_CACHE_HOME=str(blocked))
    assert value == 1
    assert "Set NUMBA_CACHE_DIR" in messages
