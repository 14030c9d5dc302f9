"""The whole dashboard without a browser."""

from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

from tests.browser import PATIENCE
from tests.studies import ROOT


def opened(study_id, route=""):
    """The app after its first run, on the page at `route` ("" is Plan) and with a saved study."""
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=PATIENCE)
    app.query_params["study"] = study_id
    if route:
        app._page_hash = calc_hash(route)  # switch_page knows only pages that are files
    return app.run()


def each_tab(app):
    """The app as it is, and then with each other tab of its page open."""
    yield app
    for bar in [block for block in app.get("tab_container") if block.proto.tab_container.id]:
        key = bar.proto.tab_container.id.split("-", 2)[2]
        for label in [tab.label for tab in bar.children.values() if tab.label != app.session_state[key]]:
            yield at_tab(app, key, label)


def at_tab(app, key, label):
    """The app after a run with this tab open. A page's bar of tabs has its route as its key."""
    app.session_state[key] = label
    return app.run()


def words(app):
    """The text and HTML in the main area."""
    return " ".join(str(getattr(element.proto, "body", "")) for element in app.main if element.proto is not None)
