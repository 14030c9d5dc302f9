"""What theory promises, on small random studies."""

import numpy as np
import pytest

from core import InputError, solve
from core.front.search.additive_bound import AdditiveBound
from core.front.search.investment_plans import Options
from core.front.search.pattern_bound import raise_bounds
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


@pytest.mark.parametrize("seed", [*range(90), 110, 364])
def test_no_bound_exceeds_the_cost_and_pruning_loses_nothing(seed):
    study = random_study(seed, rules=seed % 2)
    prices, options = price_all(study), Options(Instance.of(study))
    additive = AdditiveBound(options)
    for size in {len(members) for members in prices}:
        batch = np.array([members for members in prices if len(members) == size])
        costs = np.array([prices[tuple(members)].total_cost for members in batch.tolist()])
        most = costs * (1 + 1e-8) + 1e-12 * study.settings.demand * study.settings.shortage_cost
        assert (additive.of(batch) <= most).all()
        assert (raise_bounds(options, options.instance.source, batch, 2 * costs + 1) <= most).all()
    found, whole = front_of(study), unpruned_front(prices)
    assert [p.suppliers for p in found] == [p.suppliers for p in whole]
    assert objectives(found) == pytest.approx(objectives(whole), rel=1e-9)


@pytest.mark.parametrize("seed", [*range(24), 85, 509, 2356, 3616, 4222])
def test_both_methods_agree_with_and_without_rules(seed):
    study = random_study(seed, rules=seed % 2, candidates=4)
    found = front_of(study, method="augmecon", time_limit=120)
    assert objectives(found) == pytest.approx(objectives(front_of(study)), rel=1e-6)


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
    warm = front_of(study, start=[("S6", "S5"), ("S0", "gone"), *(p.suppliers for p in first)])
    assert [p.suppliers for p in warm] == [p.suppliers for p in first]
