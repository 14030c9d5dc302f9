"""Solving, ranking and exposure. test_advice.py has what is particular to disruptions over time."""

import math
from dataclasses import replace

import pytest

from core import solve
from core.many_parts.exposure import ModelledLosses, exposures
from core.many_parts.solving import Answers, Inputs
from core.output.words import parts as words
from core.output.words import parts_caveats as caveats
from core.study.parts import edits
from tests.parts.tables import BIDS, history, line, parts_of, sample

ALONE = "Part,Annual volume,Supplier,Unit price,Current share,Disruption probability,Recovery time (weeks)\n"
ALONE += "P,5200,A,10,100%,20%,4\nQ,520,A,10,100%,20%,4"


def at_once(*tables):
    """A set whose disruptions strike at once, so that its figures can be redone by hand."""
    return edits.change_settings(parts_of(*tables), {"disruptions": "at_once"})


def test_a_single_source_by_hand(rank):
    # 100 a week. The site makes 0, 25, 50 and 75 while it recovers: 250 short, each 80 − 10 dearer than buying it.
    # Holding 250 units costs 20% of 10 each, and they are refilled at the price that was saved.
    ranking = rank(edits.change_settings(at_once(ALONE), {"shortage_multiple": 8}))
    large, small = ranking.moves
    assert (large.part.name, large.before.spend, large.before.weeks_to_survive) == ("P", pytest.approx(52_000), 0)
    assert large.before.expected_loss == pytest.approx(0.2 * 250 * 70)
    assert large.before.portfolio.tail_cost == pytest.approx(52_000 + 250 * 70)
    assert (large.cost, large.risk_removed, large.saving) == pytest.approx((500, 3500, 3000))
    assert words.move_text(large) == "Hold 2.5 more weeks of stock; get a second quote"
    assert ranking.removed_by_first() == pytest.approx([0, 10 / 11, 1])
    (site,) = exposures(ranking)
    before, after = (ModelledLosses(ranking, after=each).of(site.cause) for each in (False, True))
    assert (before.short, before.cost) == (("P", "Q"), pytest.approx(275 * 70))
    assert (after.short, after.cost, small.after.weeks_to_survive) == ((), 0, None)
    # The stress test counts the same 275 units, at the whole cost of a unit short.
    assert (site.before.short, site.before.lost_margin, site.after.lost_margin) == (("P", "Q"), 275 * 80, 0)


def test_a_parts_plan_is_the_cheapest_of_its_own_study(rank):
    hazards = [
        {"name": "Monsoon", "probability": 0.3, "country": "India"},
        {"name": "Far", "probability": 0.5, "country": "CN"},
    ]
    parts = edits.change_shared(at_once(BIDS), hazards=hazards)
    for move in rank(parts).moves:
        (plan,) = solve(parts.study(move.part.name), against="tail", max_tail_cost=math.inf).portfolios
        assert move.result.plan.total_cost == pytest.approx(plan.total_cost)
        assert move.result.status == "complete"


def test_a_part_that_cannot_be_solved_says_why_and_blocks_no_other(rank):
    table = "Part,Supplier,Price,Currency\nP,A,1,EUR\nP,B,2,EUR\nQ,C,9,MXN\nR,A,no bid,"
    ranking = rank(at_once(table))
    assert [move.part.name for move in ranking.moves] == ["P"]
    assert (ranking.moves[0].result.today, words.baseline(ranking)) == (None, "at the lowest quotes")
    rate, nobody = ranking.unsolved
    assert (rate.status, rate.plan) == ("infeasible", None)
    assert "--rate MXN" in str(rate.problems[0])
    assert "nobody has quoted" in str(nobody.problems[0])


