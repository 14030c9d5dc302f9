"""Bolts and nuts, 400 a year of each: Alder charges 10 for both, and Birch 11 and 12."""

import json
from dataclasses import replace

import pytest

from core.joint_award.buyer import review as reviews
from core.joint_award.buyer import trials
from core.joint_award.buyer.cases import Breach, Case, Costs, Difference
from core.joint_award.buyer.review import Review, Trial, digest_of
from core.joint_award.buyer.reviewing import Reviewing
from core.output.words.award import summary, tables
from core.output.words.award.figures import adding_up, difference_text, gap_share, rounded_up
from core.study import InputError
from core.study.parts import award_edits, edits, parse_set
from tests.joint_award.sets import two_parts
from tests.studies import ROOT


def today_at(site, data):
    for part in data["parts"]:
        part["offers"][site]["current_share"] = 1
    return data


def rows(table):
    return {row[0]: list(row[1:]) for row in table.rows}


def test_baselines_earn_only_the_breaks_and_rebates_that_their_volumes_reach(report):
    data = two_parts(alder={"qualification_cost": 300}, vendors=[{"name": "Birch", "rebates": [[5000, 0.05]]}])
    bolt, nut = data["parts"]
    bolt["offers"] = {"Alder": {"unit_price": 10}, "Birch": {"current_share": 0.5}, "Cedar": {"current_share": 0.5}}
    bolt["offers"]["Cedar"]["unit_price"] = 13
    bolt["breaks"] = {"Birch": [[0, 12], [300, 9]]}
    nut["offers"]["Birch"]["current_share"] = 1
    data["sites"]["suppliers"].append({"name": "Cedar", "disruption_rate": 0})
    review = report(data).review
    # Today Birch's 200 bolts miss the break: 2,400 + 2,600 + 4,800, and its 7,200 earn 5%.
    assert review.today.costs == Costs(9800, -360, 0, 0, 0, 0, 0, 0)
    # All 400 bolts reach 9, and Alder must be qualified for the nuts. Birch's 3,600 earn no rebate.
    assert review.lowest_quotes.costs == Costs(7600, 0, 0, 0, 300, 0, 0, 0)
    # Birch for everything: 8,400, less 5%.
    assert review.tried("present_suppliers")[0].case.total_cost == pytest.approx(7980)


def test_baselines_name_the_limits_that_they_break(report):
    data = today_at("Birch", two_parts({"capacity": 125, "qualification_cost": 50}, limits={"budget": 20}))
    data["parts"][0]["offers"]["Birch"]["minimum_order"] = 500
    found = report(data)
    assert set(found.review.lowest_quotes.breaches) == {Breach("capacity", "Alder", 200), Breach("budget", "", 50)}
    assert found.review.today.breaches == (Breach("minimum_order", "Bolt"),)
    notes = " ".join(summary.comparison_notes(found))
    assert "overloads Alder by 60% and needs a budget of 50" in notes
    assert "Today's award misses a minimum order for “Bolt”" in notes
    assert rows(tables.comparison_table(found))["Keeps all limits"] == ["Yes", "No", "Yes", "No"]


def test_todays_award_counts_no_spare_capacity_twice(report):
    data = two_parts({"disruption_rate": 0.5}, {"capacity": 120})
    for part in data["parts"]:
        part["offers"]["Alder"]["current_share"] = part["offers"]["Birch"]["current_share"] = 0.5
    data["parts"][0]["offers"]["Birch"]["capacity"] = 55
    shared = report(data).review
    # Birch's spare 20 a quarter would go half to each, but the bolts' own offer takes only 5.
    assert [part.plan.reserved_capacity["Birch"] for part in shared.before.parts] == pytest.approx([55, 65])
    data["sites"]["suppliers"][1]["capacity"] = 1000
    assert report(data).review.today.costs.disruptions < 0.9 * shared.today.costs.disruptions


