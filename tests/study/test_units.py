"""Years, weeks and currencies, and changes of calendar."""

import pytest

from core.study import InputError, Settings, Supplier, edit, parse_study, specs
from core.study.assumptions import assumption_changes
from core.study.periods import add_calendar, averaged, change_period
from core.study.questions import open_questions, short_by_lost_sale, short_by_stopped_line
from core.study.units import amount_text, cover_text, duration_text, unit_of
from tests.studies import case
from tests.study.quotes import quotes

FIELDS = [*specs(Settings), *specs(Supplier)]


def test_figures_read_in_years_weeks_and_their_currency():
    study = quotes(demand=9230.7692)
    assert amount_text(study, "demand", study.settings.demand) == "480,000 units a year"
    assert amount_text(study, "stock", 18461.5385) == "18,462 units (2 weeks)"
    assert amount_text(study, "unit_price", 5, study.supplier("Far")) == "5 EUR per unit"
    assert (duration_text(study, 1), cover_text(study, 15_000)) == ("1 week", "1.6 weeks")
    assert duration_text(quotes(period="month"), 3) == "13 weeks"
    assert [name for name in FIELDS if "period" in unit_of(study, name).name] == []


def test_without_a_calendar_nothing_is_converted():
    study = case("by-hand")
    assert {unit_of(study, name).factor for name in FIELDS} == {1}
    assert (amount_text(study, "demand", 100), duration_text(study, 3)) == ("100 units per period", "3 periods")


def test_a_setting_may_name_its_time():
    settings = edit.change_settings(quotes(), {"stock": "3 months", "demand": "10400/year"}).settings
    assert (settings.demand, settings.stock) == pytest.approx((200, 2600))
    for study, text, words in (
        (case("by-hand"), "5/year", "needs a calendar"),
        (quotes(), "1,200/year", "without a comma"),
        (quotes(), "5 weeks", "like 480000/year"),
    ):
        with pytest.raises(InputError, match=words):
            edit.change_settings(study, {"demand": text})


@pytest.mark.parametrize("period", ["day", "month", "quarter"])
def test_another_calendar_keeps_what_people_read(period):
    more = {"order_cost": 7, "expansion_cost": 3, "max_expansion": 9, "recovery_investment_cost": 5}
    weekly = edit.change_suppliers(quotes(stock=300), {"Far": more | {"recovery_resources": 6}})
    changed = change_period(weekly, period)

    def read(study):
        far = study.supplier("Far")
        figures = [unit_of(study, name).shown(getattr(far, name)) for name in (*more, "capacity", "recovery_resources")]
        years = far.lead_time / study.settings.periods_a_year
        return [*figures, years, unit_of(study, "demand").shown(study.settings.demand), study.settings.stock]

    assert read(changed) == pytest.approx(read(weekly))
    assert changed.supplier("Near").assumed.keys() == weekly.supplier("Near").assumed.keys()


def test_a_given_disruption_keeps_its_length_and_lists_become_averages():
    weekly = edit.change_suppliers(quotes(periods=14), {"Far": {"order_cost": [0, 6] * 7}})
    monthly = change_period(weekly, "month")
    assert (monthly.settings.periods, monthly.supplier("Far").order_cost) == (4, pytest.approx(13))
    assert "“Far”" in str(*averaged(weekly))


def test_adding_a_calendar_lists_the_assumed_values_that_change_and_removing_it_restores_them():
    study = parse_study({"suppliers": [{"name": "A", "capacity": 5200, "unit_price": 4}]})
    weekly = change_period(study, "week")
    changes = {change.label: change[1:] for change in assumption_changes(study, weekly)}
    assert changes["Penalty above the threshold (β)"] == ("0.5", "0")
    assert changes["Holding cost"] == ("not used", "0.8 per unit and year")
    assert "Demand (D)" not in changes
    assert (weekly.settings.over_time, change_period(weekly, None).fingerprint) == (True, study.fingerprint)
    assert add_calendar(study, "year").suppliers[0].capacity == pytest.approx(100)


def test_only_what_is_open_is_asked():
    assert open_questions(quotes(stock=0, investment_years=3)) == []
    assert open_questions(quotes(demand=None)) == ["demand", "stock", "investment_years"]


def test_a_unit_short_from_a_lost_sale_or_a_stopped_line():
    assert short_by_lost_sale(margin=90, parts_each=2, price=4) == 49
    assert short_by_stopped_line(cost_a_day=72_000, days_a_year=240, demand_a_year=480_000, price=4) == 40
