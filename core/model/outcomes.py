"""What happens to a portfolio in each scenario.

A rare scenario weighs less than the solver's tolerance, so its values in the portfolio's own solve mean nothing. Here
each one is worked out alone, with the investments fixed.
"""

from dataclasses import dataclass

import numpy as np

from ..scenarios.source import Floats, Patterns
from ..study import Study
from .dispatch import dispatch
from .instance import ROUNDING, Instance
from .portfolio import COST_PARTS, Portfolio

SAMPLE_SIZE = 4000
_COSTING_SEED = 2


@dataclass(frozen=True)
class Outcomes:
    """Axes are [scenario, supplier, period], with suppliers in the portfolio's order."""

    full_capacity: Floats  # K [k]
    capacity: Floats  # Q [S, k, T]
    delivered: Floats  # D·x [S, k, T]
    shortage: Floats  # D·q [S, T]
    costs: dict[str, Floats]  # [S] for each of COST_PARTS
    resilience_cost: Floats  # [S]: what is measured against Δ

    @property
    def total_cost(self) -> Floats:
        return np.sum(list(self.costs.values()), axis=0)


def outcomes(study: Study, portfolio: Portfolio, remaining: Floats) -> Outcomes:
    """The outcome of each row of τ [S, k]. A row worse than the study foresees may not recover in full."""
    instance = Instance.of(study)
    names = portfolio.suppliers
    expansion = np.array([portfolio.extra_capacity[name] for name in names], dtype=float)
    recovery = np.array([portfolio.extra_recovery[name] for name in names], dtype=float)
    rows = np.asarray(remaining, dtype=float).reshape(-1, len(names))
    return play_out(instance, instance.positions(names), expansion, recovery, rows)


def distribution(study: Study, portfolio: Portfolio) -> tuple[Patterns, bool]:
    """The portfolio's scenarios, and whether they are only a sample."""
    instance = Instance.of(study)
    sampled = portfolio.cost_interval is not None
    return costing_scenarios(instance, instance.positions(portfolio.suppliers), sampled), sampled


def costing_scenarios(instance: Instance, members: list[int], sampled: bool) -> Patterns:
    """All the scenarios, or a sample that is independent of the one that plans are made on."""
    return instance.source.drawn(members, SAMPLE_SIZE, _COSTING_SEED) if sampled else instance.source.patterns(members)


def play_out(
    instance: Instance, members: list[int], expansion: Floats, recovery: Floats, remaining: Floats
) -> Outcomes:
    settings, demand = instance.settings, instance.settings.demand
    full = instance.capacity[members] + expansion
    capacity = instance.capacity_curves(members, remaining, full, recovery)
    resources = (capacity[:, :, -1] - capacity[:, :, 0]) @ instance.resource_per_unit[members]
    restoring = instance.restoration_weight * resources

    up = remaining == 1
    normal = up.all(axis=1)
    ceiling = np.minimum(capacity, demand * np.where(normal[:, None], instance.max_share[members], 1)[:, :, None])
    floor = np.minimum(ceiling, demand * (up * instance.min_share[members])[:, :, None])
    floor /= np.maximum(floor.sum(axis=1, keepdims=True) / demand, 1)  # only in a scenario that the study rules out
    delivered = dispatch(instance, members, floor, ceiling, settings.threshold - restoring)
    if normal.any() and _breaks_a_group_cap(instance, members, delivered[normal][0]):
        shares = _normal_shares(instance, members, expansion)
        delivered[normal] = delivered[normal] if shares is None else demand * shares[:, None]

    shortage = demand - delivered.sum(axis=1)
    shortage[shortage <= ROUNDING * demand * len(members)] = 0
    units = delivered.sum(axis=2)
    costs = {
        "expansion": instance.expansion_cost[members] @ expansion,
        "connection": instance.connection_cost[members].sum(),
        "recovery_investment": instance.recovery_investment_cost[members] @ recovery,
        "ordering": instance.ordering_cost[members].sum(),
        "disruption": instance.disruption_cost[members].sum(),
        "transport": units @ instance.transport[members],
        "shortage": settings.shortage_cost * shortage.sum(axis=1),
        "restoration": settings.restoration_cost * resources,
        "lost_capacity": settings.lost_capacity_cost * (full[:, None] - capacity).sum(axis=(1, 2)),
        "defects": units @ instance.defects[members],
        "purchasing": units @ instance.price[members],
    }
    resilience = costs["transport"] + costs["shortage"] + restoring
    # A scenario that is steered to Δ exactly must not count as above it through rounding.
    resilience[np.isclose(resilience, settings.threshold, rtol=1e-12, atol=0)] = settings.threshold
    costs["excess"] = settings.excess_weight * np.maximum(resilience - settings.threshold, 0)
    by_scenario = {part: np.zeros(len(remaining)) + costs[part] for part in COST_PARTS}
    return Outcomes(full, capacity, delivered, shortage, by_scenario, resilience)


def _breaks_a_group_cap(instance: Instance, members: list[int], delivered: Floats) -> bool:
    return any(
        delivered[limit.members[members]].sum(axis=0).max() > (limit.max_share + ROUNDING) * instance.settings.demand
        for limit in instance.limits
        if limit.max_share is not None
    )


def _normal_shares(instance: Instance, members: list[int], expansion: Floats) -> Floats | None:
    """Shares in normal times from the model itself, since overlapping group caps have no order of merit."""
    from .formulation import portfolio_model
    from .solver import PYOMO_LOCK, Program

    with PYOMO_LOCK:
        m = portfolio_model(instance, members, Patterns(np.ones((1, len(members))), np.ones(1)))
        m.del_component("budget")
        for i, amount in zip(members, expansion.tolist(), strict=True):
            m.expansion[i].setlb(amount)
            m.expansion[i].setub(amount)
        program = Program(m)
    if (columns := program.solve_below().columns) is None:
        return None
    program.load(columns)
    shares = np.array([[m.share[i, 0, t].value for t in m.PERIODS] for i in members]).mean(axis=1)
    return np.where(shares > ROUNDING, shares, 0.0)
