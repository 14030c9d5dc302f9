"""Products in a set, the costs of a unit short that follow from them, and the plans that are chosen at those."""

import re

import pytest

from core import InputError
from core.files.loading import load_parts
from core.joint_award.present_sites import with_present_sites_only
from core.joint_award.repricing import NOT_PROVED, award_work
from core.joint_award.solving import AwardWork
from core.many_parts.repricing import Rounds
from core.many_parts.simulating import losses_of_set
from core.many_parts.solving import solve_parts
from core.output.words import parts_caveats as caveats
from core.products.exposure import exposure_of
from core.study import edit
from core.study.assumptions import decisive_notes
from core.study.parts import edits, flatten, parse_set
from core.study.parts.margins import product_warnings, repriced
from core.study.parts.opened_part import with_study
from core.study.parts.product_edits import change_products, remove_products
from tests.products.sets import MOTOR, SCREW, by_hand, pump
from tests.studies import ROOT, case_data


def awarded(work):
    list(work.steps(None, lambda: False))
    return work.award()


def plans_of(award):
    return {part.part: part.plan for part in award.parts}


def test_sub_assemblies_are_flattened_unless_they_are_bought_and_a_cycle_is_named():
    bills = {"Pump": {"Head": 2, "Screw": 1}, "Head": {"Screw": 3}}
    assert (flatten(bills)["Pump"], flatten(bills, {"Head"})["Pump"]) == ({"Screw": 7}, {"Head": 2, "Screw": 1})
    with pytest.raises(InputError, match=r"cycle: (Pump → Fan → Pump|Fan → Pump → Fan)"):
        change_products(by_hand(), {"Pump": {"parts": {"Fan": 1}}, "Fan": {"parts": {"Pump": 1}}})


def test_a_product_that_is_renamed_or_removed_leaves_the_bills_that_use_it_whole():
    parts = change_products(by_hand(), {"Kit": {"parts": {"Fan": 3}}})
    assert change_products(parts, {"Fan": {"name": "Blower"}}).products["Kit"].parts == {"Blower": 3}
    assert remove_products(parts, ["Fan"]).bills["Kit"] == {"Screw": 6}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"margin": -5}, "Product “Pump”, Margin"),
        ({"marign": 5}, "Did you mean “margin”"),
        ({"parts": {"Motor": "two"}}, "Product “Pump”, Parts [parts], “Motor”"),
        ({"name": "Fan"}, "the name is used 2 times"),
    ],
)
def test_a_bad_product_is_told_the_place(change, words):
    data = case_data("products-by-hand")
    data["products"][0] |= change
    with pytest.raises(InputError, match=re.escape(words)):
        parse_set(data)


def test_a_part_takes_what_the_products_use_and_a_lower_demand_of_its_own_is_questioned():
    assert by_hand().study("Screw").settings.demand == 4 * 100 + 2 * 50
    (warning,) = product_warnings(edits.change_parts(by_hand(), {"Screw": {"demand": 400}}))
    assert "26,000 units a year of “Screw”, against 20,800" in warning.text


def test_parts_that_stop_together_share_the_margin_by_value_and_others_bear_all_of_it():
    # A pump has a motor of 30 and screws of 0.08 from Alder. A fan's margin falls on its 2 screws alone.
    screw = 0.02 + (100 * 500 * 0.08 / 30.08 + 50 * 100) / 500
    assert by_hand().derived_costs == pytest.approx({"Motor": 30 + 500 * 30 / 30.08, "Screw": screw, "Seal": 251})
    apart = repriced(pump({"Motor": MOTOR | {"Birch": {}}, "Screw": SCREW}), {"Motor": ["Birch"], "Screw": ["Alder"]})
    assert parse_set(apart.to_dict()).derived_costs == pytest.approx({"Motor": 530, "Screw": 500.1})


def test_other_use_weighs_in_at_the_parts_own_cost():
    parts = pump({"Motor": MOTOR | {"settings": {"demand": 400, "shortage_cost": 50}}})
    assert parts.derived_costs == {"Motor": (100 * 530 + 300 * 50) / 400}


def test_a_derived_cost_is_neither_the_users_own_nor_a_guess_and_is_not_saved():
    parts = by_hand()
    study = parts.study("Seal")
    assert (study.settings.shortage_is_derived, study.settings.is_given("shortage_cost")) == (True, False)
    assert (decisive_notes(study), "derived from the margins of “Pump”" in parts.notes_on("Seal")[0].text) == ([], True)
    edited = with_study(parts, "Seal", edit.change_settings(study, {"stock": 5}))
    assert edited.parts["Seal"].settings.given() == {"stock": 5}
    with pytest.raises(InputError, match="derived from the margins"):
        with_study(parts, "Seal", edit.change_settings(study, {"shortage_cost": 9}))


