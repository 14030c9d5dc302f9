"""The brief and the workbook of the quote sheet, read as the person who signs."""

import csv
import io
import subprocess
import sys
from dataclasses import replace
from functools import cache
from html import unescape
from re import sub

import openpyxl
import pytest

from core import evaluate, parse_study
from core.analysis.pins import Pin, pack, unpack
from core.output.charts.style import plan_colours
from core.output.exports.brief import brief_html
from core.output.exports.groundwork import groundwork
from core.output.exports.portfolios import portfolios_csv, results_workbook
from core.output.words.comparison import baselines, plan_column, side_by_side
from core.output.words.plans import cautions
from core.study import edit
from tests.answers import DONGGUAN, MONTERREY, PUNE, answered, both_fronts
from tests.studies import ROOT, case, case_data
from tests.study.quotes import quotes


def words(html):
    return " ".join(unescape(sub(r"(?s)<style>.*?</style>|<[^>]+>", " ", html)).split())


@cache
def quote_sheet():
    """The reference case for a buyer who wants the cheapest plan, whose figures can be redone by hand."""
    study, fronts = answered("quote-sheet")
    return study, replace(fronts, risk_weight=0)


@cache
def work():
    study, fronts = quote_sheet()
    return groundwork(study, fronts.recommended, risk_weight=0)


def test_the_first_page_has_the_decision_and_its_figures_against_today_and_stock_alone():
    study, fronts = quote_sheet()
    first = words(brief_html(study, fronts, fronts.recommended, work()).partition("</section>")[0])
    expected = [
        f"Move 75% of the volume to {MONTERREY}; hold 1.6 more weeks of stock",
        f"{MONTERREY} (Mexico) – 75% 360,000 3.878 63,250",
        f"{DONGGUAN} (China) 100% 25% 120,000 4.095 0",
        "USD a year Today's award Stock alone Recommended",
        "Cash in a normal year 1,965,600 1,984,500 1,899,112 −66,488",
        "Expected cost of disruptions 78,850 0 2,057",
        "Expected cost 2,044,450 1,984,500 1,922,253 −122,197",
        "Bad-year cost 2,794,177 1,984,500 1,952,494",
        "the worst year in twenty",
        "never comes back 2 weeks 4.5 weeks 4.8 weeks",
        "Payback from cash alone – – 11.4 months",
        f"If {MONTERREY} stops",
    ]
    assert [text for text in expected if text not in first] == []
    assert [text for text in ("per period", "Φ", "Δ", "1 of 1") if text in first] == []


def test_every_quote_is_landed_and_every_loser_told_why():
    study, fronts = quote_sheet()
    text = words(brief_html(study, fronts, fronts.recommended, work()))
    assert "Polform Sp. z o.o. EUR 3.45 1.08 3.726 0.559 (15%) 0.19 4.475 59,400 5 weeks" in text
    assert text.count("The best plan with it") == 5
    # Pune would take Dongguan's 120,000 units at 0.10 less, for 39,000 of tooling over three years.
    assert "USD 13,000 more in one-off costs" in text
    assert f"Without {MONTERREY}, the best plan is {PUNE} 100%" in text
    assert "per period" not in text
    unpriced = words(brief_html(study, fronts, fronts.recommended))
    assert (
        f"0.10 a unit below that of {DONGGUAN}. It has dearer tooling, a longer lead time and less capacity."
        in unpriced
    )


def test_a_saving_that_is_only_reserve_and_penalty_is_called_so():
    study = edit.change_suppliers(case("by-hand"), {"Near": {"current_share": 1}})
    text = words(brief_html(study, both_fronts(study), evaluate(study, ["Near", "Far"])))
    assert "in reserve (Φ) and penalty (Δ), which are allowances and not cash" in text
    assert "disruption costs (Φ) 200" in text and "spending limit (Δ) 534" in text


def test_the_workbook_and_the_csv_hold_the_figures_of_the_brief_as_numbers():
    study, fronts = quote_sheet()
    book = openpyxl.load_workbook(io.BytesIO(results_workbook(study, fronts, [fronts.safest], None, work())))
    figures = {row[0]: row[2:] for row in book["Comparison"].iter_rows(values_only=True)}
    assert figures["Expected cost"] == pytest.approx((2_044_450, 1_984_500, 1_922_253), abs=0.5)
    assert figures[f"Share of {MONTERREY}"] == pytest.approx((0, 0, 0.75))
    headers, *rows = book["Quotes"].iter_rows(values_only=True)
    listed = {row[0]: dict(zip(headers, row, strict=True)) for row in rows}
    assert (len(listed), listed[PUNE]["Landed cost"], listed[PUNE]["Lead time, weeks"]) == (7, 3.995, 8)
    assert "13,000" in listed[PUNE]["Why it lost"]
    assert book["Bad-year front"].max_row == 1 + len(fronts.ladder)
    (row, _) = csv.DictReader(io.StringIO(portfolios_csv(study, fronts, [fronts.safest]).decode("utf-8-sig")))
    assert (row["Portfolio"], row["Currency"]) == (f"Choice A, step {len(fronts.ladder)}", "USD")
    assert (float(row["Bad-year cost"]), float(row["Paid once"])) == pytest.approx((1_932_818.3, 63_250))


def test_a_study_without_places_or_an_incumbent_has_a_brief():
    study = edit.change_suppliers(quotes(), {"Near": {"current_share": None}})
    fronts = both_fronts(study)
    text = words(brief_html(study, fronts, fronts.recommended))
    assert "Buy 50% from Near and 50% from Far" in text and "no comparison with today" in text
    assert not {"nan", "inf", "km"} & set(text.split())


def test_the_brief_says_what_recorded_rates_are_not():
    data = case_data("quote-sheet")
    study = parse_study(data | {"suppliers": data["suppliers"][:3], "history": {"cyclones": True}})
    text = words(brief_html(study, fronts := both_fronts(study), fronts.recommended))
    assert "does not mean safe" in text and "recorded cyclones" in text
    assert "fails independently" not in text


def test_an_award_below_a_minimum_order_is_pointed_out():
    study, fronts = quote_sheet()
    assert cautions(study, fronts.recommended) == []
    (caution,) = cautions(edit.change_suppliers(study, {DONGGUAN: {"minimum_order": 150_000}}), fronts.recommended)
    assert "120,000 units a year is below its minimum order" in caution


def test_pins_keep_two_plans_of_the_same_suppliers_apart():
    study, fronts = quote_sheet()
    columns = [baselines(study)[0], *(plan_column(study, fronts, plan) for plan in (fronts.cheapest, fronts.safest))]
    pins = [Pin(column, study.fingerprint, study.to_dict()) for column in columns]
    assert not pins[1].repeats(pins[2])
    assert side_by_side([pin.appraisal for pin in unpack(pack(pins))]) == side_by_side(columns)


def test_no_colour_repeats_within_a_plan():
    study = case("large-100")
    for names in (list(study.positions)[::10], list(study.positions)[:20]):
        assert len(set(plan_colours(study, names).values())) == len(names)


def test_the_words_of_a_command_load_no_heavy_library():
    modules = ", ".join(f"core.output.words.{name}" for name in ("tables", "plans", "verdicts", "comparison"))
    code = f"import sys, {modules}; print(*{{'pandas', 'plotly', 'jinja2'}} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == ""
