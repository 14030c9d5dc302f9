import re
import subprocess
import sys
from dataclasses import fields

import numpy as np
import pyomo.environ as pyo
import pytest
from scipy.stats import poisson

from core import evaluate, parse_study, recovery, solve
from core.front.augmecon.extensive import extensive_model
from core.model.formulation import portfolio_model
from core.model.goal import Goal
from core.model.instance import Instance, poisson_quantile
from core.model.outcomes import outcomes
from core.model.parameters import Features, portfolio_figures, typical_sizes
from core.model.portfolio import COST_PARTS, STOCK_PARTS, Portfolio
from core.model.pricing import price
from core.model.pyomo_program import solve_model
from core.scenarios.source import Patterns
from core.study import edit
from tests.random_studies import every_portfolio, random_study
from tests.studies import ROOT, case, case_data


def test_the_cost_worked_out_by_hand():
    # N = 1 costs 200, ordering 30, and U = 10 costs 200. A quiet run (0.8) costs 3,300. A disruption (0.2) gives
    # Q = 20, 60, 100 and costs 1,980 + 6,000 short + 160 restoration + 120 lost + 2,670 excess.
    study = case("by-hand")
    near = evaluate(study, ["Near"])
    assert near.total_cost == pytest.approx(430 + 0.8 * 3300 + 0.2 * 10_930)
    expected = {"disruption": 200, "ordering": 30, "recovery_investment": 200, "shortage": 1200, "excess": 534}
    assert {part: near.cost_breakdown[part] for part in expected} == pytest.approx(expected)
    assert (near.extra_recovery, near.fill_rate) == ({"Near": 10}, pytest.approx(1 - 0.2 * 120 / 300))
    curve = recovery(study, near, ["Near"])
    assert curve["capacity"].tolist() == [20, 60, 100]
    assert curve["period_shortage"].tolist() == [80, 40, 0]
    assert curve["resilience_ratio"].tolist() == [0, 0.5, 1]


@pytest.mark.parametrize("confidence", [0.01, 0.5, 0.9, 0.999999])
def test_the_budgeted_disruptions_are_the_poisson_quantile(confidence):
    means = np.array([1e-9, 0.1, 0.105, 0.106, 1, 7.5, 1000, 1e6])
    assert poisson_quantile(means, confidence).tolist() == poisson.ppf(confidence, means).tolist()
    assert poisson_quantile(np.zeros(1), confidence).tolist() == [0]


def whole_model(instance, members, patterns=None, *, tail=False):
    """One portfolio's model as Pyomo builds it, without the compiler."""
    figures = portfolio_figures(instance, list(members), patterns or instance.source.patterns(members))
    model = portfolio_model(Features.of(instance, tail=tail), figures)
    model.typical_size = {name: size[0] for name, size in typical_sizes(figures).items()}
    return model


@pytest.mark.parametrize("seed", range(60))
def test_the_compiled_model_and_its_outcomes_agree_with_the_one_that_pyomo_builds(seed):
    study = random_study(seed, rules=seed % 2, candidates=3, calendar=seed % 3)
    instance = Instance.of(study)
    for members in every_portfolio(study):
        priced, model = price(instance, members), whole_model(instance, members, tail=True)
        assert getattr(priced, "total_cost", priced) == pytest.approx(solve_model(model), rel=1e-6, abs=1e-12)
        if isinstance(priced, Portfolio):
            model.total_cost.set_value(model.tail_cost)
            safest = price(instance, members, goal=Goal(tail=True))
            assert safest.tail_cost == pytest.approx(solve_model(model), rel=1e-6, abs=1e-12)
            assert set(COST_PARTS) - set(priced.cost_breakdown) == (set() if instance.has_stock else set(STOCK_PARTS))


def test_our_bridge_to_highs_agrees_with_pyomos_own():
    instance = Instance.of(case("stock-8"))
    model = whole_model(instance, [0, 2, 4])
    pyo.SolverFactory("highs").solve(model, options={"mip_rel_gap": 1e-9, "threads": 1})
    assert price(instance, [0, 2, 4]).total_cost == pytest.approx(pyo.value(model.total_cost), rel=1e-7)


def test_a_process_that_has_run_highs_on_other_threads_can_still_price_and_award():
    program = """
import highspy
highs = highspy.Highs()
highs.setOptionValue("output_flag", False), highs.setOptionValue("threads", 3), highs.addVar(0, 1), highs.run()
from core import evaluate
from tests.studies import case
print(evaluate(case("by-hand"), ["Near"]).total_cost)
from tests.joint_award.sets import awarded, two_parts
print(awarded(two_parts()).total_cost)
"""
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT).split()
    assert [float(cost) for cost in printed] == pytest.approx([5256, 8000])


def test_a_scenario_too_rare_for_the_solver_is_still_worked_out_right():
    study = edit.change_suppliers(case("by-hand"), {"Near": {"disruption_probability": 1e-14}})
    both = evaluate(study, ["Near", "Far"])
    played = outcomes(study, both, np.array([[0.2, 1.0]]))
    alone = whole_model(Instance.of(study), [0, 1], Patterns(np.array([[0.2, 1.0]]), np.ones(1)))
    for i, name in enumerate(both.suppliers):
        alone.expansion[i].fix(both.extra_capacity[name])
        alone.recovery[i].fix(both.extra_recovery[name])
    assert played.total_cost[0] == pytest.approx(solve_model(alone))
    assert played.capacity[0, 0].tolist() == pytest.approx([20, 60, 100])


