"""The analyses of a study over time, on a case that can be redone on paper.

Demand is 100 a month, at 10 from Near or 12 from Far, and a unit short costs 50. Each supplier fails with 0.05 in each
of four windows a year, and then makes 0 and 50 of its 100. Near alone holds 120 units; with Far it holds 100.
"""

from math import inf

import numpy as np
import pytest

from core import InputError, evaluate, parse_study, recovery
from core.analysis.accounts import accounts
from core.analysis.cases import cases
from core.analysis.causes import probable_causes
from core.analysis.distribution import loss_distribution, risk_of
from core.analysis.lengths import lengths
from core.analysis.outage import largest_lost
from core.analysis.replay import replay
from core.analysis.risk import pairs, risk, supposing
from core.analysis.roles import members
from core.analysis.simpler_models import as_calm, as_independent, exposure, exposure_if_independent, rival
from core.analysis.stress import shocks
from core.study import durations
from core.study.edit import change_settings, change_suppliers
from tests.studies import case, case_data

STUDY = case("over-time-by-hand")
STORM = {"name": "Storm", "probability": 0.04, "affects": {"Near": 1, "Far": 1}}


def within_a_year(chance_in_a_window):
    return 1 - (1 - chance_in_a_window) ** 4


def stormy():
    return parse_study(case_data("over-time-by-hand") | {"hazards": [STORM]})


def test_chances_are_those_of_a_whole_year():
    near = evaluate(STUDY, ["Near"])
    assert risk_of(STUDY, near).shortage_chance == pytest.approx(within_a_year(0.05))
    assert exposure(STUDY, near).units_lost == pytest.approx(0.2 * 30)
    assert members(STUDY, near)[0].disruption_probability == risk(STUDY)["marginals"]["Near"] == pytest.approx(0.2)


def test_the_limit_holds_for_each_disruption():
    # 30 units short cost 1,500, which is 500 above Δ. Half of that is the penalty, 0.2 times a year.
    study = change_settings(STUDY, {"excess_weight": 0.5})
    found, books = risk_of(study, near := evaluate(study, ["Near"])), accounts(study, near)
    assert (found.excess_chance, found.mean, found.cvar) == pytest.approx((within_a_year(0.05), 300, 1500))
    assert (books.normal_cash, books.disruptions, books.penalty) == pytest.approx((12_480, 0.2 * 1200, 0.2 * 250))
    assert books.bare_tail_cost == pytest.approx(12_480 + 0.75 * 240 + 1200)


@pytest.mark.parametrize("name", ["over-time-7", "over-time-hazards-7", "over-time-scenarios-6"])
def test_the_distribution_and_the_accounts_give_the_models_own_costs(name):
    study = case(name)
    plan = evaluate(study, case_data(f"{name}.front")[-1]["suppliers"])
    everything, books = loss_distribution(study, plan), accounts(study, plan)
    assert everything.probability.sum() == pytest.approx(1)
    assert everything.expected_cost == pytest.approx(plan.total_cost)
    assert everything.tail_cost(study.settings.tail_level) == pytest.approx(plan.tail_cost)
    assert books.disruptions + books.penalty == pytest.approx(everything.per_horizon(everything.loss))


def test_scenarios_have_their_chance_in_a_year_and_their_mean_loss():
    found = {tuple(each.down): each for each in cases(STUDY, evaluate(STUDY, ["Near", "Far"]))}
    assert (found["Near",].probability, found["Near",].extra_cost) == pytest.approx((within_a_year(0.0475), 100))
    assert found["Near", "Far"].probability == pytest.approx(within_a_year(0.0025))


