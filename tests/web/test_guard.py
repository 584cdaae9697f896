"""The guards, on a server that the test starts."""

import http.client
import json
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from converter.jobs.drops import MAX_BYTES
from converter.web import dropping, routes
from tests.support import COMMAND, SAMPLES, sample, save, tree


def request(address, path="", body=None, **headers):
    url = urlsplit(address)
    connection = http.client.HTTPConnection(url.hostname, url.port, timeout=20)
    body = json.dumps(body) if isinstance(body, dict) else body
    named = {name.replace("_", "-"): value for name, value in headers.items()}
    connection.request("GET" if body is None else "POST", path if path[:1] == "/" else url.path + path, body, named)
    response = connection.getresponse()
    response.content = response.read()
    connection.close()
    return response


def as_drop(files):
    return json.dumps([[name, len(data)] for name, data in files.items()]).encode() + b"\n" + b"".join(files.values())


def test_every_path_needs_the_token(server):
    assert [request(server.url, path).status for path in ("", "pulse", "static/app.js")] == [200] * 3
    wrong = urlsplit(server.url).path[:-2] + "!/"
    assert {request(server.url, path).status for path in ("/", "/pulse", "/static/app.js", wrong)} == {403}


@pytest.mark.parametrize(("host", "status"), [("localhost", 200), ("example.org", 403), ("127.0.0.1.example.org", 403)])
def test_the_host_must_be_the_loopback(server, host, status):
    assert request(server.url, Host=f"{host}:{urlsplit(server.url).port}").status == status


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://example.org"},
        {"Origin": "http://127.0.0.1"},
        {"Origin": "null"},
        {"Sec_Fetch_Site": "same-site"},
    ],
)
def test_another_origin_changes_nothing(server, session, headers):
    assert (request(server.url, "begin", {"type": "GT1 4"}, **headers).status, session.files) == (403, {})


def test_the_policy_allows_no_inline_script(server):
    response = request(server.url)
    assert "script-src 'self';" in response.getheader("Content-Security-Policy")
    assert b"<script>" not in response.content


POLICY = {
    "default-src": "'none'",
    "script-src": "'self'",
    "style-src": "'self'",
    "img-src": "'self'",
    "connect-src": "'self'",
    "base-uri": "'none'",
    "form-action": "'none'",
    "frame-ancestors": "'none'",
}
GUARD_HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


@pytest.mark.parametrize(
    ("path", "status"), [("", 200), ("pulse", 200), ("static/app.js", 200), ("static/none.js", 404), ("/", 403)]
)
def test_every_response_has_every_guard(server, path, status):
    response = request(server.url, path)
    directives = response.getheader("Content-Security-Policy").split(";")
    assert (response.status, dict(each.split(maxsplit=1) for each in directives)) == (status, POLICY)
    assert {name: response.getheader(name) for name in GUARD_HEADERS} == GUARD_HEADERS


def test_no_path_that_a_request_names_is_read(server):
    save("secret.csv", b"Id,Site\n1,SECRET\n")
    for path in ("static/../routes.py", "static/..%2Froutes.py", "static/secret.csv", "downloads/secret.csv"):
        assert request(server.url, path).status == 404
    joining = b'[[join]]\nfile = "secret.csv"\non = "Id"\n[columns]\nt_site_name = "Site"'
    request(server.url, "drop", as_drop({"list.csv": b"Id,MHz\n1,514\n", "list.toml": joining}))
    answer = json.loads(request(server.url, "files/1/reading", {}).content)
    assert ("lies in no folder" in answer["refusal"][0], "SECRET" in answer["columns"]) == (True, False)


@pytest.mark.parametrize(
    "name", ["../a.txt", "in/../../../a.txt", "{here}/a.txt", "..\\a.txt", "C:a.txt", "a\0.txt", "", "."]
)
def test_no_name_leads_out_of_the_temporary_folder(server, session, name):
    root = session.folder.new_folder().parent
    files = {name.format(here=Path.cwd().as_posix()): sample("GT1"), "in/b.txt": sample("GT1")}
    assert request(server.url, "drop", as_drop(files)).status == 200
    while not (answer := json.loads(request(server.url, "batch", {}).content))["isDone"]:
        pass
    assert ("its name cannot be used" in answer["rows"], "1 passed" in answer["head"]) == (True, True)
    assert (sorted(Path(each).name for each in tree(root)), tree(".")) == (["b.txt", "b.xml"], {})
    assert not (root.parent / "a.txt").exists()


