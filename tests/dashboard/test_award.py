"""The Parts page and its joint award."""

import threading

import pytest

from core.joint_award.buyer.review import digest_of
from core.joint_award.buyer.reviewing import Reviewing
from core.joint_award.solving import AwardWork
from core.many_parts.solving import Inputs, solve_parts
from core.output.words.numbers import money
from core.storage.database import data_folder
from core.storage.store import Store
from core.study import InputError
from core.study.parts import award_edits, edits, parse_set
from pages.ui.parts import terms
from tests import browser
from tests.dashboard.headless import each_tab, opened, words
from tests.joint_award.sets import two_parts

BIDS = b"""Part number,Annual volume,Supplier,Country,Unit price,Current share,Site capacity,Qualification cost
BOLT,4000,Alder,Germany,11,100%,9000,
BOLT,4000,Birch,Poland,9,0%,5000,500
NUT,4000,Alder,Germany,12,100%,9000,
NUT,4000,Birch,Poland,9,0%,5000,500
"""


def saved_set(data):
    store = Store(data_folder())
    return store, store.create_parts(parse_set(data), "Bolt")


def press(app, label):
    return next(button for button in app.button if button.label == label).click().run()


def enter(app, label, text):
    return next(box for box in app.text_input if box.label.startswith(label)).set_value(text).run()


def shown(app, text):
    browser.until(lambda: text in words(app.run()))
    return app


def test_a_saved_award_opens_on_every_tab_without_a_solve(monkeypatch):
    store, saved = saved_set(two_parts({"capacity": 150, "disruption_rate": 0.2}))
    work = Reviewing(saved.parts)
    for stage in (work.solve, work.compare, work.explore):
        list(stage(None, lambda: False))
    store.record_award(saved.id, digest_of(saved.parts), work.review)
    monkeypatch.delattr(AwardWork, "steps")
    seen = ""
    for app in each_tab(opened(saved.id, "parts")):
        assert not (app.exception or app.error)
        seen += words(app)
    for expected in ("proved to be the best possible", "more capacity at Alder", "share of the joint award", "Rebates"):
        assert expected in seen
    assert "solved on its own" not in seen


def award(store, saved):
    work = Reviewing(saved.parts)
    for stage in (work.solve, work.compare):
        list(stage(None, lambda: False))
    store.record_award(saved.id, digest_of(saved.parts), work.review)
    return work.review


def test_an_opened_part_follows_the_award_through_edits_and_is_compared_with_today_on_the_same_terms():
    data = two_parts({"capacity": 220, "disruption_rate": 0.2}, limits={"max_sites": 1, "stock_budget": 0})
    for part in data["parts"]:
        part["offers"]["Alder"]["current_share"] = 1
    store, saved = saved_set(award_edits.lock(parse_set(data), "Nut", "Alder").to_dict())
    review = award(store, saved)
    app = shown(press(opened(saved.id), "Solve"), "Solved exactly")
    plan, today = (accounts.parts[0].plan for accounts in (review.after, review.before))
    assert "In the joint award. Buy 100% from Alder" in words(app).replace("\\", "")
    assert app.metric[0].value.replace("\\", "") == money(plan.total_cost)
    assert app.metric[0].delta == f"{money(today.total_cost - plan.total_cost)} less than today"
    assert money(today.total_cost) in words(opened(saved.id, "compare"))
    assert "The award of all the parts" in str([button.proto for button in app.get("download_button")])

    plans = next(box for box in app.selectbox if box.label == "Plan")
    plans.select(next(label for label in plans.options if "Best for this part alone" in label)).run()
    assert "The plan to order is in the joint award" in words(app)
    plans = next(box for box in app.selectbox if box.label == "Plan")
    plans.select(plans.options[0]).run()

    # Lifting the other part's lock leaves this part's inputs as they were, but changes its award.
    saved = store.save_parts(store.load(saved.id), award_edits.unlock(saved.parts, ["Nut"]))
    seen = words(opened(saved.id))
    assert "Best for this part alone" in seen and "Recommended" not in seen and "In the joint award" not in seen
    award(store, saved)
    assert "In the joint award. Buy 100% from Birch" in words(opened(saved.id)).replace("\\", "")


