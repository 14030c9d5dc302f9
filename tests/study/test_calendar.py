"""What a study with a calendar assumes, refuses and warns of."""

import pytest

from core.study import InputError, advice, edit, parse_study
from core.study.assumptions import assumption_notes
from tests.study.quotes import quotes


def test_no_money_is_invented():
    study = parse_study({"settings": {"period": "week"}, "suppliers": [{"name": "A", "unit_price": 8}]})
    settings, (supplier,) = study.settings, study.suppliers
    assert {settings.transport_cost, settings.restoration_cost, settings.lost_capacity_cost} == {0}
    assert {settings.excess_weight, supplier.disruption_cost, supplier.connection_cost, supplier.order_cost} == {0}
    assert (supplier.expansion_cost, supplier.recovery_investment_cost, supplier.freight) == (None, None, 0)


def test_a_gap_in_the_quotes_takes_the_median_and_the_incumbent_is_connected():
    study = quotes({"name": "Gap", "currency": "EUR"})
    gap = study.supplier("Gap")
    assert (gap.freight, gap.capacity, gap.lead_time, gap.connection_cost) == (1.5, 100, 6, 900)
    assert gap.unit_price == 5  # the median of 10 and 10 USD, in EUR
    assert {"freight", "capacity", "lead_time", "connection_cost", "unit_price"} <= gap.assumed.keys()
    assert study.supplier("Near").connection_cost == 0


def test_a_missing_freight_goes_by_distance_only_where_that_is_priced():
    study = quotes({"name": "Gap", "unit_price": 9}, transport_cost=0.001)
    assert study.supplier("Gap").freight is None
    assert "“Gap”, which transport by distance (ε) needs" in "".join(map(str, advice.obstacles(study, "tail")))


@pytest.mark.parametrize(
    "known",
    [
        {"disruption_rate": 2, "remaining_capacity": 0.6, "recovery_time": 30},
        {"recovery_resources": 70, "resource_per_unit": 3},
        {"expansion_cost": 4, "max_expansion": 80, "recovery_investment_cost": 2},
    ],
)
def test_one_suppliers_risk_and_options_never_move_anothers(known):
    assert edit.change_suppliers(quotes(), {"Near": known}).supplier("Far") == quotes().supplier("Far")


def test_extra_stock_is_priced_at_todays_landed_cost_or_else_the_lowest():
    settings = quotes().settings
    assert (settings.stock, settings.max_extra_stock, settings.holding_cost, settings.refill_cost) == (0, 1300, 2.6, 13)
    new_part = edit.change_suppliers(quotes(), {"Near": {"current_share": None}}).settings
    assert (new_part.holding_cost, new_part.refill_cost) == (2.4, 12)


@pytest.mark.parametrize(
    ("change", "periods"),
    [({}, 13), ({"recovery_time": 20.5}, 22), ({"lead_time": 17}, 18), ({"recovery_resources": 2}, 26)],
)
def test_the_periods_are_enough_for_every_recovery_and_lead_time(change, periods):
    settings = edit.change_suppliers(quotes(), {"Far": change}).settings
    assert (settings.periods, settings.quiet_periods) == (periods, 52 - periods)


def test_a_rate_is_never_assumed_and_places_are_needed_only_for_distances():
    assert advice.obstacles(quotes(), "tail") == []
    assert "“Near”, “Far”, which segregation needs" in str(*advice.obstacles(quotes()))
    assert "--rate EUR=VALUE" in str(*advice.obstacles(quotes(exchange_rates={}), "tail"))


