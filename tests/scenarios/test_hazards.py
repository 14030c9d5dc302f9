"""The joint distribution under hazards and evidence, against arithmetic, brute force and pyAgrum."""

import numpy as np
import pyagrum as gum
import pytest

from core.front.solve import solve
from core.scenarios.build import source_of
from core.scenarios.inference import active_chances
from core.scenarios.network import hit_probabilities, network_of
from core.scenarios.source import down_patterns
from core.study import InputError, parse_study
from core.study.edit import append, revise
from tests.scenarios.networks import brute_force, random_study, study_with
from tests.studies import assert_reference_front, case


def joint(study, *members):
    return source_of(study).joint(np.array([members]))[0]


def linked(count, causes, suppliers=4):
    """Hazards H0, H1, ... that all reach S0, and each reach one of the other suppliers."""
    return [
        {
            "name": f"H{h}",
            "probability": 0.02 + h / 1000,
            "caused_by": {f"H{cause}": 0.3 for cause in causes(h)},
            "affects": {"S0": 0.1, f"S{1 + h % (suppliers - 1)}": 0.6},
        }
        for h in range(count)
    ]


def test_two_plants_under_one_earthquake_fail_together():
    study = study_with([{"name": "Quake", "probability": 0.1, "x": 5, "y": 0, "radius": 5}], [0, 0, 0])
    assert joint(study, 0, 1).tolist() == pytest.approx([0.9, 0, 0, 0.1], abs=1e-16)
    assert joint(study, 2).tolist() == [1, 0]


def test_the_leak_comes_on_top_of_a_cause():
    # 1 − (1 − 0.02)·(1 − 0.6) = 0.608, where the other noisy-OR convention gives 0.6.
    port = {"name": "Port", "probability": 0.02, "caused_by": {"Storm": 0.6}, "affects": {"S0": 1}}
    assert joint(study_with([port, {"name": "Storm", "probability": 1}], [0]), 0)[1] == pytest.approx(0.608)


def test_a_named_supplier_overrides_the_radius_and_the_country():
    places = {"Near": (0, 179.9, "FJ"), "Named": (0, 179.9, "FJ"), "Abroad": (50, 10, "Germany"), "Far": (0, 0, None)}
    suppliers = [{"name": n, "latitude": a, "longitude": b, "country": c} for n, (a, b, c) in places.items()]
    hazard = {"name": "H", "probability": 0.1, "latitude": 0, "longitude": -179.9, "radius": 30, "country": "DE"}
    hazard |= {"hit_probability": 0.7, "affects": {"Named": 0}}
    study = parse_study({"suppliers": [*suppliers, {"name": "Unplaced"}], "hazards": [hazard]})
    assert hit_probabilities(study).tolist() == [[0.7, 0, 0.7, 0, 0]]


@pytest.mark.parametrize("evidence", [False, True])
def test_probabilities_equal_brute_force(evidence):
    refused = 0
    for seed in range(90):
        study = random_study(seed, evidence=evidence)
        weights = brute_force(study)
        if not weights.any():
            refused += 1
            with pytest.raises(InputError, match="cannot happen"):
                source_of(study)
            continue
        weights /= weights.sum()
        expected = weights.sum(axis=0)
        found, mirrored = source_of(study).joint(np.array([[0, 1, 2, 3], [3, 2, 1, 0]]))
        assert found == pytest.approx(expected, rel=1e-11, abs=0)  # so zero is zero, and nothing else is
        assert mirrored == pytest.approx(expected.reshape(2, 2, 2, 2).T.ravel(), rel=1e-11, abs=0)
        network = network_of(study, hit_probabilities(study), study.evidence)
        posteriors = weights.sum(axis=1) @ down_patterns(len(study.hazards))
        assert active_chances(network, network.hazards) == pytest.approx(posteriors, abs=1e-13)
    assert bool(refused) == evidence


