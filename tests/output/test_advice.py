"""Advice that a buyer could sign: bargains are taken, concentration is named, and nothing trivial is a move."""

from dataclasses import replace

import pytest

from core import evaluate, parse_study
from core.analysis.advice import solve_ladder, with_today
from core.analysis.concentration import concentrations
from core.analysis.fronts import Fronts
from core.analysis.pins import Pin, pack, unpack
from core.analysis.today import todays_award
from core.front.result import Front
from core.output.exports.brief import brief_html
from core.output.words import names, plans, tables, verdicts
from core.output.words.comparison import baselines, side_by_side
from core.output.words.concentration import concentration_warnings
from core.output.words.moves import move_steps
from core.study.edit import change_settings
from tests.output.test_brief import words
from tests.studies import case


def study_of(*suppliers, hazards=(), **settings):
    """Demand of 100 a week at a price of 10, over time, with no extra stock on offer."""
    usual = {"period": "week", "disruptions": "over_time", "demand": 100, "shortage_cost": 50, "max_extra_stock": 0}
    rows = [{"unit_price": 10, "capacity": 100} | supplier for supplier in suppliers]
    return parse_study({"settings": usual | settings, "suppliers": rows, "hazards": list(hazards)})


def test_a_country_with_all_the_volume_is_named_with_what_losing_it_costs():
    sites = [{"name": name, "country": "TW", "capacity": 50} for name in ("Hsinchu", "Tainan", "Taipei")]
    study = study_of(*sites, {"name": "Leoben", "country": "Austria", "unit_price": 12}, stock=200)
    plan = evaluate(study, ["Hsinchu", "Tainan"])
    # Twelve weeks of recovery lose 12 + 11 + ... + 1 twelfths, or 6.5 weeks. Less 2 of stock, 450 units cost 40 more.
    (warning,) = concentration_warnings(study, plan)
    assert warning.startswith("All the volume comes from one country, Taiwan.")
    assert "usual 12 weeks to recover, 450 units go short and it costs 18,000" in warning
    assert "One stop in ten lasts 25 weeks or more" in warning
    assert "falls short after 2 weeks, and there is no other source: the shortage then costs 5,000 a week" in warning
    others = [evaluate(study, ["Hsinchu", "Tainan", name]) for name in ("Taipei", "Leoben")]
    brief = words(brief_html(study, Front("complete", (plan, *others), against="tail"), plan))
    assert f"{warning} The best plan found with a source elsewhere is Hsinchu 50%, Tainan 50% and Leoben as" in brief


@pytest.mark.parametrize(
    ("shares", "causes"),
    [
        ((0.5, 0.4, 0.1, 0), [("vendor", "Acme")]),
        ((0.5, 0.39, 0.11, 0), []),
        ((0, 0.5, 0.5, 0), [("hazard", "Flood")]),
        ((0, 0, 0, 0.6), [("supplier", "D")]),
        ((0, 0, 0, 0), []),
    ],
)
def test_nearly_all_is_nine_tenths_of_what_is_bought(shares, causes):
    flood = {"name": "Flood", "probability": 0.1, "affects": {"B": 1, "C": 0.5}}
    sites = [{"name": "A", "vendor": "Acme"}, {"name": "B", "vendor": "acme"}, {"name": "C"}, {"name": "D"}]
    found = concentrations(study_of(*sites, hazards=[flood]), dict(zip("ABCD", shares, strict=True)))
    assert [cause for each in found for cause in each.causes] == causes


@pytest.mark.parametrize(
    ("given", "note"),
    [
        ({}, "No tooling cost or lead time was given for Spare, so it is free and instant by assumption."),
        ({"lead_time": 0}, "No tooling cost was given for Spare, so it is free to set up by assumption."),
        ({"connection_cost": 0}, "No lead time was given for Spare, so it is instant by assumption."),
        ({"connection_cost": 0, "lead_time": 0}, ""),
    ],
)
def test_a_backup_that_is_free_or_instant_only_by_assumption_is_called_so(given, note):
    study = study_of({"name": "Main", "current_share": 1}, {"name": "Spare", "unit_price": 15} | given)
    assert plans.assumed_backups(study, evaluate(study, ["Main", "Spare"])) == note


def test_changes_too_small_to_act_on_are_no_move():
    study = study_of({"name": "A", "current_share": 0.5}, {"name": "B", "current_share": 0.5}, max_extra_stock=100)
    today = todays_award(study).portfolio
    shifted = {"A": 0.501, "B": 0.499}
    plan = replace(today, normal_share=shifted, extra_stock=3e-4, total_cost=today.total_cost - 5)
    assert move_steps(plan, today.normal_share, 100, 3e-6) == []
    assert plans.plan_text(study, plan).endswith("with no extra stock")
    fronts = with_today(study, Fronts(tail=Front("complete", (plan,), against="tail")))
    assert fronts.recommended is today
    assert plans.heading(study, fronts.recommended, today.normal_share) == "Keep today's award"


@pytest.mark.parametrize(("price", "winner"), [(10, "Birch"), (9.99995, "Birch"), (9.99, "Alder")])
def test_the_business_moves_only_for_a_saving_that_shows(price, winner):
    # 5,200 units save 0, 0.26 and 52 a year.
    study = study_of({"name": "Alder", "unit_price": price}, {"name": "Birch", "current_share": 1}, max_suppliers=1)
    fronts = solve_ladder(study)
    assert fronts.recommended.suppliers == (winner,)
    assert ("worth a change" in verdicts.why_recommended(study, fronts)) == (price == 9.99995)


def test_todays_award_is_not_kept_if_it_breaks_a_rule():
    study = study_of({"name": "Alder"}, {"name": "Birch", "current_share": 1, "excluded": True})
    assert solve_ladder(study).recommended.suppliers == ("Alder",)


def test_a_plan_that_the_model_finds_never_short_shows_the_simulated_chance():
    study = case("over-time-by-hand")
    plan = evaluate(study, ["Near", "Far"])
    assert tables.headline(study, plan)[names.SHORTAGE_CHANCE].endswith("% simulated")
    first_page = words(brief_html(study, Front("complete", (plan,), against="tail"), plan).partition("</section>")[0])
    assert "Chance of a shortage 0% Chance of a shortage, simulated" in first_page
    assert "Supply runs short in" in first_page


def test_a_plan_is_shown_at_the_price_that_its_award_earns_and_with_its_qualification():
    # Each can make half of the 5,200 units a year, so the break at 2,000 is reached and that at 4,000 is not.
    terms = {"capacity": 50, "breaks": [[0, 11], [2000, 9], [4000, 7]], "qualification_cost": 300}
    study = study_of({"name": "New"} | terms, {"name": "Old", "capacity": 50, "current_share": 1})
    plan = evaluate(study, ["New", "Old"])
    assert ["New", "2,600 × 9", "23,400"] in tables.cash_table(study, plan).rows
    assert tables.cash_table(study, plan).rows[-1][-1] == "49,400"
    text = words(brief_html(study, Front("complete", (plan,), against="tail"), plan))
    assert "New – 50% 2,600 9.00 300" in text and "New 9 0" in text


def test_a_pin_from_an_earlier_model_is_not_called_proved():
    study = change_settings(study_of({"name": "A", "current_share": 1}), {"stock": 100})
    stored = pack([Pin(baselines(study)[0], study.fingerprint, study.to_dict())])
    for key in ("model_version", "is_today"):
        del stored["pins"][0][key]
    (pin,) = unpack(pack(unpack(stored)))
    assert pin.appraisal.is_today
    assert side_by_side([pin.appraisal]).rows[-1][1].startswith("From an earlier version")
