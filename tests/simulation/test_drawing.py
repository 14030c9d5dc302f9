"""When sites stop: at the study's rates, together where one event hits them, and the same for every plan."""

import numpy as np
import pytest

from core.history.perils import perils_of
from core.simulation.years import Years, usual_count
from core.study import InputError
from tests.simulation.plans import two_sites

YEARS = 200_000
VARIED = {"recovery_spread": 1}
SAFE = {"disruption_rate": 0}
STORM = {"name": "Storm", "probability": 0.1, "affects": {"Near": 0.5, "Far": 0.4}}
HSINCHU, TAOYUAN = {"latitude": 24.80, "longitude": 120.97}, {"latitude": 24.99, "longitude": 121.30}


def drawn(study, years=YEARS, seed=0):
    simulated = Years(study, years, seed)
    return [simulated.stoppages(supplier) for supplier in study.suppliers]


def rate(times, years=YEARS):
    return len(times) / years


def shared(first, second):
    return np.intersect1d(first.time, second.time)


@pytest.mark.parametrize(
    ("settings", "near", "expected"),
    [
        ({}, {"disruption_rate": 0.3}, 0.3),
        ({"horizon": 2}, {"disruption_rate": 0.3}, 0.6),
        ({"horizon": 2}, {"disruption_rate": 0.3, "disruption_probability": 0.1}, 0.1),
        ({}, {"remaining_capacity": 1}, 0),
    ],
)
def test_own_stoppages_come_at_lambda_or_at_pi_in_a_horizon(settings, near, expected):
    first, second = drawn(two_sites(settings, near))
    assert rate(first.time) == pytest.approx(expected, rel=0.02)
    assert not len(shared(first, second))


def test_stoppages_are_a_poisson_process_with_lognormal_lengths():
    near, _ = drawn(two_sites({"recovery_spread": 1}, {"disruption_rate": 1}))
    per_year = np.bincount(near.time.astype(int), minlength=YEARS)
    assert (per_year == 0).mean() == pytest.approx(np.exp(-1), rel=0.01)
    assert np.bincount((near.time % 1 * 12).astype(int)) / YEARS == pytest.approx([1 / 12] * 12, rel=0.03)
    weeks = 12 * near.length
    assert [weeks.mean(), *np.quantile(weeks, [0.5, 0.9, 0.99])] == pytest.approx([12, 8.5, 24.7, 59], rel=0.02)
    assert (drawn(two_sites(), 100)[0].length == 1).all()


def test_sites_that_one_hazard_hits_share_its_start_and_length():
    near, far = drawn(two_sites(VARIED, SAFE, SAFE, hazards=[STORM]))
    both = shared(near, far)
    assert [rate(near.time), rate(far.time), rate(both)] == pytest.approx([0.05, 0.04, 0.02], rel=0.04)
    assert (near.length[np.isin(near.time, both)] == far.length[np.isin(far.time, both)]).all()


def test_a_hazard_sets_off_others_at_once_and_stops_a_site_only_once():
    hazards = [
        {"name": "Port", "probability": 0.02, "caused_by": {"Storm": 0.5}, "affects": {"Near": 1, "Far": 1}},
        {"name": "Storm", "probability": 0.1, "affects": {"Near": 1}},
    ]
    near, far = drawn(two_sites(near=SAFE, far=SAFE, hazards=hazards))
    assert [rate(near.time), rate(far.time)] == pytest.approx([0.1 + 0.02, 0.05 + 0.02], rel=0.03)
    assert len(shared(near, far)) == len(far.time)


def test_listed_scenarios_replace_own_stoppages_and_bring_their_own_capacity_left():
    scenarios = [
        {"name": "Fire", "probability": 0.1, "remaining_capacity": {"Near": 0.25, "Far": 1}},
        {"name": "Flood", "probability": 0.05, "remaining_capacity": {"Near": 0.5, "Far": 0.75}},
    ]
    near, far = drawn(two_sites(scenarios=scenarios))
    assert [rate(near.time), rate(far.time)] == pytest.approx([0.15, 0.05], rel=0.03)
    assert len(shared(near, far)) == len(far.time)
    named = {(near.causes[cause].name, left) for cause, left in zip(near.cause, near.remaining, strict=True)}
    assert named == {("Fire", 0.25), ("Flood", 0.5)}


