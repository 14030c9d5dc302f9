"""What each supplier of a portfolio is there for."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Literal

from ..model.instance import Instance
from ..model.portfolio import Portfolio
from ..places.distance import distances
from ..study import Study
from ..study.landed import landed_costs
from .tail import normal_times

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
    disruption_probability: float
    distance_to_firm: float | None  # None if either has no place
    capacity: float
    extra_capacity: float
    extra_recovery: int
    connection_cost: float
    extra_capacity_cost: float
    extra_recovery_cost: float
    investment: float  # the three costs above, paid once and in full
    standing_cost: float  # the horizon's part of the investment, ordering and the reserve: due even if it never ships
    landed_cost: float  # of one unit, with duty and freight
    normal_units: float  # over the horizon, or without a calendar over the periods
    normal_spend: float  # on those units, landed

    @property
    def idle(self) -> bool:
        return not (self.expected_share or self.normal_share)


def members(study: Study, portfolio: Portfolio) -> list[Member]:
    instance = Instance.of(study)
    positions = instance.positions(portfolio.suppliers)
    settings = study.settings
    shares = (normal_times(study, portfolio).delivered[0].mean(axis=1) / settings.demand).tolist()
    landed = [cost.total if cost else 0.0 for cost in landed_costs(study, [study.suppliers[i] for i in positions])]
    units = settings.demand * (settings.periods + settings.quiet_periods)
    away = distances([study.firm.point or (0.0, 0.0)], instance.points[positions], planar=study.planar)[0].tolist()
    found = []
    for position, normal, far, unit in zip(positions, shares, away, landed, strict=True):
        supplier = study.suppliers[position]
        name, expected = supplier.name, portfolio.expected_share[supplier.name]
        expansion = (supplier.expansion_cost or 0) * portfolio.extra_capacity[name]
        recovery = (supplier.recovery_investment_cost or 0) * portfolio.extra_recovery[name]
        investment = supplier.connection_cost + expansion + recovery
        standing = instance.ordering_cost[position] + instance.disruption_cost[position]
        found.append(
            Member(
                supplier=name,
                country=supplier.country or "",
                role="Primary" if supplier.primary else "Regular" if normal else "Backup" if expected else "Idle",
                normal_share=normal,
                expected_share=expected,
                disruption_probability=float(instance.level_probability[position] @ (instance.levels[position] < 1)),
                distance_to_firm=far if supplier.point and study.firm.point else None,
                capacity=supplier.capacity,
                extra_capacity=portfolio.extra_capacity[name],
                extra_recovery=portfolio.extra_recovery[name],
                connection_cost=supplier.connection_cost,
                extra_capacity_cost=expansion,
                extra_recovery_cost=recovery,
                investment=investment,
                standing_cost=float(investment * settings.investment_weight + standing),
                landed_cost=unit,
                normal_units=normal * units,
                normal_spend=normal * units * unit,
            )
        )
    return found


def allocation(study: Study, portfolio: Portfolio) -> DataFrame:
    """A row for each supplier of a plan: its role, its shares of demand, its landed cost, and what to invest in it."""
    import pandas as pd

    return pd.DataFrame(asdict(member) for member in members(study, portfolio))