def test_a_threshold_for_one_part_assumes_its_penalty_and_leaves_the_other_parts_alone():
    store, saved = saved_set(two_parts())
    app = enter(opened(saved.id, "settings"), "Spending limit", "50")
    parts = store.load(saved.id).parts
    bolt = parts.study("Bolt").settings
    assert (bolt.threshold, bolt.excess_weight, "excess_weight" in bolt.assumed) == (50, 0.5, True)
    assert "an assumed penalty" in words(app)
    assert parts.study("Nut") == saved.parts.study("Nut")
    enter(app, "Spending limit", "")
    assert store.load(saved.id).study == saved.study


def test_limits_that_conflict_are_named_and_can_be_mended_in_place():
    data = two_parts(limits={"max_sites": 1})
    data["sites"]["settings"]["min_suppliers"] = 2
    store, saved = saved_set(data)
    app = shown(opened(saved.id, "parts"), "The least change that would do")
    enter(app, "Most sites", "two")
    assert ("is not a number" in words(app), store.load(saved.id).parts.limits.max_sites) == (True, 1)
    shown(enter(app, "Most sites", "2"), "expected to cost 8,000")


def test_cancel_keeps_the_best_award(monkeypatch):
    steps, found = AwardWork.steps, threading.Event()

    def waiting_at_the_end(work, pool, should_stop, time_limit):
        yield from steps(work, pool, lambda: False, time_limit)
        found.set()
        browser.until(should_stop)

    monkeypatch.setattr(AwardWork, "steps", waiting_at_the_end)
    store, saved = saved_set(two_parts())
    app = opened(saved.id, "parts")
    assert found.wait(browser.PATIENCE)
    shown(press(app, "Cancel"), "expected to cost 8,000")
    assert store.award(saved.id, digest_of(saved.parts)).award.total_cost == pytest.approx(8000)


def test_a_set_at_once_keeps_its_answers_until_the_offered_change_is_taken():
    store, saved = saved_set(edits.change_settings(parse_set(two_parts()), {"disruptions": None}).to_dict())
    results = solve_parts(saved.parts, workers=1)
    store.record_parts(saved.id, dict(zip(Inputs(saved.parts).digests.values(), results, strict=True)))
    app = opened(saved.id, "parts")
    assert "These figures understate the risk" in words(app)
    assert "2 of 2 parts have a plan" in words(app)
    shown(press(app, "Count disruptions over time"), "The award is expected")
    press(app, "Undo this change")
    assert store.load(saved.id).parts.to_dict() == saved.parts.to_dict()


def test_rebates_are_typed_as_they_are_shown():
    tiers = terms.read_rebates("500 000: 2%; 1e6: 0.035;", "Alder", [])
    parts = award_edits.change_rebates(parse_set(two_parts()), {"Alder": tiers})
    assert terms.rebates_text(parts.rebates["Alder"]) == "500000: 2%; 1000000: 3.5%"
    for text, cause in (
        ("2%", "cannot be read"),
        ("5: ", "cannot be read"),
        ("5: 100%", "range"),
        ("5: 2", "write 2%"),
    ):
        with pytest.raises(InputError, match=cause):
            terms.read_rebates(text, "Alder", [])


def test_from_a_bid_sheet_to_a_brief_a_lock_and_one_part(dashboard):
    page = dashboard
    browser.visit(page, "upload")
    browser.upload(page, "bids.csv", BIDS)
    browser.enter(page, "Cost of a unit short", "8")
    page.get_by_text("less than today").wait_for()
    page.get_by_text("The step saves").wait_for()
    assert "Savings start only once Birch is qualified" in browser.download(page, "Brief").read_text(encoding="utf-8")
    page.get_by_text("Lock a part, bar a site").click()
    browser.choose(page, "Part to lock", "NUT")
    page.get_by_role("button", name="Lock", exact=True).first.click()
    page.get_by_text("Having NUT locked to Alder costs").wait_for()
    page.get_by_text("The step saves").wait_for()
    browser.choose(page, "Open a part", "BOLT")
    page.get_by_text("In the joint award").first.wait_for()
    assert browser.saved_study(page).name.endswith("BOLT")
