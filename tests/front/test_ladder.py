import math
import re
from dataclasses import replace
from itertools import count

import pytest

from benchmarks.families import ordinary
from core import Front, InputError, evaluate, parse_study, solve
from core.model.goal import Goal
from core.model.instance import Instance
from core.model.pricing import price, reprice
from tests.studies import CASES, case, case_data


@pytest.mark.parametrize("name", sorted(path.name.split(".")[0] for path in CASES.glob("*.tail.json")))
def test_the_reference_ends_and_caps(name):
    study, expected = case(name), case_data(f"{name}.tail")
    front = solve(study, against="tail")
    first, last = front.portfolios[0], front.portfolios[-1]
    assert (front.status, front.against, Front.from_dict(front.to_dict())) == ("complete", "tail", front)
    assert first.total_cost == pytest.approx(expected["least_total_cost"], rel=1e-5)
    assert first.tail_cost == pytest.approx(expected["its_tail_cost"], rel=1e-4)
    assert last.tail_cost == pytest.approx(expected["least_tail_cost"], rel=1e-5)
    for capped in expected["capped"]:
        (plan,) = solve(study, max_tail_cost=capped["max_tail_cost"]).portfolios
        assert list(plan.suppliers) == capped["suppliers"]
        # Over time the reference's capped costs are up to 0.02% too low: see the next test.
        allowance = 2e-4 if study.settings.over_time else 1e-5
        assert 1 - 1e-5 <= plan.total_cost / capped["total_cost"] <= 1 + allowance
        assert plan.tail_cost <= capped["max_tail_cost"] * (1 + 1e-9)


def test_a_cap_over_time_is_kept_exactly():
    # From the cheapest plan, the best way to a lower tail cost is more stock, and both costs are linear in it here.
    # The reference's 1,925,245.68 buys 16,555 units, whose tail cost of 1,986,229 is above the cap.
    study = case("over-time-quote-sheet")
    (cheapest,), (capped,) = (solve(study, max_tail_cost=cap).portfolios for cap in (math.inf, 1_979_688))
    more = reprice(study, replace(cheapest, extra_stock=cheapest.extra_stock + 1000))
    steps = (cheapest.tail_cost - 1_979_688) / (cheapest.tail_cost - more.tail_cost)
    assert capped.total_cost == pytest.approx(cheapest.total_cost + steps * (more.total_cost - cheapest.total_cost))
    assert (round(capped.total_cost), round(capped.extra_stock)) == (1_925_284, 17_008)


def test_a_large_portfolio_is_not_lost_to_the_solvers_tolerance():
    # Over 1,275 episodes, the plan that is solved under a cap passes it by about one part in a hundred million.
    rows = zip((3.24, 3.3, 3.18, 13.8, 3.42, 3.18, 2.98, 12.3), (8, 280, 260, 11, 33, 52, 8, 1), strict=True)
    suppliers = [
        {"name": f"S{n}", "unit_price": quote, "capacity": 300 * percent, "lead_time": 0 if quote > 10 else 11 + 2 * n}
        for n, (quote, percent) in enumerate(rows)
    ]
    settings = {"period": "week", "disruptions": "over_time", "demand": 30_000, "max_suppliers": 8}
    study = parse_study({"settings": settings, "suppliers": suppliers})
    cheapest, middle, safest = solve(study, against="tail", intervals=2).portfolios
    best = price(Instance.of(study), range(8), goal=Goal(cap=(cheapest.tail_cost + safest.tail_cost) / 2))
    assert middle.total_cost == pytest.approx(best.total_cost, rel=1e-8)


def test_a_cap_that_no_plan_meets_names_one_that_does():
    study = case("quote-sheet")
    with pytest.raises(InputError, match="can be met is 1,932,819") as caught:
        solve(study, max_tail_cost=1_900_000)
    least = float(re.search(r"met is ([\d,]+)", str(caught.value))[1].replace(",", ""))
    assert solve(study, max_tail_cost=least).portfolios[0].tail_cost == pytest.approx(least)


def test_a_cap_on_named_suppliers():
    study = case("stock-by-hand")
    assert evaluate(study, ["Near"], max_tail_cost=13_680).total_cost == pytest.approx(12_720)
    with pytest.raises(InputError, match="can be met is 13,080"):  # 30 more resources, at 20 each, end the shortage
        evaluate(study, ["Near"], max_tail_cost=13_000)


@pytest.mark.parametrize("checks", [0, 25, 50, 90])
def test_a_stopped_ladder_is_partial(checks):
    calls = count()
    assert solve(case("stock-8"), against="tail", should_stop=lambda: next(calls) >= checks).status == "partial"


def test_a_ladder_of_large_portfolios_is_approximate():
    front = solve(parse_study(ordinary(11, 9, periods=2)), against="tail", intervals=2)
    assert (front.status, len(front.portfolios) > 1, "not proved" in front.notes[0]) == ("approximate", True, True)


@pytest.mark.parametrize(
    "options",
    [{"against": "risk"}, {"max_tail_cost": -1}, {"max_tail_cost": math.nan}, {"max_tail_cost": 1, "intervals": 3}],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        solve(case("by-hand"), **options)
