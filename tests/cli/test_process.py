"""What only a real process shows: imports, pipes and signals."""

import os
import signal
import subprocess
import sys

import pytest

COIUM = [sys.executable, "-m", "coium"]
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


def listen():
    """A test run in the background inherits an ignored SIGINT."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def imported_by(*arguments):
    trace = subprocess.run([sys.executable, "-X", "importtime", "-m", "coium", *arguments], **PIPES).stderr
    modules = {line.rpartition("|")[2].strip().partition(".")[0] for line in trace.splitlines()}
    assert "coium" in modules
    return modules


@pytest.fixture(autouse=True)
def buffered_output(monkeypatch):
    """As users have it: what is left in the buffer fails again when Python exits."""
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)


@pytest.fixture
def many_results(tmp_path, command):
    """The arguments of a run with more output than a pipe holds, with its kernels already compiled."""
    (tmp_path / "basket.txt").write_text(f"{' '.join(map(str, range(15)))}:15:{' '.join('1' * 15)}\n" * 2)
    arguments = ["mine", str(tmp_path / "basket.txt"), "--min-util", "0"]
    assert len(command(*arguments).rows) == 2**15 - 1
    return arguments


@pytest.mark.parametrize("name", ["mine", "rules"])
def test_mining_an_spmf_file_imports_no_heavy_library(example, tmp_path, name):
    modules = imported_by(name, example, "--min-util", "0.2", "-o", tmp_path / "out.spmf")
    assert (tmp_path / "out.spmf").stat().st_size
    assert not modules & {"pandas", "matplotlib", "hydra"}


@pytest.mark.parametrize("arguments", [["--help"], ["mine", "--help"], ["mine", "file", "--top-k"]])
def test_help_and_argument_errors_import_no_numerical_library(arguments):
    assert not imported_by(*arguments) & {"numpy", "numba"}


def test_a_reader_that_leaves_midway_is_no_error(many_results):
    with subprocess.Popen([*COIUM, *many_results], **PIPES) as process:
        assert process.stdout.readline().startswith("itemset,")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 0)


@pytest.mark.parametrize("name", ["info", "--help", "--version"])
def test_a_reader_that_left_before_the_start_is_no_error(command, example, name):
    command("info", example)  # compiles, which would be announced
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COIUM, name, example], **PIPES | {"stdout": writer})
    os.close(writer)
    assert (done.stderr, done.returncode) == ("", 0)


def test_ctrl_c_ends_a_blocked_write_without_a_traceback(many_results):
    with subprocess.Popen([*COIUM, *many_results], preexec_fn=listen, **PIPES) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert (process.wait(timeout=60), process.stderr.read()) == (130, "coium: interrupted\n")


def test_ctrl_c_in_a_finalizer_still_stops_the_command_and_keeps_the_old_file(example, tmp_path):
    script = """
import signal, coium.cli, coium.output.writers

class Finalizer:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)

coium.output.writers.write = lambda *arguments: bool(Finalizer())
coium.cli.main()
"""
    (tmp_path / "out.csv").write_text("old")
    arguments = ["mine", example, "--top-k", "1", "-o", tmp_path / "out.csv"]
    done = subprocess.run([sys.executable, "-c", script, *arguments], preexec_fn=listen, **PIPES)
    assert done.returncode == 130
    assert "Traceback" not in done.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_standard_input_is_mined_and_a_pipe_gets_utf8_in_any_locale():
    done = subprocess.run(
        [*COIUM, "mine", "-", "--top-k", "1"],
        input="@ITEM=1=茶\n1:5:5\n".encode(),
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert done.stdout.decode().splitlines()[1] == "茶,1,5,1,1.0"
