"""What theory promises, on small random studies."""

from itertools import pairwise, product

import numpy as np
import pytest

from core import InputError, solve
from core.front.search.bounds import Bounds
from core.front.watch import Watch
from core.model.goal import CHEAPEST, Goal
from core.model.instance import Instance
from core.study import edit
from core.study.rules import rules_of, without
from tests.random_studies import price_all, random_study, unpruned_front


def front_of(study, **options):
    try:
        front = solve(study, **options)
    except InputError:
        return ()
    assert front.status == "complete"
    return front.portfolios


def objectives(portfolios):
    return np.array([(p.total_cost, p.segregation) for p in portfolios])


def assert_no_dearer(better, worse):
    for point in worse:
        reaching = [p.total_cost for p in better if p.segregation >= point.segregation * (1 - 1e-9)]
        assert min(reaching) <= point.total_cost * (1 + 1e-7)


@pytest.mark.parametrize(("seed", "calendar"), [*product([*range(50), 110, 364], [False]), *product(range(50), [True])])
def test_no_bound_exceeds_the_cost_and_pruning_loses_nothing(seed, calendar):
    study = random_study(seed, rules=seed % 2, calendar=calendar)
    bounds, prices = Bounds(Instance.of(study), Watch()), price_all(study)
    for goal, priced in ((CHEAPEST, prices), (Goal(tail=True), price_all(study, Goal(tail=True)))):
        for size in {len(members) for members in priced}:
            batch = np.array([members for members in priced if len(members) == size])
            costs = np.array([goal.value(priced[tuple(members)]) for members in batch.tolist()])
            most = costs * (1 + 1e-8) + 1e-12 * study.settings.demand * study.settings.shortage_cost
            assert (bounds.additive.of(batch) <= most).all()
            assert (bounds.tight(batch, 2 * costs + 1, goal) <= most).all()
    found, whole = front_of(study), unpruned_front(study, prices)
    assert [p.suppliers for p in found] == [p.suppliers for p in whole]
    assert objectives(found) == pytest.approx(objectives(whole), rel=1e-9)


@pytest.mark.parametrize("seed", range(30))
def test_over_time_the_front_is_that_of_pricing_everything(seed):
    study = random_study(seed, rules=seed % 2, over_time=True)
    found, whole = front_of(study), unpruned_front(study, price_all(study))
    assert [p.suppliers for p in found] == [p.suppliers for p in whole]
    assert objectives(found) == pytest.approx(objectives(whole), rel=1e-8)


@pytest.mark.parametrize(("seed", "over_time"), [*product(range(30), [False]), *product(range(16), [True])])
def test_each_rung_of_the_ladder_is_the_best_of_pricing_everything(seed, over_time):
    study = random_study(seed, rules=seed % 2, calendar=seed % 4, over_time=over_time)
    if not (prices := price_all(study)):
        assert not front_of(study, against="tail")
        return
    front = solve(study, against="tail", intervals=3)
    plans, safest = front.portfolios, price_all(study, Goal(tail=True))
    assert front.status == "complete"
    assert plans[0].total_cost == pytest.approx(min(p.total_cost for p in prices.values()), rel=1e-7)
    assert plans[-1].tail_cost == pytest.approx(min(p.tail_cost for p in safest.values()), rel=2e-7)
    assert all(a.total_cost <= b.total_cost and a.tail_cost > b.tail_cost for a, b in pairwise(plans))
    for cap in [*front.grid[1:-1], *(p.tail_cost * (1 + 1e-9) for p in (plans[0], plans[-1]))]:
        least = min(p.total_cost for p in price_all(study, Goal(cap=cap)).values())
        assert next(p for p in plans if p.tail_cost <= cap * (1 + 2e-7)).total_cost == pytest.approx(least, rel=1e-5)
    others = [p.total_cost for p in prices.values() if p.suppliers != plans[0].suppliers]
    assert [p.total_cost for p in [front.runner_up] if p] == pytest.approx(sorted(others)[:1], rel=1e-7)


@pytest.mark.parametrize("seed", range(10))
def test_both_methods_give_one_ladder(seed):
    study = random_study(seed, rules=seed % 2, candidates=4, calendar=seed % 3)
    ladders = [front_of(study, against="tail", intervals=2, method=method) for method in ("search", "augmecon")]
    first, second = (np.array([(p.total_cost, p.tail_cost) for p in plans]) for plans in ladders)
    assert first == pytest.approx(second, rel=1e-5)


@pytest.mark.parametrize(
    ("seed", "calendar"), [*product([*range(14), 85, 509, 2356, 3616, 4222], [False]), *product(range(14), [True])]
)
def test_both_methods_agree_with_and_without_rules(seed, calendar):
    study = random_study(seed, rules=seed % 2, candidates=4, calendar=calendar)
    found = front_of(study, method="augmecon", time_limit=120)
    assert objectives(found) == pytest.approx(objectives(front_of(study)), rel=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_over_time_both_methods_agree_on_both_fronts(seed):
    study = random_study(seed, rules=seed % 2, candidates=4, over_time=True)
    assert objectives(front_of(study, method="augmecon")) == pytest.approx(objectives(front_of(study)), rel=1e-6)
    ladders = [front_of(study, against="tail", intervals=2, method=method) for method in ("search", "augmecon")]
    first, second = (np.array([(p.total_cost, p.tail_cost) for p in plans]) for plans in ladders)
    assert first == pytest.approx(second, rel=1e-5)


@pytest.mark.parametrize("seed", range(200, 215))
def test_a_higher_threshold_never_raises_the_cost(seed):
    study = random_study(seed, scaled=False)
    low, high = (front_of(edit.change_settings(study, {"threshold": value})) for value in (50, 900))
    assert len(low) > 0 or not high
    assert_no_dearer(high, low)


@pytest.mark.parametrize("seed", range(300, 312))
def test_an_added_rule_never_lowers_the_cost(seed):
    study = random_study(seed, rules=True, candidates=4)
    assert rules_of(study)
    for rule in rules_of(study):
        assert_no_dearer(front_of(without(study, [rule])), front_of(study))


@pytest.mark.parametrize("seed", range(400, 410))
def test_the_answer_does_not_depend_on_the_run_or_the_start(seed):
    study = random_study(seed, candidates=7)
    first = front_of(study)
    assert front_of(random_study(seed, candidates=7)) == first
    assert front_of(study, start=[("S6", "S5"), ("S0", "gone")], threads=2) == first
