"""The short form, and the calendar in Settings."""

import re

import pytest
from streamlit.testing.v1 import AppTest

from core.storage.database import data_folder
from core.storage.store import Store
from core.study import parse_study
from tests.browser import PATIENCE
from tests.dashboard.headless import at_tab, words
from tests.studies import case
from tests.study.quotes import quotes

OPEN = {"demand": None, "shortage_cost": None, "exchange_rates": {}}


def form_alone(draft):
    import streamlit as st

    from core.study import edit
    from pages.ui.questions import ask

    def reread(money):  # as the reader converts tooling
        return edit.change_suppliers(draft, {"Far": {"connection_cost": 450 * money["exchange_rates"]["EUR"]}})

    st.session_state.done = ask(draft, "file", reread=reread)


def fill(app, **texts):
    for start, text in texts.items():
        next(box for box in app.text_input if box.label.replace(" ", "").startswith(start)).set_value(text)
    return app


def press(app, label="Find the plan"):
    next(button for button in app.button if button.label == label).click().run()
    assert not app.exception
    return app.session_state.done


def form(draft):
    return AppTest.from_function(form_alone, args=(draft,), default_timeout=PATIENCE).run()


def test_answers_in_years_and_weeks_go_into_the_study():
    app = fill(form(quotes(**OPEN)), Demand="5,200", Costofaunit="40", Stock="2", **{"1EUR": "1,1"})
    study = press(app)
    settings = study.settings
    assert (settings.demand, settings.shortage_cost, settings.stock, settings.investment_years) == (100, 40, 200, 3)
    assert (settings.exchange_rates, study.supplier("Far").connection_cost) == ({"EUR": 1.1}, pytest.approx(495))


def test_all_that_is_missing_or_wrong_is_told_at_once_and_nothing_typed_is_lost():
    app = fill(form(quotes(**OPEN)), Costofaunit="1,250", Stock="18000")
    assert press(app) is None
    for phrase in ("never assumed", "Enter how many", "could mean two numbers", "18000 units"):
        assert phrase in app.error[0].value
    fill(app, Costofaunit="", Stock="18000 units", **{"1EUR": "2"})
    settings = press(app, "Assume the rest for now").settings
    assert (settings.stock, {"demand", "shortage_cost"} <= settings.assumed.keys()) == (18_000, True)


def test_a_stopped_line_gives_the_cost_of_a_unit_short():
    app = fill(form(quotes(shortage_cost=None)), Costofastopped="2080")  # 20.8 units a day, landed at 13
    assert press(app, "Work it out") is None
    assert "113 USD" in app.info[0].value
    assert press(app).settings.shortage_cost == 113


def test_a_plain_table_can_be_given_a_calendar_and_an_incumbent():
    app = form(parse_study({"suppliers": [{"name": "Far", "capacity": 5200, "unit_price": 3}]}))
    assert press(app).format == 1
    next(box for box in app.selectbox if box.label == "Time").set_value("year").run()
    next(box for box in app.selectbox if box.label == "Today's supplier").set_value("Far")
    study = press(fill(app, Demand="2600", Costofaunit="9"))
    assert (study.settings.demand, study.suppliers[0].capacity, study.suppliers[0].current_share) == (50, 100, 1)


def page_alone(stem):
    from importlib import import_module

    import_module(f"pages.{stem}").render()


def page(stem, study):
    app = AppTest.from_function(page_alone, args=(stem,), default_timeout=PATIENCE)
    app.query_params["study"] = Store(data_folder()).create(study).id
    return app.run()


def on_time_tab(app):
    return at_tab(app, "settings", "Time and money")


def opened(app):
    assert not app.exception
    return app.session_state.tab.saved.study


def test_settings_are_typed_by_the_year_and_stock_in_weeks():
    app = fill(page("settings", quotes()), Demand="10400").run()
    settings = opened(fill(app, Stock="3 weeks").run()).settings
    assert (settings.demand, settings.stock) == (200, 600)


