import errno
import io
import os
import stat
from pathlib import Path

import pytest

from coium import atomic
from coium.atomic import check_writable, replacing


def put(path, content=b"new"):
    with replacing(path) as file:
        file.write(content)


@pytest.fixture
def old(tmp_path):
    (tmp_path / "file").write_bytes(b"old")
    return tmp_path / "file"


def test_the_old_content_stays_until_the_new_is_complete(old):
    with replacing(old) as file:
        file.write(b"new")
        file.flush()
        assert old.read_bytes() == b"old"
    assert old.read_bytes() == b"new"
    assert list(old.parent.iterdir()) == [old]


@pytest.mark.parametrize("error", [OSError, KeyboardInterrupt])
def test_a_failure_leaves_the_old_file_and_no_draft(old, error):
    with pytest.raises(error), replacing(old) as file:  # noqa: PT012
        file.write(b"half")
        raise error
    assert old.read_bytes() == b"old"
    assert list(old.parent.iterdir()) == [old]


def test_a_replaced_file_keeps_its_permissions(old):
    old.chmod(0o640)
    put(old)
    assert stat.S_IMODE(old.stat().st_mode) == 0o640


def test_a_new_file_gets_the_usual_permissions(old):
    put(old.with_name("other"))
    assert old.with_name("other").stat().st_mode == old.stat().st_mode


def test_a_write_protected_file_is_not_replaced(old, monkeypatch):
    old.chmod(0o444)
    if os.geteuid() == 0:  # root may write anything
        monkeypatch.setattr(os, "access", lambda path, mode: bool(os.stat(path).st_mode & 0o200))
    with pytest.raises(PermissionError):
        put(old)
    assert old.read_bytes() == b"old"


def test_a_link_stays_a_link(old):
    link = old.with_name("link")
    link.symlink_to(old.name)
    put(link)
    assert link.is_symlink()
    assert old.read_bytes() == b"new"


def test_the_longest_name_works(tmp_path):
    put(tmp_path / ("n" * 255))
    assert (tmp_path / ("n" * 255)).read_bytes() == b"new"


def test_a_named_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    check_writable(pipe)  # would block if it opened the pipe
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        put(pipe)
        assert reader.read() == b"new"
    assert pipe.is_fifo()


def test_an_open_descriptor_is_written_where_it_stands(old):
    with open(old, "ab") as appending:
        put(f"/dev/fd/{appending.fileno()}")
        appending.write(b"!")
    assert old.read_bytes() == b"oldnew!"


@pytest.mark.parametrize("attempt", [put, check_writable])
@pytest.mark.parametrize("name", ["missing/file", "missing/", ".", "file/below"])
def test_errors_name_the_path_that_was_given(old, attempt, name):
    path = os.path.join(old.parent, name)
    with pytest.raises(OSError, match=r"Errno") as caught:
        attempt(path)
    assert caught.value.filename == path


def test_the_whole_content_is_synced_before_the_rename_and_the_folder_after(old, monkeypatch):
    synced = []

    def record(descriptor):
        status = os.fstat(descriptor)
        synced.append(("folder" if stat.S_ISDIR(status.st_mode) else status.st_size, old.read_bytes()))

    monkeypatch.setattr(os, "fsync", record)
    put(old, b"newer")
    assert synced == [(5, b"old"), ("folder", b"newer")]


def failing(number):
    def fail(*arguments):
        raise OSError(number, os.strerror(number))

    return fail


def test_a_failed_sync_keeps_the_old_file(old, monkeypatch):
    monkeypatch.setattr(os, "fsync", failing(errno.EIO))
    with pytest.raises(OSError, match="Input/output"):
        put(old)
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"old"]


@pytest.mark.parametrize(
    ("call", "number"), [("fsync", errno.EINVAL), ("open", errno.EACCES), ("posix_fadvise", errno.ENOSYS)]
)
def test_a_system_that_cannot_sync_a_file_or_open_a_folder_still_writes(old, monkeypatch, call, number):
    monkeypatch.setattr(atomic, "_WRITEBACK_BYTES", 1)
    monkeypatch.setattr(os, call, failing(number), raising=False)
    put(old)
    assert old.read_bytes() == b"new"


def test_a_wrapper_may_close_the_file(old):
    with replacing(old) as file, io.TextIOWrapper(file) as text:
        text.write("new")
    assert old.read_bytes() == b"new"


def test_a_locked_file_stays_and_the_new_content_gets_a_free_name(tmp_path, monkeypatch):
    (tmp_path / "out.csv").write_bytes(b"old")
    monkeypatch.setattr(os, "replace", failing(errno.EACCES))
    for number in (2, 3):
        with pytest.raises(PermissionError, match=rf"kept in .*out-{number}\.csv"):
            put(tmp_path / "out.csv", b"%d" % number)
    contents = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    assert contents == {"out.csv": b"old", "out-2.csv": b"2", "out-3.csv": b"3"}


def test_a_draft_that_cannot_be_renamed_at_all_is_kept_and_named(old, monkeypatch):
    monkeypatch.setattr(os, "replace", failing(errno.EACCES))
    monkeypatch.setattr(os, "rename", failing(errno.EACCES))
    with pytest.raises(PermissionError) as caught:
        put(old)
    assert Path(caught.value.strerror.partition("kept in ")[2]).read_bytes() == b"new"