@pytest.mark.parametrize(
    ("settings", "far", "place", "cause", "remedy"),
    [
        ({"periods": 60}, {}, "Periods", "60 weeks is longer than the risk horizon", "at most 52 periods"),
        ({"period": "quarter", "horizon": 0.2}, {}, "Calendar", "does not hold two quarters", "shorter period"),
        ({"period": "fortnight"}, {}, "Calendar", "'fortnight' cannot be used", "'week'"),
        ({}, {"recovery_time": 3, "recovery_resources": 9}, "“Far”", "both a recovery time", "Keep one"),
        ({}, {"currency": "EURO"}, "“Far”, Currency", "“EURO” is not a known currency", "ISO code"),
        ({"exchange_rates": {"XYZ": 1}}, {}, "Exchange rates", "“XYZ” is not a known currency", "ISO code"),
        ({"exchange_rates": {"EUR": 0}}, {}, "“EUR”", "0 cannot be used", "greater than 0"),
        ({"exchange_rates": {"USD": 2}}, {}, "Exchange rates", "the study's own currency", "Remove"),
        ({}, {"lead_time": -1}, "“Far”, Lead time", "-1 is out of range", "from 0"),
        ({"tail_level": 1}, {}, "Bad-year level", "out of range", "less than 1"),
    ],
)
def test_bad_input_is_told_its_place_cause_and_remedy(settings, far, place, cause, remedy):
    with pytest.raises(InputError) as caught:
        edit.change_suppliers(quotes(**settings), {"Far": far})
    (problem,) = caught.value.problems
    assert (place in problem.place, cause in problem.message, remedy in problem.message) == (True, True, True)


def test_the_assumed_values_that_decide_the_answer_are_said_first():
    study = quotes(demand=None, shortage_cost=None, refill_cost=0)
    for said in advice.warnings(study), assumption_notes(study):
        assert "assumed 5,200 units a year" in said[0].message
        assert "assumed 50 USD per unit" in said[1].message
    assert "per period" not in "".join(map(str, assumption_notes(study)))


@pytest.mark.parametrize(
    ("settings", "far", "words"),
    [
        ({"refill_cost": 0}, {}, "a disruption would save money"),
        ({"holding_cost": 0}, {}, "free to hold"),
        ({"periods": 6}, {}, "“Far” arrives within the 6 weeks"),
        ({}, {"max_expansion": 10}, "not on offer"),
        ({}, {"unit_price": None}, "none is given for “Far”"),
        ({"threshold": 500}, {}, "no effect while the penalty"),
        ({"excess_weight": 1}, {}, "starts at an assumed 3,250 USD"),
        ({"demand": 5200}, {}, "of 270,400 units a year"),
        ({"exchange_rates": {"EUR": 18}, "shortage_cost": 9000}, {"unit_price": 180}, "enter 0.05556"),
    ],
)
def test_what_makes_no_business_sense_is_pointed_out(settings, far, words):
    assert advice.warnings(quotes()) == []
    assert words in str(*advice.warnings(edit.change_suppliers(quotes(**settings), {"Far": far})))


def test_a_study_without_any_price_is_told_so():
    unpriced = edit.change_suppliers(quotes(), {name: {"unit_price": None} for name in ("Near", "Far")})
    assert "every supplier costs an assumed 12 USD per unit" in str(*advice.warnings(unpriced))


def test_an_award_below_the_minimum_order_is_pointed_out():
    study = edit.change_suppliers(quotes(), {"Far": {"minimum_order": 1040}})
    assert "520 units a year is below" in str(*advice.below_minimum_order(study, {"Near": 0.9, "Far": 0.1}))
    for share in 0, 0.2:
        assert advice.below_minimum_order(study, {"Near": 1 - share, "Far": share}) == []


def test_a_capacity_is_assumed_from_the_best_year_and_covers_todays_share():
    small, grown = {"name": "Small", "best_year": 8}, {"name": "Grown", "best_year": 8, "current_share": 0.3}
    study = quotes(small, grown, {"name": "Told", "best_year": 8, "capacity": 5}, {"name": "Gap"})
    assert [s.assumed.get("capacity") for s in study.suppliers[2:]] == [10, 30, None, 50]
    assert study.supplier("Gap").best_year is None


def test_an_old_price_never_undercuts_todays():
    cheap, dear = {"name": "Cheap", "old_price": 1, "currency": "EUR"}, {"name": "Dear", "old_price": 14}
    study = quotes(cheap, dear, {"name": "Requoted", "old_price": 1, "unit_price": 9})
    assumed = [(s.assumed.get("unit_price"), s.assumed.get("max_share")) for s in study.suppliers[2:]]
    assert assumed == [(5, 0), (14, None), (None, None)]  # today's 10 USD is 5 EUR
    assert advice.warnings(study) == []
