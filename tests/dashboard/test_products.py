"""Products and makers on the Parts page."""

import json

from core.joint_award.buyer.review import digest_of
from core.joint_award.buyer.reviewing import Reviewing
from core.storage.database import data_folder
from core.storage.store import Store
from core.study.parts import parse_set
from core.study.parts.product_edits import remove_products, set_maker
from tests.dashboard.headless import at_tab, opened, words
from tests.products.sets import by_hand

HOSTILE = "<img src=x> **Pump**"


def awarded_app(parts):
    """The store, the set's id, and the Parts page with the set's award already saved."""
    store = Store(data_folder())
    saved = store.create_parts(parts, "Seal")
    work = Reviewing(saved.parts)
    for stage in (work.solve, work.compare):
        list(stage(None, lambda: False))
    store.record_award(saved.id, digest_of(saved.parts), work.review)
    return store, saved.id, opened(saved.id, "parts")


def at(app, label):
    app = at_tab(app, "parts", label)
    assert not app.exception
    return app


def test_the_page_shows_the_lost_margin_for_the_weeks_chosen_and_names_stay_text():
    parts = set_maker(set_maker(by_hand(), "Gum", "Birch"), "Gum", "Cedar")
    *_, app = awarded_app(parse_set(json.loads(json.dumps(parts.to_dict()).replace("Pump", HOSTILE))))
    assert "follows spend" not in words(at(app, "Fix first"))
    next(box for box in at(app, "Exposure").selectbox if box.label == "Down for").set_value(4)
    shown = words(at(app, "Exposure"))
    assert ("157,500" in shown, "175,000" in shown) == (True, True)  # Alder, and the maker behind both seals
    assert "&lt;img src=x&gt;" in shown
    assert HOSTILE not in shown
    charts = [chart.proto.spec for chart in app.get("plotly_chart")]
    assert len(charts) >= 2
    assert not any("<img" in json.dumps(json.loads(chart)) for chart in charts)


def test_without_products_the_ranking_is_said_to_follow_spend_and_one_can_be_added():
    store, set_id, app = awarded_app(remove_products(by_hand(), ["Pump", "Fan"]))
    assert "follows spend" in words(at(app, "Fix first"))
    assert "Cost of units short" in words(at(app, "Exposure"))
    next(each for each in at(app, "Inputs").button if each.label == "Add a product").click()
    at(app, "Inputs")
    (product,) = store.load(set_id).parts.products.values()
    assert (product.parts, product.missing) == ({"Motor": 1, "Screw": 1, "Seal": 1}, ("demand", "margin"))
