"""The model, written once. docs/model.md prints each equation beside the name that it has here.

`template.py` builds it with one member in each set, and `compiler.py` repeats that along the sets. So a rule may use
its own indices and sums over a whole set, but no neighbouring index and no test of a parameter's value; and every term
of a sum must carry the index that it runs over.

When disruptions come over time, a scenario is an episode: a pattern of failures with one class of length.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyomo.core as pyo

from ..scenarios.source import Floats
from .parameters import AXES, PARAMETERS, Features, Figures, axis_sizes
from .portfolio import COST_PARTS

Model = Any  # Pyomo makes a model's components at run time
_SETS = dict(zip(AXES, ("SUPPLIERS", "CURVES", "SCENARIOS", "PERIODS", "GROUPS"), strict=True))


def with_parameters(figures: Figures | None) -> Model:
    """Return a model with the sets and figures of a batch's first portfolio. Without figures, they stay symbols."""
    m = pyo.ConcreteModel()
    for axis, name in _SETS.items():
        m.add_component(name, pyo.Set(initialize=range(axis_sizes(figures)[axis]) if figures else [axis]))
    for name, (axes, doc) in PARAMETERS.items():
        sets = [m.component(_SETS[axis]) for axis in axes]
        value = _initial_values(figures[name][0]) if figures else 1.0
        m.add_component(name, pyo.Param(*sets, initialize=value, mutable=not figures, within=pyo.Reals, doc=doc))
    return m


def _initial_values(values: Floats) -> Any:
    """Return an array as Pyomo takes a parameter's values: one number, or a dict by index."""
    return dict(np.ndenumerate(values.astype(float).astype(object))) if values.ndim else float(values)


def portfolio_model(features: Features, figures: Figures | None = None) -> Model:
    """Return the model of the best plan for these suppliers. Unless it is `choosing`, all of them are selected."""
    m = with_parameters(figures)
    if features.choosing:
        m.selected = pyo.Var(m.SUPPLIERS, domain=pyo.Binary, doc="z")
    else:
        m.selected = pyo.Param(m.SUPPLIERS, initialize=1, doc="z")
    m.disrupted = pyo.Expression(m.SCENARIOS, rule=lambda m, s: m.any_down[s])
    add_plan(m, features)
    return m


def add_plan(m: Model, features: Features, check: Callable[[], None] = lambda: None) -> None:
    """Add the decisions, constraints and costs of a plan. `check` is called between steps, and may raise to stop.

    The model must already have `selected`, by supplier, and `disrupted`: whether a scenario hits a selected supplier.
    """
    steps = [_add_investments, _add_award, _add_extra_stock, _add_costs_beforehand]
    if features.deliveries:
        steps += [_add_recovery, _add_deliveries, _add_award_in_scenarios, _add_stock_limits, _add_scenario_costs]
    for add in (*steps, _add_total_cost, _add_tail_cost):
        check()
        add(m, features)


def _add_investments(m: Model, features: Features) -> None:
    m.expansion = pyo.Var(m.SUPPLIERS, bounds=lambda m, i: (0, m.max_expansion[i]), doc="ω")
    m.recovery = pyo.Var(m.SUPPLIERS, domain=pyo.Integers, bounds=lambda m, i: (0, m.most_recovery[i]), doc="U")

    if features.reserving:
        m.released = pyo.Var(m.SUPPLIERS, bounds=lambda m, i: (0, m.capacity[i]), doc="Capacity left to other parts")

    @m.Expression(m.SUPPLIERS, doc="K")
    def full_capacity(m: Model, i: int) -> Any:
        released = m.released[i] if features.reserving else 0
        return m.capacity[i] * m.selected[i] + m.expansion[i] - released

    @m.Constraint(m.SUPPLIERS, doc="Only a selected supplier is expanded")
    def expansion_limit(m: Model, i: int) -> Any:
        return m.expansion[i] <= m.max_expansion[i] * m.selected[i]

    @m.Constraint(m.SUPPLIERS, doc="Implied by full recovery and a whole U; it tightens the relaxation")
    def recovery_floor(m: Model, i: int) -> Any:
        return m.recovery[i] >= m.least_recovery[i] * m.selected[i]

    once = {
        "expansion": sum(m.expansion_cost[i] * m.expansion[i] for i in m.SUPPLIERS),
        "connection": sum(m.connection_cost[i] * m.selected[i] for i in m.SUPPLIERS),
        "recovery_investment": sum(m.recovery_investment_cost[i] * m.recovery[i] for i in m.SUPPLIERS),
    }
    m.paid_once = pyo.Expression(list(once), initialize=once)
    if features.budget:
        m.budget = pyo.Constraint(expr=sum(m.paid_once.values()) <= m.most_investment)


