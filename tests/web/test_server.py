import socket
import subprocess
from pathlib import Path

import pytest
from conftest import quick

from validation.live import serve
from validation.runner import COMMAND


@pytest.fixture(scope="module")
def live():
    with serve(*quick("ball")) as server:
        yield server


def raw(live, request):
    with socket.create_connection((live.url.hostname, live.url.port), timeout=20) as connection:
        connection.sendall(request.encode())
        return connection.recv(100)


def test_it_listens_on_loopback_alone(live):
    rows = [row.split() for table in Path("/proc/net").glob("tcp*") for row in table.read_text().splitlines()]
    port = f"{live.url.port:04X}"
    assert [row[1] for row in rows if row[3] == "0A" and row[1].endswith(port)] == [f"0100007F:{port}"]


@pytest.mark.parametrize("path", ["/", "/frame", "/stage", "/layer", "/controls", "/scenario", "/command"])
def test_each_route_needs_the_token(live, path):
    body = b'{"do": "play"}' if path == "/command" else None
    for query in ["", "token=", live.url.query[:-1], live.url.query + "0", "token=" + 32 * "0"]:
        assert live.request(f"{path}?{query}", body)[0] == 403
    assert not live.frame()["playing"]


def test_each_server_has_a_token_and_a_port_of_its_own(live):
    with serve(*quick("ball")) as other:
        assert other.request(f"/?{live.url.query}")[0] == 403
    second = subprocess.run(
        [COMMAND, "view", quick("ball")[0], f"--port={live.url.port}"], capture_output=True, timeout=60
    )
    assert (second.returncode, b"cannot listen" in second.stderr) == (2, True)


def test_it_checks_host_and_origin(live):
    def status(**headers):
        return live.request(f"/command?{live.url.query}", b'{"do": "pause"}', headers)[0]

    port = live.url.port
    assert status(Origin=f"http://127.0.0.1:{port}") == status(Host=f"localhost:{port}") == 200
    for host in ["other.test", f"other.test:{port}", f"127.0.0.1.other.test:{port}", "127.0.0.1"]:
        assert status(Host=host) == status(Host=host, Origin=f"http://{host}") == 403
    for origin in ["null", "http://other.test", f"http://127.0.0.1:{port + 1}"]:
        assert status(Origin=origin) == 403


def test_it_serves_no_file(live):
    scenario = str(quick("ball")[0])
    for path in [scenario, "/scenario.toml", "/README.md", f"/../..{scenario}", f"/%2e%2e{scenario}"]:
        assert live.request(f"{path}?{live.url.query}")[0] == 404
    assert "no key" in live.command("set", key="terrain.dem", value=scenario)


def test_it_bounds_requests(live):
    start = f"POST /command?{live.url.query} HTTP/1.1\r\nHost: {live.url.netloc}\r\n"
    assert b" 413 " in raw(live, start + "Content-Length: 100000\r\n\r\n" + 100_000 * " ")
    assert b" 413 " in raw(live, start + "Transfer-Encoding: chunked\r\n\r\n1\r\nx\r\n")
    assert b" 413 " in raw(live, start + "Content-Encoding: gzip\r\nContent-Length: 1\r\n\r\nx")
    assert b" 400 " in raw(live, start + 10_000 * "More: x\r\n" + "\r\n")
    assert b" 400 " in raw(live, start + "Long: " + 100_000 * "x")
    assert b" 400 " in raw(live, start)  # which never ends
    assert live.command("pause") == ""


def test_it_refuses_nonsense_and_goes_on(live):
    for body in [b"", b"{", b"[]", 500 * b"[", b'"\xff"']:
        assert live.request(f"/command?{live.url.query}", body)[0] == 400
    assert live.request(f"/layer?{live.url.query}&index=7")[0] == 400
    assert live.request(f"/frame?{live.url.query}&seen=-1")[0] == 400
    assert "must be one of" in live.command("fly")
    assert "expected a number" in live.command("speed", value=0)
    assert "expected a number" in live.command("touch", x=1e300, y=0)
    assert "expected a number" in live.command("set", key="gravity", value=None)
    assert "needs" in live.command("set", key="gravity")
    assert live.command("step") == ""
    live.frame()
    assert live.frame()["time"] > 0
