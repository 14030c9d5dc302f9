"""What each supplier of a portfolio is there for."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from ..model.instance import Instance
from ..model.portfolio import Portfolio
from ..places.distance import distances
from ..scenarios.build import source_of
from ..study import Study, Supplier
from .distribution import normal_times
from .prices import earned_costs

if TYPE_CHECKING:
    from pandas import DataFrame

Role = Literal["Primary", "Regular", "Backup", "Idle"]


@dataclass(frozen=True)
class Member:
    """A selected supplier. Shares are parts of demand, and `normal_share` holds when no member is disrupted."""

    supplier: str
    country: str
    role: Role
    normal_share: float
    expected_share: float
    disruption_probability: float  # at some time within the horizon
    distance_to_firm: float | None  # None if either has no place
    capacity: float
    extra_capacity: float
    extra_recovery: int
    connection_cost: float  # with the cost of qualifying a new supplier
    extra_capacity_cost: float
    extra_recovery_cost: float
    investment: float  # the three costs above, paid once and in full
    standing_cost: float  # due even if it never ships: the horizon's part of the investment, ordering and the reserve
    landed_cost: float  # of one unit, at the price that its award earns, with duty and freight
    normal_units: float  # over the horizon, or without a calendar over the periods
    normal_spend: float  # on those units, landed

    @property
    def idle(self) -> bool:
        """True if it ships neither in normal times nor in any disruption."""
        return not (self.expected_share or self.normal_share)


def members(study: Study, portfolio: Portfolio) -> list[Member]:
    """Describe each supplier of a plan, in the plan's order."""
    instance, settings = Instance.of(study), study.settings
    positions = instance.positions(portfolio.suppliers)
    suppliers = [study.suppliers[position] for position in positions]
    shares = (normal_times(study, portfolio).delivered[0].mean(axis=1) / settings.demand).tolist()
    landed = [cost.total if cost else 0.0 for cost in earned_costs(study, portfolio, suppliers)]
    away = distances([study.firm.point or (0.0, 0.0)], instance.points[positions], planar=study.planar)[0].tolist()
    remaining, probability = source_of(study).batch(np.array(positions)[:, None])
    chances = ((remaining[:, :, 0] < 1) * probability).sum(axis=1).tolist()
    yearly_costs = (instance.ordering_cost + instance.disruption_cost)[positions].tolist()
    found = []
    for row, supplier in enumerate(suppliers):
        name, share = supplier.name, shares[row]
        expansion = (supplier.expansion_cost or 0) * portfolio.extra_capacity[name]
        recovery = (supplier.recovery_investment_cost or 0) * portfolio.extra_recovery[name]
        investment = supplier.one_off_cost + expansion + recovery
        units = share * settings.demand * settings.horizon_periods
        found.append(
            Member(
                supplier=name,
                country=supplier.country or "",
                role=_role(supplier, share, portfolio.expected_share[name]),
                normal_share=share,
                expected_share=portfolio.expected_share[name],
                disruption_probability=chances[row],
                distance_to_firm=away[row] if supplier.point and study.firm.point else None,
                capacity=supplier.capacity,
                extra_capacity=portfolio.extra_capacity[name],
                extra_recovery=portfolio.extra_recovery[name],
                connection_cost=supplier.one_off_cost,
                extra_capacity_cost=expansion,
                extra_recovery_cost=recovery,
                investment=investment,
                standing_cost=investment * settings.investment_weight + yearly_costs[row],
                landed_cost=landed[row],
                normal_units=units,
                normal_spend=units * landed[row],
            )
        )
    return found


def allocation(study: Study, portfolio: Portfolio) -> DataFrame:
    """Describe the suppliers of a plan.

    Args:
        study: The study that the plan was solved for.
        portfolio: The plan.

    Returns:
        A row for each supplier: its role, its shares of demand, its landed cost per unit, its units and spend over the
        horizon, and what is paid there once. Capacities are per period, and money is in the study's currency.
    """
    import pandas as pd

    return pd.DataFrame(asdict(member) for member in members(study, portfolio))


def _role(supplier: Supplier, normal_share: float, expected_share: float) -> Role:
    if supplier.primary:
        return "Primary"
    if normal_share:
        return "Regular"
    return "Backup" if expected_share else "Idle"