def test_adding_a_calendar_shows_what_changed_and_can_be_undone():
    study = case("by-hand")
    app = page("settings", study)
    choice(on_time_tab(app), "Calendar").set_value("month")
    on_time_tab(app)
    assert opened(app).settings.period == "month"
    assert re.search(r"Stock on hand\s+not used\s+0 units", re.sub("<[^>]*>", " ", words(app)))
    next(button for button in app.button if button.label == "Undo this change").click().run()
    assert (opened(app), "These assumed values changed" in words(app)) == (study, False)


def test_a_town_places_a_supplier_and_an_unknown_one_changes_nothing():
    app = page("suppliers", quotes())
    next(box for box in app.selectbox if box.label == "Site to edit").set_value("Far").run()
    assert opened(fill(app, Typeitsplace="Qqzzyx").run()) == quotes()
    assert "no place is known" in str(app.session_state.tab.refusals)
    far = opened(fill(app, Typeitsplace="Wroclaw, Poland").run()).supplier("Far")
    assert (far.point, far.country) == (pytest.approx((51.1, 17.03), abs=0.05), "Poland")
    assert "Wrocław" in far.attributes["Matched town"]
    assert opened(fill(app, Typeitsplace="51.2, 17.1").run()).supplier("Far").attributes == {}


def choice(app, start):
    return next((box for box in app.selectbox if box.label.startswith(start)), None)


def test_a_new_study_is_over_time_and_says_so_unless_it_keeps_the_papers_periods():
    app = form(parse_study({}))
    assert "counted over time" in app.caption[0].value
    assert choice(app, "How much").options[0] == "Assumed: one in ten lasts 25 weeks"
    settings = press(app, "Assume the rest for now").settings
    assert (settings.over_time, settings.assumed["recovery_spread"]) == (True, 1)
    choice(app, "How much").set_value(0.0)
    settings = press(app, "Assume the rest for now").settings
    assert (settings.recovery_spread, settings.is_given("recovery_spread")) == (0, True)
    choice(app, "Time").set_value("").run()
    assert (press(app, "Next: suppliers").format, choice(app, "How much")) == (1, None)


def test_a_saved_study_is_offered_the_change_to_over_time_with_undo():
    def shown(start):
        return any(box.label.startswith(start) for box in [*app.text_input, *app.selectbox])

    app = on_time_tab(page("settings", quotes()))
    assert (opened(app), shown("Length of a"), shown("How much"), shown("Overlap")) == (quotes(), True, False, False)
    next(button for button in app.button if button.label == "Count disruptions over time").click()
    on_time_tab(app)
    assert opened(app).settings.over_time
    assert (shown("Length of a"), shown("How much"), shown("Overlap")) == (False, True, True)
    next(button for button in app.button if button.label == "Undo this change").click().run()
    assert opened(app).to_dict() == quotes().to_dict()


def test_the_spread_is_chosen_in_words_and_its_meaning_is_shown():
    app = on_time_tab(page("settings", quotes(disruptions="over_time")))
    choice(app, "How much").set_value(0.5)
    on_time_tab(app)
    assert opened(app).settings.recovery_spread == 0.5
    assert any("one in ten lasts 20 weeks" in caption.value for caption in app.caption)
    choice(app, "How much").set_value("assumed").run()
    assert opened(app).settings.assumed["recovery_spread"] == 1


def test_the_risks_page_counts_suppliers_as_down_together_only_within_the_overlap():
    app = page("risks", case("over-time-by-hand"))
    app.session_state.risks = "Chances"
    likeliest = next(table.value for table in app.run().dataframe if "Down" in table.value).set_index("Down")
    # Each of a year's four windows has both down with 0.05 × 0.05. At once, the chance would be 0.2 × 0.2.
    assert likeliest.loc["Near and Far", "Chance"] == pytest.approx(1 - (1 - 0.05**2) ** 4)
    assert any("same stretch of 13 weeks" in caption.value for caption in app.caption)
