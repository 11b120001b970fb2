"""Every address here is a socket that the test opened on loopback."""

import gzip
import hashlib
import io
import lzma
import socket
import ssl
import struct
import subprocess
import tarfile
import threading
import time
from dataclasses import replace
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from problems.sources.catalogue import hosts
from problems.sources.catalogue.entries import entries
from problems.sources.catalogue.lookup import locate
from problems.sources.catalogue.shelf import download_folder

CONTENT = b"p cnf 1 1\n1 0\n"


class Handler(BaseHTTPRequestHandler):
    def do_HEAD(self):
        self.send_error(405)

    def do_GET(self):
        self.server.asked.append(self.path)
        if self.server.troubles:
            return self.make_trouble(*self.server.troubles.pop(0))
        if self.path not in self.server.files:
            return self.send_error(404)
        body = self.server.files[self.path]
        self.send_response(200)
        self.send_header("Content-Length", str(len(body) + (self.path == "/cut")))
        self.end_headers()
        self.wfile.write(body)

    def make_trouble(self, status, retry_after=None):
        if status == "reset":
            self.connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            return self.connection.close()
        self.send_response(status)
        if retry_after:
            self.send_header("Retry-After", retry_after)
        self.end_headers()

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("RUNNER_OFFLINE", "0")
    monkeypatch.setenv("RUNNER_CACHE", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files = {"/good": CONTENT, "/wrong": b"<html>", "/cut": CONTENT, "/bad.tar.gz": b"x"}
        server.asked, server.troubles, server.pauses = [], [], []
        monkeypatch.setattr(hosts, "sleep", server.pauses.append)
        monkeypatch.setattr(hosts, "_unreachable", {})
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def entry(name, *addresses):
    sha256 = hashlib.sha256(CONTENT).hexdigest()
    model = entries()["uf20-011"]
    return replace(model, name=name, file=f"{name}.cnf", sha256=sha256, addresses=addresses)


def cached():
    return {path.name: path.read_bytes() for path in download_folder().iterdir()}


@pytest.mark.parametrize(("name", "pack"), [("l152lav", gzip.compress), ("pmed10", bytes)])
def test_a_file_without_a_checksum_is_known_by_its_content(server, shared, name, pack):
    (path,) = (shared / "applied").glob(f"*/{name}.*")
    server.files["/own"] = pack(lzma.decompress(path.read_bytes()))
    server.files["/other"] = pack(b"2 1 1\n1 2 5\n")
    wanted = replace(entries()[name], addresses=(f"{server.url}/wrong", f"{server.url}/other"))
    assert not wanted.sha256 and locate([wanted])[name] == "the download failed (wrong content)"
    wanted = replace(wanted, addresses=(f"{server.url}/own",))
    assert locate([wanted]) == locate([wanted]) == {name: download_folder() / wanted.file}
    assert server.asked.count("/own") == 1


def test_a_file_is_downloaded_once_and_again_if_damaged(server):
    wanted = [entry("a", f"{server.url}/good")]
    assert locate(wanted) == locate(wanted) == {"a": download_folder() / "a.cnf"}
    assert server.asked == ["/good"]
    (download_folder() / "a.cnf").write_bytes(CONTENT[:5])
    locate(wanted)
    assert cached() == {"a.cnf": CONTENT}


@pytest.mark.parametrize(
    ("path", "reason"),
    [
        ("/absent", "HTTP 404"),
        ("/wrong", "wrong SHA-256"),
        ("/cut", "broken transfer"),
        ("/bad.tar.gz", "damaged archive"),
    ],
)
def test_a_bad_answer_leaves_nothing_and_the_fallback_serves(server, path, reason):
    assert reason in locate([entry("a", server.url + path)])["a"]
    assert cached() == {}
    locate([entry("a", server.url + path, f"{server.url}/good")])
    assert cached() == {"a.cnf": CONTENT}


def test_one_archive_serves_its_members_by_their_exact_base_names(server):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        for name, content in {"x/aa.cnf": b"other", "x/y/a.cnf": CONTENT, "b.cnf": CONTENT}.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    server.files["/set.tar.gz"] = packed.getvalue()
    places = locate([entry(name, f"{server.url}/set.tar.gz") for name in "abc"])
    assert cached() == {"a.cnf": CONTENT, "b.cnf": CONTENT}
    assert "not in the archive" in places["c"]
    assert server.asked == ["/set.tar.gz"]


def test_a_silent_host_is_tried_once_for_all_files(server, monkeypatch):
    monkeypatch.setattr(hosts, "_PATIENCE_SECONDS", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"http://127.0.0.1:{silent.getsockname()[1]}"
        places = locate([entry(name, f"{url}/{name}") for name in "abc"])
        places |= locate([entry("d", f"{url}/d")])
        assert set(places.values()) == {"no download address could be reached (no answer)"}
        silent.settimeout(10)
        silent.accept()[0].close()
        silent.setblocking(False)
        with pytest.raises(BlockingIOError):
            silent.accept()


def test_passing_troubles_are_waited_out_for_ever_longer(server):
    server.troubles = [("reset",), (503,), (429, "nonsense")]
    locate([entry("a", f"{server.url}/good")])
    assert (cached(), server.pauses) == ({"a.cnf": CONTENT}, [1, 2, 4])


def test_retry_after_is_heeded_as_seconds_and_as_a_date(server):
    server.troubles = [(429, "7"), (503, formatdate(time.time() + 50, usegmt=True))]
    locate([entry("a", f"{server.url}/good")])
    assert (cached(), server.pauses) == ({"a.cnf": CONTENT}, [7, pytest.approx(45, abs=5)])


@pytest.mark.parametrize(("trouble", "asked"), [((429,), 4), ((429, "3600"), 1), (("reset",), 4)])
def test_a_host_that_keeps_refusing_is_left_alone(server, trouble, asked):
    server.troubles = [trouble] * 20
    places = locate([entry(name, f"{server.url}/{name}") for name in "abc"])
    assert all(str(trouble[0]) in reason for reason in places.values())
    assert len(server.asked) == asked


def test_an_untrusted_certificate_is_named_and_its_cure_works(server, tmp_path, monkeypatch):
    key, certificate = tmp_path / "key", tmp_path / "certificate"
    request = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1"
    names = ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run([*request.split(), *names, "-keyout", key, "-out", certificate], check=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    server.socket = context.wrap_socket(server.socket, server_side=True)
    wanted = [entry("a", f"{server.url.replace('http', 'https')}/good")]
    assert "REQUESTS_CA_BUNDLE" in locate(wanted)["a"]
    hosts._unreachable.clear()
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate))
    assert locate(wanted) == {"a": download_folder() / "a.cnf"}


def test_a_proxy_is_used_and_a_dead_one_is_named_without_its_password(server, monkeypatch):
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        nobody = "{}:{}".format(*closed.getsockname())
        server.files[f"http://{nobody}/a"] = CONTENT
        monkeypatch.setenv("http_proxy", server.url)
        assert locate([entry("a", f"http://{nobody}/a")]) == {"a": download_folder() / "a.cnf"}
        monkeypatch.setenv("http_proxy", f"http://me:secret@{nobody}")
        reason = locate([entry("b", f"{server.url}/good")])["b"]
    assert "proxy" in reason and "secret" not in reason


def test_offline_asks_nobody(server, monkeypatch):
    monkeypatch.setenv("RUNNER_OFFLINE", "1")
    assert "RUNNER_OFFLINE" in locate([entry("a", f"{server.url}/good")])["a"]
    assert server.asked == []


def test_a_cache_that_cannot_be_written(server, tmp_path):
    (tmp_path / "instances").write_text("in the way")
    assert "cache cannot be written" in locate([entry("a", f"{server.url}/good")])["a"]
