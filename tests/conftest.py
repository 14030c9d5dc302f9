import pytest
from streamlit.components.v2 import manifest_scanner

from tests.browser import PATIENCE, Server, another_tab, launch, new_tab


def pytest_collection_modifyitems(items):
    for item in items:
        if "chromium" in item.fixturenames:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(autouse=True, scope="session")
def _no_component_packages():
    """Each AppTest would search all installed packages for components, which takes longer than a page. None is used."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(manifest_scanner, "scan_component_manifests", lambda *_, **__: [])
        yield


@pytest.fixture(autouse=True)
def _own_data_folder(tmp_path, monkeypatch):
    """No test touches the user's saved studies."""
    monkeypatch.setenv("SECONDSOURCE_DATA", str(tmp_path / "data"))


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server"), SECONDSOURCE_WORKERS="2") as shared:
        yield shared


@pytest.fixture(scope="session")
def chromium():
    api = pytest.importorskip("playwright.sync_api")
    api.expect.set_options(timeout=PATIENCE * 1000)
    with api.sync_playwright() as playwright:
        browser = launch(playwright)
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def profiles(chromium):
    """The browser's profile for each server, and the requests that would have left this machine."""
    return {}, []


@pytest.fixture
def tabs(chromium, profiles):
    """`tabs(server)` opens a blank tab. The test fails if a request leaves this machine or the server logs a fault."""
    (contexts, outside), logs = profiles, {}
    outside.clear()

    def open_tab(server):
        logs.setdefault(server.log, len(server.log.read_text()))
        if server in contexts:
            return another_tab(contexts[server], server)
        page = new_tab(chromium, server, outside)
        contexts[server] = page.context
        page.context.add_init_script("try { localStorage.clear() } catch {}")  # such as a folded sidebar
        return page

    yield open_tab
    for server, context in list(contexts.items()):
        for page in context.pages:
            page.close()
        context.set_offline(False)
        if server.process.poll() is not None:
            contexts.pop(server).close()
    assert outside == []
    for log, start in logs.items():
        assert "Traceback" not in (written := log.read_text()[start:]), written


@pytest.fixture
def dashboard(tabs, server):
    """A blank Playwright page for the shared server. Begin with `tests.browser.visit(dashboard, "recovery")`."""
    return tabs(server)