@pytest.mark.parametrize(
    ("change", "touched"),
    [
        (lambda parts: edits.change_sites(parts, {"Alder": {"disruption_rate": 0.5}}), {"HSG-100", "SCR-004"}),
        (lambda parts: edits.change_parts(parts, {"SEL-7": {"stock": 10}}), {"SEL-7"}),
        (
            lambda parts: edits.change_shared(parts, hazards=[{"name": "H", "probability": 0.1, "country": "IN"}]),
            {"HSG-100"},
        ),
        (lambda parts: edits.renamed(parts, "Another name"), set()),
        (lambda parts: edits.change_settings(parts, {"stock_weeks": 1}), {"HSG-100", "SCR-004", "SEL-7"}),
    ],
)
def test_an_edit_touches_only_its_own_parts(change, touched):
    before, after = Inputs(parts := at_once(BIDS)).digests, Inputs(change(parts)).digests
    assert {name for name in before if before[name] != after[name]} == touched


def test_stopping_keeps_the_largest_parts_and_going_on_solves_only_the_rest(rank):
    parts, answers = at_once(BIDS), Answers()
    stopped = rank(parts, answers, should_stop=lambda pool: pool.solved == 1)
    assert [move.part.name for move in stopped.moves] == ["HSG-100"]
    assert [result.status for result in stopped.unsolved] == ["partial", "partial"]
    assert "2 parts had not finished" in str(caveats.cautions(stopped)[0])
    assert (len(rank(parts, answers).moves), rank.solved) == (3, 2)


def test_awards_that_together_exceed_a_sites_capacity_are_pointed_out(rank):
    (warning,) = rank(at_once(ALONE, "Supplier,Annual capacity\nA,5500")).warnings()
    assert "come to 5,720 units a year, and it can make 5,500" in str(warning)
    assert not rank(at_once(ALONE, "Supplier,Annual capacity\nA,5720")).warnings()


def test_a_country_and_a_hazard_stop_what_their_sites_stop_together(rank):
    parts = edits.change_sites(at_once(BIDS), {"Cedar": {"country": "Austria"}})
    parts = edits.change_shared(parts, hazards=[{"name": "Flood", "probability": 0.1, "affects": {"Cedar": 0.5}}])
    cost = {exposure.cause.name: exposure.lost_margin for exposure in exposures(rank(parts))}
    assert cost["Austria"] == pytest.approx(cost["Alder"] + cost["Cedar"])
    assert cost["Flood"] == cost["Cedar"] > 0


def test_recorded_cyclones_raise_the_risk_of_the_parts_that_they_reach(rank):
    parts = sample("bids.csv")
    parts = replace(parts, parts={name: parts.parts[name] for name in ("DSP-015", "SEL-011")})
    calm, stormy = rank(parts), rank(edits.change_shared(parts, history={"cyclones": True}))
    (taiwan, ohio), (taiwan_now, ohio_now) = ([m.before.expected_loss for m in r.moves] for r in (calm, stormy))
    assert taiwan_now > 1.02 * taiwan
    assert ohio_now == pytest.approx(ohio, rel=1e-3)


def test_an_old_price_is_no_saving_and_a_part_no_longer_ordered_comes_last(rank):
    lines = [line(day) for day in range(400, 760, 30)] + [
        line(0, supplier="Former", price=5),
        line(0, "Old", "A", 10**6),
    ]
    ranking = rank(at_once(history(*lines)))
    current, old = ranking.moves
    assert current.after.shares == {"A": 1, "Former": 0}
    assert words.move_text(current).endswith("ask Former for a new quote")
    assert old.before.expected_loss > ranking.risk_before == current.before.expected_loss


def test_a_move_that_buys_cheaper_at_more_risk_is_said_to_add_risk(rank):
    # B is a fifth cheaper, and fails ten times as often.
    table = ALONE.splitlines()[0] + "\nP,5200,A,10,100%,1%,4\nP,5200,B,8,0%,10%,4"
    ranking = rank(edits.change_settings(at_once(table), {"shortage_multiple": 1.5}))
    (move,) = ranking.moves
    assert move.risk_removed < 0 < move.saving
    figures = words.headline(ranking)
    added = figures["Risk added by the move, to buy cheaper"]
    assert float(added.rstrip("%")) == pytest.approx(-100 * move.risk_removed / move.before.expected_loss, abs=1)
    assert not any("removed" in name for name in figures)
    assert (
        words.headline(rank(at_once(ALONE)))["Risk removed by the first 2 moves, if no disruption runs long"]
        == "over 99%"
    )
