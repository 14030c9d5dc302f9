import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from core import solve as solve_here
from core.output.words.numbers import money
from core.study import edit
from tests import browser as b
from tests.studies import ROOT, case, public_file, sample


def test_from_a_quote_sheet_to_a_brief_in_eight_steps_and_on_a_phone(dashboard, tmp_path):
    page, steps = dashboard, []

    def step(action, *arguments):
        steps.append(action)
        return action(*arguments)

    def answer(label, text, last=False):
        box = page.get_by_role("textbox", name=re.compile(f"^{label}"))
        box.fill(text)
        box.press("Enter" if last else "Tab")

    b.visit(page, "", case("by-hand"))
    step(b.switch, page, "Upload")
    step(page.locator("input[type=file]").set_input_files, ROOT / "tests" / "files" / "inputs" / "quotes.xlsx")
    step(answer, "Demand", "480,000")
    step(answer, "Cost of a unit short", "40")
    step(answer, "Stock on hand", "2")
    step(answer, "1 EUR", "1.08")
    step(answer, "1 MXN", "0.055", True)
    b.solved(page)
    decision = "Buy 75% from Plasticos del Norte and 25% from Pune Polymers Ltd; keep Dongguan Precision Plastics"
    expect(page.get_by_text(f"Recommended. {decision}")).to_be_visible()
    expect(page.get_by_test_id("stMetricValue").first).to_have_text("1,926,114")
    expect(page.locator(".legendtext", has_text="Today's award")).to_have_count(2)
    brief = step(b.download, page, "Brief").rename(tmp_path / "brief.html")
    assert len(steps) <= 8

    page.set_viewport_size({"width": 390, "height": 844})
    too_wide = "area => area.scrollWidth > area.clientWidth"
    for stem in ("", "recovery", "stress", "compare"):
        page.goto(f"/{stem}?study={b.study_id(page)}")
        page.locator(".js-plotly-plot").first.wait_for()
        b.settle(page)
        assert not page.get_by_test_id("stMain").evaluate(too_wide), stem
        expect(page.get_by_role("button", name="Brief")).to_be_in_viewport(ratio=1)

    page.context.set_offline(True)
    page.goto(brief.as_uri())
    assert not page.locator("html").evaluate(too_wide)
    expect(page.locator("h1")).to_contain_text("Move 75% of the volume to Plasticos del Norte and 25% to Pune")
    expect(page.locator(".first tr.strong").first).to_have_text(re.compile(r"2,048,028\s+2,023,398\s+1,926,114"))
    expect(page.locator(".first")).to_contain_text("rest on an assumed disruption rate")
    expect(page.locator(".first")).to_contain_text("simulated years")
    expect(page.locator(".first li").first).to_contain_text("is assumed to be")


def test_from_the_map_to_a_recovery_curve_and_a_csv(dashboard):
    page = dashboard
    b.visit(page, "", sample("global"))
    b.solve(page)
    b.switch(page, "Suppliers")
    b.click_map(page, 0.85, 0.85)
    added = b.until(lambda: b.saved_study(page).positions.get("Supplier 1"))
    assert b.saved_study(page).suppliers[added].latitude < 0
    b.enter(page, "Disruption rate", "0.35")

    pin = page.locator(".pin[aria-label=Campinas]").bounding_box()
    page.mouse.move(pin["x"] + 7, pin["y"] + 7)
    page.mouse.down()
    page.mouse.move(pin["x"] - 20, pin["y"] - 40, steps=5)
    page.mouse.up()
    b.until(lambda: b.saved_study(page).supplier("Campinas").latitude > -10)
    b.switch(page, "Settings")
    b.enter(page, "Resilience-cost threshold", "200,000")
    expect(page.get_by_text("Out of date")).to_be_visible()
    study = b.saved_study(page)
    assert (len(study.suppliers), study.suppliers[added].disruption_rate, study.settings.threshold) == (15, 0.35, 2e5)

    b.switch(page, "Portfolios")
    b.solve(page)
    chosen = solve_here(study).portfolios[-1]

    def picked():
        point = page.locator(".st-key-front .trace:has(.js-line) .point").last.bounding_box()
        page.mouse.click(point["x"] + point["width"] / 2, point["y"] + point["height"] / 2, delay=50)
        b.settle(page)
        return page.get_by_text("(most dispersed).").is_visible()

    b.until(picked)
    expect(page.get_by_test_id("stMetricValue").first).to_have_text(money(chosen.total_cost))
    b.switch(page, "Recovery")
    b.choose(page, "Scenario", "Pick the suppliers that are down…")
    b.choose(page, "Suppliers that are down", "Shenzhen")
    page.keyboard.press("Escape")
    page.get_by_text("Shenzhen falls to 20%").wait_for()
    b.settle(page)
    curves = b.until(lambda: b.traces(page, "capacity"))
    full = 8000 + chosen.extra_capacity["Shenzhen"]
    assert [curves["Shenzhen"][t] for t in (0, 1, -1)] == pytest.approx([full, 0.2 * full, full])
    b.press(page, "Export")
    rows = pd.read_csv(b.download(page, "CSV"))
    assert tuple(rows["Supplier"]) == chosen.suppliers
    assert rows["Total cost"].tolist() == pytest.approx([chosen.total_cost] * len(rows))
    expect(page.get_by_text("Solved exactly")).to_be_visible()


