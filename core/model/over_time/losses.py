"""What a plan costs in a normal year, and what each episode adds to that."""

from dataclasses import dataclass

import numpy as np

from ...scenarios.source import Floats
from ..instance import ROUNDING, Instance
from ..plan import Plan
from .episodes import Episodes
from .merit_order import Deliveries, MeritOrder


@dataclass(frozen=True)
class Losses:
    """A plan played through some episodes. Money is split by the parts of COST_PARTS."""

    episodes: Episodes
    award: Floats  # [supplier]: within capacity
    normal: dict[str, float]  # the horizon without a disruption, with all that is decided beforehand
    added: dict[str, Floats]  # [episode]: beyond the award's cost; all 0 where the episode would pay
    resilience_cost: Floats  # [episode]: what is measured against Δ
    delivered: Floats  # [supplier, episode]: units
    short: Floats  # [episode]: units
    deliveries: Deliveries  # period by period, with the episodes side by side

    @property
    def loss(self) -> Floats:
        """L, by episode."""
        return np.maximum(np.sum(list(self.added.values()), axis=0), 0)


def losses_of(instance: Instance, plan: Plan, episodes: Episodes) -> Losses:
    """Play a plan through each episode. It may break the study's rules, as today's award can."""
    settings, members, demand = instance.settings, plan.members, instance.settings.demand
    full = plan.full_capacity(instance)
    assert plan.award is not None
    award = np.minimum(plan.award, full / demand)
    instance = instance.at_award(members, award)
    unawarded = 1 - award.sum() if 1 - award.sum() > ROUNDING * len(members) else 0.0
    merit = MeritOrder(instance, members, episodes)
    deliveries = merit.deliveries(plan, award)
    delivered, short = demand * merit.total(deliveries.delivered), demand * merit.total(deliveries.unmet)

    rates = {"purchasing": instance.price, "transport": instance.transport, "defects": instance.defects}
    quiet = {part: demand * float(rate[members] @ award) for part, rate in rates.items()}
    quiet["shortage"] = demand * settings.shortage_cost * unawarded
    resources = full @ merit.resources_per_unit
    down = merit.total((full[:, None] - demand * deliveries.capacity).sum(axis=0))
    costs = {part: rate[members] @ delivered for part, rate in rates.items()} | {
        "shortage": settings.shortage_cost * short,
        "refill": instance.refill_cost * demand * merit.total(deliveries.from_stock),
        "restoration": settings.restoration_cost * resources,
        "lost_capacity": settings.lost_capacity_cost * np.maximum(down, 0),
    }
    resilience = costs["transport"] + costs["shortage"] + instance.restoration_weight * resources
    # An episode that is steered to Δ exactly must not count as above it through rounding.
    resilience[np.abs(resilience - settings.threshold) <= 1e-11 * settings.threshold] = settings.threshold
    costs["excess"] = settings.excess_weight * np.maximum(resilience - settings.threshold, 0)

    parts = instance.cost_parts(stock=instance.has_stock or plan.extra_stock > 0)
    nothing = np.zeros(len(short))
    added = {part: costs.get(part, nothing) - episodes.periods * quiet.get(part, 0.0) for part in parts}
    loses = np.sum(list(added.values()), axis=0) > 1e-12 * episodes.periods * sum(quiet.values())
    beforehand = {part: instance.horizon_periods * amount for part, amount in quiet.items()} | {
        "expansion": settings.investment_weight * instance.expansion_cost[members] @ plan.expansion,
        "connection": settings.investment_weight * instance.connection_cost[members].sum(),
        "recovery_investment": settings.investment_weight * instance.recovery_investment_cost[members] @ plan.recovery,
        "ordering": instance.ordering_cost[members].sum(),
        "disruption": instance.disruption_cost[members].sum(),
        "holding": instance.holding_cost * plan.extra_stock,
    }
    normal = {part: float(beforehand.get(part, 0.0)) for part in parts}
    added = {part: np.where(loses, amount, 0.0) for part, amount in added.items()}
    return Losses(episodes, award, normal, added, resilience, delivered, short, deliveries)
