"""Which plan is recommended, and what is said of the others."""

from dataclasses import replace

import pytest

from core import solve
from core.analysis.fronts import Fronts
from core.analysis.recommendation import beaten_by, cheapest, choices, recommended
from core.front.result import Front
from core.model.portfolio import Portfolio
from core.output.words import plans, tables, verdicts
from tests.answers import DONGGUAN, MONTERREY, PUNE, answered


def plan(cost, tail, **shares):
    shares = shares or {"A": 1.0}
    return Portfolio(tuple(shares), cost, 0.0, {}, {}, {}, shares, 1.0, tail_cost=tail, normal_share=shares)


def test_safety_is_bought_while_it_costs_less_than_its_price():
    # With a tenth of the bad year added, these come to 150, 140 and 170.
    cheap, middle, safe = ladder = [plan(100, 500), plan(110, 300), plan(150, 200)]
    assert recommended(ladder) == middle
    assert [recommended(ladder, risk_weight=weight) for weight in (0, 0.04, 0.06, 0.39, 0.41)] == [
        *(cheap, cheap, middle, middle, safe)
    ]
    assert [recommended(ladder, limit) for limit in (600, 299, 1)] == [middle, safe, safe]


def test_the_cheapest_within_a_cap_and_the_safest_if_none_is():
    risky, cheap, middle, safe = offered = [plan(100, 900), plan(100, 500), plan(110, 300), plan(150, 200)]
    assert [cheapest(offered, limit) for limit in (None, 500, 499, 300, 1)] == [cheap, cheap, middle, middle, safe]
    assert [beaten_by(each, offered) for each in offered] == [cheap, None, None, None]
    assert beaten_by(plan(120, 300, B=1), offered) == middle
    assert beaten_by(risky, [plan(100, 900, B=1)]) is None


def test_rungs_are_one_choice_only_while_suppliers_shares_and_both_costs_stay_close():
    ladder = [plan(1000, 2000), plan(1001, 1990), plan(1002, 1900), plan(1050, 1899)]
    ladder += [plan(1051, 1898, A=0.5, B=0.5), plan(1052, 1897, A=0.52, B=0.48), plan(1053, 1896, A=0.7, B=0.3)]
    assert [len(rungs) for rungs in choices(ladder)] == [2, 1, 1, 2, 1]


@pytest.mark.parametrize("name", ["quote-sheet", "hazards-9", "stock-by-hand", "rules-9"])
def test_no_priced_plan_beats_the_recommended_whatever_the_appetite(name):
    _, fronts = answered(name)
    for appetite in (None, (fronts.cheapest.tail_cost + fronts.safest.tail_cost) / 2, 1):
        best = replace(fronts, appetite=appetite).recommended
        better = [p for p in fronts.priced if p.total_cost <= best.total_cost and p.tail_cost < best.tail_cost * 0.9999]
        assert better == []


def test_the_quote_sheet_lists_few_of_its_like_plans_and_a_plan_with_other_suppliers():
    study, fronts = answered("quote-sheet")
    best = fronts.cheapest
    assert best is fronts.portfolios[0] is fronts.ladder[0]
    assert plans.decision(study, best).replace("\u00a0", " ") == (
        f"Buy 75% from {MONTERREY} and 25% from {DONGGUAN}; hold 1.6 more weeks of stock; pay USD 63,250 once."
    )
    assert "lowest expected cost" in verdicts.why_recommended(study, replace(fronts, risk_weight=0))
    assert fronts.choices[0][-1].extra_stock > best.extra_stock
    rows = tables.choices_table(study, fronts).rows
    assert (rows[0][0], rows[0][2]) == ("1 (cheapest)", "1,922,253")
    assert len(rows) < len(fronts.ladder) and any("safest" in row[0] for row in rows)
    assert set(fronts.fallback.suppliers) == {DONGGUAN, MONTERREY, PUNE}


def test_the_reason_gives_the_bargain_that_was_taken_or_the_offer_that_was_too_dear():
    study, _ = answered("stock-by-hand")
    ladder = (plan(1000, 5000), plan(1001, 3000), plan(1500, 2900))
    reason = verdicts.why_recommended(study, Fronts(tail=Front("complete", ladder, against="tail")))
    assert reason == (
        "For 1 a year more than the cheapest plan, it cuts a bad year by 2,000. "
        "That pays, by the rule that it is worth 1 a year to take 10 off a bad year."
    )
    reason = verdicts.why_recommended(study, Fronts(tail=Front("complete", ladder[1:], against="tail")))
    assert "The safest would cut a bad year by 100 for 499 a year more, which is too dear" in reason


def test_a_beaten_point_says_by_what():
    study, fronts = answered("hazards-9")
    beaten = next(p for p in fronts.portfolios if beaten_by(p, [fronts.recommended]))
    assert verdicts.verdict(study, fronts, beaten).startswith("It is beaten by the recommended plan, which costs")


def test_an_appetite_between_two_rungs_is_solved_for_and_one_out_of_reach_names_the_least():
    study, fronts = answered("quote-sheet")
    limited = replace(fronts, appetite=1_938_721, risk_weight=0)
    assert limited.awaits_cap
    assert "cheapest plan found" in verdicts.why_recommended(study, limited)
    limited = replace(limited, capped=solve(study, max_tail_cost=1_938_721))
    assert (limited.awaits_cap, limited.recommended.total_cost) == (False, pytest.approx(1_923_449.389))
    hopeless = replace(fronts, appetite=1_900_000)
    assert not hopeless.awaits_cap
    assert verdicts.why_recommended(study, hopeless).endswith("1,932,818.")
    alone = Fronts(capped=limited.capped, appetite=float("inf"))
    assert verdicts.why_recommended(study, alone).endswith("disruptions included.")
