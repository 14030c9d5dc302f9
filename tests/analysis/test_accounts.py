"""The figures that a finance director redoes, redone."""

from math import exp, inf

import pytest

from core import allocation, evaluate, recovery
from core.analysis.accounts import accounts, payback
from core.analysis.outage import largest_lost
from core.analysis.recovery import recovery_timeline
from core.analysis.stress import shocks
from core.analysis.today import todays_award
from core.output.charts.recovery import service_chart
from core.output.words.recovery import outage_story, story
from tests.answers import DONGGUAN, MONTERREY, answered
from tests.studies import case

WEEK = 480_000 / 52


def test_the_quote_sheet_by_hand():
    study, fronts = answered("quote-sheet")
    plan, today = accounts(study, fronts.cheapest), accounts(study, todays_award(study).portfolio)
    # Monterrey lands at 68.5 × 0.055 + 0.11 = 3.8775, and Dongguan at 3.10 × 1.25 + 0.22 = 4.095.
    # Stock must cover Monterrey's gap until Dongguan can help: 0.75 × (12 + 11 + ... + 7) / 12 = 3.5625 weeks.
    extra = 1.5625 * WEEK
    cash = 360_000 * 3.8775 + 120_000 * 4.095 + extra * 0.819
    assert (plan.normal_cash, plan.paid_once, plan.one_off_share) == pytest.approx((cash, 63_250, 63_250 / 3))
    assert plan.stock_value == pytest.approx(extra * (0.75 * 3.8775 + 0.25 * 4.095))
    # Dongguan alone regains 1/8 of demand a week: 8 + 7 + ... + 1 = 36 eighths, less 2 weeks of stock, go short.
    disruption = (1 - exp(-0.1)) * 2.5 * WEEK * (40 - 4.095)
    assert (today.normal_cash, today.disruptions) == pytest.approx((480_000 * 4.095, disruption))
    back = payback(study, today, plan)
    assert (back.outlay, back.from_cash) == pytest.approx((63_250, 52 * 63_250 / (1_965_600 - cash)))
    table = allocation(study, fronts.cheapest).set_index("supplier")
    assert table.loc[MONTERREY, ["landed_cost", "normal_units"]].tolist() == pytest.approx([3.8775, 360_000])


@pytest.mark.parametrize("name", ["quote-sheet", "hazards-9", "stock-by-hand", "rules-9"])
def test_cash_losses_reserve_and_penalty_add_up_to_the_expected_cost(name):
    study, fronts = answered(name)
    for plan in (fronts.cheapest, fronts.safest, fronts.priced[-1]):
        books = accounts(study, plan)
        paid = books.normal_cash + books.normal_shortage + books.disruptions + books.one_off_share
        assert paid + books.reserve + books.penalty == pytest.approx(plan.total_cost)


def test_the_reserve_and_the_penalty_are_not_cash():
    # Quiet: 3,300 and ordering 30. Disrupted (0.2): 1,980 + 6,000 + 160 + 120, and a penalty of 2,670.
    study = case("by-hand")
    books = accounts(study, evaluate(study, ["Near"]))
    assert (books.normal_cash, books.reserve, books.penalty) == pytest.approx((3330, 200, 0.2 * 2670))
    assert (books.disruptions, books.bare_tail_cost) == pytest.approx((0.2 * (8260 - 3300), 8260 + 30 + 200))


def test_the_story_of_losing_the_largest_supplier():
    study, fronts = answered("quote-sheet")
    lost = largest_lost(study, fronts.cheapest)
    assert (*lost.suppliers, lost.timeline.time_to_survive, lost.timeline.time_to_recover) == (MONTERREY, inf, 12)
    assert (lost.timeline.stock_runs_out, lost.timeline.relief) == (6, {DONGGUAN: 7})
    assert (lost.survival_for_good, lost.cover) == pytest.approx((3.5625 / 0.75, 1))
    assert "No demand is lost" in outage_story(study, lost)
    table = recovery(study, fronts.cheapest, [MONTERREY]).groupby("period").first()
    assert table.loc[1, ["period_from_stock", "stock_left"]].tolist() == pytest.approx([0.75 * WEEK, 2.8125 * WEEK])


def test_todays_award_has_a_gap_and_only_its_weeks_are_outlined():
    study, _ = answered("quote-sheet")
    today = todays_award(study).portfolio
    played = recovery_timeline(study, today, [DONGGUAN])
    # Two weeks of stock meet gaps of 1 and 7/8, and a sixth of the next 6/8.
    assert played.time_to_survive == pytest.approx(2 + 1 / 6)
    assert "runs out in week 3" in story(study, played)
    assert "short in weeks 3 to 8" in story(study, played)
    assert list(service_chart(study, played).data[-1].x) == [3, 4, 5, 6, 7, 8]
    assert shocks(study, today)[0].time_exposed == pytest.approx(12 - 2 - 1 / 6)


def test_what_a_stop_costs_today_by_hand():
    study = case("over-time-quote-sheet")
    stops = (1 - exp(-0.1 * 12 / 52)) * 52 / 12
    shares, multiples = (0.5, 0.3, 0.15, 0.04, 0.01), (0.40510, 1.00356, 1.92049, 3.51738, 6.76148)
    gaps = [sum(max(1 - week / (8 * m), 0) for week in range(60)) for m in multiples]
    losses = [(gap - 2) * WEEK * (40 - 4.095) for gap in gaps]
    mean = stops * sum(share * loss for share, loss in zip(shares, losses, strict=True))
    # The shorter half of the stops are left out of the worst twentieth, but for what fills it up.
    worst = (mean - stops * 0.5 * losses[0] + (0.05 - stops * 0.5) * losses[0]) / 0.05
    today = todays_award(study).portfolio
    assert (accounts(study, today).disruptions, mean) == pytest.approx((82_428, 82_428), rel=1e-5)
    assert (today.tail_cost, 1_965_600 + worst + mean * 40 / 52) == pytest.approx((3_629_447, 3_629_447), rel=1e-5)
