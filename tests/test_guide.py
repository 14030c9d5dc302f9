"""The figures of the walk-throughs are the product's, and their workings come out on paper."""

import re
from functools import cache
from math import exp

import pytest

from core import award, load, solve
from core.analysis.accounts import accounts
from core.analysis.advice import solve_ladder
from core.analysis.today import todays_award
from docs.make_pictures import ANSWERS
from tests.studies import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SAMPLES = ROOT / "sample_instances"
GUIDE = " ".join((ROOT / "docs" / "guide.md").read_text(encoding="utf-8").split())


def missing(*amounts):
    """Those of the amounts that the guide does not give, rounded to whole numbers."""
    return [text for text in (f"{amount:,.0f}" for amount in amounts) if text not in re.findall(r"\d[\d,]*\d", GUIDE)]


@cache
def quote_sheet():
    typed = {question: float(text.replace(",", "")) for question, text in ANSWERS.items()}
    settings = {"currency": "EUR", "demand": f"{typed['Demand']}/year", "stock": f"{typed['Stock on hand']} weeks"}
    settings |= {"shortage_cost": typed["Cost of a unit short"], "investment_years": 3}
    rates = {question[2:]: rate for question, rate in typed.items() if question.startswith("1 ")}
    return load(SAMPLES / "quotes.xlsx", settings=settings, rates=rates)


def test_from_the_map_to_a_pareto_front():
    study = load(SAMPLES / "global.json")
    first, *_, last = front = solve(study).portfolios
    assert f"{len(study.suppliers)} candidates" in GUIDE and f"has {len(front)} plans" in GUIDE
    assert missing(first.total_cost, first.segregation, last.total_cost, last.segregation) == []


def test_from_a_quote_sheet_to_a_brief():
    study = quote_sheet()
    plan, today = solve_ladder(study).recommended, todays_award(study).portfolio
    units = [180_000 * share for share in plan.normal_share.values()]
    books = accounts(study, plan)
    assert missing(plan.total_cost, plan.tail, today.total_cost, today.tail, *units) == []
    assert missing(books.normal_cash, books.disruptions, books.paid_once) == []


def test_what_a_stop_costs_today_can_be_worked_out_on_paper():
    stops, landed = (1 - exp(-0.15 * 12 / 52)) * 52 / 12, 8.05 * 0.92 * 1.045 + 0.46
    shares, multiples = (0.5, 0.3, 0.15, 0.04, 0.01), (0.40510, 1.00356, 1.92049, 3.51738, 6.76148)
    gaps = [sum(max(1 - 1.2 * week / (14 * m), 0) for week in range(100)) for m in multiples]
    losses = [(gap - 2) * 180_000 / 52 * (60 - landed) for gap in gaps]
    yearly = [stops * share * loss for share, loss in zip(shares, losses, strict=True)]
    worst = (sum(yearly[2:]) + (0.05 - 0.2 * stops) * losses[1]) / 0.05
    today = todays_award(quote_sheet()).portfolio
    assert accounts(quote_sheet(), today).disruptions == pytest.approx(sum(yearly), rel=1e-5)
    assert today.tail == pytest.approx(180_000 * landed + worst + sum(yearly) * 40 / 52, rel=1e-5)
    assert missing(*losses, sum(yearly), sum(yearly) / stops, worst) == []


def test_every_working_gives_the_amount_beside_it():
    rows = re.findall(r"\| ([^|]*\d [×+] [^|]*) \| ([\d,.]+) \|", GUIDE)
    assert len(rows) == 14
    for working, amount in rows:
        arithmetic = re.sub(r"[a-z,]", "", working).translate(str.maketrans({"×": "*", "÷": "/", "%": "/100"}))
        assert eval(arithmetic) == pytest.approx(float(amount.replace(",", "")), rel=1e-5), working


def test_from_many_parts_to_an_award():
    settings = {"shortage_multiple": 8, "stock_weeks": 2, "investment_years": 3}
    found = award(SAMPLES / "tender.xlsx", settings=settings, limits={"budget": 70_000}, gap=0, workers=1)
    spend = [sum(part.spend.values()) for part in found.parts]
    assert missing(found.total_cost, *spend, sum(spend)) == []


def test_every_picture_is_shown_and_is_small():
    pictures = {path.name: path.stat().st_size for path in (ROOT / "docs" / "pictures").iterdir()}
    assert set(re.findall(r"\(pictures/(\S+?)\)", GUIDE)) == set(pictures)
    assert max(pictures.values()) < 150_000
