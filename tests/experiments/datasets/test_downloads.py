"""Downloads, against a server on 127.0.0.1."""

import gzip
import threading
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from coium import Database, InputError
from experiments.datasets import DatasetSpec, download, load

BODY = b"1 2:5:2 3\n2 3:9:4 5\n"
CONTENT = Database.from_transactions([{1: 2, 2: 3}, {2: 4, 3: 5}])
BODIES = {
    "/good": BODY,
    "/crlf": BODY.replace(b"\n", b"\r\n"),
    "/gzip": gzip.compress(BODY),
    "/page": b"\n<!DOCTYPE html>\n<html><body>Sign in</body></html>",
    "/other": b"1 2:5:2 3\n2 3:9:5 4\n",
    "/empty": b"",
}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        if self.path == "/forbidden" or "python" in self.headers["User-Agent"].lower():
            self.reply(403)
        elif self.path in ("/moved", "/loop"):
            self.reply(302, Location="/good" if self.path == "/moved" else "/loop")
        elif self.path == "/cut":  # at a line end, so that what arrives is a valid file
            self.reply(200, BODY[:10], **{"Content-Length": len(BODY)})
        elif self.path == "/cut-chunks":
            self.reply(200, b"a\r\n" + BODY[:10] + b"\r\n", **{"Transfer-Encoding": "chunked"})
        elif self.path == "/silent":
            self.server.finished.wait(10)
        else:
            self.reply(200, BODIES[self.path])

    def reply(self, status, body=b"", **headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.finished = [], threading.Event()
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield server
        server.finished.set()
        server.shutdown()
        thread.join()


@pytest.fixture
def served(server):
    def spec(*paths, **keys):
        urls = [f"http://127.0.0.1:{server.server_port}{path}" for path in paths]
        config = {"file": "shop.txt", "urls": urls, "fingerprint": CONTENT.fingerprint}
        return DatasetSpec.from_config("shop", config | keys)

    return spec


def files_in(folder):
    return sorted(path.name for path in folder.rglob("*") if path.is_file() or path.name.startswith("."))


@pytest.mark.parametrize("path", ["/good", "/moved", "/crlf", "/gzip"])
def test_a_download_is_checked_and_kept(served, server, tmp_path, path):
    assert load(served(path), tmp_path / "new").fingerprint == CONTENT.fingerprint
    server.requests.clear()
    assert load(served(path), tmp_path / "new").fingerprint == CONTENT.fingerprint
    assert not server.requests
    assert files_in(tmp_path) == ["shop.txt"]


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("/forbidden", "HTTP 403"),
        ("/loop", "HTTP 302"),
        ("/cut", "cut after 10 of 20 bytes"),
        ("/cut-chunks", "connection was cut"),
        ("/page", "web page"),
        ("/other", "its fingerprint is"),
        ("/empty", "shop.txt"),
    ],
)
def test_a_failed_download_leaves_nothing_and_says_which_file_to_put_where(served, tmp_path, path, cause):
    with pytest.raises(InputError, match=f"{path}: .*{cause}") as raised:
        load(served(path), tmp_path)
    assert f"Put the file at {tmp_path / 'shop.txt'}" in str(raised.value)
    assert files_in(tmp_path) == []


@pytest.mark.parametrize("path", ["/cut", "/cut-chunks", "/page", "/empty"])
def test_a_broken_transfer_is_refused_without_a_fingerprint_too(served, tmp_path, path):
    with pytest.raises(InputError, match="downloading it failed"):
        load(served(path, fingerprint=None), tmp_path)
    assert files_in(tmp_path) == []


def test_mirrors_are_tried_in_order_until_one_delivers(served, server, tmp_path):
    paths = ["/forbidden", "/cut", "/page", "/other", "/good"]
    load(served(*paths, "/crlf"), tmp_path)
    assert server.requests == paths
    assert (tmp_path / "shop.txt").read_bytes() == BODY


def test_a_silent_server_is_given_up(served, tmp_path, monkeypatch):
    monkeypatch.setattr(download, "TIMEOUT_S", 0.05)
    with pytest.raises(InputError, match="timed out"):
        load(served("/silent"), tmp_path)


def test_an_oversized_download_is_refused(served, tmp_path, monkeypatch):
    monkeypatch.setattr(download, "MAX_BYTES", len(BODY) - 1)
    with pytest.raises(InputError, match="larger than 19 bytes"):
        load(served("/good"), tmp_path)


def test_a_wrong_local_file_is_reported_and_never_replaced(served, server, tmp_path):
    (tmp_path / "shop.txt").write_bytes(BODIES["/other"])
    with pytest.raises(InputError, match=r"shop\.txt is not shop"):
        load(served("/good"), tmp_path)
    assert (tmp_path / "shop.txt").read_bytes() == BODIES["/other"]
    assert not server.requests


def test_the_user_cache_stands_in_for_a_folder_that_cannot_be_written(served, server, tmp_path, user_cache):
    (tmp_path / "a-file").touch()
    for _ in range(2):
        load(served("/good"), tmp_path / "a-file" / "data")
    assert files_in(user_cache) == ["shop.txt"]
    assert server.requests == ["/good"]


def test_simultaneous_downloads_of_one_file_all_succeed(served, tmp_path):
    with ThreadPoolExecutor(4) as pool:
        loaded = list(pool.map(load, [served("/good")] * 4, [tmp_path] * 4))
    assert {db.fingerprint for db in loaded} == {CONTENT.fingerprint}
    assert files_in(tmp_path) == ["shop.txt"]