def test_too_much_is_refused_before_it_is_sent_or_as_it_comes(server, session, monkeypatch):
    response = request(server.url, "drop", b"", Content_Length=str(2 * MAX_BYTES))
    assert (response.status, b"command line" in response.content) == (413, True)
    monkeypatch.setattr(routes, "MAX_UPLOAD", 10)
    assert request(server.url, "begin", iter([bytes(11)])).status == 413
    monkeypatch.setattr(dropping, "MAX_FILES", 1)
    assert b"up to 10,000 files" in request(server.url, "drop", as_drop({"a": b"", "b": b""})).content
    assert (session.files, tree(session.folder.new_folder().parent)) == ({}, {})


@pytest.mark.parametrize("body", [b"", b"[1]\n", b'[["a.txt", 5]]\nabc', b'[["a.txt", 1]]\nabc'])
def test_a_drop_that_is_not_whole_is_refused(server, session, body):
    assert (b"did not arrive whole" in request(server.url, "drop", body).content, session.files) == (True, {})


@pytest.mark.parametrize("body", [b"{", b"[1]", {"revision": 0}, {"revision": 0, "name": "set", "address": "[2]"}])
def test_a_senseless_request_gets_a_message(server, body):
    request(server.url, "begin", {"type": "GT1 4"})
    assert request(server.url, "files/1/edit", body).status == 400
    assert request(server.url, "files/1/view", {}).status == 200


def test_a_port_in_use_is_refused(server, cli):
    result = cli("open", "--no-browser", "--port", urlsplit(server.url).port)
    assert (result.status, "cannot be used" in result.err) == (2, True)


def test_the_command_prints_its_address_and_opens_its_files(cli):
    files = [save("a.txt", sample("GT1")), SAMPLES / "stations.csv", SAMPLES / "stations.toml"]
    files.append(SAMPLES / "made-up-terrain.tif")  # it becomes the terrain
    with subprocess.Popen([*COMMAND, "open", "--no-browser", *files], stdout=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().strip()
            opened = json.loads(request(address, "pulse").content)["files"]
        finally:
            process.terminate() if sys.platform == "win32" else process.send_signal(signal.SIGINT)
    assert address.startswith("http://127.0.0.1:")
    assert [(each["name"], each["isRead"]) for each in opened] == [("a.txt", True), ("stations.csv", True)]
    assert process.returncode == (sys.platform == "win32")


@pytest.mark.skipif(sys.platform == "win32", reason="a test cannot press Ctrl-C or close the window there")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGHUP"])
def test_leaving_during_an_upload_and_stopping_during_another_print_no_traceback_and_leave_no_copy(cli, ending):
    Path("temp").mkdir()
    command, pipes = [*COMMAND, "open", "--no-browser"], {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, env=os.environ | {"TMPDIR": "temp"}, text=True, **pipes) as process:
        address = process.stdout.readline().strip()
        url, body = urlsplit(address), as_drop({"a.txt": sample("GT1"), "b.txt": sample("GT1")})
        head = f"POST {url.path}drop HTTP/1.1\r\nHost: {url.netloc}\r\nContent-Length: {len(body)}\r\n\r\n".encode()
        with socket.create_connection((url.hostname, url.port)) as left:
            left.sendall(head + body[:-9])
        with socket.create_connection((url.hostname, url.port)) as under_way:
            under_way.sendall(head + body[:-9])
            assert (request(address, "drop", body).status, bool(tree("temp"))) == (200, True)
            process.send_signal(getattr(signal, ending))
            said = process.communicate()[1]
    assert (said.splitlines()[1:], process.returncode, list(Path("temp").iterdir())) == ([], 0, [])
