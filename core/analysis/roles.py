"""What each supplier of a portfolio is there for."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from ..model.instance import Instance
from ..model.outcomes import outcomes
from ..model.portfolio import Portfolio
from ..places.distance import distances
from ..study import Study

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
    distance_to_firm: float
    capacity: float
    extra_capacity: float
    extra_recovery: int
    connection_cost: float
    extra_capacity_cost: float
    extra_recovery_cost: float
    investment: float  # the three costs above
    standing_cost: float  # the investment, ordering and the disruption allowance: paid even if it never ships

    @property
    def idle(self) -> bool:
        return not (self.expected_share or self.normal_share)


def members(study: Study, portfolio: Portfolio) -> list[Member]:
    instance = Instance.of(study)
    positions = instance.positions(portfolio.suppliers)
    quiet = outcomes(study, portfolio, np.ones((1, len(positions))))
    shares = (quiet.delivered[0].mean(axis=1) / study.settings.demand).tolist()
    away = distances([study.firm.point or (0.0, 0.0)], instance.points[positions], planar=study.planar)[0].tolist()
    found = []
    for position, normal, far in zip(positions, shares, away, strict=True):
        supplier = study.suppliers[position]
        name, expected = supplier.name, portfolio.expected_share[supplier.name]
        expansion = (supplier.expansion_cost or 0) * portfolio.extra_capacity[name]
        recovery = (supplier.recovery_investment_cost or 0) * portfolio.extra_recovery[name]
        investment = supplier.connection_cost + expansion + recovery
        found.append(
            Member(
                supplier=name,
                country=supplier.country or "",
                role="Primary" if supplier.primary else "Regular" if normal else "Backup" if expected else "Idle",
                normal_share=normal,
                expected_share=expected,
                disruption_probability=float(instance.level_probability[position] @ (instance.levels[position] < 1)),
                distance_to_firm=far,
                capacity=supplier.capacity,
                extra_capacity=portfolio.extra_capacity[name],
                extra_recovery=portfolio.extra_recovery[name],
                connection_cost=supplier.connection_cost,
                extra_capacity_cost=expansion,
                extra_recovery_cost=recovery,
                investment=investment,
                standing_cost=float(investment + instance.ordering_cost[position] + instance.disruption_cost[position]),
            )
        )
    return found


def allocation(study: Study, portfolio: Portfolio) -> DataFrame:
    """A row for each supplier of a portfolio: its role, its shares of demand, and what to invest in it."""
    import pandas as pd

    return pd.DataFrame(asdict(member) for member in members(study, portfolio))
