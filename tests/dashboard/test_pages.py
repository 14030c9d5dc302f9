import pytest
from playwright.sync_api import expect
from streamlit.testing.v1 import AppTest

from core import parse_study, solve
from core.storage.database import data_folder
from core.storage.solves import SolveOptions
from core.storage.store import Solved, Store
from core.study import edit
from core.study.parts import parse_set
from pages.ui.navigation import MENU
from tests import browser as b
from tests.awkward_studies import EDGES, HOSTILE, hostile, solved
from tests.dashboard.headless import each_tab, opened
from tests.simulation.test_sets import PUMP
from tests.studies import ROOT, sample

PAGES = [stem for group in MENU for stem in group]


def page_alone(stem):
    from importlib import import_module

    from core import InputError
    from pages.ui.text import show_problems

    try:
        import_module(f"pages.{stem}").render()
    except InputError as error:
        show_problems(error.problems)


@pytest.mark.parametrize("name", [*EDGES, "empty", "unplaced"])
def test_every_page_and_tab_takes_an_awkward_study(name):
    drafts = {"empty": {}, "unplaced": {"suppliers": [{"name": "A"}]}}
    study, front = (parse_study(drafts[name]), None) if name in drafts else solved(name)
    saved = (store := Store(data_folder())).create(study)
    if front:
        store.record(saved.id, Solved(SolveOptions().digest(study), study, front, 99.0))
    for stem in [*PAGES, "questions"]:
        app = AppTest.from_function(page_alone, args=(stem,), default_timeout=b.PATIENCE)
        app.query_params["study"] = saved.id
        assert not any(tab.exception for tab in each_tab(app.run())), stem


def test_there_are_eight_pages_and_at_most_twenty_tabs():
    store, study = Store(data_folder()), sample("housing")
    one_part = store.create(study).id
    store.record(one_part, Solved(SolveOptions().digest(study), study, solve(study, against="tail"), 99.0))
    many_parts = store.create_parts(parse_set(PUMP), "Motor").id
    tabs = {}
    for stem in PAGES:
        app = opened(many_parts if stem == "parts" else one_part, "" if stem == "portfolios" else stem)
        tabs[stem] = {tab.label for view in each_tab(app) for tab in view.tabs}
    assert len(tabs) == 8 and all(tabs[stem] for stem in PAGES[2:])
    assert sum(map(len, tabs.values())) <= 20, tabs


@pytest.mark.parametrize(
    ("route", "title", "tab"),
    [("rules", "Settings", "Rules"), ("stress", "Recovery", "Stress test"), ("compare", "What if", "Compare")],
)
def test_a_route_of_an_earlier_release_opens_its_tab(route, title, tab):
    study, front = solved("one supplier")
    saved = (store := Store(data_folder())).create(study)
    store.record(saved.id, Solved(SolveOptions().digest(study), study, front, 99.0))
    app = opened(saved.id, route)
    assert (app.title[0].value, [each.label for each in app.tabs if each.children]) == (title, [tab])
    assert (ROOT / "pages" / f"{route}.py").exists()  # without it, a server's first visit says "Page not found"


def after_a_poll():
    import streamlit as st

    from pages.ui.shell import main

    st.container(key="poll").__enter__()  # as a fragment's run leaves it
    main()


def test_a_run_that_follows_a_progress_poll_is_not_drawn_inside_it():
    app = AppTest.from_function(after_a_poll, default_timeout=b.PATIENCE)
    app.query_params["study"] = Store(data_folder()).create(parse_study({})).id
    assert not app.run().exception
    assert (app.title[0].value, app.main.children[0].children) == ("Plan", {})


def test_names_stay_text_everywhere(dashboard):
    page, fetched, alerts = dashboard, [], []
    page.on("dialog", lambda dialog: (alerts.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: fetched.append(request.url.rsplit("/", 1)[-1]))
    hazards = [{"name": name, "probability": 0.1, "affects": {name: 0.5, HOSTILE[0]: 0.2}} for name in HOSTILE]
    study = edit.change_settings(edit.revise(hostile(), scenarios=[], hazards=hazards), {"min_suppliers": 6})
    saved = page.server.store.create(study)
    page.server.store.record(saved.id, Solved(SolveOptions().digest(study), study, solve(study), 99.0))
    b.visit(page, f"suppliers?study={saved.id}")
    page.locator(".pin.supplier").first.hover()
    expect(page.locator(".leaflet-tooltip")).to_contain_text(HOSTILE[0])
    expect(page.locator(".place.site", has_text=HOSTILE[0][:20])).to_be_visible()
    seen = {}
    for title in ("Plan", "Recovery", "What if", "Settings", "Risks", "Start"):
        b.switch(page, title)
        for label in page.get_by_role("tab").all_inner_texts() or [""]:
            if label:
                b.open_tab(page, label)
            if (tab := f"{title}: {label}") in ("Risks: Advanced", "Recovery: Capacity curves"):
                page.locator("svg text", has_text="<img src").first.wait_for()
            seen[tab] = page.get_by_test_id("stMain").text_content().replace("\u2060", "")
            assert "Something went wrong" not in seen[tab]
            assert page.locator("[data-testid=stMain] :is(img[src=x], img[src=b], .katex, a[href=b])").count() == 0
    for tab in ("Risks: Advanced", "Plan: All plans", "Recovery: Capacity curves", "What if: Compare"):
        assert [name for name in HOSTILE[:5] if name not in seen[tab]] == [], tab
    assert (alerts, {"x", "b"} & set(fetched)) == ([], set())
