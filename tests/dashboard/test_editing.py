import pytest
from playwright.sync_api import expect

from core import InputError
from core.study import Supplier, specs
from pages.ui import typed
from tests import browser as b
from tests.dashboard.table import click_cell, paste, type_cell
from tests.studies import case


@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        ("capacity", ".01", 0.01),
        ("capacity", "23,4", 23.4),
        ("capacity", "1 200,5", 1200.5),
        ("defect_rate", "5 %", 0.05),
        ("order_cost", "1; 2,5", [1, 2.5]),
    ],
)
def test_a_typed_number_is_what_was_meant(field, text, value):
    assert typed.read(specs(Supplier)[field], text) == value


def test_a_typed_number_that_is_in_doubt_warns_or_is_refused():
    assert typed.read(specs(Supplier)["capacity"], "1,250", doubts=(doubts := [])) == 1250
    assert "If you meant 1.25" in str(doubts[0])
    with pytest.raises(InputError, match="would be 500%"):
        typed.read(specs(Supplier)["defect_rate"], "5")


def test_every_table_edit_is_kept_as_it_was_meant(dashboard):
    page = dashboard
    b.visit(page, "suppliers", case("independent-6"))
    click_cell(page, 0, 1)
    for text in (".01", "10.5", "23,4", "7"):
        type_cell(page, text)
    b.until(lambda: [s.capacity for s in b.saved_study(page).suppliers[:4]] == [0.01, 10.5, 23.4, 7])
    b.settle(page)
    paste(page, "23,4")
    b.until(lambda: b.saved_study(page).suppliers[4].capacity == 23.4)
    b.press(page, "Undo")
    assert b.saved_study(page).suppliers[4] == case("independent-6").suppliers[4]


def test_the_map_by_keyboard_on_a_plane(dashboard):
    page, study = dashboard, case("by-hand")
    b.visit(page, "suppliers", study)
    page.locator(".pin[aria-label=Far]").press("ArrowUp")
    b.until(lambda: b.saved_study(page).supplier("Far").y > study.supplier("Far").y)
    b.settle(page)
    page.locator(".pin[aria-label=Far]").press("Delete")
    b.until(lambda: "Far" not in b.saved_study(page).positions)
    page.locator(".map").press("Enter")
    b.until(lambda: "Supplier 1" in b.saved_study(page).positions)
    assert b.saved_study(page).supplier("Supplier 1").x is not None


def test_a_field_shows_its_value_on_every_page_and_a_bad_entry_loses_nothing(dashboard):
    page, study = dashboard, case("independent-6")
    b.visit(page, "settings", study)
    b.enter(page, "Most suppliers", "lots")
    expect(page.get_by_text("“lots” is not a number")).to_be_visible()
    b.switch(page, "Suppliers")
    expect(page.get_by_text("“lots” is not a number")).to_have_count(0)
    b.switch(page, "Settings")
    expect(page.get_by_role("textbox", name="Most suppliers")).to_have_value(str(study.settings.max_suppliers))
    assert b.saved_study(page) == study


def test_a_run_neither_closes_an_open_list_nor_moves_a_link_under_the_pointer(dashboard):
    page, main = dashboard, dashboard.get_by_test_id("stMain")
    b.visit(page, "whatif", case("independent-6"))
    page.set_viewport_size({"width": 1366, "height": 330})
    (box := page.get_by_role("combobox", name="And also")).click()
    expect(box).to_have_attribute("aria-expanded", "true")
    # The browser scrolls like this to keep the box in its place when a run changes what is above it.
    main.evaluate("main => new Promise(done => { main.onscrollend = done; main.scrollTop += main.scrollTop ? -5 : 5 })")
    b.settle(page)
    assert box.get_attribute("aria-expanded") == "true"
    page.mouse.move(1350, 200)
    page.mouse.wheel(0, -50 if main.evaluate("main => main.scrollTop") else 50)
    expect(box).to_have_attribute("aria-expanded", "false")

    b.visit(page, "upload", case("by-hand"))
    scroll_while_it_folds = """details => {
        details.querySelector("summary").click();
        details.getAnimations().forEach(animation => { animation.pause(); animation.currentTime = 400 });
        details.scrollTop = 20;
        return [details.scrollHeight > details.clientHeight, details.scrollTop];
    }"""
    assert page.locator("[data-testid=stMain] details").last.evaluate(scroll_while_it_folds) == [True, 0]


def test_two_tabs_never_overwrite_each_other_in_silence(dashboard, tabs, server):
    first, second = dashboard, tabs(server)
    b.visit(first, "settings", case("by-hand"))
    b.visit(second, f"settings?study={b.study_id(first)}")
    b.enter(first, "Demand", "111")
    b.until(lambda: b.saved_study(first).settings.demand == 111)
    b.enter(second, "Demand", "222")
    expect(second.get_by_text("changed in another tab, so the edit was not made")).to_be_visible()
    expect(second.get_by_role("textbox", name="Demand")).to_have_value("111")
    assert b.saved_study(first).settings.demand == 111


def test_many_rows_at_once_and_solving_on_each_change(dashboard):
    page, store = dashboard, dashboard.server.store
    b.visit(page, "suppliers", case("by-hand"))
    store.keep(b.study_id(page), "options", {"automatic": True})
    b.enter(page, "Filter", "far")
    b.press(page, "Change many")
    page.get_by_test_id("stPopoverBody").get_by_role("textbox").fill("55")
    b.press(page, "Set for the 1 shown")
    b.until(lambda: [supplier.capacity for supplier in b.saved_study(page).suppliers] == [100, 55])
    b.solved(page)
