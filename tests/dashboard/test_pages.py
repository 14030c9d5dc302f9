import pytest
from playwright.sync_api import expect
from streamlit.testing.v1 import AppTest

from core import parse_study
from core.storage.database import data_folder
from core.storage.solves import SolveOptions
from core.storage.store import Solved, Store
from core.study import edit
from tests import browser as b
from tests.awkward_studies import EDGES, HOSTILE, hostile, solved

PAGES = {
    "suppliers": None,
    "upload": None,
    "settings": "part",
    "rules": "rules",
    "risks": "risks",
    "portfolios": "portfolio_tab",
    "recovery": "recovery_tab",
    "stress": "stress",
    "whatif": "whatif_tab",
    "compare": "compare_tab",
    "studies": None,
    "questions": None,
}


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
    for stem, key in PAGES.items():
        app = AppTest.from_function(page_alone, args=(stem,), default_timeout=b.PATIENCE)
        app.query_params["study"] = saved.id
        assert not app.run().exception, stem
        for label in [tab.label for tab in app.tabs][1:]:
            app.session_state[key] = label
            assert not app.run().exception, (stem, label)
            assert len(next(tab for tab in app.tabs if tab.label == label).children) > 0


def after_a_poll():
    import streamlit as st

    from pages.ui.shell import main

    st.container(key="poll").__enter__()  # as a fragment's run leaves it
    main()


def test_a_run_that_follows_a_progress_poll_is_not_drawn_inside_it():
    app = AppTest.from_function(after_a_poll, default_timeout=b.PATIENCE)
    app.query_params["study"] = Store(data_folder()).create(parse_study({})).id
    assert not app.run().exception
    assert (app.title[0].value, app.main.children[0].children) == ("Portfolios", {})


def test_names_stay_text_everywhere(dashboard):
    page, fetched, alerts = dashboard, [], []
    page.on("dialog", lambda dialog: (alerts.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: fetched.append(request.url.rsplit("/", 1)[-1]))
    hazards = [{"name": name, "probability": 0.1, "affects": {name: 0.5, HOSTILE[0]: 0.2}} for name in HOSTILE]
    study = edit.change_settings(edit.revise(hostile(), scenarios=[], hazards=hazards), {"min_suppliers": 6})
    b.visit(page, "suppliers", study)
    page.locator(".pin.supplier").first.hover()
    expect(page.locator(".leaflet-tooltip")).to_contain_text(HOSTILE[0])
    b.solve(page)
    seen = {}
    for title in ("Rules", "Risks", "Portfolios", "Recovery", "Stress test", "What if", "Compare", "Studies"):
        b.switch(page, title)
        for tab in page.get_by_role("tab").all_inner_texts() or [""]:
            if tab:
                page.get_by_role("tab", name=tab, exact=True).click()
                b.settle(page)
            if tab in ("Network", "One scenario"):
                page.locator("svg text", has_text="<img src").first.wait_for()
            seen[tab] = page.get_by_test_id("stMain").text_content().replace("\u2060", "")
            assert "Something went wrong" not in seen[tab]
            assert page.locator("[data-testid=stMain] :is(img[src=x], img[src=b], .katex, a[href=b])").count() == 0
    for tab in ("Network", "Suppliers and investments", "One scenario", "Today's award"):
        assert [name for name in HOSTILE[:5] if name not in seen[tab]] == [], tab
    assert (alerts, {"x", "b"} & set(fetched)) == ([], set())
