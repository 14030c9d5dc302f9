"""Which plan to recommend, which plans are beaten, and which differ too little to be separate choices."""

from collections.abc import Iterable, Sequence
from math import inf, isclose

from ..model.portfolio import Portfolio

_SAME_COST, _SAME_TAIL = 1e-6, 1e-5  # the solver's own precision
# One choice spans at most this much: parts of its cheapest rung's two costs, and of demand for any one supplier.
_NEAR_COST, _NEAR_TAIL, _NEAR_SHARE = 0.005, 0.02, 0.05


def tail_of(plan: Portfolio) -> float:
    return inf if plan.tail_cost is None else plan.tail_cost


def within(plan: Portfolio, appetite: float | None) -> bool:
    """Whether its tail cost is at most `appetite`, if there is one."""
    return appetite is None or tail_of(plan) <= appetite * (1 + _SAME_COST)


def recommended(plans: Iterable[Portfolio], appetite: float | None = None) -> Portfolio:
    """The cheapest plan whose tail cost is within the appetite, or the safest if none is. No other of them beats it."""
    every = list(plans)
    if not (allowed := [plan for plan in every if within(plan, appetite)]):
        allowed = [plan for plan in every if within(plan, min(map(tail_of, every)))]
    least = min(plan.total_cost for plan in allowed)
    tied = [plan for plan in allowed if plan.total_cost <= least * (1 + _SAME_COST)]
    safest = min(map(tail_of, tied))
    return next(plan for plan in tied if tail_of(plan) <= safest * (1 + _SAME_TAIL))


def beaten_by(plan: Portfolio, others: Iterable[Portfolio]) -> Portfolio | None:
    """The cheapest of the others that is no worse in expected cost or in tail cost, and better in one."""
    cost, tail = plan.total_cost, tail_of(plan)
    better = [
        other
        for other in others
        if other.total_cost <= cost * (1 + _SAME_COST) and within(other, tail) and not _same_figures(other, plan)
    ]
    return recommended(better) if better and tail < inf else None


def same_plan(first: Portfolio, second: Portfolio) -> bool:
    """Two solves give one plan with different rounding, and one set of suppliers can have many plans."""
    return set(first.suppliers) == set(second.suppliers) and _same_figures(first, second)


def choices(ladder: Sequence[Portfolio]) -> list[tuple[Portfolio, ...]]:
    """The rungs of the tail front, cheapest first, in runs that a buyer would see as one choice."""
    runs: list[list[Portfolio]] = []
    for rung in ladder:
        if runs and _near(runs[-1][0], rung):
            runs[-1].append(rung)
        else:
            runs.append([rung])
    return [tuple(run) for run in runs]


def _same_figures(first: Portfolio, second: Portfolio) -> bool:
    return isclose(first.total_cost, second.total_cost, rel_tol=2 * _SAME_COST) and (
        None in (first.tail_cost, second.tail_cost) or isclose(tail_of(first), tail_of(second), rel_tol=2 * _SAME_TAIL)
    )


def _near(first: Portfolio, other: Portfolio) -> bool:
    return (
        first.suppliers == other.suppliers
        and isclose(first.total_cost, other.total_cost, rel_tol=_NEAR_COST)
        and isclose(tail_of(first), tail_of(other), rel_tol=_NEAR_TAIL)
        and all(abs(share - other.normal_share[name]) <= _NEAR_SHARE for name, share in first.normal_share.items())
    )
