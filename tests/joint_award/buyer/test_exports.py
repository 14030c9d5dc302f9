"""The sample tender, from its workbook to orders that are checked against that workbook alone."""

import io
import re

import pandas as pd
import pytest

from core.files.loading import load_parts
from core.many_parts.ranking import Ranking
from core.output.exports.award import joint_csv, joint_workbook
from core.output.exports.award_brief import award_brief
from core.output.words.award import summary, tables
from core.study.parts import edits
from tests.joint_award.sets import two_parts
from tests.studies import ROOT

TENDER = ROOT / "sample_instances" / "tender.xlsx"
BUDGET = 70_000


@pytest.fixture(scope="module")
def tender(report):
    rules = {"shortage_multiple": 8, "stock_weeks": 2, "investment_years": 3}
    return report(edits.change_limits(edits.change_settings(load_parts(TENDER), rules), {"budget": BUDGET}))


def amount(text):
    return int(text.replace(",", "").replace("−", "-"))


def test_the_orders_fit_the_tender_and_come_to_the_totals(tender):
    sheets = pd.read_excel(TENDER, sheet_name=None, engine="calamine")
    bids, sites = sheets["Bids"], sheets["Sites"].set_index("Supplier")
    orders = pd.read_csv(io.BytesIO(joint_csv(tender))).query("Role != 'Dropped'")
    tooling = 0
    for order in orders.to_dict("records"):
        offer = bids[(bids["Part number"] == order["Part"]) & (bids["Supplier"] == order["Supplier"])]
        units, tooling = order["Whole units"], tooling + offer["Tooling (EUR)"].iloc[0]
        assert order["Unit price"] == offer[offer["From quantity"] <= max(units, 1)]["Unit price (EUR)"].iloc[-1]
        assert units == 0 or units >= offer["Minimum order"].fillna(0).iloc[0]
        assert order["Capacity reserved a year"] >= units - 0.01
        assert order["Spend"] == pytest.approx(units * order["Unit price"], abs=0.5)
    assert dict(orders.groupby("Part")["Whole units"].sum()) == dict(bids.groupby("Part number")["Annual volume"].max())
    by_site = orders.groupby("Supplier")[["Capacity reserved a year", "Spend"]].sum().join(sites)
    assert (by_site["Capacity reserved a year"] <= by_site["Site capacity (units a year)"] + 0.01).all()
    with_group = by_site[by_site["Parent company"] == "Brenner Group"]["Spend"].sum()
    rate = sheets["Rebates"][sheets["Rebates"]["From spend (EUR)"] <= with_group]["Rebate"].iloc[-1]

    shown = {row[0]: row[1] for row in tables.comparison_table(tender).rows}
    assert amount(shown["Purchases"]) == round(orders["Spend"].sum())
    assert amount(shown["Rebates"]) == -round(rate * with_group)
    assert amount(shown["Paid once"]) == tooling + by_site["Qualification cost (EUR)"].sum() == BUDGET


def test_the_parts_solved_alone_would_overload_a_site(tender, report):
    unshared = {site: {"capacity": 1e6, "qualification_cost": None} for site in tender.parts.sites}
    alone = report(edits.change_limits(edits.change_sites(tender.parts, unshared), {"budget": None}))
    (warning,) = Ranking.of(tender.parts, alone.review.results).warnings()
    assert "Uludag Foundry" in warning.place


def test_every_table_of_the_brief_adds_up_to_the_digit(tender):
    comparison = tables.comparison_table(tender)
    for column in range(1, len(comparison.headers)):
        lines = [amount(row[column]) for row in comparison.rows if row[0] in tables.COST_LINES.values()]
        assert sum(lines) == amount(next(row[column] for row in comparison.rows if row[0] == "Expected cost"))
    for most in (None, 3):
        suppliers, parts = tables.supplier_table(tender, most), tables.part_table(tender, most)
        for table, column, case in ((suppliers, 1, 2), (suppliers, 2, 1), (parts, 3, 1)):
            *lines, total = (amount(row[column]) for row in table.rows)
            assert sum(lines) == total == amount(comparison.rows[0][case])
    assert tender.review.case.total_cost == pytest.approx(tender.review.award.total_cost)
    brief = award_brief(tender)
    for said in ("Savings start only once Uludag Foundry and Brenner Martin are qualified", "8 times", "Approved by"):
        assert said in brief


def test_the_workbook_has_the_orders_by_supplier(tender):
    sheets = pd.read_excel(io.BytesIO(joint_workbook(tender)), sheet_name=None, engine="calamine")
    assert list(sheets)[:4] == ["Summary", "Orders", "By part", "By supplier"]
    orders, suppliers = sheets["Orders"], sheets["By supplier"].set_index("Supplier")
    spend = (orders["Whole units"] * orders["Unit price"]).groupby(orders["Supplier"]).sum()
    assert dict(spend) == pytest.approx(dict(suppliers["Spend awarded"]))
    assert suppliers["Parts won"]["Uludag Foundry"] == "IMP-210, CVR-540"


def test_prices_stay_in_their_currency_and_names_stay_text(report):
    data = two_parts(birch={"currency": "USD"})
    data["sites"]["settings"] |= {"currency": "EUR", "exchange_rates": {"USD": 0.9}}
    data["parts"][0]["name"] = "=<b>Bolt</b>"
    found = report(data)
    bolts = pd.read_csv(io.BytesIO(joint_csv(found))).iloc[0]
    assert list(bolts[["Part", "Unit price", "Currency", "Spend"]]) == ["'=<b>Bolt</b>", 11, "USD", 3960]
    # 5% of the bolts' 400 × 11 × 0.9.
    assert re.fullmatch(
        r"1 USD = 0\.9 EUR, for 49\.7% of the spend\..* add EUR.198 a year\.", *summary.exchange_rates(found)
    )
    assert "<b>" not in award_brief(found)
