import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from core import solve as solve_here
from core.output.words.numbers import money
from core.study import edit
from tests import browser as b
from tests.dashboard.table import click_cell, paste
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
    step(b.switch, page, "Start")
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
    for stem in ("", "recovery"):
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
    expect(page.locator(".first li").first).to_contain_text(re.compile("chance in|Time ran out"))


# For each of five candidates: where it is clicked on the map, then its capacity, unit price, λ and Φ.
CANDIDATES = {
    (0.2, 0.45): (600, 10, 0.2, 500),
    (0.33, 0.7): (500, 11, 0.1, 400),
    (0.55, 0.35): (700, 12, 0.05, 300),
    (0.72, 0.52): (400, 9, 0.3, 800),
    (0.82, 0.45): (800, 9.5, 0.25, 600),
}


def test_from_the_map_to_a_pareto_front_curves_a_what_if_and_a_csv_in_eighteen_actions(dashboard):
    """An action is one click, one paste, or typing one field. The suppliers' figures are pasted from a spreadsheet."""
    page, actions = dashboard, []

    def act(action, *arguments):
        actions.append(action)
        return action(page, *arguments)

    b.visit(page, "", case("by-hand"))
    act(b.switch, "Start")
    act(b.press, "New study")
    for spot in (0.5, 0.3), *CANDIDATES:  # the firm comes first
        act(b.click_map, *spot)
    expect(page.locator(".place.country", has_text="Brazil")).to_be_visible()
    for symbol in "λΦ":
        expect(page.locator(".st-key-site_card").get_by_role("textbox", name=symbol)).to_be_in_viewport(ratio=1)
    act(click_cell, 0, 1)
    act(paste, "\n".join("\t".join(map(str, figures)) for figures in CANDIDATES.values()))
    b.until(lambda: b.saved_study(page).suppliers[-1].disruption_cost == 600)
    act(b.switch, "Settings")
    act(b.enter, "Demand", "1000")
    act(b.enter, "threshold", "300")
    study = b.saved_study(page)
    typed = [(s.capacity * 52, s.unit_price, s.disruption_rate) for s in study.suppliers]
    assert study.suppliers[1].country == "Argentina"
    assert typed == [pytest.approx(figures[:3]) for figures in CANDIDATES.values()]

    act(b.solve)
    front = solve_here(study).portfolios
    assert all(plan.cost_breakdown["excess"] > 0 for plan in front)  # Δ has an effect
    expect(page.get_by_text("Pareto front: cost against geographic segregation")).to_be_in_viewport()
    assert b.until(lambda: b.traces(page, "front"))["Pareto front"] == pytest.approx([p.segregation for p in front])

    act(b.switch, "Recovery")
    expect(page.locator(".st-key-capacity .js-plotly-plot")).to_be_in_viewport(ratio=1)
    total = b.until(lambda: b.traces(page, "capacity"))["Total"]
    assert total[1] < total[0] == pytest.approx(total[-1])

    act(b.switch, "What if")
    act(b.press, "Run")
    page.locator(".st-key-whatif_progress").wait_for(state="detached")
    expect(page.locator(".legendtext")).to_have_text(["50%", "100%", "200%", "400%"])
    rows = pd.read_csv(act(b.download, "CSV"))
    assert len(actions) <= 18
    assert money(rows["Total cost"][0]) in page.get_by_role("combobox", name="Plan").input_value()


def test_a_dragged_site_and_a_placed_hazard_change_the_front_and_a_click_on_it_chooses_the_plan(dashboard):
    page, study = dashboard, edit.revise(edit.change_settings(sample("global"), {"max_suppliers": 2}), hazards=[])
    b.visit(page, "suppliers", study)
    pin = page.locator(".pin[aria-label=Campinas]").bounding_box()
    page.mouse.move(pin["x"] + 7, pin["y"] + 7)
    page.mouse.down()
    page.mouse.move(pin["x"] - 20, pin["y"] - 40, steps=5)
    page.mouse.up()
    b.until(lambda: b.saved_study(page).supplier("Campinas").latitude > -10)
    b.switch(page, "Risks")
    page.locator(".pin[aria-label=Penang]").click()
    b.enter(page, "Probability", "60%")
    b.enter(page, "Radius", "3500")
    b.solve(page)
    before, after = (solve_here(each).portfolios for each in (study, b.saved_study(page)))
    assert before[0].suppliers != after[0].suppliers
    chosen = after[-1]

    def picked():
        (point := page.locator(".st-key-front .trace:has(.js-line) .point").last).scroll_into_view_if_needed()
        box = point.bounding_box()
        page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, delay=50)
        b.settle(page)
        return page.get_by_test_id("stMetricValue").first.inner_text() == money(chosen.total_cost)

    b.until(picked)
    b.switch(page, "Recovery")
    b.choose(page, "Scenario", "Pick the suppliers that are down…")
    b.choose(page, "Suppliers that are down", "Shenzhen")
    page.keyboard.press("Escape")
    page.get_by_text("Shenzhen falls to 20%").wait_for()
    b.settle(page)
    curves = b.until(lambda: b.traces(page, "capacity"))
    full = 8000 + chosen.extra_capacity["Shenzhen"]
    assert [curves["Shenzhen"][t] for t in (0, 1, -1)] == pytest.approx([full, 0.2 * full, full])
    rows = pd.read_csv(b.download(page, "CSV"))
    assert tuple(rows["Supplier"]) == chosen.suppliers
    assert rows["Total cost"].tolist() == pytest.approx([chosen.total_cost] * len(rows))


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
    rows = pd.read_csv(b.download(page, "CSV"))
    assert ("Delta Wilmar CIS Ltd" in set(rows["Supplier"]), len(rows) <= 3) == (True, True)
    assert "Unit price" in rows["Assumed inputs"][0]
