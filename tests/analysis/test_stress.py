"""The stress test, on studies small enough to check on paper."""

import pytest

from core.analysis.highlights import cheapest_reaching
from core.analysis.simpler_models import as_calm, as_independent, exposure, exposure_if_independent, rival
from core.analysis.stress import shocks, spend
from core.front.solve import evaluate, solve
from core.study import parse_study
from core.study.edit import change_settings, change_suppliers, revise
from tests.studies import case

QUAKE = {"name": "Quake", "probability": 0.1, "affects": {"Big": 0.5}}


def two_sources(**sections):
    """Demand of 100 for 3 periods. Each keeps half when disrupted, and is whole again a period later."""
    common = {"y": 0, "disruption_probability": 0, "remaining_capacity": 0.5, "recovery_resources": 40}
    suppliers = [
        common | {"name": "Big", "x": 1, "capacity": 80, "unit_price": 10},
        common | {"name": "Small", "x": 2, "capacity": 20, "unit_price": 10, "tariff": 0.5},
    ]
    free = dict.fromkeys(["transport_cost", "restoration_cost", "lost_capacity_cost", "excess_weight"], 0)
    settings = {"demand": 100, "periods": 3, "shortage_cost": 50} | free
    study = parse_study({"firm": {"x": 0, "y": 0}, "settings": settings, "suppliers": suppliers} | sections)
    return study, evaluate(study, ["Big", "Small"])


def losses(study, portfolio, **options):
    found = shocks(study, portfolio, **options)
    return {s.name: (round(s.units_lost, 9), round(s.extra_cost, 9), s.time_to_recover) for s in found}


def test_knocking_out_each_supplier_needs_no_hazards():
    study, portfolio = two_sources()
    # A lost unit costs 50 instead of its price.
    assert losses(study, portfolio) == {"Big": (40, 1600, 1), "Small": (10, 350, 1)}
    assert losses(study, portfolio, total_loss=True) == {"Big": (120, 4800, 2), "Small": (20, 700, 1)}
    assert spend(study, portfolio) == pytest.approx({"Big": 2400, "Small": 900})


def test_a_total_loss_is_total_even_for_a_supplier_that_disruption_does_not_hurt():
    study, portfolio = two_sources(hazards=[QUAKE])
    study = change_suppliers(study, {"Big": {"remaining_capacity": 1, "recovery_resources": 1}})
    assert losses(study, portfolio)["Quake"] == (0, 0, 0)
    found = losses(study, portfolio, total_loss=True)
    assert (found["Big"], found["Quake"]) == ((237, 9480, None), (118.5, 4740, None))


def test_a_hazard_sets_off_its_effects_but_not_its_causes():
    port = {"name": "Port", "probability": 0, "caused_by": {"Quake": 0.2}, "affects": {"Small": 1}}
    found = losses(*two_sources(hazards=[QUAKE, port, {"name": "Elsewhere", "probability": 0.9}]))
    assert found["Quake"] == (0.5 * 40 + 0.2 * 10, 0.5 * 1600 + 0.2 * 350, 1)
    assert found["Port"] == found["Small"]
    assert found["Elsewhere"] == (0, 0, 0)


def test_a_tied_hazard_acts_through_the_imported_network():
    network = [
        {"name": "rain", "states": ["yes", "no"], "table": [[0.1, 0.9]]},
        {"name": "river", "states": ["high", "low"], "parents": ["rain"], "table": [[0.4, 0.6], [0.1, 0.9]]},
    ]
    hazards = [
        {"name": "Rain", "probability": 0, "node": "rain", "state": "yes", "affects": {"Small": 1}},
        {"name": "Flood", "probability": 0, "node": "river", "state": "high", "affects": {"Big": 1}},
    ]
    found = losses(*two_sources(hazards=hazards, network=network))
    assert (found["Rain"][0], found["Flood"][0]) == (10 + 0.4 * 40, 40)


def test_listed_scenarios_are_set_off_and_give_each_supplier_its_worst_blow():
    found = losses(*two_sources(scenarios=[{"name": "Fire", "probability": 0.1, "remaining_capacity": {"Small": 0}}]))
    assert found["Fire"] == found["Small"] == (20, 700, 1)


@pytest.mark.parametrize(
    "sections",
    [
        {"hazards": [QUAKE | {"affects": {"Big": 1, "Small": 1}}]},
        {"scenarios": [{"name": "Quake", "probability": 0.1, "remaining_capacity": {"Big": 0.5, "Small": 0.5}}]},
    ],
)
def test_independence_hides_the_joint_failure(sections):
    study, portfolio = two_sources(**sections)
    real, believed = exposure(study, portfolio), exposure_if_independent(study, portfolio)
    assert (real.all_down, believed.all_down) == pytest.approx((0.1, 0.01))
    assert (real.risk.shortage_chance, believed.risk.shortage_chance) == pytest.approx((0.1, 0.19))
    assert real.expected_cost == pytest.approx(portfolio.total_cost)


@pytest.mark.parametrize("belief", [as_calm, as_independent])
def test_a_simpler_belief_never_beats_the_front_at_equal_segregation(belief):
    study = case("hazards-9")
    front = solve(study).portfolios
    for plan in solve(belief(study)).portfolios:
        best = cheapest_reaching(front, plan.segregation)
        assert rival(study, plan).real.expected_cost >= best.total_cost * (1 - 1e-6)


def test_a_calm_plan_pays_for_the_recovery_that_it_left_out():
    # The worked example of docs/model.md: Near alone needs U = 10, and then costs 5,256.
    study = case("by-hand")
    plan = evaluate(as_calm(study), ["Near"])
    found = rival(study, plan)
    assert (plan.total_cost, found.added_recovery, found.real.expected_cost) == pytest.approx((3330, 10, 5256))
    assert not found.over_budget
    assert rival(change_settings(study, {"budget": 100}), plan).over_budget


def test_the_independent_belief_keeps_each_suppliers_chance_under_evidence():
    study = revise(two_sources(hazards=[QUAKE])[0], evidence={"hazards": {"Quake": True}})
    assert [s.disruption_probability for s in as_independent(study).suppliers] == [0.5, 0]


def test_recorded_events_are_blows_and_no_simpler_model_keeps_them():
    sites = {"Hsinchu": (24.8, 120.97), "Hualien": (23.98, 121.6)}
    suppliers = [{"name": name, "latitude": north, "longitude": east} for name, (north, east) in sites.items()]
    study = parse_study({"settings": {"period": "week"}, "suppliers": suppliers, "history": {"cyclones": True}})
    events = [shock for shock in shocks(study, evaluate(study, list(sites))) if shock.kind == "Recorded event"]
    assert events and all(shock.struck and 0 < shock.probability < 0.05 for shock in events)
    assert not (as_calm(study).history.on or as_independent(study).history.on)
