"""What a plan loses in given years, worked out by hand, and against an independent implementation."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from core.simulation import episodes
from core.simulation.figures import Losses, bad_year_weights
from core.simulation.playing import YearlyOutcomes, play_years
from core.simulation.replay import replay_year
from core.simulation.supply import Supply
from core.simulation.years import Years
from core.study import InputError
from tests.simulation.plans import ScriptedYears, losses, plan, two_sites
from tests.studies import case

NEAR_ALONE, WITH_BACKUP = {"Near": 1.0}, {"Near": 1.0, "Far": 0.0}


def yearly(study, portfolio, **starts):
    return play_years(Supply.of(study, portfolio), ScriptedYears(study, **starts))


@pytest.mark.parametrize(
    ("study", "portfolio", "starts", "loss", "short"),
    [
        # Near misses 100 and then 50 units. Each unit short costs 50, less the 10 that is not paid.
        (two_sites(), plan(NEAR_ALONE), {"Near": [3]}, 150 * 40, True),
        (two_sites(), plan(NEAR_ALONE, stock=120), {"Near": [3]}, 30 * 40, True),
        (two_sites(), plan(NEAR_ALONE, stock=150), {"Near": [3]}, 0, False),
        # Stock covers month 1, and Far sends 50 in month 2 at 2 more each, although stock would be cheaper.
        (two_sites(), plan(WITH_BACKUP, stock=100), {"Near": [3]}, 100, False),
        (two_sites(), plan(WITH_BACKUP, stock=500), {"Near": [3]}, 100, False),
        (two_sites(), plan(WITH_BACKUP, stock=100), {"Near": [3], "Far": [3]}, 100, False),
        # Far stops just when it is needed.
        (two_sites(), plan(WITH_BACKUP, stock=100), {"Near": [3], "Far": [4]}, 50 * 40, True),
        # Far stopped a month earlier, so its lead time has passed: it sends 50 and 50, and 50 are short.
        (two_sites(), plan(WITH_BACKUP), {"Near": [3], "Far": [2]}, 100 * 2 + 50 * 40, True),
        (two_sites(far={"lead_time": 0.75}), plan(WITH_BACKUP), {"Near": [3]}, 75 * 2 + 75 * 40, True),
        # Of two stoppages the lower capacity holds: 0, 0, 50. They share one stock.
        (two_sites(), plan(NEAR_ALONE, stock=150), {"Near": [3, 4]}, 100 * 40, True),
        # Stock is whole again when an episode ends.
        (two_sites(), plan(NEAR_ALONE, stock=150), {"Near": [3, 5]}, 0, False),
        # What is dearer than going short is not used.
        (two_sites(far={"unit_price": 60}), plan(WITH_BACKUP), {"Near": [3]}, 150 * 40, True),
        (two_sites({"refill_cost": 60}), plan(NEAR_ALONE, stock=150), {"Near": [3]}, 150 * 40, True),
        # The cheapest helps first: Third sends 30 and 30 at 1 more, Far 70 and 20 at 2 more.
        (
            two_sites(far={"lead_time": 0}, more=[{"name": "Third", "unit_price": 11, "capacity": 30}]),
            plan(WITH_BACKUP | {"Third": 0.0}),
            {"Near": [3]},
            60 + 90 * 2,
            False,
        ),
        # Near replaces the dearer Far, and that saving does not offset the loss of a later episode.
        (two_sites(), plan({"Near": 0.5, "Far": 0.5}), {"Far": [1], "Near": [6]}, 50 * 40, True),
        # Twice the capacity recovers twice as many units a month, and 50 more resources do the same.
        (two_sites(), plan(NEAR_ALONE, capacity={"Near": 100}), {"Near": [3]}, 100 * 40, True),
        (two_sites(), plan(NEAR_ALONE, recovery={"Near": 50}), {"Near": [3]}, 100 * 40, True),
        # A backup reaches no price break, so it charges 12. Near's award earns 8, and it is not paid for 150 units.
        (
            two_sites(near={"breaks": [[1, 10], [1000, 8]]}, far={"breaks": [[1, 12], [10, 9]]}),
            plan(WITH_BACKUP),
            {"Near": [3]},
            100 * 42 + 50 * 4,
            True,
        ),
        # Only 20 units a month are reserved at Far.
        (two_sites(), replace(plan(WITH_BACKUP), reserved_capacity={"Far": 20}), {"Near": [3]}, 130 * 40 + 40, True),
        # Demand that is never met is not the disruption's doing.
        (two_sites(), plan({"Near": 0.5}, stock=50), {"Near": [3]}, 0, False),
        # A unit costs 10 + 2 duty + 1 freight + 2 defects. 100 are restored at 3, and 150 are idle at 2. Against Δ
        # count 50 of freight, 7,500 of shortage and 300 of restoration.
        (
            two_sites(
                {"defect_cost": 20, "restoration_cost": 3, "lost_capacity_cost": 2}
                | {"threshold": 7000, "excess_weight": 0.5},
                near={"tariff": 0.2, "freight": 1, "defect_rate": 0.1},
            ),
            plan(NEAR_ALONE),
            {"Near": [3]},
            150 * 35 + 300 + 300 + 0.5 * 850,
            True,
        ),
    ],
)
def test_a_year_loses_what_can_be_worked_out_by_hand(study, portfolio, starts, loss, short):
    outcomes = yearly(study, portfolio, **starts)
    assert outcomes.loss.tolist() == pytest.approx([loss, 0, 0])
    assert outcomes.short.tolist() == [short, False, False]


def test_an_episode_counts_whole_in_its_own_year_and_the_next_starts_afresh():
    study, portfolio = two_sites(), plan(NEAR_ALONE)
    years, supply = ScriptedYears(study, Near=[11, 12, 20]), Supply.of(study, portfolio)
    assert play_years(supply, years).loss.tolist() == [150 * 40, 2 * 150 * 40, 0]
    assert replay_year(supply, years, 0).short.tolist() == [0] * 11 + [100, 50]


def test_a_replay_shows_each_month_and_adds_up_to_the_years_loss():
    study = two_sites({"restoration_cost": 1})
    year = replay_year(Supply.of(study, plan(WITH_BACKUP, stock=80)), ScriptedYears(study, Near=[14, 17]), 1)
    assert [(each.supplier, each.start, each.periods) for each in year.stoppages] == [("Near", 3, 2), ("Near", 6, 2)]
    assert year.delivered[:, 1:5].tolist() == [[100, 0, 50, 100], [0, 0, 50, 0]]
    assert year.stock_left[1:8].tolist() == [80, 0, 0, 80, 0, 0, 80]
    assert year.loss[1:5].tolist() == [0, 20 * 40, 50 * 2 + 100, 0]
    assert (year.delivered.sum(axis=0) + year.from_stock + year.short).tolist() == [100] * 12
    assert year.total_loss == 2000


@pytest.mark.parametrize("name", ["over-time-7", "over-time-hazards-7", "over-time-quote-sheet"])
def test_a_million_years_match_the_independent_implementation(name):
    for expected in json.loads((Path(__file__).parent / "cases" / f"{name}.years.json").read_bytes()):
        found = losses(case(name), plan(expected["normal_share"], expected["extra_stock"]), 1_000_000)
        assert found.mean.value == pytest.approx(expected["expected_loss"], rel=0.03)
        assert found.bad_year.value == pytest.approx(expected["tail_loss"], rel=0.03)
        assert found.shortage_chance.value == pytest.approx(expected["shortage_chance"], abs=0.001)


def test_the_size_of_a_batch_changes_nothing(monkeypatch):
    study = two_sites({"recovery_spread": 1}, near={"disruption_rate": 2})
    supply, years = Supply.of(study, plan(WITH_BACKUP, stock=130)), Years(study, 300)
    at_once = play_years(supply, years)
    monkeypatch.setattr(episodes, "_FIGURES_AT_ONCE", 20)
    assert play_years(supply, years).loss == pytest.approx(at_once.loss)


def test_intervals_hold_the_true_value_nineteen_times_in_twenty():
    study, portfolio = two_sites({"recovery_spread": 0.5}), plan(NEAR_ALONE, stock=100)
    truth, samples = losses(study, portfolio, 2_000_000), [losses(study, portfolio, 2000, s) for s in range(1, 301)]
    for figure in ("mean", "bad_year", "shortage_chance"):
        true, estimates = getattr(truth, figure).value, [getattr(sample, figure) for sample in samples]
        assert 0.91 < np.mean([each.low <= true <= each.high for each in estimates]) < 0.985


@pytest.mark.parametrize(
    ("level", "bad_year"), [(0.9, 90), (0.8, 60), (0.85, (90 + 30 / 2) / 1.5), (0.5, 32), (0, 16), (0.99, 90)]
)
def test_a_bad_year_is_the_mean_of_the_worst_years(level, bad_year):
    loss = np.array([0, 30, 0, 90, 0, 0, 10, 30, 0, 0], dtype=float)
    found = Losses.of(YearlyOutcomes(loss, loss > 50), level)
    assert (found.mean.value, found.shortage_chance.value) == (16, 0.1)
    assert found.bad_year.value == pytest.approx(bad_year)
    assert bad_year_weights(loss, level) @ loss == pytest.approx(bad_year)


def test_the_curve_gives_the_share_of_years_that_lose_at_least_each_amount():
    loss = np.repeat([0.0, 10.0, 40.0], [50, 30, 20])
    assert Losses.of(YearlyOutcomes(loss, loss > 0), 0.95).curve == ((10, 0.5), (40, 0.2))


def test_sites_that_never_stop_lose_nothing():
    found = losses(two_sites(near={"disruption_rate": 0}), plan(NEAR_ALONE), 1000)
    assert (found.mean.high, found.bad_year.high, found.shortage_chance.value, found.curve) == (0, 0, 0, ())
    assert found.shortage_chance.high == pytest.approx(0.0038, abs=1e-4)


@pytest.mark.parametrize(
    ("near", "code"),
    [
        ({"recovery_time": None, "recovery_resources": 0, "recovery_investment_cost": 1}, "never_recovers"),
        ({"recovery_time": None, "recovery_resources": 1e-9, "recovery_investment_cost": 1}, "too_long"),
    ],
)
def test_a_disruption_without_an_end_is_refused(near, code):
    with pytest.raises(InputError) as refused:
        losses(two_sites({"disruptions": "at_once"}, near), plan(NEAR_ALONE), 1000)
    assert refused.value.problems[0].code == code
