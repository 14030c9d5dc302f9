from playwright.sync_api import expect

from tests import browser as b
from tests.studies import ROOT

QUOTES = ROOT / "tests" / "cli" / "quotes.xlsx"


def test_a_quote_sheet_becomes_a_brief_in_eight_steps(dashboard):
    """A step is one click, one choice of file or one typed answer."""
    page, steps = dashboard, []

    def step(action, *arguments):
        steps.append(action)
        return action(page, *arguments)

    def answer(page, label, text):
        page.get_by_role("textbox", name=label).first.fill(text)

    b.visit(page)
    step(b.switch, "Upload")
    step(b.upload, QUOTES.name, QUOTES.read_bytes())
    for label, text in ("Demand", "480,000"), ("Cost of a unit", "40"), ("Stock on hand", "2"), ("1 MXN", "0.055"):
        step(answer, label, text)
    step(b.enter, "1 EUR", "1.08")
    expect(page.get_by_text("Buy 75% from Plasticos del Norte").first).to_be_visible()
    b.solved(page)
    brief = step(b.download, "Brief").read_text(encoding="utf-8")

    assert len(steps) <= 8
    assert [
        text for text in ("1,922,253", "2,044,450", "1.6 more weeks", "is assumed to be") if text not in brief
    ] == []
