"""Over time, the price follows the award: price breaks and minimum orders for a part that is solved alone."""

import math
import random

import pytest

from core import evaluate, parse_study, solve
from core.model.pricing import price_award
from tests.random_studies import price_all, random_data, unpruned_front


def quotes(alder, birch):
    """1,000 units a year, and no risk. Birch is the dearer, and makes up what Alder cannot."""
    suppliers = [{"name": "Alder", "x": 0, "y": 0} | alder, {"name": "Birch", "x": 1, "y": 0, "unit_price": 11} | birch]
    settings = {"period": "quarter", "disruptions": "over_time", "demand": 250, "shortage_cost": 50}
    suppliers = [{"disruption_rate": 0, "capacity": 250} | row for row in suppliers]
    return parse_study({"firm": {"x": 0, "y": 0}, "settings": settings, "suppliers": suppliers})


@pytest.mark.parametrize(
    ("alder", "birch", "cost", "share"),
    [
        ({"breaks": [[1, 12], [900, 9]]}, {}, 9000, 1),
        ({"breaks": [[1, 12], [900, 9]], "capacity": 200}, {}, 11_000, 0),  # it cannot reach its break
        ({"breaks": [[1, 12], [1001, 9]]}, {}, 11_000, 0),  # nothing is bought beyond demand
        ({"breaks": [[500, 10]], "capacity": 50}, {}, 10_800, 0.2),  # below the first break, its price holds
        ({"breaks": [[1, 10], [600, 13]]}, {}, 10_400, 0.6),  # a price that rises keeps the award just below the break
        ({"unit_price": 10, "capacity": 225}, {"minimum_order": 300}, 10_300, 0.7),
        ({"unit_price": 10, "minimum_order": 1001}, {}, 11_000, 0),
    ],
)
@pytest.mark.parametrize("against", ["segregation", "tail"])
def test_each_award_is_priced_at_the_break_that_it_reaches(alder, birch, cost, share, against):
    plan = solve(quotes(alder, birch), against=against).portfolios[0]
    assert (plan.total_cost, plan.normal_share.get("Alder", 0)) == pytest.approx((cost, share), rel=1e-6)


def test_a_given_award_pays_the_prices_that_it_earns():
    study = quotes({"breaks": [[1, 12], [900, 9]]}, {})
    assert price_award(study, {"Alder": 0.5, "Birch": 0.5}).total_cost == pytest.approx(11_500)
    assert price_award(study, {"Alder": 0.9, "Birch": 0.1}).total_cost == pytest.approx(9200)


def test_a_backup_sells_at_the_price_of_its_own_award_in_a_disruption():
    # Birch is down for one quarter 0.1 times a year. Alder then sends 250 units at 12, not at its break's 11.5.
    birch = {"disruption_probability": 0.1, "recovery_time": 1}
    plan = evaluate(quotes({"breaks": [[1, 12], [200, 11.5]]}, birch), ["Alder", "Birch"])
    assert plan.total_cost > 11_000 + 0.1 * 250 * (12 - 11) * (1 - 1e-9)
    assert plan.normal_share["Alder"] == 0


@pytest.mark.parametrize("seed", range(10))
def test_with_breaks_both_fronts_are_those_of_pricing_everything(seed):
    data, rng = random_data(seed, candidates=4, scaled=False, over_time=True), random.Random(seed)
    year = 100 * {"week": 52, "month": 12, "quarter": 4}[data["settings"]["period"]]
    for row in data["suppliers"]:
        price = row.pop("unit_price")
        row["breaks"] = [[1, price], [year * rng.uniform(0.1, 0.9), price * rng.choice([0.7, 0.9, 1.2])]]
        row["minimum_order"] = rng.choice([None, year * 0.3])
    study = parse_study(data)
    prices = price_all(study)
    assert [p.suppliers for p in solve(study).portfolios] == [p.suppliers for p in unpruned_front(study, prices)]
    for method in ("search", "augmecon"):
        (cheapest,) = solve(study, max_tail_cost=math.inf, method=method).portfolios
        assert cheapest.total_cost == pytest.approx(min(p.total_cost for p in prices.values()), rel=1e-7)
