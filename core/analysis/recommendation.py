"""Rules for comparing plans: which to recommend, which are dominated, and which are too alike to list apart."""

from collections.abc import Callable, Iterable, Sequence
from math import isclose
from operator import attrgetter

from ..model.portfolio import Portfolio

RISK_WEIGHT = 0.1  # by default it is worth 1 a year to take 10 off a bad year

# The relative precision to which the solver finds the expected cost and the tail cost.
COST_PRECISION = 1e-6
TAIL_PRECISION = 1e-5
# Rungs of the ladder form one choice while they stay this close to its cheapest rung.
_NEAR_COST = 0.005
_NEAR_TAIL = 0.02
_NEAR_SHARE = 0.05
_TAIL = attrgetter("tail")


def within(plan: Portfolio, appetite: float | None) -> bool:
    """True if the plan's bad-year cost is at most `appetite`, or if there is no such cap."""
    return appetite is None or plan.tail <= appetite * (1 + COST_PRECISION)


def weighted_cost(plan: Portfolio, risk_weight: float = RISK_WEIGHT) -> float:
    """Return expected cost + `risk_weight` × bad-year cost, which the recommended plan minimises."""
    return plan.total_cost + risk_weight * plan.tail


def recommended(
    plans: Iterable[Portfolio], appetite: float | None = None, risk_weight: float = RISK_WEIGHT
) -> Portfolio:
    """Return the plan with the least expected cost + `risk_weight` × bad-year cost.

    Args:
        plans: At least one plan, usually the rungs of the ladder.
        appetite: The most that a bad year may cost. If no plan meets it, the safest plan is returned.
        risk_weight: What it is worth, in expected cost, to take 1 off the bad-year cost. 0 gives the cheapest plan.

    Of plans that tie, the safer wins, and then the earlier.
    """
    every = list(plans)
    allowed = [plan for plan in every if within(plan, appetite)] or _least(every, _TAIL, COST_PRECISION)
    best = _least(allowed, lambda plan: weighted_cost(plan, risk_weight), COST_PRECISION)
    return _least(best, _TAIL, TAIL_PRECISION)[0]


def cheapest(plans: Iterable[Portfolio], appetite: float | None = None) -> Portfolio:
    """Return the plan with the least expected cost within the cap, or the safest plan if none meets it."""
    return recommended(plans, appetite, risk_weight=0.0)


def safest(plans: Iterable[Portfolio]) -> Portfolio:
    """Return the cheapest of the plans with the least bad-year cost."""
    return cheapest(_least(list(plans), _TAIL, COST_PRECISION))


def least_noticeable(cost: float) -> float:
    """Return the smallest change to a total `cost` that is neither solver noise nor rounded away on a page."""
    rounded_away = min(0.5, 5e-4 * cost)  # small amounts are shown with four significant digits
    return max(2 * COST_PRECISION * cost, rounded_away)


def saves_nothing(today: Portfolio, plan: Portfolio, risk_weight: float = RISK_WEIGHT) -> bool:
    """True if moving from today's award to `plan` changes the weighted cost by an amount that rounds to nothing."""
    before, after = weighted_cost(today, risk_weight), weighted_cost(plan, risk_weight)
    return abs(before - after) < least_noticeable(before)


def beaten_by(plan: Portfolio, others: Iterable[Portfolio]) -> Portfolio | None:
    """Return the cheapest of `others` that dominates `plan` in expected cost and bad-year cost, if any does."""
    if plan.tail_cost is None:
        return None
    better = [
        other
        for other in others
        if other.total_cost <= plan.total_cost * (1 + COST_PRECISION)
        and within(other, plan.tail_cost)
        and not _same_costs(other, plan)
    ]
    return cheapest(better) if better else None


def same_plan(first: Portfolio, second: Portfolio) -> bool:
    """True if both have the same suppliers and, within the solver's precision, the same costs.

    Two solves give one plan with different rounding, and one set of suppliers can have many plans.
    """
    return set(first.suppliers) == set(second.suppliers) and _same_costs(first, second)


def choices(ladder: Sequence[Portfolio]) -> list[tuple[Portfolio, ...]]:
    """Group the ladder's rungs, cheapest first, into runs so alike that a buyer would see each as one choice."""
    runs: list[list[Portfolio]] = []
    for rung in ladder:
        if runs and _nearly_alike(runs[-1][0], rung):
            runs[-1].append(rung)
        else:
            runs.append([rung])
    return [tuple(run) for run in runs]


def _least(plans: Sequence[Portfolio], measure: Callable[[Portfolio], float], precision: float) -> list[Portfolio]:
    """Return the plans that tie for the least value of `measure`, in their order."""
    least = min(map(measure, plans))
    return [plan for plan in plans if measure(plan) <= least * (1 + precision)]


def _same_costs(first: Portfolio, second: Portfolio) -> bool:
    if not isclose(first.total_cost, second.total_cost, rel_tol=2 * COST_PRECISION):
        return False
    if first.tail_cost is None or second.tail_cost is None:
        return True
    return isclose(first.tail_cost, second.tail_cost, rel_tol=2 * TAIL_PRECISION)


def _nearly_alike(first: Portfolio, other: Portfolio) -> bool:
    return (
        first.suppliers == other.suppliers
        and isclose(first.total_cost, other.total_cost, rel_tol=_NEAR_COST)
        and isclose(first.tail, other.tail, rel_tol=_NEAR_TAIL)
        and all(abs(share - other.normal_share[name]) <= _NEAR_SHARE for name, share in first.normal_share.items())
    )
