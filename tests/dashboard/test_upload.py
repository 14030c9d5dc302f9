"""The Upload page in a browser: correcting a reading, reusing it, and second tables."""

from playwright.sync_api import expect

from tests import browser as b
from tests.studies import case

EXPORT = b"""Ref,Who,Pcs,Each,Order date,Status
<img src=x onerror=alert(1)>,Alder,100,2,2025-01-01,Closed
P-2,Birch,10,30,2025-07-01,Closed
P-2,Birch,999,30,2025-08-01,Cancelled
P-2,Alder,10,50,2025-12-30,Closed
"""
MEANINGS = {"Ref": "part", "Who": "name", "Pcs": "quantity", "Each": "unit_price"}


def give_meaning(page, header, meaning):
    column = page.get_by_label(f"Meaning of {header}", exact=True)
    column.focus()
    column.select_option(meaning)


def settle(page):
    expect(page.locator(".review")).to_have_attribute("aria-busy", "false")
    b.settle(page)


def test_a_reading_is_corrected_in_place_and_reused_for_the_next_export(dashboard):
    page = dashboard
    b.visit(page, "upload", case("by-hand"))
    b.upload(page, "may.csv", EXPORT)
    page.get_by_label("It holds").select_option("orders")
    for header, meaning in MEANINGS.items():  # without waiting for the server
        give_meaning(page, header, meaning)
    settle(page)
    expect(page.locator(".headline")).to_contain_text("2 suppliers, 2 parts")
    expect(page.locator(".cells td").get_by_text("<img src=x onerror=alert(1)>")).to_be_visible()
    expect(page.locator(".tie-out tbody tr").first).to_have_text("Counted31,000")  # 3 rows, worth 200 + 300 + 500
    page.locator(".tie-out").get_by_role("button", name="Cancelled").click()
    expect(page.locator(".cells tbody th")).to_have_text(["1", "4"])
    page.set_viewport_size({"width": 390, "height": 844})
    assert not page.get_by_test_id("stMain").evaluate("area => area.scrollWidth > area.clientWidth")
    page.set_viewport_size({"width": 1366, "height": 768})
    b.press(page, "Award the parts")
    page.get_by_role("heading", name="Parts", exact=True).wait_for()
    assert len(page.server.store.load(b.study_id(page)).parts.parts) == 2

    b.switch(page, "Start")
    b.upload(page, "june.csv", EXPORT + b"P-3,Cedar,1,5,2025-12-30,Closed\n")
    expect(page.locator(".reused")).to_contain_text("“may.csv”")
    expect(page.locator(".headline")).to_contain_text("3 suppliers, 3 parts")
    b.press(page, "Forget it")
    expect(page.locator(".reused")).to_have_count(0)


def test_an_upload_asks_and_a_failed_one_changes_nothing(dashboard):
    page, study = dashboard, case("by-hand")
    b.visit(page, "upload", study)
    b.upload(page, "bad.csv", b"name,capacity\nA,lots")
    expect(page.get_by_text("Row 2, column B").first).to_be_visible()
    assert b.saved_study(page) == study
    b.press(page, "Choose another file")
    b.upload(page, "prices.csv", b"Supplier,Price 2025,Price 2026,Tonnes,MOQ\nFar,1,2,77,5 zork\nGone,1,2,7,9")
    page.get_by_role("group", name="Unit price").get_by_role("button", name="Price 2026").click()
    b.enter(page, "Row 2, column E", "1000")
    give_meaning(page, "Tonnes", "capacity")
    page.get_by_role("combobox", name="Column D").select_option("week")
    settle(page)
    b.press(page, "Merge into the open study")
    expect(page.get_by_text("1 of 2 suppliers were updated")).to_be_visible()
    assert b.saved_study(page) == study
    b.press(page, "Merge it")
    far = b.saved_study(page).supplier("Far")
    assert (far.unit_price, far.capacity, far.minimum_order) == (2, 77, 5000)
