"""The Upload page: its questions, its columns and merging."""

from playwright.sync_api import expect

from tests import browser as b
from tests.studies import case


def test_an_upload_asks_and_a_failed_one_changes_nothing(dashboard):
    page, study = dashboard, case("by-hand")
    b.visit(page, "upload", study)
    b.upload(page, "bad.csv", b"name,capacity\nA,lots")
    expect(page.get_by_text("Row 2, column B")).to_be_visible()
    assert b.saved_study(page) == study
    b.press(page, "Choose another file")
    b.upload(page, "prices.csv", b"Supplier,Price 2025,Price 2026,Tonnes,MOQ\nFar,1,2,77,5 zork\nGone,1,2,7,9")
    b.choose(page, "Unit price", "Price 2026")
    (box := page.get_by_role("combobox", name="Row 2, column E")).click()
    box.fill("1000")
    box.press("Enter")
    expect(page.locator("p", has_text="Not used, and kept as text")).to_contain_text("Tonnes")
    expect(page.get_by_text("has 2 suppliers")).to_be_visible()
    b.settle(page)
    page.get_by_text("How the file was read").click()
    page.get_by_role("tab", name="Columns").click()
    page.get_by_role("combobox", name="Tonnes").scroll_into_view_if_needed()  # scrolling closes an open list
    b.settle(page)
    b.choose(page, "Tonnes", "Capacity (E)")
    b.choose(page, "Column D", "a week")
    b.press(page, "Merge into the open study")
    expect(page.get_by_text("1 of 2 suppliers were updated")).to_be_visible()
    far = b.saved_study(page).supplier("Far")
    assert (far.unit_price, far.capacity, far.minimum_order) == (2, 77, 5000)
