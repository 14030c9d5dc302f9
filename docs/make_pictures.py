"""Renew the pictures of the manual by doing its walk-throughs in Chromium: `python -m docs.make_pictures`.

Name some of them, as in `python -m docs.make_pictures quotes`, to renew only those. It needs the test tools.
"""

import io
import sys
import tempfile
from importlib import import_module
from pathlib import Path
from typing import Any

from PIL import Image

FOLDER = Path(__file__).parent / "pictures"
# What docs/guide.md tells the reader to type for the quote sheet, by the start of each question.
ANSWERS = {
    "Demand": "180,000",
    "Cost of a unit short": "60",
    "Stock on hand": "2",
    "1 USD": "0.92",
    "1 CNY": "0.128",
    "1 PLN": "0.232",
}
_WINDOW = {"width": 1440, "height": 860}
_COLOURS = 96  # which keeps a picture small
driver = import_module("tests.browser")  # the tests' own way to start a server and a browser


def from_the_map(page: Any) -> None:
    """Take the pictures of the first walk-through."""
    _open_sample(page, "Motor controllers")
    driver.solved(page)
    driver.switch(page, "Suppliers")
    _save(page, "map", height=820)
    driver.switch(page, "Plan")
    _save(page, "fronts", height=972)
    driver.switch(page, "Recovery")
    _save(page, "recovery", height=740)


def from_quotes(page: Any) -> None:
    """Take the pictures of the second walk-through."""
    _open_sample(page, "Quote sheet")
    driver.choose(page, "Your currency", "EUR")
    for label, text in ANSWERS.items():
        page.get_by_role("textbox", name=label).first.fill(text)
        page.keyboard.press("Tab")
    page.get_by_role("heading").first.click()  # which closes a tooltip that the last Tab opened
    _save(page, "questions", height=1040)
    driver.press(page, "Find the plan")
    driver.solved(page)
    _save(page, "plan", height=872)
    page.set_content(driver.download(page, "Brief").read_text(encoding="utf-8"))
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 720, "height": 1000})
    page.add_style_tag(content=".first { padding: 20px; zoom: 1.3; width: 680px; }")
    _write(page.locator(".first").screenshot(), "brief")


def from_many_parts(page: Any) -> None:
    """Take the pictures of the third walk-through."""
    _open_sample(page, "Tender")
    driver.until(page.get_by_role("button", name="Brief").first.is_enabled)
    _save(page, "award", height=930)


WALK_THROUGHS = {"map": from_the_map, "quotes": from_quotes, "parts": from_many_parts}


def main(names: list[str]) -> None:
    """Do the named walk-throughs, or all of them, each in a fresh browser profile."""
    from playwright.sync_api import sync_playwright

    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, driver.Server(Path(folder)) as server, sync_playwright() as api:
        browser = driver.launch(api)
        for name in names or WALK_THROUGHS:
            page = driver.new_tab(browser, server, [])
            page.set_viewport_size(_WINDOW)
            WALK_THROUGHS[name](page)
            page.context.close()


def _open_sample(page: Any, label: str) -> None:
    driver.visit(page, "upload")
    driver.press(page, label)


def _save(page: Any, name: str, height: int = _WINDOW["height"]) -> None:
    """Save the top of the page, once its charts and maps have been drawn."""
    page.set_viewport_size(_WINDOW | {"height": height})
    page.mouse.move(0, 0)
    driver.settle(page)
    page.wait_for_timeout(4000)
    _write(page.screenshot(), name)


def _write(screenshot: bytes, name: str) -> None:
    picture = Image.open(io.BytesIO(screenshot)).convert("RGB")
    picture.quantize(_COLOURS, Image.Quantize.FASTOCTREE).save(FOLDER / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main(sys.argv[1:])
