"""Who can reach the server, and that it reaches nobody."""

import re
from http.client import HTTPConnection

import psutil

from tests import browser as b
from tests.studies import ROOT

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}
# Loaded first by the server: both look-ups are replaced, so that nothing is sent, and it listens on this machine only.
CONFINED = """
from streamlit import net_util
from streamlit.web.server.starlette import starlette_server as server

net_util.get_external_ip = net_util.get_internal_ip = lambda: print("looked up", flush=True)
server._get_bind_address = lambda wanted: print("wanted", wanted, flush=True) or "127.0.0.1"
"""


def status_of(server, method, path, headers, body=None):
    connection = HTTPConnection("127.0.0.1", server.port, timeout=b.PATIENCE)
    try:
        connection.request(method, path, body, headers)
        return connection.getresponse().status
    finally:
        connection.close()


def test_the_server_listens_on_this_machine_only_and_refuses_a_foreign_host(server):
    listening = [c.laddr.ip for c in psutil.Process(server.process.pid).net_connections() if c.status == "LISTEN"]
    assert listening == ["127.0.0.1"]
    own, foreign = ({"Host": f"{name}:{server.port}"} for name in ("localhost", "other.example"))
    for path, headers, status in ("/_stcore/stream", UPGRADE, 101), ("/", {}, 200), ("/_stcore/health", {}, 200):
        assert status_of(server, "GET", path, headers | own) == status
        assert status_of(server, "GET", path, headers | foreign) in (400, 403)


def test_the_documented_shared_server_looks_up_no_address(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(CONFINED)
    manual = (ROOT / "docs" / "serving.md").read_text(encoding="utf-8")
    variables, flags = re.search(r"(?m)^(STREAMLIT_.*) secondsource (.*)$", manual).groups()
    settings = dict(pair.split("=") for pair in variables.split())
    host = settings["STREAMLIT_SERVER_ALLOWED_HOSTS"]
    settings["STREAMLIT_SERVER_ALLOWED_HOSTS"] += " 127.0.0.1"  # for the test's own check that it is up
    with b.Server(tmp_path, ["core", *flags.split(), "--port={port}"], PYTHONPATH=str(tmp_path), **settings) as server:
        for origin, status in (host, 101), ("other.example", 403):
            headers = UPGRADE | {"Host": host, "Origin": f"http://{origin}"}
            assert status_of(server, "GET", "/_stcore/stream", headers) == status
    assert "wanted 0.0.0.0" in server.log.read_text()
    assert "looked up" not in server.log.read_text()
