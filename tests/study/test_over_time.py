"""The inputs of a study whose disruptions are over time."""

import subprocess
import sys

import pytest

from core.output.exports.study_files import study_json, study_workbook
from core.output.words.assumptions import inputs, risk_assumptions
from core.study import InputError, advice, durations, edit, parse_study
from core.study.assumptions import assumption_notes
from core.study.over_time import set_over_time, spread_text
from core.study.periods import add_calendar, change_period
from tests.files.saving import reading
from tests.studies import ROOT
from tests.study.quotes import quotes


def over_time(*more, far=None, **settings):
    return edit.change_suppliers(quotes(*more, disruptions="over_time", **settings), {"Far": far or {}})


def test_the_classes_of_length_have_the_lognormals_means():
    probabilities, multiples = zip(*durations.length_classes(1), strict=True)
    assert probabilities == (0.5, 0.3, 0.15, 0.04, 0.01)
    assert multiples == pytest.approx([0.405, 1.004, 1.920, 3.517, 6.761], abs=5e-4)
    assert durations.length_classes(0) == ((1, 1),)
    for spread in 1e-200, 0.3, 10:
        assert sum(p * m for p, m in durations.length_classes(spread)) == pytest.approx(1)


def test_the_spread_is_told_in_weeks():
    assert spread_text(over_time()) == (
        "Where recovery takes 12 weeks on average, half of the disruptions are over in 8.5 weeks, one in ten lasts "
        "25 weeks or more, and one in a hundred 59 weeks."
    )
    assert "exactly" in spread_text(over_time(recovery_spread=0))


def test_the_durations_load_without_scipy():
    code = "import sys, core.study.durations; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=False).returncode == 0


@pytest.mark.parametrize(
    ("far", "pace"),
    [
        ({"recovery_time": 4, "remaining_capacity": 0.2}, 0.2),
        ({"recovery_resources": [5, 15, 10], "resource_per_unit": 2}, 0.1),  # 10 / (2 × 50)
        ({"recovery_time": 4, "capacity": 0}, 0.25),
        ({"recovery_resources": 10, "capacity": 0, "max_expansion": 40, "expansion_cost": 1}, 0.25),
        ({"recovery_resources": 0, "capacity": 0}, 1),
    ],
)
def test_the_pace_comes_from_the_recovery_time_or_the_mean_resources(far, pace):
    assert durations.recovery_pace(over_time(far=far).supplier("Far")) == pytest.approx(pace)


def test_an_episode_lasts_until_the_slowest_supplier_is_whole():
    study = over_time(far={"recovery_time": 7, "remaining_capacity": 0.3})
    assert durations.episode_periods(study, {"Far": 0.3, "Near": 1}, 1) == 7  # not 8, through rounding
    assert durations.episode_periods(study, {"Far": 0}, 1) == 10  # a tenth of its capacity a week
    assert durations.episode_periods(study, {"Far": 0.3, "Near": 0}, 1.92) == 24  # 12 × 1.92 = 23.04
    assert durations.episode_periods(study, {"Far": 1}, 1) == 0


def test_the_window_is_the_overlaps_part_of_the_horizon():
    study = over_time(overlap=13)
    assert durations.window(study) == 0.25
    assert durations.window(over_time(overlap=13, horizon=2)) == 0.125
    network = [{"name": "Weather", "states": ["fair", "foul"], "table": [[0.9, 0.1]]}]
    whole = [edit.revise(study, evidence={"suppliers": {"Far": False}}), edit.revise(study, network=network)]
    assert {durations.window(each) for each in (*whole, over_time(overlap=60), quotes(overlap=13))} == {1}


def test_what_is_assumed_over_time():
    slow, excluded = {"name": "Slow", "recovery_time": 80}, {"name": "Out", "recovery_time": 1, "excluded": True}
    study = over_time(slow, excluded, far={"recovery_resources": 2.5})  # 12, 20 and 80 weeks
    assumed = study.settings.assumed
    assert (assumed["recovery_spread"], assumed["overlap"], assumed["max_extra_stock"]) == (1, 20, 5200)
    assert "periods" not in study.to_dict()["settings"]
    assert "periods" not in [note.field for note in assumption_notes(study)]


def test_the_periods_play_no_part_over_time():
    for periods in 2, 100:
        study = over_time(periods=periods, far={"order_cost": [1, 2, 3]})
        assert study.settings.assumed == over_time().settings.assumed
        assert (study.supplier("Far").recovery_time, study.settings.horizon_periods) == (12, 52)
        assert advice.warnings(study) == []
        assert not any("periods, T" in row.label for row in inputs(study))


def test_a_study_without_the_setting_stays_at_once_in_its_format():
    study = quotes()
    assert (study.settings.over_time, study.format, over_time().format) == (False, 2, 3)
    assert not {"disruptions", "recovery_spread", "overlap"} & study.to_dict()["settings"].keys()
    assert not any("spread" in row.label for row in inputs(study))


def test_turning_over_time_and_back_keeps_what_was_given():
    saved = quotes(periods=20, max_extra_stock=700)
    turned = set_over_time(saved)
    assert (turned.settings.over_time, turned.settings.periods, turned.settings.max_extra_stock) == (True, 20, 700)
    assert set_over_time(turned, False).to_dict() == saved.to_dict()
    back = set_over_time(over_time(recovery_spread=0.4), False)
    assert (back.settings.over_time, advice.warnings(back)) == (False, [])
    assert set_over_time(back).settings.recovery_spread == 0.4


def test_a_change_of_calendar_keeps_the_overlap_and_removing_it_ends_over_time():
    monthly = change_period(over_time(overlap=13), "month")
    assert (monthly.settings.overlap, durations.window(monthly)) == pytest.approx((3, 0.25))
    assert "periods" not in monthly.to_dict()["settings"]
    assert not change_period(monthly, None).settings.over_time


