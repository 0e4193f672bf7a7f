"""Downloads, against a server on 127.0.0.1."""

import gzip
import hashlib
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

import pytest
import yaml

from coium import Database, InputError
from experiments.config.catalogue import CONF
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
        elif self.path in self.server.bodies:
            self.reply(200, self.server.bodies[self.path])
        else:
            self.reply(404)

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
        server.requests, server.finished, server.bodies = [], threading.Event(), dict(BODIES)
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


PAIRS, PROFITS = b"4, 1, 2, 3\n1, 0, 5, 3", b"0, 57\n1, 76\n2, 151\n3, 35\n"
FOLDER = "/4da8c93ac578848cbff78c2cfc24c50a999ca21b/CHUIM%2BHUOPM/HUOPM/src/TestDatasets/"


@pytest.fixture
def paper_files(server):
    """A built-in config, with its addresses moved to the local server and its ids to small files."""

    def serve(name):
        spec = DatasetSpec.from_config(name, yaml.safe_load((CONF / "dataset" / f"{name}.yaml").read_text()))
        paths = [urlsplit(url).path for url in spec.urls]
        assert [path.partition(FOLDER)[2] for path in paths] == [*spec.file, spec.read["profits"]]
        server.bodies.update(zip(paths, (PAIRS, PROFITS), strict=True))
        ids = [hashlib.sha1(b"blob %d\0%s" % (len(body), body)).hexdigest() for body in (PAIRS, PROFITS)]
        urls = tuple(f"http://127.0.0.1:{server.server_port}{path}" for path in paths)
        return replace(spec, urls=urls, blob_ids=dict(zip(spec.blob_ids, ids, strict=True))), paths

    return serve


@pytest.mark.parametrize("name", ["retail_paper", "t10i4d100k_paper", "t40i10d100k_paper", "bmspos_paper"])
def test_the_papers_files_are_downloaded_once_with_their_profit_table(paper_files, server, tmp_path, name):
    spec, paths = paper_files(name)
    expected = Database.from_transactions([{1: 4 * 76, 3: 2 * 35}, {0: 57, 3: 5 * 35}])
    for _ in range(2):
        assert load(spec, tmp_path).fingerprint == expected.fingerprint
    assert sorted(server.requests) == sorted(paths)
    assert files_in(tmp_path) == sorted(spec.blob_ids)


@pytest.mark.parametrize("which", [0, 1], ids=["transactions", "profits"])
@pytest.mark.parametrize(
    "damage",
    [lambda body: body.splitlines(True)[0], lambda body: body.replace(b"5", b"4")],
    ids=["cut", "altered"],
)
def test_a_damaged_file_that_still_parses_is_refused_by_its_blob_id(
    paper_files, server, tmp_path, which, damage
):
    spec, paths = paper_files("retail_paper")
    name = list(spec.blob_ids)[which]
    server.bodies[paths[which]] = damage(server.bodies[paths[which]])
    cause = f"{name} is cut or altered: its git blob id is .*, not {spec.blob_ids[name]}"
    with pytest.raises(InputError, match=cause):
        load(spec, tmp_path)
    assert name not in files_in(tmp_path)
    (tmp_path / name).write_bytes(server.bodies[paths[which]])
    with pytest.raises(InputError, match=cause):
        load(spec, tmp_path)