def pair(settings=None, a=None, b=None, **more):
    """100 units for 2 periods. A costs 1 a unit and B 2; nothing else costs anything, and neither fails."""
    free = dict.fromkeys(("disruption_rate", "connection_cost", "expansion_cost", "recovery_investment_cost"), 0)
    none = dict.fromkeys(("transport_cost", "restoration_cost", "lost_capacity_cost", "excess_weight"), 0)
    suppliers = [
        free | {"name": "A", "x": 0, "y": 0, "capacity": 100, "unit_price": 1, "country": "DE"} | (a or {}),
        free | {"name": "B", "x": 3, "y": 4, "capacity": 100, "unit_price": 2, "country": "PL"} | (b or {}),
    ]
    settings = none | {"demand": 100, "periods": 2, "shortage_cost": 10} | (settings or {})
    return parse_study({"firm": {"x": 0, "y": 0}, "settings": settings, "suppliers": suppliers, **more})


HALF_DOWN = {"disruption_probability": 0.5, "remaining_capacity": 0}


@pytest.mark.parametrize(
    ("study", "cost"),
    [
        (pair(), 200),
        (pair(a={"capacity": 60}), 2 * (60 + 80)),
        (pair(a={"capacity": 60, "max_expansion": 30, "expansion_cost": 1}), 30 + 2 * (90 + 20)),
        (pair({"budget": 10}, {"capacity": 60, "max_expansion": 30, "expansion_cost": 1}), 10 + 2 * (70 + 60)),
        (pair(a={"tariff": 0.5}), 300),
        (pair(b={"min_share": 0.25}), 2 * (75 + 50)),
        (pair(b={"min_share": 0.25} | HALF_DOWN), 0.5 * 250 + 0.5 * 200),
        (pair(a={"max_share": 0.7}), 2 * (70 + 60)),
        (pair(a={"max_share": 0.7}, b=HALF_DOWN), 0.5 * 260 + 0.5 * 200),
        (pair(groups=[{"column": "country", "value": "Germany", "max_share": 0.4}]), 2 * (40 + 120)),
        (pair(a=HALF_DOWN), 0.5 * 200 + 0.5 * 300),
        (pair({"transport_cost": 0.1, "threshold": 30, "excess_weight": 2}, HALF_DOWN), 100 + 0.5 * (350 + 2 * 20)),
        (pair({"defect_cost": 5}, {"defect_rate": 0.1}), 300),
        (pair({"defect_cost": 5, "as_published": True}, {"defect_rate": 0.1}), 201),
    ],
)
def test_each_lever_and_rule_has_its_price(study, cost):
    assert evaluate(study, ["A", "B"]).total_cost == pytest.approx(cost)


def test_a_switch_that_keeps_to_the_threshold_is_spread_evenly():
    # B is 1 dearer and A's transport 0.5; above Δ = 60 that counts four times. So A sends 120 of the 200 units.
    study = pair({"transport_cost": 0.1, "threshold": 60, "excess_weight": 3}, {"x": 5, **HALF_DOWN}, {"x": 0, "y": 0})
    study = edit.change_suppliers(study, {"A": {"remaining_capacity": 0.9}})
    curve, part = recovery(study, evaluate(study, ["A", "B"]), ["A"]), 120 / (90 + 100)
    assert curve["delivered"].tolist() == pytest.approx([90 * part, 100 - 90 * part, 100 * part, 100 - 100 * part])


@pytest.mark.parametrize("method", ["search", "augmecon"])
@pytest.mark.parametrize(
    ("study", "front"),
    [
        (pair(b={"connection_cost": 1}), ["A", "AB"]),
        (pair({"min_separation": 5}, b={"connection_cost": 1}), ["A", "AB"]),
        (pair({"min_separation": 5.1}), ["A"]),
        (pair({"min_separation": 5.1}, b={"primary": True}), ["B"]),
        (pair({"max_suppliers": 1}), ["A"]),
        (pair({"min_suppliers": 2}, b={"connection_cost": 1}), ["AB"]),
        (pair(a={"excluded": True}), ["B"]),
        (pair({"budget": 5}, b={"connection_cost": 6}), ["A"]),
        (pair({"budget": 0.3}, {"connection_cost": 0.1}, {"connection_cost": 0.2}), ["A", "AB"]),
        (pair({"budget": 0}), ["AB"]),
        (pair(b={"country": "DEU"}, groups=[{"column": "country", "max_suppliers": 1}]), ["A"]),
    ],
)
def test_each_rule_of_selection_holds(study, front, method):
    assert ["".join(p.suppliers) for p in solve(study, method=method).portfolios] == front


def test_the_docs_name_every_constraint_of_the_model():
    data = case_data("rules-9")
    data["suppliers"], data["settings"]["segregation"] = data["suppliers"][:3], "minimum"
    data["settings"] |= {"period": "week", "budget": 1e9}
    models = [extensive_model(Instance.of(parse_study(data)), tail=tail)[0] for tail in (False, True)]
    models.append(portfolio_model(Features(*[True] * len(fields(Features)))))
    names = {row.name for model in models for row in model.component_objects(pyo.Constraint)} | set(COST_PARTS)
    assert names <= set(re.findall(r"`(\w+)`", (ROOT / "docs" / "model.md").read_text(encoding="utf-8")))


def test_tail_cost_is_found_where_nothing_is_worth_buying_and_the_units_are_vast():
    instance = Instance.of(random_study(5294, candidates=7, calendar=True))
    assert price(instance, [5], goal=Goal(tail=True)).tail_cost == pytest.approx(price(instance, [5]).tail_cost)
