"""The Upload page: from a quote sheet to a plan."""

import pytest
from playwright.sync_api import expect

from tests import browser as b
from tests.files.saving import INPUTS
from tests.studies import case

ANSWERS = {"Demand": "480000", "unit short": "40", "Stock": "2", "1 EUR": "1.08", "1 MXN": "0.055"}


def test_a_quote_sheet_becomes_a_plan_with_one_form(dashboard):
    page = dashboard
    b.visit(page, "upload", case("by-hand"))
    b.upload(page, "odd.csv", b"Supplier,Capacity,Owner\nA,5 zork,x\nB,7000,y")
    box = page.get_by_role("combobox", name="Row 2, column B")
    box.click()
    box.fill("1000")
    box.press("Enter")
    expect(page.locator("p", has_text="Not used, and kept as text")).to_contain_text("Owner")
    b.press(page, "Choose another file")
    b.upload(page, "quotes.xlsx", (INPUTS / "quotes.xlsx").read_bytes())
    expect(page.get_by_text("Today you buy from Dongguan")).to_be_visible()
    b.settle(page)
    for label, text in ANSWERS.items():
        page.get_by_role("textbox", name=label).first.fill(text)
    b.press(page, "Find the plan")
    b.solved(page)
    expect(page.get_by_text("1,922,253").first).to_be_visible()
    assert b.saved_study(page).supplier("Plasticos del Norte").connection_cost == pytest.approx(63_250)


def test_an_upload_asks_and_a_failed_one_changes_nothing(dashboard):
    page, study = dashboard, case("by-hand")
    b.visit(page, "upload", study)
    b.upload(page, "bad.csv", b"name,capacity\nA,lots")
    expect(page.get_by_text("Row 2, column B")).to_be_visible()
    assert b.saved_study(page) == study
    b.press(page, "Choose another file")
    b.upload(page, "prices.csv", b"Supplier,Price 2025,Price 2026,Tonnes\nFar,1,2,77")
    b.choose(page, "Unit price", "Price 2026")
    expect(page.get_by_text("has 1 supplier")).to_be_visible()
    b.settle(page)
    page.get_by_text("How the file was read").click()
    page.get_by_role("tab", name="Columns").click()
    page.get_by_role("combobox", name="Tonnes").scroll_into_view_if_needed()  # scrolling closes an open list
    b.settle(page)
    b.choose(page, "Tonnes", "Capacity (E)")
    b.press(page, "Merge into the open study")
    expect(page.get_by_text("1 of 2 suppliers were updated")).to_be_visible()
    far = b.saved_study(page).supplier("Far")
    assert (far.unit_price, far.capacity) == (2, 77)
