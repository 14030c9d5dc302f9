"""What-if questions on a study whose disruptions are over time, and how they follow the recommendation."""

import math
from types import SimpleNamespace

import pytest

from core import evaluate, parse_study, sweep
from core.analysis.advice import solve_ladder
from core.output.words.whatif import holding_sentence, response_sentence
from core.study import edit
from core.whatif import presets
from core.whatif.break_even import Range, stretches
from core.whatif.keys import Key
from core.whatif.orders import Attitude
from core.whatif.regret import least_regret
from core.whatif.reports import Report, break_even_work, sweep_work, tornado_work
from core.whatif.tasks import perform
from core.whatif.tipping import tipping_points
from core.whatif.tornado import swings
from core.whatif.variants import combinations, unused_keys, varied
from core.workers.tasks import Answer
from core.workers.worker import Channel

# Cheap stops for 10 weeks about once in 50 years, and each unit short then costs 100 more. No stock is on offer, and
# only one supplier may be chosen. Safe never stops, and costs 1 more for each of 5,200 units.
PAIR = parse_study(
    {
        "settings": {"period": "week", "disruptions": "over_time", "recovery_spread": 0, "overlap": 52, "demand": 100}
        | {"shortage_cost": 110, "stock": 0, "max_extra_stock": 0, "max_suppliers": 1},
        "suppliers": [
            {"name": "Cheap", "unit_price": 10, "capacity": 100, "disruption_probability": 0.02, "recovery_time": 10},
            {"name": "Safe", "unit_price": 11, "capacity": 100, "disruption_rate": 0, "recovery_time": 10},
        ],
    }
)
# It makes 0, 10, ... 90 units in the ten weeks, so 550 are short.
LOSS = 550 * 100


def finished(study, work, chosen=None):
    """The report of some work, which is done in this process."""

    def run(tasks, should_stop):
        for position, task in enumerate(tasks):
            yield position, Answer(perform(Channel(print, should_stop), task.text, task.order))

    report = Report.of(study, chosen)
    assert list(work(report, SimpleNamespace(run=run), lambda: False))
    return Report.from_dict(report.to_dict())


@pytest.mark.parametrize("weight", [0, 0.1])
def test_the_break_even_price_is_where_the_recommendation_changes(weight):
    # Cheap adds 0.02 × LOSS on average, and 0.02 / 0.05 × LOSS in a bad year. A price counts in both objectives.
    premium = (0.02 * LOSS + weight * 0.4 * LOSS) / (1 + weight) / 5200
    span = Range(Key("unit_price", scope="supplier", name="Safe"), 10.05, 11)
    report = finished(PAIR, break_even_work(PAIR, span, None, Attitude(risk_weight=weight)))
    first, second = stretches(PAIR, report.runs)
    assert [stretch.runs[0].best().suppliers for stretch in (first, second)] == [("Safe",), ("Cheap",)]
    assert first.end == pytest.approx(10 + premium, rel=0.002)


def test_a_sweep_shows_the_recommended_plan_and_measures_regret_in_expected_cost():
    settings = combinations(PAIR, {"unit_price:supplier:Safe": [10.4, 11]})
    report = finished(PAIR, sweep_work(PAIR, settings, None, Attitude()))
    assert [run.best().suppliers for run in report.runs] == [("Safe",), ("Cheap",)]
    assert [run.cheapest().suppliers for run in report.runs] == [("Cheap",), ("Cheap",)]
    regrets = {regret.portfolio.suppliers[0]: regret.worst for regret in least_regret(report.priced, report.runs)}
    assert regrets == pytest.approx({"Cheap": 0, "Safe": 5200 - 0.02 * LOSS})


def test_losing_the_chosen_supplier_leaves_all_demand_short_until_the_other_takes_over():
    chosen = solve_ladder(PAIR).recommended
    settings = presets.shock(PAIR, [Key("capacity", scaled=True, scope="supplier", name="Cheap")], 0, 1)
    report = finished(PAIR, sweep_work(PAIR, settings, None, Attitude(), regret=False), chosen)
    assert report.chosen_priced.costs == pytest.approx([52_000 + 0.02 * LOSS, 5200 * 110])
    assert "you would meet 0% of demand" in holding_sentence(PAIR, chosen, report.chosen_priced)
    assert response_sentence(PAIR, report.runs[-1], chosen, 5200 * 110).startswith("Use Safe 100% (Safe in, Cheap out)")


def test_the_spread_and_the_overlap_can_be_varied_and_the_periods_are_said_to_have_no_effect():
    for key, value in ("recovery_spread", 1.5), ("overlap", 4), ("disruptions", "at_once"):
        (settings,) = combinations(PAIR, {key: [value]})
        assert getattr(varied(PAIR, settings).settings, key) == value
    assert unused_keys(PAIR, ["recovery_spread", "overlap"]) == unused_keys(PAIR, ["periods", "disruptions"]) == []
    with pytest.warns(UserWarning, match="“periods”: it has no effect"):
        sweep(PAIR, {"periods": [20]}, should_stop=lambda: True)


def test_the_tornado_moves_the_spread_and_scales_a_probability_as_a_rate():
    study = edit.change_settings(PAIR, {"recovery_spread": 1, "stock": 500})
    moved = {str(swing.key): swing for swing in swings(finished(study, tornado_work(study, ["Cheap"], 0.5)).runs)}
    wider = edit.change_settings(study, {"recovery_spread": 1.5})
    base = evaluate(study, ["Cheap"]).total_cost
    assert moved["scale:recovery_spread"].higher == pytest.approx(evaluate(wider, ["Cheap"]).total_cost - base)
    assert moved["scale:recovery_spread"].higher > 0
    assert moved["scale:disruption_rate:supplier:Cheap"].higher == pytest.approx(0.5 * (base - 52_000))


def test_an_assumed_input_tips_the_recommended_plan_and_not_the_cheapest():
    study = edit.change_suppliers(PAIR, {"Cheap": {"disruption_probability": None}, "Safe": {"unit_price": 12.5}})
    plan = solve_ladder(study).recommended
    point = next(p for p in tipping_points(study, plan, most=9).points if p.doubt.key.field == "disruption_rate")
    # With a chance p above 5%, a bad year holds the whole LOSS: p × LOSS + 0.1 × LOSS = 1.1 × 2.5 × 5,200.
    chance = 1.1 * 2.5 * 5200 / LOSS - 0.1
    assert (plan.suppliers, point.plan.suppliers) == (("Cheap",), ("Safe",))
    assert 1 <= point.value / -math.log(1 - chance) < 1.11


def test_price_breaks_move_with_the_price_and_follow_the_demand():
    study = edit.change_suppliers(PAIR, {"Cheap": {"unit_price": None, "breaks": [[0, 10], [10_000, 8]]}})
    runs = {"scale:unit_price": 1.5}, {"demand": 200}, {"demand": 200, "unit_price:supplier:Cheap": 7}
    assert [varied(study, run).supplier("Cheap").unit_price for run in runs] == [15, 8, 7]
    cheaper = varied(study, {"unit_price:supplier:Cheap": 5}).supplier("Cheap")
    assert (cheaper.unit_price, cheaper.breaks) == (5, ((0, 5), (10_000, 4)))
