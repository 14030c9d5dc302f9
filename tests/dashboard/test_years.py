"""Simulated years on the pages."""

from streamlit.testing.v1 import AppTest

from core import evaluate
from core.storage.database import data_folder
from core.storage.store import Store
from core.study.parts import parse_set
from tests.browser import PATIENCE, until
from tests.dashboard.headless import opened, words
from tests.simulation.plans import two_sites
from tests.simulation.test_sets import PUMP


def shown(study, suppliers):
    def page(study, plan):
        from pages.ui.years.study import years_line, years_tab

        years_line(study, plan)
        years_tab(study, plan)

    return AppTest.from_function(page, args=(study, evaluate(study, suppliers)), default_timeout=PATIENCE).run()


def test_the_user_picks_whose_bad_year_is_replayed_and_how_bad():
    app = shown(two_sites({"max_extra_stock": 120}, far={"connection_cost": 200}), ["Near", "Far"])
    assert len(app.get("plotly_chart")) == 2
    plans, rarities = app.get("button_group")
    plans.set_value("Today's award")
    rarities.set_value("1 in 100")
    # Near stops twice in about one year in sixty, and each time 150 units are short at 40 more each.
    assert "The year costs 12,000 more than a normal one." in words(app.run())


def test_a_plan_that_the_model_calls_free_of_risk_gets_a_warning_and_one_that_it_gets_right_does_not():
    cut_to_the_day = shown(two_sites({"disruptions": "at_once", "recovery_spread": None}), ["Near"])
    assert "differ by more than half" in cut_to_the_day.warning[0].value
    assert not shown(two_sites({"max_extra_stock": 0}), ["Near"]).warning


def test_a_set_of_parts_shows_its_bad_year_and_the_sites_behind_it():
    app = opened(Store(data_folder()).create_parts(parse_set(PUMP), "Motor").id, "parts")

    def exposure():
        app.session_state["parts"] = "Exposure"
        return words(app.run())

    until(lambda: "10,000 simulated years" in exposure())
    assert "of it comes from Alder and Birch" in words(app)
    assert not app.exception
