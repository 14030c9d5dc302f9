import psutil
import pytest
from playwright.sync_api import expect

from benchmarks.families import ordinary
from core import parse_study
from core import solve as solve_here
from core.storage.solves import SolveOptions
from core.study import edit, limits
from pages.ui.server import services
from tests import browser as b
from tests.dashboard.headless import opened, words
from tests.dashboard.test_serving import status_of
from tests.studies import case


def endless(seed):
    """A study that finds plans at once, but takes far longer to prove than a closed tab's solve is kept running."""
    return parse_study(ordinary(400, 8, seed=seed))


def workers(server):
    return psutil.Process(server.process.pid).children()


def cpu_is_idle(server):
    return all(worker.cpu_percent(0.5) < 5 for worker in workers(server))


@pytest.fixture
def own_server(tmp_path):
    with b.Server(tmp_path, SECONDSOURCE_WORKERS="1") as server:
        yield server


def test_five_sessions_queue_visibly_and_each_gets_its_own_answer(tabs, own_server):
    studies = [edit.change_settings(case("by-hand"), {"demand": 50 + 10 * n}) for n in range(4)]
    long, *pages = [tabs(own_server) for _ in range(5)]
    for page, study in zip(pages, studies, strict=True):
        b.visit(page, "whatif", study)
    b.visit(long, "whatif", endless(1))
    own_server.store.keep(b.study_id(long), "options", {"time_limit": None})
    long.locator(".st-key-solve button").click()
    expect(long.locator(".st-key-status").get_by_text(" found")).to_be_visible()
    workers(own_server)[0].suspend()  # it keeps the one core, without slowing the browser
    for number, page in enumerate(pages, start=1):
        page.locator(".st-key-solve button").dblclick()
        expect(page.get_by_text(f"number {number} in the queue")).to_be_visible()
    long.get_by_role("button", name="Cancel").click()
    expect(long.get_by_text("Stopped early")).to_be_visible()
    for page, study in zip(pages, studies, strict=True):
        b.solved(page)
        assert (
            own_server.store.result(b.study_id(page), SolveOptions().digest(study)).front.portfolios
            == solve_here(study).portfolios
        )


def test_a_killed_worker_a_closed_tab_and_a_killed_server_lose_nothing(tabs, own_server):
    page = tabs(own_server)
    b.visit(page, "rules", endless(2))  # a cold server, opened on a route that leads on to a page
    expect(page.get_by_role("heading", name="Settings")).to_be_visible()
    expect(page.get_by_text("Page not found")).to_have_count(0)
    link = f"settings?study={b.study_id(page)}"
    page.locator(".st-key-solve button").click()
    expect(page.locator(".st-key-status").get_by_text(" found")).to_be_visible()
    workers(own_server)[0].kill()
    expect(page.get_by_text("the worker process ended unexpectedly")).to_be_visible()

    page.locator(".st-key-solve button").click()
    expect(page.locator(".st-key-status").get_by_text(" found")).to_be_visible()
    assert not cpu_is_idle(own_server)
    page.close()
    b.until(lambda: cpu_is_idle(own_server), 40)

    b.visit(page := tabs(own_server), link)
    expect(page.get_by_text("Stopped early")).to_be_visible()
    b.enter(page, "Most suppliers", "2")
    b.solve(page)
    orphans = workers(own_server)
    own_server.kill()
    b.until(lambda: not any(worker.is_running() and worker.status() != "zombie" for worker in orphans))
    own_server.start()
    b.visit(page, link)
    expect(page.get_by_role("textbox", name="Most suppliers")).to_have_value("2")
    expect(page.get_by_text("Solved exactly")).to_be_visible()


def test_a_data_folder_that_cannot_be_written_is_said_and_work_goes_on(tmp_path, monkeypatch):
    (blocked := tmp_path / "a file").touch()
    monkeypatch.setenv("SECONDSOURCE_DATA", str(blocked / "data"))
    app = opened(services().store.create(case("by-hand")).id, "settings")

    def most_suppliers():
        return next(box for box in app.text_input if box.label.startswith("Most suppliers"))

    assert most_suppliers().set_value("1").run().button(key="solve").click().run().title[0].value == "Plan"
    b.until(lambda: "Solved exactly" in words(app.run()))
    assert "Not saving to disk" in words(app)
    assert services().store.load(app.session_state.tab.saved.id).study.settings.max_suppliers == 1


def test_a_visitor_of_a_shared_server_sees_only_the_studies_whose_links_they_hold(tabs, tmp_path):
    with b.Server(tmp_path, STREAMLIT_SERVER_ALLOWED_HOSTS="127.0.0.1 team.example") as server:
        server.store.create(edit.revise(case("by-hand"), name="Theirs"))
        b.visit(page := tabs(server), "studies", edit.revise(case("by-hand"), name="Mine"))
        expect(page.get_by_text("This server is shared")).to_be_visible()
        expect(page.locator(".st-key-saved_work").get_by_role("button", name="More")).to_have_count(1)
        expect(page.get_by_text("Theirs")).to_have_count(0)


def test_an_upload_past_the_limit_is_refused_by_the_page_and_by_the_server(dashboard, server, tmp_path):
    page = dashboard
    b.visit(page, "upload", case("by-hand"))
    with page.expect_request(lambda request: request.method == "PUT") as sent:
        b.upload(page, "small.csv", b"name,x,y\nA,1,2")
    headers = {key: value for key, value in sent.value.all_headers().items() if key in ("cookie", "x-xsrftoken")}
    headers |= {"Content-Length": str(2 * limits.FILE_BYTES), "Content-Type": "multipart/form-data; boundary=x"}
    assert status_of(server, "PUT", sent.value.url.removeprefix(server.url), headers, b"") == 413
    b.press(page, "Choose another file")
    (large := tmp_path / "large.csv").write_bytes(b" " * (limits.FILE_BYTES + 1))
    page.locator("input[type=file]").set_input_files(large)
    expect(page.get_by_text("or smaller").first).to_be_attached()
