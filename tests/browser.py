"""A real server and a real browser for tests. The fixtures that use them are in conftest.py."""

import os
import shutil
import socket
import subprocess
import sys
import time
from http.client import HTTPConnection
from urllib.parse import parse_qs, urlsplit

import pytest
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from core.storage.store import Store
from tests.studies import ROOT

PATIENCE = int(os.environ.get("PATIENCE", 90))  # seconds; only a failing test waits this long
_STREAMLIT = ("streamlit", "run", "app.py", "--server.port={port}", "--server.headless=true")
_FLAGS = [
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
]


def until(condition, seconds=PATIENCE):
    """Wait for a condition, and return its value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.05)
    return value


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Server:
    """`streamlit run app.py`, or another module, on a free loopback port and with its own data folder."""

    def __init__(self, folder, command=_STREAMLIT, cwd=ROOT, **environment):
        self.port, self.folder, self.log = free_port(), folder / "data", folder / "server.log"
        self.url, self._cwd = f"http://127.0.0.1:{self.port}", cwd
        self._command = [sys.executable, "-m", *(word.format(port=self.port) for word in command)]
        self._environment = os.environ | {"SECONDSOURCE_DATA": str(self.folder)} | environment
        self.store = Store(self.folder)
        self.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def start(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(self._command, cwd=self._cwd, env=self._environment, stdout=log, stderr=log)
        until(self._answers)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def _answers(self):
        assert self.process.poll() is None, self.log.read_text()
        connection = HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        try:
            connection.request("GET", "/_stcore/health")
            return connection.getresponse().status == 200
        except OSError:
            return False
        finally:
            connection.close()


def launch(playwright):
    """The system's Chromium if there is one, else Playwright's own. Skips the test when there is neither."""
    found = filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"]))
    path = next(found, playwright.chromium.executable_path)
    if not os.path.exists(path):
        pytest.skip("no Chromium: run `playwright install chromium`")
    return playwright.chromium.launch(executable_path=path, args=_FLAGS)


def new_tab(browser, server, outside, **options):
    """A blank laptop-sized tab in a fresh profile. Requests that would leave this machine fail and go in `outside`."""
    context = browser.new_context(base_url=server.url, viewport={"width": 1366, "height": 768}, **options)
    context.set_default_timeout(PATIENCE * 1000)

    def check(request):
        address = urlsplit(request.url)
        if address.scheme in ("http", "https", "ws", "wss") and address.hostname not in ("127.0.0.1", "localhost"):
            outside.append(request.url)

    context.on("request", check)
    context.on("page", lambda page: page.on("websocket", check))
    return another_tab(context, server)


def another_tab(context, server):
    """A blank tab in the same profile. It shares the cache of scripts, which halves the work of opening a page."""
    page = context.new_page()
    page.server, page.requests = server, Requests()
    page.on("websocket", page.requests.follow)
    return page


class Requests:
    """Whether a tab has asked for a run that has not ended. The page itself shows nothing until the run begins."""

    def __init__(self):
        self.state = "answered"

    def follow(self, websocket):
        websocket.on("framesent", self._sent)
        websocket.on("framereceived", self._received)
        websocket.on("close", lambda _: setattr(self, "state", "answered"))

    def _sent(self, frame):
        message = BackMsg.FromString(frame)
        if message.HasField("rerun_script") and not message.rerun_script.is_auto_rerun:
            self.state = "asked"

    def _received(self, frame):
        message = ForwardMsg.FromString(frame)
        if message.HasField("new_session") and self.state == "asked":
            self.state = "running"
        elif message.HasField("script_finished") and self.state == "running":
            cut_short = message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN
            self.state = "asked" if cut_short else "answered"


def visit(page, stem="", study=None):
    """Open a page ("" is Plan) on a newly saved `study`, which is not solved, or else on the worked example."""
    page.goto(f"/{stem}" + (f"?study={page.server.store.create(study).id}" if study else ""))
    page.locator(".st-key-undo").wait_for()
    settle(page)


def settle(page):
    """Wait until every click and edit has had its run, and that run is drawn."""
    _wait_for_calm(page)
    deadline = time.monotonic() + PATIENCE
    while page.requests.state != "answered":
        assert time.monotonic() < deadline, "the server never answered the page"
        page.wait_for_timeout(30)
        if page.requests.state == "answered":
            _wait_for_calm(page)


def _wait_for_calm(page):
    page.wait_for_function(
        """() => {
            const busy = document.querySelector(
                ".stApp:not([data-test-script-state=notRunning]), [data-stale=true], [data-testid=stSkeleton]");
            window.calmFrames = busy ? 0 : (window.calmFrames ?? 0) + 1;
            return window.calmFrames > 4 && !(window.calmFrames = 0);
        }""",
        polling=30,
    )


def switch(page, title):
    """Follow a link of the menu."""
    page.locator(".st-key-menu").get_by_role("link", name=title).click()
    page.wait_for_function("title => document.title.startsWith(title)", arg=title)
    settle(page)


def open_tab(page, label):
    page.get_by_role("tab", name=label, exact=True).click()
    settle(page)


def solve(page):
    """Click Solve and wait for a current result."""
    page.locator(".st-key-solve button").click()
    solved(page)


def solved(page):
    page.locator(".st-key-status").get_by_text("Solved e").or_(page.get_by_text("Solved approximately")).wait_for()
    settle(page)


def enter(page, label, text):
    """Type into the field whose label starts with `label`, and confirm."""
    box = page.get_by_role("textbox", name=label).first
    box.fill(text)
    box.press("Enter")
    settle(page)


def press(page, label):
    page.get_by_role("button", name=label).first.click()
    settle(page)


def choose(page, label, option):
    box = page.get_by_role("combobox", name=label).first
    box.click()
    box.fill(option)
    page.get_by_role("option", name=option, exact=True).click()
    settle(page)


def click_map(page, across, down):
    page.locator(".map .land, .map .rule").first.wait_for(state="attached")
    settle(page)
    box = page.locator(".map").bounding_box()
    page.mouse.click(box["x"] + across * box["width"], box["y"] + down * box["height"])
    settle(page)


def upload(page, name, content):
    page.locator("input[type=file]").set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})


def download(page, label):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).first.click()
    return started.value.path()


def traces(page, key):
    """The values that a Plotly chart shows, by the names of its lines."""
    read = "chart => Object.fromEntries((chart.data ?? []).map(trace => [trace.name, trace.y]))"
    return page.locator(f".st-key-{key} .js-plotly-plot").evaluate(read)


def study_id(page):
    return parse_qs(urlsplit(page.evaluate("location.href")).query)["study"][0]


def saved_study(page):
    """The open study as it is on the disk."""
    return page.server.store.load(study_id(page)).study