@pytest.mark.parametrize("save", [study_json, study_workbook])
@pytest.mark.parametrize("given", [{}, {"recovery_spread": 0, "overlap": 2.5}])
def test_a_study_over_time_is_saved_whole(save, given):
    study = over_time(**given)
    assert reading(save(study)).require().to_dict() == study.to_dict()


@pytest.mark.parametrize(
    ("settings", "far", "field", "words"),
    [
        ({"recovery_spread": -0.1}, {}, "recovery_spread", "from 0 to 10"),
        ({"overlap": 0}, {}, "overlap", "more than 0"),
        ({"period": None}, {}, "disruptions", "need a calendar"),
        ({}, {"recovery_resources": 0}, "recovery_resources", "never recover"),
        ({}, {"recovery_resources": [0, 0], "recovery_investment_cost": 1}, "recovery_resources", "never recover"),
        ({}, {"recovery_resources": []}, "recovery_resources", "the list is empty"),
        ({}, {"recovery_time": 740}, "recovery_time", "lasts 5,003 weeks, past the limit of 5,000"),
    ],
)
def test_bad_input_over_time_gets_one_clear_error(settings, far, field, words):
    with pytest.raises(InputError) as caught:
        over_time(far=far, **settings)
    (problem,) = caught.value.problems
    assert problem.field == field
    assert words in problem.text


def test_a_daily_calendar_follows_a_disruption_past_500_days():
    study = over_time(period="day")
    assert durations.episode_periods(study, {"Far": 0}, durations.length_classes(1)[-1].multiple) == 568


def test_a_pace_of_zero_is_an_error_only_where_something_can_hit_the_supplier():
    safe = over_time(far={"recovery_resources": 0, "disruption_rate": 0, "country": "Italy", "x": 0, "y": 0})
    whole = over_time(far={"remaining_capacity": 1})
    storm = {"name": "Storm", "probability": 0.1}
    for elsewhere in {"country": "Peru"}, {"x": 9, "y": 0, "radius": 5}, {"country": "IT", "affects": {"Far": 0}}:
        assert edit.revise(safe, hazards=[storm | elsewhere]).hazards
    hits = [
        lambda: edit.revise(safe, hazards=[storm | {"country": "IT"}]),
        lambda: edit.revise(safe, hazards=[storm | {"x": 3, "y": 0, "radius": 5}]),
        lambda: edit.revise(whole, scenarios=[storm | {"remaining_capacity": {"Far": 0.5}}]),
        lambda: durations.episode_periods(safe, {"Far": 0}, 1),
    ]
    for hit in hits:
        with pytest.raises(InputError) as caught:
            hit()
        assert [(problem.code, problem.names) for problem in caught.value.problems] == [("never_recovers", ("Far",))]


def test_a_spread_given_to_a_study_at_once_is_said_to_have_no_effect():
    (warning,) = advice.warnings(quotes(recovery_spread=0.5))
    assert (warning.field, "no effect" in warning.text) == ("recovery_spread", True)


def shared_among(count, **settings):
    suppliers = [{"name": f"S{i}", "unit_price": 10, "current_share": 1 / count} for i in range(count)]
    return {"settings": {"period": "week", "demand": 100, "shortage_cost": 60} | settings, "suppliers": suppliers}


def test_the_assumed_limit_is_not_below_todays_count():
    limits = [parse_study(shared_among(count)).settings.assumed["max_suppliers"] for count in (2, 5, 25)]
    assert limits == [3, 5, 20]
    assert parse_study(shared_among(5, max_suppliers=2)).settings.max_suppliers == 2
    grown = edit.append(parse_study(shared_among(3)), "suppliers", {"name": "New", "current_share": 0.1})
    assert parse_study(grown.to_dict()).settings.assumed["max_suppliers"] == 4
    assert edit.remove_suppliers(grown, ["New"]).settings.assumed["max_suppliers"] == 3


def test_a_saved_study_keeps_its_lower_assumed_limit_and_is_warned():
    saved = parse_study(shared_among(5, max_suppliers=3, assumed={"max_suppliers": 3}))
    edited = edit.change_suppliers(saved, {"S0": {"unit_price": 11}})
    assert saved.settings.assumed["max_suppliers"] == edited.settings.assumed["max_suppliers"] == 3
    assert [warning.field for warning in advice.warnings(saved)] == ["max_suppliers"]
    assert set_over_time(saved).settings.max_suppliers == 5


@pytest.mark.parametrize("per", ["year", "quarter", "day"])
def test_a_first_calendar_is_over_time_unless_the_study_says_otherwise_or_cannot_be(per):
    def given_a_calendar(supplier, **settings):
        return add_calendar(parse_study({"settings": settings, "suppliers": [{"name": "A"} | supplier]}), per).settings

    assert given_a_calendar({}).over_time
    assert not given_a_calendar({}, disruptions="at_once").over_time
    stuck = given_a_calendar({"recovery_resources": 0, "recovery_investment_cost": 5})
    assert (bool(stuck.period), stuck.over_time) == (True, False)


def test_the_assumed_risk_behind_a_plan_is_told_for_its_own_suppliers():
    study = over_time(far={"recovery_time": 24, "disruption_rate": 0.3})
    rates, lengths = risk_assumptions(study, ["Near"])
    assert "assumed disruption rate of 0.1 per year and recovery time of 12 weeks" in rates
    assert "takes 12 weeks on average, one in ten lasts 25 weeks" in lengths
    assert risk_assumptions(edit.change_settings(study, {"recovery_spread": 1}), ["Far"]) == []