@pytest.mark.parametrize(
    "causes",
    [lambda h: [h - 1][:h], lambda h: [0][:h], lambda h: range(7) if h == 11 else [], lambda h: {h // 2, h // 3} - {h}],
    ids=["chain", "star", "many causes", "loops"],
)
def test_the_batch_shortcut_equals_pyagrum(causes):
    study = study_with(linked(12, causes), [0.1, 0.2, 0, 0.05], evidence={"suppliers": {"S0": True, "S3": False}})
    net = gum.BayesNet()
    for hazard in study.hazards:
        net.addNoisyORNet(gum.LabelizedVariable(hazard.name, "", 2), hazard.probability)
        for cause, chance in hazard.caused_by.items():
            net.addWeightedArc(cause, hazard.name, chance)
    for supplier in study.suppliers:
        net.addNoisyORNet(gum.LabelizedVariable(supplier.name, "", 2), supplier.disruption_probability or 1e-30)
        for hazard in study.hazards:
            if supplier.name in hazard.affects:
                net.addWeightedArc(hazard.name, supplier.name, hazard.affects[supplier.name])
    engine = gum.LazyPropagation(net)
    engine.setEvidence({"S0": 1, "S3": 0})
    engine.addJointTarget({"S1", "S2"})
    table = engine.jointPosterior({"S1", "S2"})
    assert joint(study, 1, 2) == pytest.approx([table[{"S1": s & 1, "S2": s >> 1}] for s in range(4)], abs=1e-13)


def test_two_hundred_hazards_on_the_same_suppliers():
    hazards = [{"name": f"H{h}", "probability": 0.01, "affects": {"S0": 0.5, "S1": 0.2}} for h in range(200)]
    first_up, second_up, both_up = 0.995**200, 0.998**200, 0.994**200
    study = study_with(hazards, [0, 0])
    assert joint(study, 0, 1)[:3] == pytest.approx([both_up, second_up - both_up, first_up - both_up], abs=1e-13)
    given = revise(study, evidence={"suppliers": {"S0": True}})
    assert joint(given, 1)[0] == pytest.approx((second_up - both_up) / (1 - first_up), abs=1e-13)


@pytest.mark.parametrize(
    "causes",
    [lambda h: [h - 1][:h], lambda h: [0][:h], lambda h: range(h) if h == 99 else [], lambda h: [(h - 1) // 2][:h]],
    ids=["chain", "star", "many causes", "tree"],
)
def test_a_hundred_linked_hazards_need_few_states(causes):
    source = source_of(study_with(linked(100, causes), [0.1] * 4))
    assert max(chain.width for chain, _ in source.chains) <= 2**7
    assert source.joint(np.array([[0, 1, 2, 3]])).sum() == pytest.approx(1, abs=1e-13)


def test_a_network_that_is_too_entangled_is_refused():
    with pytest.raises(InputError, match="too entangled"):
        source_of(study_with(linked(40, range), [0.1] * 4))


def test_samples_follow_the_joint_distribution_under_evidence():
    hazards = linked(12, lambda h: [h // 2][:h])
    study = study_with(hazards, [0.1, 0.2, 0, 0.05], evidence={"suppliers": {"S0": True}, "hazards": {"H9": True}})
    down = source_of(study).sample([3, 0, 2], 40_000, np.random.default_rng(1)) < 1
    assert np.bincount(down @ [1, 2, 4], minlength=8) / len(down) == pytest.approx(joint(study, 3, 0, 2), abs=0.01)


def test_only_suppliers_with_the_same_hazards_are_interchangeable():
    source = source_of(study_with([{"name": "H", "probability": 0.1, "affects": {"S0": 1, "S1": 1}}], [0.1] * 3))
    assert source.signature(0) == source.signature(1) != source.signature(2)


def test_evidence_without_hazards():
    assert joint(study_with([], [0.1, 0.2], evidence={"suppliers": {"S0": True}}), 0, 1).tolist() == [0, 0.8, 0, 0.2]
    scenarios = [
        {"name": "Both", "probability": 0.1, "remaining_capacity": {"S0": 0.5, "S1": 0}},
        {"name": "First", "probability": 0.3, "remaining_capacity": {"S0": 0.2}},
    ]
    listed = study_with([], [0, 0, 0], scenarios=scenarios, evidence={"suppliers": {"S0": True}})
    assert source_of(listed).patterns([1]).probability == pytest.approx([0.75, 0.25])
    for study in (revise(listed, evidence={"suppliers": {"S2": True}}), revise(listed, scenarios=[])):
        with pytest.raises(InputError, match="cannot happen"):
            source_of(study)


def test_impossible_evidence_is_refused_even_if_it_touches_no_supplier():
    hazards = [{"name": "A", "probability": 0.5}, {"name": "B", "probability": 0, "caused_by": {"A": 1}}]
    with pytest.raises(InputError, match="cannot happen"):
        source_of(study_with(hazards, [0.1], evidence={"hazards": {"A": True, "B": False}}))


def test_the_reference_front_with_hazards():
    assert_reference_front(solve(case("hazards-9")).portfolios, "hazards-9")


def cluster():
    """Two cheap neighbours and a dearer supplier far away. Any two of them cover demand."""
    places = {"Main": (0, 10), "Neighbour": (5, 10), "Remote": (500, 11)}
    suppliers = [
        {"name": name, "x": x, "y": 0, "unit_price": price, "capacity": 600, "primary": name == "Main"}
        for name, (x, price) in places.items()
    ]
    settings = {"demand": 1000, "max_suppliers": 2, "shortage_cost": 100, "transport_cost": 0}
    return parse_study({"firm": {"x": 0, "y": 50}, "settings": settings, "suppliers": suppliers})


@pytest.mark.parametrize("method", ["search", "augmecon"])
def test_the_cheapest_portfolio_leaves_a_cluster_once_it_shares_a_hazard(method):
    shaken = append(cluster(), "hazards", {"name": "Quake", "probability": 0.2, "x": 0, "y": 0, "radius": 20})
    assert solve(cluster(), method=method).portfolios[0].suppliers == ("Main", "Neighbour")
    assert solve(shaken, method=method).portfolios[0].suppliers == ("Main", "Remote")