def test_points_that_arrive_during_a_solve_choose_nothing_for_the_user(dashboard):
    b.visit(dashboard, "", case("large-100"))
    b.solve(dashboard)
    assert dashboard.server.store.extra(b.study_id(dashboard), "chosen") is None
    expect(dashboard.get_by_text("Recommended.")).to_be_visible()


def test_a_real_list_from_upload_to_csv(dashboard):
    page, path = dashboard, public_file("suppliers/opensupplyhub_export.csv")
    b.visit(page, "upload", case("by-hand"))
    page.locator("input[type=file]").set_input_files(path)
    b.press(page, "Find the plan")
    b.click_map(page, 0.05, 0.95)
    b.until(lambda: b.saved_study(page).firm.point)
    b.choose(page, "Site to edit", "Delta Wilmar CIS Ltd")
    expect(page.get_by_role("textbox", name="Unit price")).to_have_attribute("placeholder", "≈ 10 (assumed)")
    page.get_by_test_id("stCheckbox").get_by_text("Primary").click()
    b.until(lambda: b.saved_study(page).supplier("Delta Wilmar CIS Ltd").primary)
    b.switch(page, "Recovery")
    b.solve(page)
    assert len(b.until(lambda: b.traces(page, "capacity"))["Total"]) == 9
    b.press(page, "Export")
    rows = pd.read_csv(b.download(page, "CSV"))
    assert ("Delta Wilmar CIS Ltd" in set(rows["Supplier"]), len(rows) <= 3) == (True, True)
    assert "Unit price" in rows["Assumed inputs"][0]


def test_placing_a_hazard_changes_the_front(dashboard):
    page, study = dashboard, edit.revise(edit.change_settings(sample("global"), {"max_suppliers": 2}), hazards=[])
    b.visit(page, "risks", study)
    page.locator(".pin[aria-label=Penang]").click()
    b.enter(page, "Probability", "60%")
    b.enter(page, "Radius", "3500")
    b.switch(page, "Portfolios")
    b.solve(page)
    before, after = (solve_here(each).portfolios[0] for each in (study, b.saved_study(page)))
    assert before.suppliers != after.suppliers
    expect(page.get_by_test_id("stMetricValue").first).to_have_text(money(after.total_cost))


def test_a_sweep_and_a_comparison(dashboard):
    page = dashboard
    b.visit(page, "whatif", sample("paper"))
    b.solve(page)
    b.press(page, "Several thresholds")
    page.locator(".st-key-whatif_progress").wait_for(state="detached")
    expect(page.locator(".legendtext")).to_have_text(["100", "300", "500", "700", "1,000", "1,300"])
    page.get_by_text("Least regret").click()
    expect(page.get_by_text("Least worst-case regret.")).to_be_visible()

    b.switch(page, "Compare")
    page.get_by_role("tab", name="Pinned").click()
    for button in ("Pin the chosen plan", "More dispersed", "Pin the chosen plan"):
        b.press(page, button)
    expect(page.locator(".figures thead").first).to_have_text(re.compile(r"Recommended plan\s+Portfolio 2"))