def _add_recovery(m: Model, features: Features) -> None:
    """A supplier's recovery depends on its own τ and m alone, so it has a curve for each, not for each scenario."""
    m.available = pyo.Var(m.SUPPLIERS, m.CURVES, m.PERIODS, bounds=(0, None), doc="Q")

    @m.Constraint(m.SUPPLIERS, m.CURVES, m.PERIODS, doc="Restoring what a disruption took needs resources")
    def restoration_limit(m: Model, i: int, curve: int, t: int) -> Any:
        restored = m.available[i, curve, t] - m.remaining[i, curve] * m.full_capacity[i]
        if features.over_time:
            own = m.resource_per_unit[i] * m.pace[i] * m.full_capacity[i]
            resources = m.speed[i, curve] * m.steps[t] * (own + m.recovery[i])
        else:
            resources = m.resources_so_far[i, t] + m.steps[t] * m.recovery[i]
        return m.resource_per_unit[i] * restored <= resources

    @m.Constraint(m.SUPPLIERS, m.CURVES, m.PERIODS, doc="No more is restored than was there")
    def capacity_limit(m: Model, i: int, curve: int, t: int) -> Any:
        return m.available[i, curve, t] <= m.full_capacity[i]

    if features.over_time:  # an episode lasts for as long as recovery takes
        return

    @m.Constraint(m.SUPPLIERS, doc="Capacity is whole again in the last period, even in the worst scenario")
    def full_recovery(m: Model, i: int) -> Any:
        needed = m.resource_per_unit[i] * m.worst_loss[i] * m.full_capacity[i]
        return needed <= m.all_resources[i] + m.last_step * m.recovery[i]


def _add_deliveries(m: Model, features: Features) -> None:
    m.share = pyo.Var(m.SUPPLIERS, m.SCENARIOS, m.PERIODS, bounds=(0, 1), doc="x")
    m.unmet = pyo.Var(m.SCENARIOS, m.PERIODS, bounds=(0, 1), doc="q")
    if features.stock:
        m.drawn = pyo.Var(m.SCENARIOS, m.PERIODS, bounds=(0, 1), doc="y")

    @m.Constraint(m.SCENARIOS, m.PERIODS, doc="Deliveries, stock and shortage cover demand")
    def demand_cover(m: Model, s: int, t: int) -> Any:
        drawn = m.drawn[s, t] if features.stock else 0
        return sum(m.share[i, s, t] for i in m.SUPPLIERS) + drawn + m.unmet[s, t] == 1

    @m.Constraint(m.SUPPLIERS, m.SCENARIOS, m.PERIODS, doc="A supplier delivers no more than it can make")
    def delivery_limit(m: Model, i: int, s: int, t: int) -> Any:
        recovering = sum(m.on_curve[i, curve, s] * m.available[i, curve, t] for curve in m.CURVES)
        return m.demand * m.share[i, s, t] <= m.up[i, s] * m.full_capacity[i] + recovering

    if features.minimum_shares:

        @m.Constraint(m.SUPPLIERS, m.SCENARIOS, m.PERIODS, doc="A selected supplier that is up gets its minimum share")
        def minimum_share(m: Model, i: int, s: int, t: int) -> Any:
            return m.share[i, s, t] >= m.min_share[i] * m.up[i, s] * m.selected[i]


