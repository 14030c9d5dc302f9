"""A study as the numbers that the model works with: one array entry for each supplier, in the study's order."""

import weakref
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import pdtr, pdtrik

from ..places.distance import distances
from ..scenarios.build import source_of
from ..scenarios.source import Flags, Floats
from ..study import Study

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
        self.capacity = column("capacity")
        self.max_expansion = column("max_expansion")
        self.expansion_cost = column("expansion_cost")
        self.connection_cost = column("connection_cost")
        self.recovery_investment_cost = column("recovery_investment_cost")
        self.resource_per_unit = column("resource_per_unit")
        self.recovery_resources = series("recovery_resources")
        self.resources_so_far = np.cumsum(self.recovery_resources, axis=1) - self.recovery_resources  # Σ_{ψ<t} A_ψ
        self.ordering_cost = series("order_cost").sum(axis=1)
        self.min_share = column("min_share")
        self.max_share = column("max_share", absent=1.0)

        mean = column("disruption_rate") * settings.horizon * (self.resource_per_unit if settings.as_published else 1)
        self.disruptions = poisson_quantile(mean, settings.confidence)
        self.disruption_cost = self.disruptions * column("disruption_cost")

        # Money per unit delivered.
        self.price = column("unit_price") * (1 + column("tariff"))
        self.defects = settings.defect_cost * column("defect_rate") / (settings.demand if settings.as_published else 1)
        away = distances([study.firm.point or (0.0, 0.0)], self.points, planar=study.planar)[0]
        self.transport = settings.transport_cost * away
        # Money per resource used, as it counts towards Δ.
        self.restoration_weight = 1.0 if settings.as_published else settings.restoration_cost

        remaining, self.level_probability = self.source.batch(np.arange(len(suppliers))[:, None])
        self.levels = remaining[:, :, 0]  # with level_probability, each supplier's own distribution of τ
        possible = self.level_probability > 0
        self.worst = np.where(possible, self.levels, 1.0).min(axis=1)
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

        # The least that selecting a supplier commits the buyer to.
        self.least_capacity = np.maximum(self.capacity, self.min_share * settings.demand * self.can_be_up)
        self.least_recovery = self.recovery_needed(self.least_capacity)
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

    def capacity_curves(self, members: Sequence[int], remaining: Floats, full: Floats, recovery: Floats) -> Floats:
        """Q as [scenario, member, period] under the earliest restoration, which is always optimal."""
        chosen = list(members)
        resources = self.resources_so_far[chosen] + recovery[:, None] * np.arange(self.settings.periods)
        curves = (remaining * full)[:, :, None] + resources / self.resource_per_unit[chosen, None]
        return np.where(curves >= full[:, None] * (1 - ROUNDING), full[:, None], curves)

    def positions(self, names: Sequence[str]) -> list[int]:
        return [self.study.positions[name] for name in names]

    def segregation(self, members: Sequence[int]) -> float:
        points = self.points[list(members)]
        pairs = distances(points, points, planar=self.study.planar)[np.triu_indices(len(points), 1)]
        if not len(pairs):
            return 0.0
        return float(pairs.sum() if self.settings.segregation == "sum" else pairs.min())


def poisson_quantile(mean: Floats, confidence: float) -> Floats:
    """N: the smallest count that a Poisson variable stays within with the given probability."""
    with np.errstate(invalid="ignore"):
        count = np.ceil(np.nan_to_num(pdtrik(confidence, mean)))
    count = np.where((count > 0) & (pdtr(np.maximum(count - 1, 0), mean) >= confidence), count - 1, count)
    return np.where(mean > 0, count + (pdtr(count, mean) < confidence), 0.0)
