"""What a user gets: `simulate`, its command, and the words and charts of the pages."""

import json
from dataclasses import replace

import pytest

from core import InputError, evaluate, simulate
from core.analysis.years import bad_year, simulated_plan, simulated_plans
from core.cli import main
from core.output.charts.years import exceedance_chart, replay_chart
from core.output.words import years as words
from core.output.words import years_replay
from core.simulation.result import Modelled
from core.study import edit
from tests.simulation.plans import plan, two_sites
from tests.studies import CASES, case

VARIED = {"recovery_spread": 1, "currency": "USD"}
WITH_TOOLING = {"connection_cost": 200}


def test_the_command_gives_todays_award_and_the_recommended_plan_and_repeats_under_a_seed(tmp_path, capsys):
    study = two_sites({"max_extra_stock": 120}, far=WITH_TOOLING)
    (path := tmp_path / "study.json").write_text(json.dumps(study.to_dict()))
    assert main(["simulate", str(path), "--years", "20000", "--seed", "3", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    today, recommended = printed["plans"]
    assert (printed["years"], today["plan"], recommended["plan"]) == (20_000, "today", "recommended")
    assert (today["normal_share"], today["extra_stock"], recommended["extra_stock"]) == ({"Near": 1}, 0, 100)
    # Near stops 0.2 times a year, and 150 units are then short at 40 more each.
    assert today["expected_loss"] == pytest.approx(0.2 * 6000, rel=0.05)
    assert today["shortage_chance"] == pytest.approx(0.181, abs=0.01)
    assert recommended["tail_loss"] < today["tail_loss"] / 10
    assert simulate(study, years=20_000, seed=3).to_dict() == printed
    assert simulate(study, years=20_000, seed=4).plans[0].tail_loss != today["tail_loss"]

    assert main(["simulate", str(path), "--years", "1"]) == 0
    out, err = capsys.readouterr()
    assert "Loss in a bad year" in out
    assert "intervals are rough" in err


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["over-time-7.json", "--years", "0"], "Give a whole number from 1"),
        (["over-time-7.json", "--years", "many"], "--years"),
        (["over-time-7.json", "--seed", "-1"], "is not a seed"),
        (["by-hand.json"], "--set period=week"),
    ],
)
def test_the_command_refuses_what_it_cannot_simulate(arguments, said, capsys):
    try:
        code = main(["simulate", str(CASES / arguments[0]), *arguments[1:]])
    except SystemExit as stop:
        code = stop.code
    out, err = capsys.readouterr()
    assert (code, out) == (2, "")
    assert said in err


def test_without_current_shares_there_is_only_the_recommended_plan():
    study = two_sites(near={"current_share": None})
    assert [each.plan for each in simulate(study, years=100).plans] == ["recommended"]
    with pytest.raises(InputError, match="applies only to a file"):
        simulate(study, part="Seal")


def test_a_plan_stands_beside_todays_award_and_stock_alone():
    study = two_sites(VARIED, far=WITH_TOOLING)
    simulation = simulated_plans(study, evaluate(study, ["Near", "Far"]))
    table, chart = words.years_table(study, simulation), exceedance_chart(study, simulation)
    assert table.headers[2:] == [trace.name for trace in chart.data] == ["This plan", "Today's award", "Stock alone"]
    assert [row[1] for row in table.rows] == ["Simulated", "Model"] * 3
    assert chart.data[1].y[0] == pytest.approx(0.181, abs=0.005)
    assert [each.plan for each in simulated_plans(study, simulation.plans[1].portfolio).plans] == [
        "chosen",
        "stock_alone",
    ]


def test_stock_that_is_cut_to_the_day_is_not_called_safe():
    study = two_sites({"disruptions": "at_once", "recovery_spread": None})
    chosen = evaluate(study, ["Near"])
    (simulated,) = simulated_plan(study, chosen).plans
    assert (chosen.extra_stock, simulated.model.tail_loss, simulated.model.shortage_chance) == (150, 0, 0)
    assert simulated.shortage_chance > 0.03
    said = " ".join(words.check_sentences(study, chosen))
    assert "differ by more than half" in said
    assert "over time" in said


@pytest.mark.parametrize(("ratio", "differs"), [(0.45, True), (0.55, False), (1.45, False), (1.55, True)])
def test_a_difference_of_more_than_half_is_pointed_out(ratio, differs):
    study = two_sites(VARIED)
    simulation = simulated_plan(study, evaluate(study, ["Near"]))
    (found,) = simulation.plans
    shifted = replace(found, model=Modelled(found.expected_loss, found.tail_loss / ratio))
    assert bool(words.differences(study, replace(simulation, plans=(shifted,)))) == differs


def test_evidence_is_not_applied_and_the_model_is_then_not_compared():
    ordinary = two_sites(VARIED)
    supposed = edit.revise(ordinary, evidence={"suppliers": {"Near": True}})
    chosen = evaluate(ordinary, ["Near"])
    (found,) = simulated_plan(supposed, chosen).plans
    assert (found.model, found.losses) == (None, simulated_plan(ordinary, chosen).plans[0].losses)
    assert "without what you supposed" in " ".join(words.check_sentences(supposed, chosen))


def test_another_horizon_is_not_called_a_year():
    study = two_sites(VARIED | {"horizon": 2})
    said = words.check_sentences(study, evaluate(study, ["Near"]))[0]
    assert "100,000 simulated 2-year spans" in said
    assert " a year" not in said


def test_without_a_calendar_nothing_is_said():
    assert words.check_sentences(case("by-hand"), plan({"Near": 1.0})) == []


def test_the_replayed_year_is_a_typical_bad_one_and_names_its_cause_as_text():
    name = "<b>Near</b>"
    storm = {"name": "Storm", "probability": 0.1, "affects": {name: 1}}
    study = two_sites(VARIED, {"name": name, "disruption_rate": 0}, hazards=[storm])
    chosen = evaluate(study, [name])
    year, rarer = bad_year(study, chosen), bad_year(study, chosen, 1000)
    assert year.total_loss == pytest.approx(simulated_plan(study, chosen).plans[0].tail_loss, rel=0.02)
    assert rarer.total_loss > 2 * year.total_loss
    assert f"Month {year.stoppages[0].start}: {name} stops because of “Storm”" in years_replay.story(study, year)[0]
    assert len(years_replay.periods_table(study, year).rows) == year.disrupted.sum()
    chart = replay_chart(study, year)
    assert chart.data[-1].y[-1] == pytest.approx(year.total_loss, abs=0.01)
    assert name not in str(chart.to_dict()["data"])


def test_a_recorded_cyclone_is_named_in_the_replay():
    manila = {"latitude": 14.6, "longitude": 120.98, "disruption_rate": 0}
    study = two_sites(near=manila, history={"cyclones": True})
    assert "in an event like the Typhoon of " in years_replay.story(study, bad_year(study, plan({"Near": 1.0})))[0]


def test_a_plan_that_loses_nothing_has_no_curve_and_no_bad_year():
    study = two_sites(near={"disruption_rate": 0})
    chosen = evaluate(study, ["Near"])
    assert exceedance_chart(study, simulated_plan(study, chosen)) is None
    assert bad_year(study, chosen) is None
    assert words.check_sentences(study, chosen) == [
        "In 100,000 simulated years, no disruption cost this plan anything."
    ]