def _add_award(m: Model, features: Features) -> None:
    if not features.award:
        return
    m.award = pyo.Var(m.SUPPLIERS, bounds=lambda m, i: (0, m.max_share[i]), doc="a")
    m.unawarded = pyo.Var(bounds=(0, 1), doc="a₀")
    m.award_cover = pyo.Constraint(expr=sum(m.award.values()) + m.unawarded == 1)

    @m.Constraint(m.SUPPLIERS, doc="No supplier is awarded more than it can make")
    def award_limit(m: Model, i: int) -> Any:
        return m.demand * m.award[i] <= m.full_capacity[i]

    @m.Constraint(m.SUPPLIERS, doc="The award keeps the minimum shares")
    def award_floor(m: Model, i: int) -> Any:
        return m.award[i] >= m.min_award[i] * m.selected[i]

    if features.choosing:

        @m.Constraint(m.SUPPLIERS, doc="Only a selected supplier is awarded anything")
        def award_needs_selection(m: Model, i: int) -> Any:
            return m.award[i] <= m.max_share[i] * m.selected[i]

    @m.Constraint(m.GROUPS, doc="The award keeps each group's maximum share")
    def group_share(m: Model, g: int) -> Any:
        return sum(m.in_group[i, g] * m.award[i] for i in m.SUPPLIERS) <= m.group_cap[g]

    if features.split_today:  # it costs nothing, and only decides between equally cheap awards
        m.moved = pyo.Var(m.SUPPLIERS, bounds=(0, 1), doc="The part of demand that is taken from today's supplier")

        @m.Constraint(m.SUPPLIERS, doc="What a supplier has today and is not awarded has moved")
        def moved_from_today(m: Model, i: int) -> Any:
            return m.current_share[i] - m.award[i] <= m.moved[i]


def _add_award_in_scenarios(m: Model, features: Features) -> None:
    if not features.award:
        return

    @m.Constraint(m.SUPPLIERS, m.SCENARIOS, m.PERIODS, doc="More than the award needs a disruption, and time to arrive")
    def lead_time_limit(m: Model, i: int, s: int, t: int) -> Any:
        return m.share[i, s, t] <= m.award[i] + m.ramp[i, t] * m.disrupted[s]

    @m.Constraint(m.SCENARIOS, m.PERIODS, doc="Without a disruption no less than the award is bought, so x = a")
    def award_kept(m: Model, s: int, t: int) -> Any:
        return m.unmet[s, t] <= m.unawarded + m.disrupted[s]

    if features.over_time:

        @m.Constraint(m.SUPPLIERS, m.SCENARIOS, m.PERIODS, doc="A supplier that is not hit delivers at least its award")
        def award_delivered(m: Model, i: int, s: int, t: int) -> Any:
            return m.share[i, s, t] >= m.up[i, s] * m.award[i]


def _add_extra_stock(m: Model, features: Features) -> None:
    if features.stock:
        m.extra_stock = pyo.Var(bounds=(0, m.max_extra_stock), doc="e")


def _add_stock_limits(m: Model, features: Features) -> None:
    if not features.stock:
        return

    @m.Constraint(m.SCENARIOS, doc="No more is drawn than is held")
    def stock_limit(m: Model, s: int) -> Any:
        return _units(m, s, lambda t: m.drawn[s, t]) <= m.stock_on_hand + m.extra_stock

    @m.Constraint(m.SCENARIOS, m.PERIODS, doc="Stock is drawn only in a disruption")
    def stock_needs_disruption(m: Model, s: int, t: int) -> Any:
        return m.drawn[s, t] <= m.disrupted[s]


def _unit_costs(m: Model) -> dict[str, Any]:
    """Return what one delivered unit costs, by cost part and then by supplier."""
    return {"transport": m.transport, "defects": m.defects, "purchasing": m.price}


def _add_costs_beforehand(m: Model, features: Features) -> None:
    before = {part: m.investment_weight * amount for part, amount in m.paid_once.items()}
    before["ordering"] = sum(m.ordering_cost[i] * m.selected[i] for i in m.SUPPLIERS)
    before["disruption"] = sum(m.disruption_cost[i] * m.selected[i] for i in m.SUPPLIERS)
    if features.award:
        by_part = {part: sum(rate[i] * m.award[i] for i in m.SUPPLIERS) for part, rate in _unit_costs(m).items()}
        by_part["shortage"] = m.shortage_cost * m.unawarded
        m.award_cost = pyo.Expression(expr=m.demand * sum(by_part.values()), doc="What a quiet period costs")
        before |= {part: m.quiet_periods * m.demand * amount for part, amount in by_part.items()}
    if features.stock:
        before["holding"] = m.holding_cost * m.extra_stock

    @m.Expression(list(COST_PARTS), doc="What is the same in every scenario, with the quiet periods")
    def cost_beforehand(m: Model, part: str) -> Any:
        return before.get(part, 0)