def test_an_imported_network_is_drawn_once_a_year_and_linked_nodes_strike_together():
    network = [
        {"name": "Season", "states": ["dry", "wet", "wild"], "table": [[0.5, 0.3, 0.2]]},
        {"name": "River", "states": ["low", "high"], "parents": ["Season"], "table": [[1, 0], [0.8, 0.2], [0.5, 0.5]]},
    ]
    hazards = [
        {"name": "Wind", "probability": 0, "node": "Season", "state": "wild", "affects": {"Near": 1}},
        {"name": "Flood", "probability": 0, "node": "River", "state": "high", "affects": {"Far": 1}},
    ]
    near, far = drawn(two_sites(near=SAFE, far=SAFE, hazards=hazards, network=network))
    assert [rate(near.time), rate(far.time), rate(shared(near, far))] == pytest.approx([0.2, 0.16, 0.1], rel=0.02)
    assert np.bincount(near.time.astype(int)).max() == 1


def test_recorded_cyclones_stop_sites_at_their_rates_and_sometimes_together():
    study = two_sites(near=SAFE | HSINCHU, far=SAFE | TAOYUAN, history={"cyclones": True})
    (peril,) = perils_of(study)
    first, second = peril.strikes
    events, here, there = np.intersect1d(first.events, second.events, return_indices=True)
    together = peril.event_rates(events) @ (first.chance[here] * second.chance[there])
    near, far = drawn(study)
    assert [rate(near.time), rate(far.time)] == pytest.approx(peril.rates, rel=0.05)
    assert rate(shared(near, far)) == pytest.approx(together, rel=0.1)


def test_a_site_meets_the_same_years_whatever_other_sites_and_hazards_there_are():
    others = [{"name": "Third", "unit_price": 9} | TAOYUAN]
    strike = {"name": "Strike", "probability": 0.3, "affects": {"Third": 1}}
    history = {"cyclones": True}
    small = two_sites(VARIED, near=HSINCHU, hazards=[STORM], history=history)
    large = two_sites(VARIED, near=HSINCHU, far=TAOYUAN, more=others, hazards=[strike, STORM], history=history)
    years = Years(large, 5000)
    for supplier in reversed(large.suppliers):
        among_many = years.stoppages(supplier)
    alone = drawn(small, 5000)[0]
    assert {cause.kind for cause in alone.causes} == {"own", "hazard", "recorded"}
    assert alone.time.tolist() == among_many.time.tolist()
    assert alone.length.tolist() == among_many.length.tolist()
    assert not len(shared(alone, drawn(small, 5000, seed=1)[0]))


def test_a_higher_rate_adds_stoppages_and_keeps_the_others():
    rare, frequent = (drawn(two_sites(near={"disruption_rate": each}), 1000)[0] for each in (0.1, 0.3))
    assert set(rare.time) < set(frequent.time)


def test_frequent_stoppages_need_fewer_years():
    counts = [usual_count(two_sites(near={"disruption_rate": each}), 100_000) for each in (1, 2, 1000)]
    assert counts == [100_000, 10_000, 1_000]


@pytest.mark.parametrize(
    ("years", "seed", "codes"),
    [
        (0, 0, ["bad_years"]),
        (2.5, -1, ["bad_years", "bad_seed"]),
        (True, "1", ["bad_years", "bad_seed"]),
        (10**9, None, ["bad_years", "bad_seed"]),
        (10**7, 0, ["too_many_years"]),
    ],
)
def test_a_request_that_cannot_be_met_is_refused(years, seed, codes):
    with pytest.raises(InputError) as refused:
        drawn(two_sites(near={"disruption_rate": 5}), years, seed)
    assert [problem.code for problem in refused.value.problems] == codes