def test_what_budget_and_capacity_buy(report):
    data = today_at("Birch", two_parts({"capacity": 150}, limits={"budget": 150}))
    for part in data["parts"]:
        part["offers"]["Alder"]["connection_cost"] = 100
    found = report(data, explore=True)
    # The nuts save 800 for 100 of tooling. The 200 bolts that then still fit save 200, for another 100.
    assert {budget: cells[:3] for budget, cells in rows(tables.budget_table(found)).items()} == {
        "0": ["0", "9,200", ""],
        "100": ["100", "8,500", "700"],
        "150 (the award)": ["100", "8,500", "Nothing"],
        "No limit": ["200", "8,400", "100"],
    }
    assert rows(tables.limit_table(found)) == {"No limit on the budget": ["100"]}
    unlimited = report(edits.change_limits(found.parts, {"budget": None}), explore=True)
    assert rows(tables.limit_table(unlimited)) == {"10% more capacity at Alder (60 units a year)": ["60"]}


def test_a_lock_and_a_bar_are_kept_and_priced(report):
    parts = parse_set(two_parts())
    locked = award_edits.lock(parts, "Nut", "Birch")
    assert summary.steering_cost(report(locked)) == "Having Nut locked to Birch costs 800 a year."
    assert summary.steering_cost(report(award_edits.bar(parts, "Alder"))) == "Having Alder barred costs 1,200 a year."
    assert award_edits.locks(award_edits.lock(locked, "Nut", "Alder")) == {"Nut": "Alder"}
    assert digest_of(award_edits.unlock(locked, ["Nut"])) == digest_of(parts) != digest_of(locked)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda parts: award_edits.lock(parts, "Bolt", "Alder"), "can deliver 200 units a year, and 400 are needed"),
        (lambda parts: award_edits.lock(award_edits.bar(parts, "Birch"), "Nut", "Birch"), "is barred"),
        (lambda parts: award_edits.bar(award_edits.bar(parts, "Birch"), "Alder"), "only source"),
        (lambda parts: award_edits.bar(award_edits.lock(parts, "Nut", "Birch"), "Birch"), "Lift that lock"),
        (lambda parts: award_edits.change_rebates(parts, {"Birch": [[9, 0.1], [5, 0.2]]}), "rising order"),
        (lambda parts: award_edits.change_rebates(parts, {"Birch": [[9, 1]]}), "below 1"),
        (lambda parts: award_edits.change_offers(parts, {"Nut": {"Birch": {"breaks": [[9, 1], [5, 2]]}}}), "rising"),
        (lambda parts: award_edits.change_offers(parts, {"Nut": {"Birch": {"minimum_order": -1}}}), "at least 0"),
    ],
)
def test_an_edit_that_cannot_hold_is_refused(edit, cause):
    with pytest.raises(InputError, match=cause):
        edit(parse_set(two_parts({"capacity": 50}, {"capacity": 200})))


def test_a_price_and_price_breaks_replace_each_other():
    parts = award_edits.change_offers(parse_set(two_parts()), {"Nut": {"Birch": {"breaks": [[0, 9], [300, 8]]}}})
    assert parts.parts["Nut"].offers["Birch"].given() == {"breaks": [[0, 9], [300, 8]]}
    parts = award_edits.change_offers(parts, {"Nut": {"Birch": {"unit_price": 7}}})
    assert parts.parts["Nut"].offers["Birch"].given() == {"unit_price": 7}


def test_a_trial_assumes_what_the_award_does():
    data = two_parts({"recovery_time": 1}, {"recovery_time": 3}, for_all={"shortage_multiple": 5})
    del data["sites"]["settings"]["shortage_cost"]
    barred = award_edits.bar(parse_set(data), "Alder")
    lifted = trials.set_for(barred, Trial("steering"))
    assert parse_set(data).study("Nut").settings.shortage_cost == 50
    for field in ("shortage_cost", "overlap", "holding_cost", "refill_cost"):
        assert getattr(lifted.study("Nut").settings, field) == getattr(barred.study("Nut").settings, field)
    assert len(lifted.study("Nut").candidates) == 2


def test_unmet_demand_is_said_before_a_part_that_is_left_out(report):
    data = two_parts({"capacity": 100}, {"capacity": 50})
    data["parts"].insert(0, {"name": "Pin"})
    found = report(data)
    assert [problem.place for problem in summary.shortfalls(found.review.award)] == ["Unmet demand", "Left out"]
    assert found.review.case.costs.unmet == pytest.approx(200 * 100)


