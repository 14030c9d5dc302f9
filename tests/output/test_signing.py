"""The brief of a sheet quoted mostly in dollars, read as a finance director in Britain would."""

import csv
import io
import re
import warnings
from dataclasses import replace
from functools import cache
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from core import evaluate, load, parse_study
from core.analysis.advice import solve_ladder
from core.analysis.alternatives import alternatives
from core.analysis.less_change import with_less_change
from core.analysis.recovery import recovery_timeline
from core.model.portfolio import Portfolio
from core.output.exports.brief import brief_html
from core.output.exports.groundwork import Groundwork
from core.output.exports.labels import Box, place_labels
from core.output.exports.portfolios import portfolios_csv
from core.output.words import names
from core.output.words.concentration import concentration_warnings
from core.output.words.recovery import harm_text, timeline_figures
from core.study import edit
from tests.output.test_brief import words
from tests.studies import case

HAI_PHONG, MIDLAND = "Hai Phong Cable JSC", "Midland Looms Ltd"


@cache
def harness():
    settings = {"currency": "GBP", "demand": "120000/year", "shortage_cost": 180, "stock": "3 weeks"}
    with warnings.catch_warnings(action="ignore"):
        study = load(Path(__file__).with_name("harness.csv"), settings=settings, rates={"USD": 0.79})
    fronts = solve_ladder(study)
    solving = alternatives(study, fronts.recommended)
    return study, fronts, Groundwork(tuple(next(solving) for _ in fronts.recommended.suppliers))


@cache
def brief():
    study, fronts, work = harness()
    return brief_html(study, fronts, fronts.recommended, work)


@pytest.mark.parametrize(
    "text",
    [
        # 76,793 × 17.90 × 0.79 + 43,207 × 18.40 × 1.02 × 0.79 = 1,726,557, and today 120,000 × 14.827 = 1,779,206.
        "100% of its purchases in USD at 0.79. If that rate rises by 10%, those purchases cost GBP 173,000 a year "
        "more, and today's purchases GBP 178,000 more.",
        "This assumes that it loses all its capacity in week 1, delivers a little again from week 2 and is fully back "
        "in week 13.",
        f"It does without {MIDLAND} and avoids GBP 12,000 of one-off costs. It costs GBP 3,434 (0.18%) more a year",
        f"Savings start only once {HAI_PHONG} and {MIDLAND} are qualified, and first orders then take up to 11 weeks.",
        "Cash in a normal year 1,883,486 1,932,204 1,839,928 −43,558",
    ],
)
def test_the_first_page_answers_what_a_finance_director_asks(text):
    assert text in words(brief().partition("</section>")[0])


def test_no_amount_has_more_digits_than_a_price_needs():
    assert "USD 18.40 0.79 14.54 0.29 (2%) 0.87 15.70" in words(brief())
    assert re.findall(r"\d\.\d{4,}", words(brief())) == []


def test_the_first_page_prints_on_one_sheet_however_much_it_has_to_say(chromium):
    study, fronts, work = harness()
    wordy = replace(work, tipping=("If the rate rises, much changes. " * 8,) * 4)
    with chromium.new_page(viewport={"width": 680, "height": 900}) as page:  # A4, within the margins
        page.emulate_media(media="print")
        for html in (brief(), brief_html(study, fronts, fronts.safest, wordy, outdated=True)):
            page.set_content(html)
            assert 700 < page.locator(".first").bounding_box()["height"] < 957  # Letter, within the margins


def plan(suppliers, cost, bad_year):
    return Portfolio(tuple(suppliers), cost, None, {}, {}, {}, {}, 1.0, tail_cost=bad_year)


def test_less_change_is_offered_only_if_it_is_nearly_as_good_in_a_bad_year_too():
    proposed, keeps_today = plan("BC", 1000, 1100), plan("AB", 1003, 1110)
    exposed, dear, as_new = plan("A", 1001, 3000), plan("A", 1020, 1100), plan("BD", 1001, 1100)
    assert with_less_change(proposed, [exposed, dear, as_new, keeps_today], "A") is keeps_today
    assert with_less_change(proposed, [exposed, dear, as_new], "A") is None
    assert with_less_change(proposed, [keeps_today], "A", appetite=1105) is None


def test_labels_of_crowded_points_cover_neither_each_other_nor_a_point():
    random, frame = np.random.default_rng(0), Box(68, 0, 350, 208)
    for _ in range(100):
        centre = random.uniform((80, 20), (320, 200))
        spots = [frame.nearest(tuple(centre + random.normal(0, 10, 2))) for _ in range(3)]
        boxes = place_labels(list(zip(("Recommended", "Today's award", "Stock alone"), spots, strict=True)), [], frame)
        assert not any(first.overlap(second) for first, second in combinations(boxes, 2))
        assert all(box.nearest(spot) != spot for box in boxes for spot in spots)
        assert all(box.overlap(frame) == pytest.approx(box.overlap(box)) for box in boxes)


def test_the_csv_says_capacity_as_it_was_typed_and_has_no_float_noise():
    study, fronts, _ = harness()
    text = portfolios_csv(study, fronts, [fronts.recommended]).decode("utf-8-sig")
    row = next(row for row in csv.DictReader(io.StringIO(text)) if row["Supplier"] == HAI_PHONG)
    assert (row["Capacity, in words"], row["Share, in words"]) == ("80,000 units a year", "64%")
    assert (row["Capacity"], row["Capacity a year"]) == ("1538.4615", "80000.0")
    assert re.findall(r"[1-9]\d{8,}", text) == []


def test_the_fixed_cost_of_a_disruption_is_shown_beside_its_extra_cost():
    study = edit.change_suppliers(case("by-hand"), {"Near": {"disruption_cost": 777}})
    timeline = recovery_timeline(study, evaluate(study, ["Near", "Far"]), ["Near"])
    assert timeline_figures(study, timeline)[names.FROM_RESERVE] == "777"
    assert f"costs {timeline.extra_cost + 777:,.0f} (with the fixed cost Φ of 777)" in harm_text(study, timeline)


def test_a_plan_that_has_a_backup_elsewhere_is_not_offered_as_its_own_way_out():
    suppliers = [{"name": "Main", "unit_price": 10}, {"name": "Spare", "unit_price": 12}]
    study = parse_study({"settings": {"period": "week", "demand": 100, "max_extra_stock": 0}, "suppliers": suppliers})
    fronts = solve_ladder(study)
    (warning,) = concentration_warnings(study, fronts.recommended, fronts.priced)
    assert warning.endswith("The plan can fall back on Spare.")


def test_two_suppliers_with_one_maker_behind_them_are_called_so():
    suppliers = [{"name": name, "unit_price": 10, "capacity": 50, "maker": "Chipco"} for name in ("Alder", "Birch")]
    study = parse_study({"format": 3, "settings": {"period": "week", "demand": 100}, "suppliers": suppliers})
    fronts = solve_ladder(study)
    text = words(brief_html(study, fronts, fronts.recommended))
    assert "All the volume depends on the maker Chipco." in text and "1 maker behind the suppliers: Chipco" in text
