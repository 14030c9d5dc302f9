"""One plan for one part, as the figures that are needed to play it."""

from dataclasses import dataclass

import numpy as np

from ..model.portfolio import Portfolio
from ..model.tiers import price_at, price_steps
from ..scenarios.source import Floats
from ..study import Study, Supplier, refusal
from ..study.durations import recovery_pace
from ..study.landed import landed_costs


@dataclass(frozen=True)
class Supply:
    """Arrays have an entry for each selected supplier. Flows are in units per period, and times in periods."""

    suppliers: tuple[Supplier, ...]
    capacity: Floats  # K, or what a joint award reserves of it
    award: Floats
    lead_time: Floats
    pace: Floats  # the part of K that comes back in each period of a disruption of mean length
    unit_cost: Floats  # the price that the award earns, duty, freight and defects
    freight: Floats
    resource_per_unit: Floats  # c

    demand: float
    stock: float  # on hand and extra
    horizon_periods: float

    shortage_cost: float  # φ: the most that is paid to avoid going short of a unit
    shortage_charge: float  # what a unit short is charged: φ, or only its price where lost margin is counted apart
    refill_cost: float
    restoration_cost: float  # δ
    restoration_weight: float  # money per resource, as it counts towards Δ
    lost_capacity_cost: float  # ξ
    threshold: float  # Δ
    excess_weight: float  # β

    @property
    def never_met(self) -> float:
        """The demand that the award leaves unmet even when nobody is disrupted."""
        return max(self.demand - float(self.award.sum()), 0.0)

    @property
    def usual_unit_cost(self) -> float:
        """The mean cost of a unit of the award."""
        return float(np.average(self.unit_cost, weights=self.award) if self.award.any() else self.unit_cost.min())

    @classmethod
    def of(cls, study: Study, plan: Portfolio) -> "Supply":
        """Read a plan under the figures of a study that has a calendar.

        Raises InputError if an exchange rate is missing.
        """
        settings, suppliers = study.settings, tuple(map(study.supplier, plan.suppliers))
        landed = [cost for cost in landed_costs(study, suppliers) if cost]
        if len(landed) < len(suppliers):
            raise refusal("Exchange rates", "a price in this plan has no exchange rate. Add it.", code="missing_rate")
        shares = np.array([plan.normal_share.get(s.name, 0.0) for s in suppliers])
        purchase = np.array(
            [price_at(price_steps(study, s), a) * (1 + (s.tariff or 0)) for s, a in zip(suppliers, shares, strict=True)]
        )
        freight = np.array([cost.freight for cost in landed])
        capacity = np.minimum(
            [s.capacity + plan.extra_capacity.get(s.name, 0.0) for s in suppliers],
            [plan.reserved_capacity.get(s.name, np.inf) for s in suppliers],
        )
        resource_per_unit = np.array([s.resource_per_unit for s in suppliers])
        bought_recovery = np.array([plan.extra_recovery.get(s.name, 0) for s in suppliers]) / resource_per_unit
        bought_pace = np.divide(bought_recovery, capacity, out=np.zeros(len(suppliers)), where=capacity > 0)
        defect_cost = settings.defect_cost / settings.demand if settings.as_published else settings.defect_cost
        return cls(
            suppliers=suppliers,
            capacity=capacity,
            award=np.minimum(settings.demand * shares, capacity),
            lead_time=np.array([s.lead_time or 0.0 for s in suppliers]),
            pace=np.array([recovery_pace(s) for s in suppliers]) + bought_pace,
            unit_cost=purchase + freight + defect_cost * np.array([s.defect_rate for s in suppliers]),
            freight=freight,
            resource_per_unit=resource_per_unit,
            demand=settings.demand,
            stock=(settings.stock or 0.0) + plan.extra_stock,
            horizon_periods=settings.horizon_periods,
            shortage_cost=settings.shortage_cost,
            shortage_charge=settings.shortage_cost,
            refill_cost=settings.refill_cost or 0.0,
            restoration_cost=settings.restoration_cost,
            restoration_weight=1.0 if settings.as_published else settings.restoration_cost,
            lost_capacity_cost=settings.lost_capacity_cost,
            threshold=settings.threshold,
            excess_weight=settings.excess_weight,
        )