def without_stock():
    """At its share of the margin the screw cannot pay for a backup, so the motor's backup saves nothing."""
    backup = {"connection_cost": 2000, "max_share": 0}
    no_stock = {"settings": {"max_extra_stock": 0}}
    motor = MOTOR | no_stock | {"Birch": backup | {"unit_price": 31}}
    return pump({"Motor": motor, "Screw": SCREW | no_stock | {"Cedar": backup | {"unit_price": 0.11}}})


def test_parts_that_are_solved_alone_are_repriced_too():
    _, screw = solve_parts(without_stock(), workers=1)
    assert (screw.recommended.suppliers, screw.status) == (("Alder", "Cedar"), "approximate")
    assert screw.to_dict()["derived_shortage_cost"] == pytest.approx(500.1)


def test_repricing_protects_the_screw_that_its_share_of_the_margin_would_leave_exposed():
    parts = without_stock()
    once, work = awarded(AwardWork(parts)), award_work(parts)
    best = awarded(work)
    assert [plans_of(award)["Screw"].suppliers for award in (once, best)] == [("Alder",), ("Alder", "Cedar")]
    assert losses_of_set(parts, plans_of(best)).mean.value < losses_of_set(parts, plans_of(once)).mean.value / 5
    assert (once.status, best.status, NOT_PROVED in best.notes) == ("complete", "approximate", True)
    assert awarded(AwardWork(work.parts)).total_cost == pytest.approx(best.total_cost)


def test_an_award_that_leaves_demand_unmet_pays_the_whole_margin_for_it():
    parts = pump(
        {"Motor": MOTOR, "Screw": {"Alder": SCREW["Alder"] | {"capacity": 90}}}, {"Alder": {"disruption_rate": 0}}
    )
    rounds = Rounds(parts)
    rounds.record("first", plans_of(awarded(AwardWork(parts))))
    assert rounds.cost == pytest.approx(52 * (100 * 30.1 + 10 * 500))


def test_without_products_the_award_is_found_as_before_and_the_ranking_is_said_to_follow_spend():
    parts = remove_products(by_hand(), ["Pump", "Fan"])
    assert type(award_work(parts)) is AwardWork
    assert "follows spend" in caveats.margins_text(parts)


@pytest.fixture(scope="module")
def pumps():
    return load_parts(ROOT / "sample_instances" / "pumps.xlsx")


def test_in_the_sample_a_part_of_under_one_percent_of_the_spend_comes_first(pumps, rank):
    ranking = rank(pumps)
    first = ranking.moves[0]
    assert (first.part.name, first.result.status) == ("SEL-014", "approximate")
    assert first.before.spend < 0.01 * sum(move.before.spend for move in ranking.moves)
    assert {move.part.name for move in ranking.moves[:3]} == {"SEL-014", "ORG-031", "MCU-032"}


def test_todays_suppliers_are_kept_where_a_new_one_is_only_cheaper_at_the_derived_costs(pumps):
    work = award_work(pumps)
    best, at_derived_costs = awarded(work), awarded(AwardWork(work.parts))
    assert at_derived_costs.accounts.sites.keys() - best.accounts.sites.keys() == {"Ebro Juntas"}
    assert best.accounts.sites.keys() <= pumps.present_sites
    assert best.lower_bound <= at_derived_costs.total_cost < best.total_cost <= 1.001 * best.lower_bound
    assert best.status == "approximate"


def test_keeping_to_todays_suppliers_changes_no_setting_of_any_part(pumps):
    narrowed = with_present_sites_only(pumps)
    for name in pumps.parts:
        before, after = (vars(each.study(name).settings) | {"assumed": None} for each in (pumps, narrowed))
        assert after == before


def test_the_walk_through_has_the_samples_figures(pumps):
    manual = (ROOT / "docs" / "products.md").read_text(encoding="utf-8")
    lindau = next(each.before for each in exposure_of(pumps, 8).causes if each.name == "Lindau Seals")
    assert (lindau.lost_margin, lindau.time_to_survive) == (3200 * 60 + 800 * 40, 2400 / 800)
    for product in lindau.products:
        assert f"| {product.units:,.0f} | {product.lost_margin:,.0f} |" in manual
    assert f"**{lindau.lost_margin:,.0f}**" in manual
