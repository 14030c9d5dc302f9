"""How long the dashboard takes to answer a click that needs no solve, in headless Chromium."""

import tempfile
import time
from collections.abc import Callable, Iterator
from importlib import import_module
from pathlib import Path
from statistics import median
from typing import Any

from core.study import Study, edit, parse_study

from .families import ordinary
from .measuring import heading, reference, row

_REPEATS = 5
# The time from the next press of a key or button until the script run that it starts has been shown.
_STOPWATCH = """() => { window.answered = new Promise((done) => {
    let start;
    const begin = () => (start ??= performance.now());
    for (const kind of ["pointerdown", "keydown"]) addEventListener(kind, begin, {capture: true, once: true});
    const app = document.querySelector(".stApp");
    const watch = new MutationObserver(() => {
        if (!start || app.dataset.testScriptState !== "notRunning") return;
        watch.disconnect();
        done(performance.now() - start);
    });
    watch.observe(app, {attributeFilter: ["data-test-script-state"]});
}); }"""


def run() -> Iterator[str]:
    from playwright.sync_api import sync_playwright

    driver = import_module("tests.browser")  # the tests' own way to start a server and a browser
    studies = [reference("large-100"), edit.change_settings(parse_study(ordinary(5000)), {"max_suppliers": 2})]
    with tempfile.TemporaryDirectory() as folder, driver.Server(Path(folder)) as server, sync_playwright() as api:
        browser = driver.launch(api)
        small, large = (dict(_clicks(driver, driver.new_tab(browser, server, []), study)) for study in studies)
    yield heading("Click", "100 suppliers, s", "5,000 suppliers, s", "Ratio")
    for name, seconds in small.items():
        yield row(name, f"{seconds:.2f}", f"{large[name]:.2f}", f"{large[name] / seconds:.1f}")


def _clicks(driver: Any, page: Any, study: Study) -> Iterator[tuple[str, float]]:
    def timed(act: Callable[[int], object], prepare: Callable[[int], object] = int) -> float:
        times = []
        for turn in range(_REPEATS):
            prepare(turn)
            time.sleep(1)
            page.evaluate(_STOPWATCH)
            act(turn)
            times.append(page.evaluate("window.answered") / 1000)
            driver.settle(page)
        return median(times)

    def go_to(title: str) -> float:
        return timed(lambda _: driver.switch(page, title), lambda _: driver.switch(page, "Start"))

    def choose_plan(turn: int) -> None:
        page.get_by_role("option").nth(1 + turn % 2).click()

    driver.visit(page, "settings", study)
    driver.solve(page)
    for title in ("Recovery", "What if", "Risks", "Plan"):
        yield f"Open {title}", go_to(title)
    yield (
        "Choose another plan",
        timed(choose_plan, lambda _: page.get_by_role("combobox", name="Plan", exact=True).click()),
    )
    yield "Open Suppliers", go_to("Suppliers")
    yield "Add a supplier on the map", timed(lambda turn: driver.click_map(page, 0.3 + turn / 10, 0.98))
    box = page.get_by_role("textbox", name="Capacity").first
    yield "Change a supplier's figure", timed(lambda _: box.press("Enter"), lambda turn: box.fill(f"{500 + turn}"))
    page.context.close()