def test_a_recovery_of_twice_the_length_and_one_that_never_comes():
    near = evaluate(STUDY, ["Near"])
    twice = recovery(STUDY, near, ["Near"], length=2)
    assert twice["capacity"].tolist() == pytest.approx([0, 25, 50, 75, 100])
    assert (twice["period_shortage"].sum(), twice["time_to_recover"][0]) == pytest.approx((250 - 120, 4))
    never = recovery(STUDY, near, ["Near"], length=inf)
    assert (len(never), never["period_shortage"].sum()) == pytest.approx((12, 1200 - 120))
    assert [shocks(STUDY, near, length=m)[0].extra_cost for m in (1, 2, inf)] == pytest.approx([1200, 5200, 43_200])
    assert largest_lost(STUDY, near).survival_for_good == pytest.approx(1.2)


@pytest.mark.parametrize(
    ("name", "length", "words"),
    [
        ("over-time-by-hand", 0, "above 0"),
        ("over-time-by-hand", float("nan"), "above 0"),
        ("over-time-by-hand", "long", "above 0"),
        ("over-time-by-hand", 1e6, "too long to follow"),
        ("stock-by-hand", 2, "in a study at once"),
    ],
)
def test_a_bad_length_is_refused(name, length, words):
    with pytest.raises(InputError, match=words):
        recovery(study := case(name), evaluate(study, ["Near"]), ["Near"], length=length)


def test_the_total_loss_of_a_supplier_that_hardly_recovers_is_followed_for_a_year():
    study = change_suppliers(STUDY, {"Near": {"remaining_capacity": 1 - 1e-7}})
    lost = largest_lost(study, evaluate(study, ["Near"])).timeline
    assert (len(lost.periods), lost.time_to_recover) == (12, None)


def test_one_disruption_in_ten_is_long_and_one_in_ten_is_short():
    # The median is 1 / √2, and 1.2816 standard deviations of the logarithm are a factor of 2.9065.
    found = lengths(change_settings(STUDY, {"recovery_spread": 1}))
    assert found == pytest.approx({"short": 0.24328, "usual": 1, "long": 2.05523, "never": inf}, rel=1e-4)
    assert (list(lengths(STUDY)), list(lengths(case("stock-by-hand")))) == (["usual", "never"], ["usual"])


def test_a_replayed_event_counts_every_length():
    # Gaps of 100 and 50 outlast the stock of 120. Only the shortest half of the disruptions end within a month.
    study = change_settings(STUDY, {"recovery_spread": 1})
    found = replay(study, near := evaluate(study, ["Near"]), {"Near": 0.4})
    assert found.shortage_chance == pytest.approx(0.4 * 0.5)
    assert found.extra_cost == pytest.approx(0.4 * accounts(study, near).disruptions / 0.2)


def test_failing_together_means_in_one_window():
    # In a window the storm comes with 0.01, and each supplier is down with 1 − 0.99 × 0.95 = 0.0595.
    study, both = stormy(), 0.01 + 0.99 * 0.05**2
    (pair,) = pairs(study, [0, 1])
    assert (pair.together, pair.by_chance) == pytest.approx((within_a_year(both), within_a_year(0.0595**2)))
    [[cause]] = probable_causes(study, ["Near", "Far"], np.zeros((1, 2)))
    assert (cause.event, cause.probability) == ("Storm", pytest.approx(0.01 / both))
    plan = evaluate(study, ["Near", "Far"])
    real, believed = exposure(study, plan), exposure_if_independent(study, plan)
    assert (real.all_down, believed.all_down) == pytest.approx((pair.together, pair.by_chance))


@pytest.mark.parametrize("evidence", [{}, {"Storm": False}])
def test_the_independent_model_keeps_how_often_a_supplier_fails(evidence):
    study = supposing(stormy(), hazards=evidence)
    simpler = as_independent(study)
    assert durations.window(simpler) == durations.window(study)
    assert evaluate(simpler, ["Near"]).total_cost == pytest.approx(evaluate(study, ["Near"]).total_cost)


def test_a_calm_plan_holds_no_stock_and_pays_for_it():
    found = rival(STUDY, evaluate(as_calm(STUDY), ["Near"]))
    assert (found.plan.total_cost, found.real.expected_cost) == pytest.approx((12_000, 12_000 + 0.2 * 150 * 40))
