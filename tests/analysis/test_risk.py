"""The risk report, and where disruption comes from."""

import json

import numpy as np
import pytest

from core.analysis.causes import event_probabilities, origins, probable_causes
from core.analysis.risk import chance_within, pairs, return_period, risk, supposing
from core.study import InputError
from tests.scenarios.networks import study_with

# The port closes with 0.1·0.5 = 0.05. S0 is down with 1 − 0.9·0.9 = 0.19, S1 with 0.1, S2 with 0.05.
COAST = study_with(
    [
        {"name": "Storm", "probability": 0.1, "affects": {"S0": 1, "S1": 1}},
        {"name": "Port", "probability": 0, "caused_by": {"Storm": 0.5}, "affects": {"S2": 1}},
    ],
    [0.1, 0, 0, 0.3],
)
LISTED = study_with(
    [],
    [0.5, 0.5],
    scenarios=[
        {"name": "Flood", "probability": 0.1, "remaining_capacity": {"S0": 0.5, "S1": 0}},
        {"name": "Fire", "probability": 0.2, "remaining_capacity": {"S0": 0.2}},
        {"name": "Strike", "probability": 0.05, "remaining_capacity": {"S0": 0.7, "S1": 1}},
    ],
)


def scenarios(report):
    return {tuple(each["disrupted"]): each["probability"] for each in report["scenarios"]}


def test_the_report_lists_possible_scenarios_likeliest_first():
    report = json.loads(json.dumps(risk(COAST, ["S1", "S0", "S1"])))
    assert report["marginals"] == pytest.approx({"S0": 0.19, "S1": 0.1, "S2": 0.05, "S3": 0.3})
    assert list(scenarios(report)) == [(), ("S0", "S1"), ("S0",)]
    assert list(scenarios(report).values()) == pytest.approx([0.81, 0.1, 0.09])
    assert risk(COAST)["scenarios"] == []


def test_a_given_hazard_counts_upstream_and_downstream():
    assert risk(COAST, given=["Storm"])["marginals"] == pytest.approx({"S0": 1, "S1": 1, "S2": 0.5, "S3": 0.3})
    assert risk(COAST, given=["Port"])["marginals"]["S1"] == pytest.approx(1)


def test_a_supplier_that_is_down_makes_its_hazards_likelier():
    study = supposing(COAST, suppliers={"S0": True})
    assert event_probabilities(study) == pytest.approx({"Storm": 0.1 / 0.19, "Port": 0.05 / 0.19})
    found = origins(study)
    assert [found.own[0], *found.by_event[:, 0]] == pytest.approx([0.1 / 0.19, 0.1 / 0.19, 0])


def test_the_report_for_independent_and_listed_studies():
    assert scenarios(risk(study_with([], [0.1, 0.2]), ["S0", "S1"]))["S0", "S1"] == pytest.approx(0.02)
    report = risk(LISTED, ["S0", "S1"])
    assert report["marginals"] == pytest.approx({"S0": 0.35, "S1": 0.1})
    assert scenarios(report) == pytest.approx({(): 0.65, ("S0",): 0.25, ("S0", "S1"): 0.1})


@pytest.mark.parametrize(
    ("suppliers", "given", "message"),
    [(["S9"], [], "no such supplier"), ([], ["Strom"], "Did you mean “Storm”"), ([], ["Never"], "cannot happen")],
)
def test_bad_questions_are_refused(suppliers, given, message):
    study = study_with([{"name": "Storm", "probability": 0.1}, {"name": "Never", "probability": 0}], [0.1])
    with pytest.raises(InputError, match=message):
        risk(study, suppliers, given)


def test_pairs_leave_out_suppliers_that_only_coincide():
    found = pairs(COAST, range(4))
    assert [(pair.first, pair.second) for pair in found] == [("S0", "S1"), ("S1", "S2"), ("S0", "S2")]
    assert (found[0].together, found[0].by_chance) == pytest.approx((0.1, 0.019))
    assert pairs(COAST, [3]) == []


def test_probable_causes():
    quiet, alone, both = probable_causes(COAST, ["S0", "S1"], np.array([[1, 1], [0.3, 1], [0.3, 0.3]]))
    assert quiet == []
    assert [(cause.event, cause.suppliers) for cause in alone + both] == [(None, ("S0",)), ("Storm", ("S0", "S1"))]
    [[cause]] = probable_causes(LISTED, ["S0"], np.array([[0.2]]))
    assert (cause.event, cause.probability) == ("Fire", 1)


def test_a_common_hazard_that_seldom_hits_is_not_blamed():
    study = study_with([{"name": "Rain", "probability": 0.99, "affects": {"S0": 0.001}}], [0.1])
    [[cause]] = probable_causes(study, ["S0"], np.array([[0.3]]))
    assert (cause.event, cause.probability) == (None, pytest.approx(0.1 / (1 - 0.9 * (1 - 0.00099))))


def test_once_in_fifty_years_over_a_horizon_of_two():
    assert chance_within(2, 50) == pytest.approx(0.0392106)  # 1 − exp(−0.04)
    assert return_period(2, chance_within(2, 50)) == pytest.approx(50)
    assert return_period(2, 0) is return_period(2, 1) is None
