"""Disruptions over time: figures worked by hand, and the shortcuts held against the formulation."""

import math

import numpy as np
import pytest

from core import evaluate, parse_study, solve
from core.model.formulation import portfolio_model
from core.model.goal import Goal
from core.model.instance import Instance
from core.model.outcomes import episode_losses, outcomes
from core.model.over_time.episodes import Episodes, whole_figures
from core.model.parameters import Features, typical_sizes
from core.model.portfolio import Portfolio
from core.model.pricing import price, price_award, reprice
from core.model.pyomo_program import solve_model
from core.study import edit
from tests.random_studies import every_portfolio, random_study
from tests.studies import case, case_data

NEAR_DOWN = np.array([[0.0, 1.0]])


def test_the_year_worked_out_by_hand():
    # A window of 3 months has a chance of 0.05 for each. Near is down alone 4 × 0.05 × 0.95 times a year, and both are
    # 4 × 0.05² times. Either way stock covers month 1 and Far sends 50 in month 2, at 2 more each.
    study = case("over-time-by-hand")
    both = evaluate(study, ["Near", "Far"])
    assert (both.total_cost, both.tail_cost, both.extra_stock) == pytest.approx((12_620, 12_715, 100))
    found = episode_losses(study, both)
    assert found.episodes.remaining.tolist() == [[1, 0], [0, 1], [0, 0]]
    assert found.episodes.rate == pytest.approx([0.19, 0.19, 0.01])
    assert found.loss == pytest.approx([0, 100, 100])
    assert sum(found.normal.values()) == pytest.approx(12_600)


def test_a_longer_disruption_recovers_more_slowly_and_one_may_never_end():
    study = case("over-time-by-hand")
    both = evaluate(study, ["Near", "Far"])
    played = outcomes(study, both, np.vstack([NEAR_DOWN, NEAR_DOWN, [1, 1]]), np.array([1, 2, 1]))
    assert played.capacity[:, 0].tolist() == [[0, 50, 100, 100, 100], [0, 25, 50, 75, 100], [100] * 5]
    assert played.delivered[1, 1] == pytest.approx([0, 75, 50, 25, 0])
    assert played.total_cost == pytest.approx([12_700, 12_900, 12_600])
    gone = outcomes(study, both, NEAR_DOWN, math.inf)
    assert gone.capacity[0, 0].tolist() == [0] * 12
    assert gone.total_cost == pytest.approx([12_600 + 11 * 100 * 2])


def test_stock_cut_to_the_usual_length_leaves_risk_when_lengths_vary():
    # 150 units cover a disruption of the mean length. At 1.92 times that, Near makes 0, 26, 52 and 78.
    study = edit.change_settings(case("over-time-by-hand"), {"stock": 150, "max_extra_stock": 0, "recovery_spread": 1})
    found = episode_losses(study, price_award(study, {"Near": 1}))
    assert found.episodes.length == pytest.approx([0.405, 1.004, 1.920, 3.517, 6.761], abs=1e-3)
    assert found.short[[0, 2]] == pytest.approx([0, 400 - 600 / 2 / 1.920 - 150], abs=0.1)


def test_a_disruption_never_pays():
    study = edit.change_settings(case("over-time-by-hand"), {"refill_cost": 1, "stock": 500, "max_extra_stock": 0})
    near = evaluate(study, ["Near"])
    assert (near.total_cost, near.tail_cost) == pytest.approx((12_000, 12_000))


def test_a_daily_calendar_follows_long_episodes():
    data = case_data("over-time-by-hand")
    data["settings"] |= {"period": "day", "recovery_spread": 1, "overlap": 84, "max_extra_stock": 36_500}
    for row in data["suppliers"]:
        row["recovery_time"] = 84
    study = parse_study(data)
    front = solve(study, against="tail", intervals=2)
    assert (front.status, episode_losses(study, front.portfolios[0]).episodes.periods.max()) == ("complete", 568)


def whole_model(instance, members):
    episodes = Episodes.of(instance, list(members), instance.source.patterns(members))
    figures = whole_figures(instance, list(members), episodes)
    model = portfolio_model(Features.of(instance, tail=True), figures)
    model.typical_size = {name: size[0] for name, size in typical_sizes(figures).items()}
    return model


@pytest.mark.parametrize("seed", range(24))
def test_cuts_and_the_order_of_merit_agree_with_the_formulation(seed):
    study = random_study(seed, rules=seed % 2, candidates=3, over_time=True)
    instance = Instance.of(study)
    largest = 2 if study.settings.recovery_spread else 3  # the whole model takes Pyomo long to build
    for members in [each for each in every_portfolio(study) if len(each) <= largest][-1:]:
        priced, model = price(instance, members), whole_model(instance, members)
        assert getattr(priced, "total_cost", priced) == pytest.approx(solve_model(model), rel=1e-6, abs=1e-12)
        if isinstance(priced, Portfolio):
            assert reprice(study, priced).total_cost == pytest.approx(priced.total_cost)
            model.total_cost.set_value(model.tail_cost)
            safest = price(instance, members, goal=Goal(tail=True))
            assert safest.tail_cost == pytest.approx(solve_model(model), rel=1e-6, abs=1e-12)
