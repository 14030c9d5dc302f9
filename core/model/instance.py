"""A study as the numbers that the model works with: one array entry for each supplier, in the study's order."""

import math
import weakref
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ..places.distance import between
from ..scenarios.build import source_of
from ..scenarios.source import Flags, Floats, Ints
from ..study import Study
from ..study.landed import landed_costs
from .portfolio import COST_PARTS, STOCK_PARTS

ROUNDING = 1e-9
_MADE: dict[int, "Instance"] = {}


@dataclass(frozen=True)
class Limit:
    """One group of suppliers under one group rule."""

    name: str
    members: Flags
    max_suppliers: int | None
    max_share: float | None


class Instance:
    """Everything that follows from a study without solving."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.settings = settings = study.settings
        self.source = source_of(study)
        suppliers = study.suppliers

        def column(name: str, absent: float = 0.0) -> Floats:
            return np.array([absent if (value := getattr(s, name)) is None else value for s in suppliers], dtype=float)

        def series(name: str) -> Floats:
            table = np.empty((len(suppliers), settings.periods))
            for row, supplier in zip(table, suppliers, strict=True):
                row[:] = getattr(supplier, name)
            return table

        self.points = np.array([s.point or (0.0, 0.0) for s in suppliers], dtype=float)
        self.placed = np.array([s.point is not None for s in suppliers])
        self.primary = np.array([s.primary for s in suppliers])
        self.current_share = column("current_share")
        self.capacity = column("capacity")
        self.max_expansion = column("max_expansion") * [s.expansion_cost is not None for s in suppliers]
        self.expansion_cost = column("expansion_cost")
        self.connection_cost = column("connection_cost")
        self.recovery_investment_cost = column("recovery_investment_cost")
        self.resource_per_unit = column("resource_per_unit")
        self.recovery_resources = series("resources")
        self.resources_so_far = np.cumsum(self.recovery_resources, axis=1) - self.recovery_resources  # Σ_{ψ<t} A_ψ
        self.all_resources = self.resources_so_far[:, -1]
        self.ordering_cost = series("order_cost").sum(axis=1) * (1 + settings.quiet_periods / settings.periods)
        self.ramp = np.clip(np.arange(1, settings.periods + 1) - column("lead_time")[:, None], 0, 1)
        self.min_share = column("min_share")
        self.max_share = column("max_share", absent=1.0)

        mean = column("disruption_rate") * settings.horizon * (self.resource_per_unit if settings.as_published else 1)
        self.disruptions = poisson_quantile(mean, settings.confidence)
        self.disruption_cost = self.disruptions * column("disruption_cost")

        # Money per unit delivered.
        landed = landed_costs(study, suppliers)
        self.price = np.array([cost.purchase if cost else 0.0 for cost in landed])
        self.transport = np.array([cost.freight if cost else 0.0 for cost in landed])
        self.defects = settings.defect_cost * column("defect_rate") / (settings.demand if settings.as_published else 1)
        self.landed = self.price + self.defects + self.transport
        # Money per resource used, as it counts towards Δ.
        self.restoration_weight = 1.0 if settings.as_published else settings.restoration_cost

        self.stock, self.max_extra_stock = settings.stock or 0.0, settings.max_extra_stock or 0.0
        self.holding_cost = (settings.holding_cost or 0.0) * settings.horizon
        self.refill_cost = settings.refill_cost or 0.0
        self.has_stock = self.stock + self.max_extra_stock > 0
        # Otherwise the award is no decision of its own, but what is cheapest when nobody is disrupted.
        self.has_award = settings.period is not None or bool((self.ramp < 1).any())

        remaining, self.level_probability = self.source.batch(np.arange(len(suppliers))[:, None])
        self.levels = remaining[:, :, 0]  # with level_probability, each supplier's own distribution of τ
        possible = self.level_probability > 0
        self.worst = np.where(possible, self.levels, 1.0).min(axis=1)
        self.worst_loss = 1 - self.worst
        self.can_be_up = (possible & (self.levels == 1)).any(axis=1)

        self.limits = [
            Limit(
                f"{group.column} “{value}”",
                np.isin(np.arange(len(suppliers)), members),
                group.max_suppliers,
                group.max_share,
            )
            for group in study.groups
            for value, members in study.members(group).items()
        ]

        capped = [limit for limit in self.limits if limit.max_share is not None]
        self.capped_groups = np.array([limit.members for limit in capped], dtype=bool).reshape(-1, len(suppliers)).T
        self.group_caps = np.array([limit.max_share for limit in capped], dtype=float)
        self.has_caps = bool(capped) or bool((self.max_share < 1).any())

        # The least that selecting a supplier commits the buyer to.
        self.least_capacity = np.maximum(
            self.capacity, self.min_share * settings.demand * (self.can_be_up | self.has_award)
        )
        self.least_recovery = self.recovery_needed(self.least_capacity)
        self.recovery_on_offer = np.array([s.recovery_investment_cost is not None for s in suppliers])
        self.most_recovery = self.recovery_needed(self.capacity + self.max_expansion, period=2) * self.recovery_on_offer
        self.least_investment = (
            self.connection_cost
            + self.expansion_cost * (self.least_capacity - self.capacity)
            + self.recovery_investment_cost * self.least_recovery
        )

    @classmethod
    def of(cls, study: Study) -> "Instance":
        """The study's instance, made once. It lives and dies with the study object."""
        key = id(study)
        if key not in _MADE:
            _MADE[key] = cls(replace(study))  # a copy, so that the entry does not keep the study alive
            weakref.finalize(study, _MADE.pop, key, None)
        return _MADE[key]

    def recovery_needed(self, full_capacity: Floats, period: int | None = None) -> Floats:
        """The least whole U that restores each supplier by a period, by default the last, in its worst scenario."""
        steps = (period or self.settings.periods) - 1
        lost = self.resource_per_unit * (1 - self.worst) * full_capacity
        return np.ceil(np.maximum(lost * (1 - 1e-12) - self.resources_so_far[:, steps], 0) / steps)

    def cost_parts(self, *, stock: bool) -> list[str]:
        return [part for part in COST_PARTS if stock or part not in STOCK_PARTS]

    def positions(self, names: Sequence[str]) -> list[int]:
        return [self.study.positions[name] for name in names]

    def segregation(self, members: Sequence[int]) -> float:
        points = self.points[list(members)]
        first, second = pairs_of(len(points))
        pairs = between(points[first], points[second], planar=self.study.planar)
        if not len(pairs):
            return 0.0
        return float(pairs.sum() if self.settings.segregation == "sum" else pairs.min())


@cache
def pairs_of(size: int) -> tuple[Ints, ...]:
    """The first and the second member of every pair among so many."""
    return np.triu_indices(size, 1)


def poisson_quantile(mean: Floats, confidence: float) -> Floats:
    """N: the smallest count that a Poisson variable stays within with the given probability."""
    distinct, which = np.unique(mean, return_inverse=True)
    return np.array([_poisson_quantile(each, confidence) for each in distinct.tolist()], dtype=float)[which]


def _poisson_quantile(mean: float, confidence: float) -> int:
    if mean > 100 or confidence > 1 - 1e-9:
        from scipy.stats import poisson  # it takes longer to load than a usual solve takes

        return int(poisson.ppf(confidence, mean))
    count, within = 0, (chance := math.exp(-mean))
    while within < confidence:
        count += 1
        within += (chance := chance * mean / count)
    return count