def _add_scenario_costs(m: Model, features: Features) -> None:
    rates = _unit_costs(m)
    m.excess = pyo.Var(m.SCENARIOS, bounds=(0, None), doc="Ω")

    @m.Expression(m.SCENARIOS, doc="Σ c·k: the resources that full recovery takes")
    def resources_used(m: Model, s: int) -> Any:
        return sum(m.resource_per_unit[i] * m.lost[i, s] * m.full_capacity[i] for i in m.SUPPLIERS)

    @m.Expression(list(COST_PARTS), m.SCENARIOS, doc="What falls in a scenario's T periods")
    def cost_in_scenario(m: Model, part: str, s: int) -> Any:
        match part:
            case "transport" | "defects" | "purchasing":
                return _units(m, s, lambda t: sum(rates[part][i] * m.share[i, s, t] for i in m.SUPPLIERS))
            case "shortage":
                return m.shortage_cost * _units(m, s, lambda t: m.unmet[s, t])
            case "refill" if features.stock:
                return m.refill_cost * _units(m, s, lambda t: m.drawn[s, t])
            case "restoration":
                return m.restoration_cost * m.resources_used[s]
            case "lost_capacity":
                return m.lost_capacity_cost * sum(
                    m.on_curve[i, curve, s] * m.length[s, t] * (m.full_capacity[i] - available)
                    for (i, curve, t), available in m.available.items()
                )
            case "excess":
                return m.excess_weight * m.excess[s]
        return 0

    @m.Expression(m.SCENARIOS, doc="What is measured against Δ")
    def resilience_cost(m: Model, s: int) -> Any:
        running = m.cost_in_scenario["transport", s] + m.cost_in_scenario["shortage", s]
        return running + m.restoration_weight * m.resources_used[s]

    @m.Constraint(m.SCENARIOS, doc="Ω is the part of a scenario's resilience cost above Δ")
    def excess_over_threshold(m: Model, s: int) -> Any:
        return m.resilience_cost[s] - m.excess[s] <= m.threshold

    @m.Expression(m.SCENARIOS)
    def scenario_cost(m: Model, s: int) -> Any:
        return sum(m.cost_in_scenario[part, s] for part in COST_PARTS)


def _add_total_cost(m: Model, features: Features) -> None:
    """A scenario's `loss` is what it adds to the cost beforehand. At once, that is the whole cost of its T periods."""
    if features.over_time:
        m.loss = pyo.Var(m.SCENARIOS, bounds=(0, None), doc="L")
    else:
        m.loss = pyo.Expression(m.SCENARIOS, rule=lambda m, s: m.scenario_cost[s])

    if features.over_time and features.deliveries:

        @m.Constraint(m.SCENARIOS, doc="An episode loses what it costs beyond the award, and never pays")
        def episode_loss(m: Model, s: int) -> Any:
            return m.scenario_cost[s] - sum(m.length[s, t] * m.award_cost for t in m.PERIODS) <= m.loss[s]

    m.expected_loss = pyo.Expression(expr=sum(m.probability[s] * m.loss[s] for s in m.SCENARIOS))
    m.total_cost = pyo.Objective(expr=sum(m.cost_beforehand.values()) + m.expected_loss, doc="TC")


def _add_tail_cost(m: Model, features: Features) -> None:
    if not features.tail:
        return
    m.value_at_risk = pyo.Var(bounds=(0, None), doc="v")
    m.overshoot = pyo.Var(m.SCENARIOS, bounds=(0, None))

    @m.Constraint(m.SCENARIOS, doc="How far a scenario's loss lies above v")
    def cost_over_value_at_risk(m: Model, s: int) -> Any:
        return m.loss[s] - m.value_at_risk <= m.overshoot[s]

    usual = sum(m.cost_beforehand.values())
    if features.over_time:  # a bad year is an ordinary one with one bad window in it
        usual += m.other_windows * m.expected_loss
    beyond = m.tail_odds * sum(m.probability[s] * m.overshoot[s] for s in m.SCENARIOS)
    m.tail_cost = pyo.Expression(expr=usual + m.value_at_risk + beyond, doc="CVaR")


def _units(m: Model, s: int, share: Callable[[int], Any]) -> Any:
    """Return the units, over a scenario's periods, that a share of demand in each period comes to."""
    return m.demand * sum(m.length[s, t] * share(t) for t in m.PERIODS)
