"""What could change the decision: the values, their chances, their order, and the words."""

import math

import pytest

from core import parse_study
from core.analysis.advice import solve_ladder
from core.output.words.tipping import steady_inputs, tipping_sentences, trials_table
from core.study import edit
from core.whatif.break_even import Decision
from core.whatif.doubts import Doubt, doubts
from core.whatif.keys import Key
from core.whatif.tipping import tipping_points
from core.whatif.variants import varied
from tests.study.quotes import quotes

# Nothing fails. Abroad lands at 12.5 × 0.8 = 10, so Home at 10.4 wins once the rate passes 0.832.
CALM = parse_study(
    {
        "settings": {"period": "week", "currency": "GBP", "exchange_rates": {"USD": 0.8}, "demand": 100}
        | {"shortage_cost": 60, "max_suppliers": 1},
        "suppliers": [
            {"name": "Abroad", "unit_price": 12.5, "currency": "USD", "capacity": 200, "disruption_rate": 0},
            {"name": "Home", "unit_price": 10.4, "capacity": 200, "disruption_rate": 0},
        ],
    }
)


def found_for(study, **options):
    return tipping_points(study, solve_ladder(study).recommended, **options)


def test_a_given_exchange_rate_comes_first_with_its_value_its_chance_and_its_stake():
    found = found_for(CALM)
    rate = found.points[0]
    assert (str(rate.doubt.key), rate.doubt.far, rate.plan.suppliers) == ("rate:USD", 0.9, ("Home",))
    assert 0.832 <= rate.value < 0.84
    assert rate.stake == pytest.approx(5200 * (12.5 * 0.9 - 10.4))
    assert tipping_sentences(CALM, found)[0].replace("\u00a0", " ") == (
        f"If the USD exchange rate rises from GBP 0.80 to GBP {rate.value} (about 1 chance in 3): move 100% of the "
        "volume to Home; drop Abroad. At GBP 0.90, keeping this plan would cost GBP 4,400 a year more."
    )
    assert [point.weight for point in found.points] == sorted((p.weight for p in found.points), reverse=True)
    assert "Abroad's price" in [row[0] for row in trials_table(CALM, found).rows]
    assert "the USD exchange rate at GBP\u00a00.71" in steady_inputs(CALM, found)


def test_chances_and_mean_losses_are_those_of_a_normal_curve():
    doubt = Doubt(Key("demand"), 100, 125, assumed=False)
    assert [doubt.chance_beyond(doubt.part_at(value)) for value in (100, 125)] == pytest.approx([0.5, 0.1])
    # The far end is 1.2816 deviations out, and the mean of max(0, z) is 0.3989.
    assert doubt.mean_loss(0, at_far=1000) == pytest.approx(1000 / 1.2816 * 0.3989, rel=1e-3)


def test_an_assumed_value_is_doubted_more_than_the_same_value_given():
    def far_ends(study):
        plan = solve_ladder(study).recommended
        return [doubt.far / doubt.now for doubt in doubts(study, plan) if doubt.key.field == "shortage_cost"]

    assert (far_ends(CALM), far_ends(edit.change_settings(CALM, {"shortage_cost": None}))) == ([2, 0.5], [4, 0.25])


def test_an_assumed_disruption_rate_tips_the_decision_where_stock_starts_to_pay():
    # A unit of stock costs 2 a year, and saves 25 − 10 in a disruption: it pays once 1 − exp(−λ) passes 2 / 15.
    alone = {"name": "A", "unit_price": 10, "capacity": 100, "remaining_capacity": 0, "recovery_time": 1}
    settings = {"period": "week", "demand": 100, "shortage_cost": 25, "stock": 0, "holding_cost": 2}
    study = parse_study({"settings": settings, "suppliers": [alone]})
    found = found_for(study, risk_weight=0)
    (point,) = [point for point in found.points if point.doubt.key.field == "disruption_rate"]
    assert 1 <= point.value / -math.log(1 - 2 / 15) < 1.11
    assert any("rate rises from an assumed 0.1 to 0.1" in text for text in tipping_sentences(study, found))


def test_each_value_that_is_reported_does_change_the_decision_and_one_well_short_of_it_does_not():
    study = quotes(shortage_cost=None)
    found = found_for(study)
    assert found.points
    for point in found.points:
        short_of_it = point.doubt.value_at(max(point.doubt.part_at(point.value) - 0.08, 0))
        for value, changes in ((point.value, True), (short_of_it, False)):
            there = varied(study, point.doubt.settings(value))
            decision = Decision.of(there, solve_ladder(there).recommended)
            assert decision.differs_from(Decision.of(study, found.base)) == changes, point.doubt


def test_a_price_with_breaks_is_moved_at_the_price_that_its_award_earns():
    study = edit.change_settings(CALM, {"disruptions": "over_time"})
    study = edit.change_suppliers(study, {"Abroad": {"unit_price": None, "breaks": [[0, 20], [5000, 12.5]]}})
    (price,) = [point for point in found_for(study).points if point.doubt.key.field == "unit_price"]
    assert (price.doubt.key.name, price.doubt.now, price.doubt.assumed) == ("Abroad", 12.5, False)
    assert 13 <= price.value < 13.1


def test_a_search_that_is_cut_short_says_so():
    found = found_for(CALM, should_stop=lambda: True)
    assert tipping_sentences(CALM, found) == [
        "Time ran out before every input was tried, so others may change the decision too."
    ]
