"""The model and the simulation state the same costs in different ways. On random studies they must agree."""

import random
from statistics import median

import pytest

from benchmarks.simulation import random_quotes
from core import evaluate, parse_study
from core.analysis.advice import solve_ladder
from core.analysis.years import Candidate, simulate_plans
from core.model.pricing import price_award
from core.study.durations import window
from tests.studies import sample


def varied_study(seed):
    """A random quote sheet of three suppliers, with shared causes and further costs in turn."""
    rng, data = random.Random(seed), random_quotes(seed, candidates=3)
    names = [row["name"] for row in data["suppliers"]]
    if seed % 3 == 1:
        data["hazards"] = [
            {"name": "Storm", "probability": 0.08, "affects": {name: rng.random() for name in names}},
            {"name": "Port", "probability": 0.02, "caused_by": {"Storm": 0.4}, "affects": {"S1": 0.8, "S2": 0.5}},
        ]
    elif seed % 3 == 2:
        data["scenarios"] = [
            {"name": f"E{number}", "probability": 0.07, "remaining_capacity": dict.fromkeys(hit, rng.choice([0, 0.4]))}
            for number, hit in enumerate([["S1"], ["S2"], rng.sample(names, 2)])
        ]
    if seed % 2:
        data["settings"] |= {"restoration_cost": 3, "lost_capacity_cost": 0.5, "defect_cost": 20}
        data["settings"] |= {"threshold": 40_000, "excess_weight": 0.5, "horizon": rng.choice([1, 2])}
        data["suppliers"][1] |= {"defect_rate": 0.02, "resource_per_unit": 2}
    return data


def simulated(study, portfolio, years):
    return simulate_plans(study, {"chosen": Candidate(study, portfolio)}, years).plans[0]


@pytest.mark.parametrize("seed", range(12))
def test_they_agree_closely_where_the_models_approximations_vanish(seed):
    # One length needs no classes, and rare disruptions hardly overlap. Foresight is worth nothing, since stock is
    # dearer than the backup, and the backup is dearer than the supplier that it stands in for.
    data = varied_study(seed)
    first, backup, _ = data["suppliers"]
    backup |= {"unit_price": first["unit_price"] + 1.5}
    data["settings"] |= {"recovery_spread": 0, "stock": 200, "refill_cost": 15}
    for row in data["suppliers"]:
        row["disruption_rate"] /= 20
    for row in (*data.get("hazards", ()), *data.get("scenarios", ())):
        row["probability"] /= 20
    study = parse_study(data)
    plan = simulated(study, price_award(study, {"S1": 1.0, "S2": 0.0}), 2_000_000)
    assert plan.expected_loss == pytest.approx(plan.model.expected_loss, rel=0.05)
    # The model adds the other windows' mean loss to a bad year, even where most bad years have no disruption at all.
    other_windows = (1 - window(study)) * plan.model.expected_loss
    assert plan.tail_loss == pytest.approx(plan.model.tail_loss - other_windows, rel=0.05)
    assert plan.shortage_chance == pytest.approx(plan.model.shortage_chance, rel=0.05)


@pytest.mark.parametrize("seed", range(12))
def test_todays_award_loses_about_what_the_model_says(seed):
    study = parse_study(varied_study(seed))
    plan = simulated(study, price_award(study, {"S1": 1.0}), 40_000)
    assert plan.expected_loss == pytest.approx(plan.model.expected_loss, rel=0.2)
    assert plan.tail_loss == pytest.approx(plan.model.tail_loss, rel=0.35)


def test_optimised_plans_cost_about_what_the_model_says():
    # A plan may be cut to just what one disruption needs. Two in a row then multiply its small loss, so single
    # ratios of losses stray. Their median, and each plan's whole cost, must not.
    studies = [parse_study(varied_study(seed)) for seed in range(12)]
    plans = [simulated(study, evaluate(study, ["S1", "S2"]), 40_000) for study in studies]
    assert median(plan.expected_loss / plan.model.expected_loss for plan in plans) == pytest.approx(1, abs=0.2)
    assert median(plan.tail_loss / plan.model.tail_loss for plan in plans) == pytest.approx(1, abs=0.2)
    for plan in plans:
        assert abs(plan.expected_loss - plan.model.expected_loss) < 0.005 * plan.portfolio.total_cost
        assert abs(plan.tail_loss - plan.model.tail_loss) < 0.05 * plan.portfolio.tail_cost


def test_the_samples_safest_plan_is_also_the_safest_when_simulated():
    study = sample("housing")
    plans = [simulated(study, rung, 100_000) for rung in solve_ladder(study, intervals=3).ladder]
    bad_years = [plan.portfolio.tail_cost - plan.model.tail_loss + plan.tail_loss for plan in plans]
    assert len(plans) > 2
    assert bad_years == sorted(bad_years, reverse=True)
