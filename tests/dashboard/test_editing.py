import pytest
from playwright.sync_api import expect

from core import InputError, evaluate
from core.storage.database import data_folder
from core.storage.store import Store
from core.study import Supplier, edit, specs
from pages.ui import typed
from pages.ui.site_map import study_markers
from pages.ui.suppliers.makers import change_makers
from tests import browser as b
from tests.dashboard.headless import opened, words
from tests.dashboard.table import click_cell, paste, type_cell
from tests.studies import case, sample
from tests.study.quotes import quotes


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


def box(app, start):
    return next(each for each in app.text_input if each.label.startswith(start))


def test_typing_a_threshold_gives_it_an_effect_and_a_study_saved_with_an_idle_one_keeps_its_answer():
    store = Store(data_folder())
    saved = store.create(quotes(threshold=5))
    app = opened(saved.id, "settings")
    assert store.load(saved.id).study.settings.excess_weight == 0
    box(app, "Spending limit").set_value("10").run()
    study = store.load(saved.id).study
    assert study.settings.assumed["excess_weight"] == 0.5 and "counts 1.5 times" in words(app).replace("\\", "")
    assert evaluate(study, ["Near"]).cost_breakdown["excess"] > 0
    box(app, "Spending limit").set_value("").run()
    assert store.load(saved.id).study.settings.excess_weight == 0


def test_price_breaks_a_minimum_order_and_a_maker_can_be_typed_on_a_sites_card():
    saved = (store := Store(data_folder())).create(quotes())
    app = opened(saved.id, "suppliers")
    app.session_state.selected_site = "Near"
    for label, text in ("Price breaks", "0: 10; 5000: 9"), ("Minimum order", "800"), ("Maker", "Foundry"):
        app.session_state.more_fields = True
        box(app.run(), label).set_value(text).run()
    near = store.load(saved.id).study.supplier("Near")
    assert ([tuple(step) for step in near.breaks], near.minimum_order) == ([(0, 10), (5000, 9)], 800)
    assert app.dataframe[-1].value[["name", "behind"]].to_numpy().tolist() == [["Foundry", "Near"]]


def test_a_maker_with_a_place_is_joined_on_the_map_to_the_suppliers_that_rely_on_it():
    study = edit.change_suppliers(sample("housing"), {name: {"maker": "Foundry"} for name in ("Ningbo", "Bursa")})
    assert "maker" not in {marker.kind for marker in study_markers(study)}
    placed = change_makers(study, {"Foundry": {"place": "Almaty, Kazakhstan"}})
    (marker,) = [marker for marker in study_markers(placed) if marker.kind == "maker"]
    assert marker.point == pytest.approx((43.25, 76.9), abs=0.1)
    assert marker.links == (study.supplier("Ningbo").point, study.supplier("Bursa").point)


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