def test_whole_units_keep_a_rebate_that_is_only_just_reached(report):
    # Birch's 4,501 take all the bolts, and 8.42 nuts. At 8 nuts, the rebate of 450 would be lost.
    found = report(two_parts(vendors=[{"name": "Birch", "rebates": [[4501, 0.1]]}]))
    ordered = {(line.part, line.site): line.whole_units for line in found.lines if line.units}
    assert ordered == {("Bolt", "Birch"): 400, ("Nut", "Birch"): 9, ("Nut", "Alder"): 391}
    assert rows(tables.supplier_table(found))["Birch"][-1] == "10% rebate, only just reached"


def test_the_next_break_and_rebate_are_measured_from_the_award(report):
    data = two_parts({"capacity": 150}, vendors=[{"name": "Birch", "rebates": [[50_000, 0.01]]}])
    del data["parts"][0]["offers"]["Birch"]["unit_price"]
    data["parts"][0]["breaks"] = {"Birch": [[0, 11], [350, 10.95]]}
    said = rows(tables.supplier_table(report(data)))["Birch"][-1]
    assert said == "47,800 more spend earns 1%; 150 more of Bolt earns a price of 10.95"


def searched(cost, bound):
    return Case(Costs(cost, 0, 0, 0, 0, 0, 0, 0), 0, 0, 1, {}, bound)


@pytest.mark.parametrize(
    ("tight", "loose", "text"),
    [
        ((1_000_000, 1_000_000), (990_000, 990_000), "10,000"),
        ((1_000_000, 999_123), (990_000, 989_555), "9,120 to 10,500"),
        ((1_000_000, 999_000), (999_500, 998_765), "At most 1,300"),
        ((1_000_000, 999_000), (1_000_400, 999_500), "At most 500"),
        ((1_000_000, 999_999.5), (999_999.8, 999_999.2), "Nothing"),
    ],
)
def test_a_difference_is_no_more_exact_than_the_gaps(tight, loose, text):
    assert difference_text(Difference.between(searched(*tight), searched(*loose))) == text


def test_a_gap_is_rounded_up_and_rounded_amounts_add_up():
    assert (rounded_up(30_001), gap_share(30_001, 80e6), gap_share(1, 80e6)) == (31_000, "0.04%", "0.01%")
    assert adding_up([0, 1.4, 1.45, 1.3], 4) == [0, 1, 2, 1]
    assert adding_up([0, 1.6, 1.5], 3) == [0, 2, 1]


def test_a_review_is_saved_whole_under_the_version_of_the_model(report, monkeypatch):
    found = report(today_at("Birch", two_parts({"capacity": 125, "disruption_rate": 0.2})), explore=True)
    assert Review.unpacked(json.loads(json.dumps(found.review.packed()))) == found.review
    digest = digest_of(found.parts)
    assert digest_of(edits.renamed(found.parts, "Another name")) == digest
    monkeypatch.setattr(reviews, "MODEL_VERSION", -1)
    assert digest_of(found.parts) != digest


def test_a_stopped_stage_keeps_what_it_has_and_goes_on_from_there(report):
    found = report(today_at("Birch", two_parts({"capacity": 125, "qualification_cost": 100})))
    work = Reviewing(found.parts, found.review)
    list(work.explore(None, lambda: bool(work.review.tried("capacity"))))
    assert (work.review.explored, len(work.review.tried("capacity", "budget_step"))) == (False, 1)
    list(work.explore(None, lambda: False))
    assert (work.review.explored, len(work.review.tried("capacity", "budget_step"))) == (True, 5)
    list(work.solve(None, lambda: True))
    assert work.review.award == found.review.award


def test_with_products_the_page_and_the_ranking_count_the_same_simulated_losses(report):
    parts = parse_set(json.loads((ROOT / "tests" / "cases" / "products-by-hand.json").read_text()))
    found = report(edits.change_settings(parts, {"disruptions": "over_time"}))
    assert found.review.baseline.costs.disruptions == pytest.approx(found.ranking.risk_before)
    assert "The award is not proved" in summary.verdict(found)
    assert difference_text(Difference.between(found.review.case, replace(found.review.case))) == "Nothing found"


def test_an_award_that_costs_nothing_still_has_a_verdict_and_promises_no_saving(report):
    data = two_parts({"capacity": 150})
    data["sites"]["settings"]["shortage_cost"] = 0
    assert "expected to cost 0 a year" in summary.verdict(report(data))
    assert summary.timing(report(two_parts())).startswith("The award takes effect only once the orders are placed")
