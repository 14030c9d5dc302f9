"""The model, written once. docs/model.md prints each equation beside the name that it has here.

With every candidate and a free choice it is the paper's extensive form. With a portfolio's members, all selected, it
prices that portfolio.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..places.distance import distances
from ..scenarios.source import Patterns
from .instance import ROUNDING, Instance
from .portfolio import INVESTMENT_PARTS

Model = Any  # Pyomo makes a model's components at run time


def portfolio_model(instance: Instance, members: Sequence[int], patterns: Patterns) -> Model:
    """The best investments and deliveries when exactly these suppliers are selected."""
    m = _suppliers(members)
    m.selected.fix(1)
    _operate(m, instance, patterns)
    return m


def selection_model(instance: Instance, members: Sequence[int], patterns: Patterns) -> Model:
    """The same with a free choice among the members, under the rules of selection."""
    m = _suppliers(members)
    _add_selection_rules(m, instance)
    _operate(m, instance, patterns)
    return m


def add_segregation(m: Model, instance: Instance) -> None:
    """The second objective, as the expression `segregation`."""
    apart = _pair_distances(m, instance)
    most = min(instance.settings.max_suppliers, len(m.SUPPLIERS))
    longest = max(apart.values(), default=0.0)
    m.PAIRS = pyo.Set(initialize=list(apart), dimen=2)
    m.both_selected = pyo.Var(m.PAIRS, bounds=(0, 1), doc="r")

    @m.Constraint(m.PAIRS, [0, 1], doc="A pair counts only if both are selected")
    def pair_needs_both(m: Model, i: int, j: int, side: int) -> Any:
        return m.both_selected[i, j] <= m.selected[(i, j)[side]]

    @m.Constraint(m.PAIRS, doc="A pair counts whenever both are selected")
    def pair_follows_both(m: Model, i: int, j: int) -> Any:
        return m.both_selected[i, j] >= m.selected[i] + m.selected[j] - 1

    @m.Constraint(m.SUPPLIERS, doc="Implied by the others; it tightens the relaxation")
    def partner_limit(m: Model, i: int) -> Any:
        partners = sum(m.both_selected[min(i, j), max(i, j)] for j in m.SUPPLIERS if j != i)
        return partners <= (most - 1) * m.selected[i] if apart else pyo.Constraint.Skip

    distance_sum = sum(distance * m.both_selected[pair] for pair, distance in apart.items())
    if instance.settings.segregation == "sum":
        m.segregation = pyo.Expression(expr=distance_sum, doc="GS")
        return

    m.closest = pyo.Var(bounds=(0, 1), doc="The smallest distance, as a part of the longest")
    m.segregation = pyo.Expression(expr=longest * m.closest, doc="GS")
    m.lone_supplier = pyo.Constraint(expr=m.closest <= sum(m.selected.values()) - 1, doc="One supplier scores 0")

    @m.Constraint(m.PAIRS, doc="No selected pair is closer than the segregation")
    def closest_pair(m: Model, i: int, j: int) -> Any:
        return m.closest <= 1 - (1 - apart[i, j] / (longest or 1)) * m.both_selected[i, j]


def _suppliers(members: Sequence[int]) -> Model:
    m = pyo.ConcreteModel()
    m.SUPPLIERS = pyo.Set(initialize=[int(i) for i in members])
    m.selected = pyo.Var(m.SUPPLIERS, domain=pyo.Binary, doc="z")
    return m


def _pair_distances(m: Model, instance: Instance) -> dict[tuple[int, int], float]:
    members = sorted(m.SUPPLIERS)
    points = instance.points[members]
    apart = distances(points, points, planar=instance.study.planar).tolist()
    return {(i, j): apart[a][b] for (a, i), (b, j) in combinations(enumerate(members), 2)}


def _add_selection_rules(m: Model, instance: Instance) -> None:
    settings = instance.settings
    count = sum(m.selected.values())
    m.fewest_suppliers = pyo.Constraint(expr=count >= (settings.min_suppliers or 1))
    m.most_suppliers = pyo.Constraint(expr=count <= settings.max_suppliers)

    @m.Constraint(m.SUPPLIERS, doc="Each primary is selected")
    def primary_selected(m: Model, i: int) -> Any:
        return m.selected[i] == 1 if instance.study.suppliers[i].primary else pyo.Constraint.Skip

    apart = _pair_distances(m, instance) if settings.min_separation else {}
    too_close = [pair for pair, distance in apart.items() if distance < settings.min_separation * (1 - ROUNDING)]
    m.TOO_CLOSE = pyo.Set(initialize=too_close, dimen=2)

    @m.Constraint(m.TOO_CLOSE, doc="Two suppliers that are too close are not both selected")
    def separation(m: Model, i: int, j: int) -> Any:
        return m.selected[i] + m.selected[j] <= 1

    @m.Constraint(range(len(instance.limits)), doc="A group has no more suppliers than its limit")
    def group_count(m: Model, g: int) -> Any:
        limit = instance.limits[g]
        inside = [m.selected[i] for i in m.SUPPLIERS if limit.members[i]]
        return sum(inside) <= limit.max_suppliers if inside and limit.max_suppliers is not None else pyo.Constraint.Skip


def _operate(m: Model, instance: Instance, patterns: Patterns) -> None:
    remaining = dict(zip(m.SUPPLIERS, patterns.remaining.T.tolist(), strict=True))
    m.PERIODS = pyo.Set(initialize=range(instance.settings.periods))
    m.SCENARIOS = pyo.Set(initialize=range(len(patterns.probability)))
    # A supplier's recovery depends on its own τ alone, so it has one curve for each τ rather than for each scenario.
    # Its worst τ always has one, even if a sample of scenarios missed it.
    m.CURVES = pyo.Set(
        initialize=[(i, tau) for i in m.SUPPLIERS for tau in sorted({*remaining[i], float(instance.worst[i])})], dimen=2
    )
    _add_investments(m, instance)
    _add_recovery(m, instance)
    _add_deliveries(m, instance, remaining)
    _add_share_rules(m, instance, remaining)
    _add_costs(m, instance, remaining, patterns.probability.tolist())


def _add_investments(m: Model, instance: Instance) -> None:
    useful = instance.recovery_needed(instance.capacity + instance.max_expansion, period=2)
    m.expansion = pyo.Var(m.SUPPLIERS, bounds=lambda _, i: (0, instance.max_expansion[i]), doc="ω")
    m.recovery = pyo.Var(m.SUPPLIERS, domain=pyo.Integers, bounds=lambda _, i: (0, useful[i]), doc="U")

    @m.Expression(m.SUPPLIERS, doc="K")
    def full_capacity(m: Model, i: int) -> Any:
        return float(instance.capacity[i]) * m.selected[i] + m.expansion[i]

    @m.Constraint(m.SUPPLIERS, doc="Only a selected supplier is expanded")
    def expansion_limit(m: Model, i: int) -> Any:
        return m.expansion[i] <= float(instance.max_expansion[i]) * m.selected[i]

    @m.Constraint(m.SUPPLIERS, doc="Implied by full recovery and a whole U; it tightens the relaxation")
    def least_recovery(m: Model, i: int) -> Any:
        return m.recovery[i] >= float(instance.least_recovery[i]) * m.selected[i]


def _add_recovery(m: Model, instance: Instance) -> None:
    last = m.PERIODS.last()
    m.capacity = pyo.Var(m.CURVES, m.PERIODS, bounds=(0, None), doc="Q")

    @m.Constraint(m.CURVES, doc="A disruption leaves the fraction τ")
    def capacity_after_disruption(m: Model, i: int, tau: float) -> Any:
        return m.capacity[i, tau, 0] == tau * m.full_capacity[i]

    @m.Constraint(m.CURVES, range(last), doc="Restored capacity k, the rise in Q, is never negative")
    def no_relapse(m: Model, i: int, tau: float, t: int) -> Any:
        return m.capacity[i, tau, t + 1] >= m.capacity[i, tau, t]

    @m.Constraint(m.CURVES, range(last), doc="Restoring takes resources")
    def restoration_limit(m: Model, i: int, tau: float, t: int) -> Any:
        restored = m.capacity[i, tau, t + 1] - m.capacity[i, tau, t]
        resources = float(instance.recovery_resources[i, t]) + m.recovery[i]
        return float(instance.resource_per_unit[i]) * restored <= resources

    @m.Constraint(m.CURVES, doc="Capacity is whole again in the last period, and so never above K")
    def full_recovery(m: Model, i: int, tau: float) -> Any:
        return m.capacity[i, tau, last] == m.full_capacity[i]


def _add_deliveries(m: Model, instance: Instance, remaining: dict[int, list[float]]) -> None:
    demand = instance.settings.demand
    m.share = pyo.Var(m.SUPPLIERS, m.SCENARIOS, m.PERIODS, bounds=(0, 1), doc="x")
    m.unmet = pyo.Var(m.SCENARIOS, m.PERIODS, bounds=(0, 1), doc="q")

    @m.Constraint(m.SCENARIOS, m.PERIODS, doc="Deliveries and shortage cover demand")
    def demand_cover(m: Model, s: int, t: int) -> Any:
        return sum(m.share[i, s, t] for i in remaining) + m.unmet[s, t] == 1

    @m.Constraint(m.SUPPLIERS, m.SCENARIOS, m.PERIODS, doc="A supplier delivers no more than it can make")
    def delivery_limit(m: Model, i: int, s: int, t: int) -> Any:
        return demand * m.share[i, s, t] - m.capacity[i, remaining[i][s], t] <= 0

    @m.Constraint([i for i in remaining if not m.selected[i].fixed], m.SCENARIOS, m.PERIODS)
    def delivery_needs_selection(m: Model, i: int, s: int, t: int) -> Any:
        return m.share[i, s, t] <= m.selected[i]


def _add_share_rules(m: Model, instance: Instance, remaining: dict[int, list[float]]) -> None:
    down = {s: [m.selected[i] for i in remaining if remaining[i][s] < 1] for s in m.SCENARIOS}
    maybe_normal = [s for s in m.SCENARIOS if not any(selected.fixed for selected in down[s])]
    capped = [([i], float(instance.max_share[i])) for i in remaining if instance.max_share[i] < 1] + [
        (inside, limit.max_share)
        for limit in instance.limits
        if limit.max_share is not None and (inside := [i for i in remaining if limit.members[i]])
    ]
    promised = [(i, s) for i in remaining if instance.min_share[i] for s in m.SCENARIOS if remaining[i][s] == 1]
    m.PROMISED = pyo.Set(initialize=promised, dimen=2)

    @m.Constraint(m.PROMISED, m.PERIODS, doc="A selected supplier that is up gets its minimum share")
    def minimum_share(m: Model, i: int, s: int, t: int) -> Any:
        return m.share[i, s, t] >= float(instance.min_share[i]) * m.selected[i]

    @m.Constraint(range(len(capped)), maybe_normal, m.PERIODS, doc="A cap holds until a selected supplier is down")
    def maximum_share(m: Model, g: int, s: int, t: int) -> Any:
        inside, cap = capped[g]
        return sum(m.share[i, s, t] for i in inside) <= cap + (1 - cap) * sum(down[s])


def _add_costs(m: Model, instance: Instance, remaining: dict[int, list[float]], probability: list[float]) -> None:
    settings, demand, periods = instance.settings, instance.settings.demand, list(m.PERIODS)
    chance: dict[tuple[int, float], float] = dict.fromkeys(m.CURVES, 0.0)
    for i, column in remaining.items():
        for tau, weight in zip(column, probability, strict=True):
            chance[i, tau] += weight

    def priced(rates: Any, amounts: Any) -> Any:
        return sum(float(rates[i]) * amounts[i] for i in remaining)

    m.excess = pyo.Var(m.SCENARIOS, bounds=(0, None), doc="Ω")

    @m.Expression(m.SUPPLIERS, doc="Expected units over all periods")
    def delivered(m: Model, i: int) -> Any:
        return sum(demand * p * m.share[i, s, t] for s, p in enumerate(probability) for t in periods)

    @m.Expression(m.CURVES, doc="Σ c·k: the resources that full recovery takes")
    def resources_used(m: Model, i: int, tau: float) -> Any:
        return float(instance.resource_per_unit[i]) * (1 - tau) * m.full_capacity[i]

    @m.Constraint(m.SCENARIOS, doc="Ω is the part of a scenario's resilience cost above Δ")
    def excess_over_threshold(m: Model, s: int) -> Any:
        rates = {i: demand * float(instance.transport[i]) for i in remaining}
        transport = sum(rate * m.share[i, s, t] for i, rate in rates.items() for t in periods)
        shortage = sum(settings.shortage_cost * demand * m.unmet[s, t] for t in periods)
        restoration = instance.restoration_weight * sum(m.resources_used[i, remaining[i][s]] for i in remaining)
        return transport + shortage + restoration - m.excess[s] <= settings.threshold

    lost = sum(
        p * (m.full_capacity[i] - m.capacity[i, tau, t]) for (i, tau), p in chance.items() if tau < 1 for t in periods
    )
    parts = {
        "expansion": priced(instance.expansion_cost, m.expansion),
        "connection": priced(instance.connection_cost, m.selected),
        "recovery_investment": priced(instance.recovery_investment_cost, m.recovery),
        "ordering": priced(instance.ordering_cost, m.selected),
        "disruption": priced(instance.disruption_cost, m.selected),
        "transport": priced(instance.transport, m.delivered),
        "shortage": settings.shortage_cost
        * demand
        * sum(p * m.unmet[s, t] for s, p in enumerate(probability) for t in periods),
        "restoration": settings.restoration_cost * sum(p * m.resources_used[curve] for curve, p in chance.items()),
        "lost_capacity": settings.lost_capacity_cost * lost,
        "excess": settings.excess_weight * sum(p * m.excess[s] for s, p in enumerate(probability)),
        "defects": priced(instance.defects, m.delivered),
        "purchasing": priced(instance.price, m.delivered),
    }
    m.cost = pyo.Expression(list(parts), initialize=parts)
    m.total_cost = pyo.Objective(expr=sum(m.cost.values()), doc="TC")
    if settings.budget is not None:
        invested = sum(m.cost[part] for part in INVESTMENT_PARTS)
        m.budget = pyo.Constraint(expr=invested <= settings.budget * (1 + 1e-14))  # 0.1 + 0.2 is within 0.3

    # Typical sizes, which let the solver work near 1 in whatever units the study uses.
    members = list(remaining)
    landed = np.minimum((instance.price + instance.defects + instance.transport)[members], settings.shortage_cost)
    money = demand * float(landed.mean() or settings.shortage_cost) or float(instance.least_investment.max()) or 1.0
    m.typical_size = {
        "expansion": demand,
        "capacity": demand,
        "recovery": demand * float(instance.resource_per_unit[members].mean()),
        "excess": max(money, demand * settings.shortage_cost),
        "objective": money,
    }
