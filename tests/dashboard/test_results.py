"""The result pages follow one plan, and its figures agree on all of them."""

import json
import re

from core import evaluate, parse_study
from core.output.words.numbers import money
from core.storage.database import data_folder
from core.storage.solves import SolveOptions
from core.storage.store import Solved, Store
from core.study.edit import change_settings
from tests.answers import MONTERREY, answered, both_fronts
from tests.browser import until
from tests.dashboard.headless import at_tab, each_tab, opened, words
from tests.studies import case
from tests.study.quotes import quotes


def stored(study, fronts):
    saved = (store := Store(data_folder())).create(study)
    for kind, key in SolveOptions().keys(SolveOptions().digest(study)).items():
        if front := getattr(fronts, kind):
            store.record(saved.id, Solved(key, study, front, 99.0))
    return saved.id


def figures(app):
    return [metric.value.replace("\\", "") for metric in app.metric]


def pick(app, words_in_label):
    plans = next(box for box in app.selectbox if box.label == "Plan")
    plans.select(next(label for label in plans.options if words_in_label in label)).run()


def test_a_plan_from_the_list_is_the_plan_of_every_page():
    study, fronts = answered("quote-sheet")
    app = opened(link := stored(study, fronts))
    assert figures(app)[:4] == ["1,923,962", "1,932,818", "63,250", "1.9 weeks"]
    assert len(app.get("plotly_chart")) == 2
    pick(app, "(cheapest)")
    assert figures(app)[:4] == ["1,922,253", "1,952,494", "63,250", "1.6 weeks"]
    pick(app, f" · {money(fronts.safest.total_cost)} · ")
    cost = money(fronts.safest.total_cost)
    assert figures(app)[:4] == [cost, "1,932,818", "63,250", "1.9 weeks"]
    assert cost in words(opened(link, "compare"))
    assert f"{MONTERREY} down" in words(opened(link, "stress"))
    one, _, every, _ = (words(tab) for tab in each_tab(opened(link, "recovery")))
    assert "Stock of 3.9 weeks" in one and "per period" not in one
    assert "1,932,818" in every


def test_one_table_compares_today_a_pick_and_a_left_out_supplier_and_any_of_them_can_be_pinned():
    study, fronts = answered("quote-sheet")
    app = opened(stored(study, fronts), "compare")
    left_out = next(name for name in study.positions if name not in fronts.recommended.suppliers)

    def labelled(widgets, start):
        return next(widget for widget in widgets if widget.label.startswith(start))

    def again():
        return at_tab(app, "whatif", "Compare")

    labelled(app.multiselect, "Price your own").select(MONTERREY)
    labelled(app.selectbox, "Why not").select(left_out)
    until(lambda: f"Cheapest with {left_out}" in words(again()))
    assert money(evaluate(study, [MONTERREY]).total_cost) in words(app) and "Against today" in words(app)
    labelled(app.selectbox, "Pin a plan").select("Your pick")
    again()
    labelled(app.button, "Pin it").click()
    assert labelled(again().selectbox[::-1], "Pin").options == ["Your pick"]


def test_an_appetite_moves_the_recommendation_to_the_exact_plan():
    app = opened(stored(*answered("quote-sheet")))
    app.text_input(key="risk_price").set_value("1000").run()
    assert figures(app)[:2] == ["1,922,253", "1,952,494"]
    app.text_input(key="appetite").set_value("1,938,721").run()
    until(lambda: "cheapest plan that keeps a bad year within" in words(app.run()))
    assert figures(app)[:2] == ["1,923,449", "1,938,721"]


def test_a_study_without_places_has_every_result_and_is_told_what_the_other_front_needs():
    app = opened(link := stored(study := quotes(), both_fronts(study)))
    assert "needs places" in words(app) and len(app.get("plotly_chart")) == 1
    for route in ("", "recovery", "whatif"):
        assert not any(tab.error or tab.exception for tab in each_tab(opened(link, route))), route


def test_a_monthly_study_with_no_incumbent_never_speaks_of_periods_flags_or_today():
    suppliers = [
        {"name": f"Supplier {number}", "unit_price": price, "lead_time": 1, "capacity": 900}
        for number, price in enumerate((10, 10.4, 10.2), start=1)
    ]
    study = parse_study({"settings": {"period": "month", "currency": "GBP", "demand": 1000}, "suppliers": suppliers})
    link = stored(study, both_fronts(study))
    routes = ("", "recovery", "whatif", "settings")
    seen = " ".join(words(tab) for route in routes for tab in each_tab(opened(link, route))).replace("\\", "")
    assert "it decides the answer" in seen and "Supplier 1 (90%)" in seen
    assert re.findall(r"per period|--\W?set|than today|None to|\b1 resources", seen) == []


def test_over_time_every_page_speaks_of_lengths_and_of_simulated_years():
    study = change_settings(case("over-time-by-hand"), {"recovery_spread": 1, "excess_weight": 0.5})
    app = opened(link := stored(study, both_fronts(study)))
    assert "simulated years" in words(app) and "Count disruptions over time" not in [b.label for b in app.button]
    app = opened(link, "recovery")
    curves = json.loads(app.get("plotly_chart")[1].proto.spec)["data"]
    assert [curve["name"].split()[0] for curve in curves] == ["Short", "Usual", "Long", "Never", "Demand"]
    app.session_state["length"] = "never"
    assert figures(app.run())[1] == "Never"
    assert "in a long disruption" in words(opened(link, "stress"))
    for route in ("recovery", "whatif"):
        assert not any(tab.error or tab.exception for tab in each_tab(opened(link, route))), route


def test_a_saved_study_at_once_is_warned_and_offered_the_change():
    app = opened(stored(*answered("quote-sheet")))
    assert "Count disruptions over time" in [button.label for button in app.button]
    assert "differ by more than half" in words(app) and figures(app)[4].endswith("simulated")
