"""The buyer's terms, with arithmetic that a reader can redo."""

import math

import numpy as np
import pytest

from core import InputError, evaluate, parse_study, solve
from core.analysis.today import stock_alone, todays_award
from core.model.outcomes import outcomes
from core.model.pricing import reprice
from core.study import edit
from tests.studies import case, case_data

NEAR_DOWN = np.array([[0.0, 1.0]])


def test_stock_alone_covers_the_earliest_periods():
    # Near makes 0, 50, 100. All 120 extra units are held (480), and 30 are short at 40 more each, one year in five.
    study = case("stock-by-hand")
    near = evaluate(study, ["Near"])
    assert (near.total_cost, near.tail_cost, near.extra_stock) == pytest.approx((12_720, 13_680, 120))
    played = outcomes(study, near, np.zeros((1, 1)))
    assert played.from_stock[0].tolist() == pytest.approx([100, 20, 0])
    assert played.shortage[0].tolist() == pytest.approx([0, 30, 0])
    assert played.time_to_survive.tolist() == pytest.approx([1 + 20 / 50])
    assert near.fill_rate == pytest.approx(1 - 0.2 * 30 / 1200)


def test_a_backup_delivers_only_after_its_lead_time():
    # Far (200) needs a period, which 100 units cover (400); then it sends 50 at 2 more each (20).
    study = case("stock-by-hand")
    both = evaluate(study, ["Near", "Far"])
    assert (both.total_cost, both.tail_cost, both.extra_stock) == pytest.approx((12_620, 12_700, 100))
    assert both.normal_share == {"Near": 1, "Far": 0}
    played = outcomes(study, both, NEAR_DOWN)
    assert played.delivered[0] == pytest.approx(np.array([[0, 50, 100], [0, 50, 0]]))
    assert played.can_arrive[0, 1].tolist() == [0, 100, 100]
    assert played.time_to_survive.tolist() == [math.inf]
    assert outcomes(study, both, np.ones((1, 2))).total_cost.tolist() == pytest.approx([12_600])


def test_a_second_source_that_ships_every_period_needs_no_lead_time():
    # Without stock, each 1% awarded to Far costs 0.24 × 100 a year, and saves 0.2 × 100 × (500 - 12) in period 1.
    study = edit.change_settings(case("stock-by-hand"), {"max_extra_stock": 0, "shortage_cost": 500})
    assert evaluate(study, ["Near", "Far"]).normal_share == {"Near": 0, "Far": 1}
    half_late = edit.change_suppliers(study, {"Far": {"lead_time": 0.25}})
    assert evaluate(half_late, ["Near", "Far"]).normal_share == pytest.approx({"Near": 0.75, "Far": 0.25})


def test_one_off_costs_are_spread_in_the_cost_and_whole_in_the_budget():
    study = edit.change_settings(case("stock-by-hand"), {"investment_years": 4})
    assert evaluate(study, ["Near", "Far"]).cost_breakdown["connection"] == pytest.approx(50)
    assert [p.suppliers for p in solve(edit.change_settings(study, {"budget": 199})).portfolios] == [("Near",)]


def test_of_equal_quotes_todays_supplier_keeps_the_award():
    study = edit.change_suppliers(
        case("stock-by-hand"),
        {"Near": {"disruption_probability": 0, "primary": False}, "Far": {"unit_price": 10, "current_share": 1}},
    )
    both = evaluate(study, ["Near", "Far"])
    assert (both.normal_share, both.extra_stock) == ({"Near": 0, "Far": 1}, 0)


def test_the_quote_sheet_against_today():
    study = case("quote-sheet")
    today, best = todays_award(study).portfolio, solve(study, max_tail_cost=math.inf).portfolios[0]
    assert (round(today.total_cost), round(today.tail_cost), today.extra_stock) == (2_044_450, 2_794_177, 0)
    assert best.normal_share == pytest.approx({"Dongguan Precision Plastics": 0.25, "Plasticos del Norte": 0.75})
    assert round(best.extra_stock / study.settings.demand, 1) == 1.6
    assert stock_alone(study).portfolio.total_cost == pytest.approx(evaluate(study, today.suppliers).total_cost)
    assert reprice(study, best).cost_breakdown == pytest.approx(best.cost_breakdown)


def test_a_supplier_that_cannot_recover_in_time_is_named():
    study = edit.change_settings(case("quote-sheet"), {"periods": 8})
    for ask in (lambda: solve(study), lambda: evaluate(study, ["Buckeye Molding"])):
        with pytest.raises(InputError, match=r"Buckeye.* cannot recover within the 8 weeks.* at least 13 periods"):
            ask()


def test_only_segregation_needs_places():
    data = case_data("quote-sheet") | {"firm": {}}
    for row in data["suppliers"]:
        del row["latitude"], row["longitude"]
    cheapest = solve(parse_study(data), against="tail", intervals=1).portfolios[0]
    assert (round(cheapest.total_cost), cheapest.segregation) == (1_922_253, None)
    with pytest.raises(InputError, match="no place is known for “Dongguan"):
        solve(parse_study(data))
