"""Two sources that share a maker are one source."""

import math

import pytest

from core import InputError, parse_study, risk
from core.analysis.today import todays_award
from core.many_parts.exposure import exposures
from core.many_parts.simulating import losses_of_set
from core.many_parts.solving import Inputs
from core.output.charts.parts import exposure_layout
from core.output.exports.study_files import study_json, study_workbook
from core.output.words import parts as words
from core.products.exposure import SharedMaker, exposure_of
from core.study import edit
from core.study.parts import edits, parse_set
from core.study.parts.opened_part import with_study
from core.study.parts.product_edits import change_makers, set_maker
from tests.files.saving import reading
from tests.products.sets import pump

HALF = {"current_share": 0.5, "unit_price": 2}
SAFE = {"disruption_rate": 0}
FAB = {"name": "Fab", "disruption_rate": 0.2, "country": "Taiwan", "latitude": 24.8, "longitude": 121.0}


def chip(maker="Fab", **sections):
    """Alder and Birch never stop by themselves. Both sell the chip and the cable, but only the chip has a maker."""
    made = HALF | {"maker": maker}
    sites = {"Alder": SAFE | {"latitude": 50, "longitude": 8}, "Birch": SAFE | {"latitude": 52, "longitude": 5}}
    parts = {"Chip": {"Alder": made, "Birch": made}, "Cable": {"Alder": HALF, "Birch": HALF}}
    return pump(parts, sites, **{"makers": [FAB]} | sections)


def study(**sections):
    suppliers = [{"name": "A", "maker": "Fab"}, {"name": "B", "maker": "FAB; Mill"}, {"name": "C"}]
    return parse_study({"suppliers": [row | SAFE for row in suppliers]} | sections)


def test_suppliers_of_one_study_fail_together_with_their_maker():
    found = risk(study(makers=[FAB, {"name": "Mill"} | SAFE]), ["A", "B", "C"])
    chances = {tuple(each["disrupted"]): each["probability"] for each in found["scenarios"]}
    assert chances == pytest.approx({(): math.exp(-0.2), ("A", "B"): 1 - math.exp(-0.2)})


@pytest.mark.parametrize("save", [study_json, study_workbook])
def test_makers_are_saved_and_an_assumed_rate_stays_marked(save):
    again = reading(save(study(makers=[FAB]))).require()
    assert again == study(makers=[FAB])
    assert [(maker.name, maker.assumed) for maker in again.makers] == [("Fab", {}), ("Mill", {"disruption_rate": 0.1})]
    assert (again.format, again.own_hazards) == (3, ())


def test_the_stress_test_stops_only_the_offers_that_depend_on_the_maker():
    found = exposure_of(chip(), 4)
    assert found.shared_makers == (SharedMaker("Chip", "Fab", ("Alder", "Birch")),)
    lost = {(each.kind, each.name): (each.lost_margin, each.before.touched) for each in found.causes}
    assert lost["maker", "Fab"] == lost["country", "Taiwan"] == (400 * 500, ("Chip",))
    assert lost["site", "Alder"] == (0, ("Chip", "Cable"))


def test_the_model_and_simulated_years_agree_on_what_the_maker_costs():
    parts = edits.change_settings(chip(), {"recovery_spread": 0})
    plans = {name: todays_award(parts.study(name)).portfolio for name in parts.parts}
    # Each site could make it all, so both are whole enough after two of their four weeks.
    assert losses_of_set(parts, plans).mean.value == pytest.approx(0.2 * 150 * 500, rel=0.05)
    assert plans["Chip"].total_cost - plans["Cable"].total_cost == pytest.approx(0.2 * 150 * 500, rel=0.02)


def test_a_hazard_at_the_makers_place_stops_its_customers_and_reaches_the_worker():
    parts = change_makers(chip(hazards=[{"name": "Quake", "probability": 0.1, "country": "TW"}]), {"Fab": SAFE})
    assert risk(parts.study("Chip"))["marginals"] == pytest.approx({"Alder": 0.1, "Birch": 0.1}, rel=0.06)
    assert [len(Inputs(parts).study(name)["hazards"]) for name in ("Chip", "Cable")] == [1, 0]
    assert next(each.lost_margin for each in exposure_of(parts, 1).causes if each.name == "Quake") == 100 * 500


def test_a_distributor_stops_with_the_site_whose_goods_it_sells():
    parts = pump({"Chip": {"Alder": HALF, "Birch": HALF | {"maker": "alder"}}})
    lost = {each.name: each.lost_margin for each in exposure_of(parts, 1).causes}
    assert lost == {"Alder": 100 * 500, "Birch": 0}


def test_a_site_that_names_itself_as_the_maker_gains_no_risk():
    parts = pump({"Chip": {"Alder": HALF | {"maker": "ALDER"}}})
    assert (parts.site_study.makers, parts.study("Chip").hazards) == ((), ())


def test_the_ranking_calls_it_one_source_and_the_map_shows_who_depends_on_it(rank):
    ranking = rank(chip())
    move = ranking.moves[0]
    assert (words.COLUMNS[words.SOURCES].text(move), move.before.weeks_to_survive) == ("2, one maker", 0)
    assert "one source, as all depend on Fab" in words.move_note(move)
    layout = exposure_layout(ranking, exposures(ranking), False, (820, 360))
    assert ("Fab (maker)" in [site.label for site in layout.sites], len(layout.flows)) == (True, 2)


def test_a_maker_is_renamed_everywhere_and_one_that_nobody_names_any_more_is_gone():
    parts = change_makers(set_maker(chip(), "Mill", "Alder"), {"Fab": {"name": "Foundry"}})
    assert parts.study("Chip").supplier("Alder").makers == ("Mill", "Foundry")
    assert parse_set(parts.to_dict()) == parts
    assert [maker.name for maker in set_maker(parts, None, "Alder").site_study.makers] == ["Foundry"]


def test_an_edit_in_an_opened_part_keeps_the_makers_of_other_parts():
    parts = chip()
    opened = edit.change_suppliers(parts.study("Cable"), {"Alder": {"maker": "Mill"}})
    parts = with_study(parts, "Cable", opened)
    parts = with_study(parts, "Cable", edit.change_makers(parts.study("Cable"), {"Mill": {"disruption_rate": 0.5}}))
    assert {maker.name: maker.disruption_rate for maker in parts.site_study.makers} == {"Fab": 0.2, "Mill": 0.5}


def test_a_makers_hazard_is_neither_edited_nor_duplicated_as_a_hazard():
    with pytest.raises(InputError, match="Change it among the makers"):
        edit.change_hazards(study(), {"Fab": {"probability": 0.5}})
    with pytest.raises(InputError, match="a maker has the same name"):
        study(hazards=[{"name": "Fab", "probability": 0.1}])
