"""A study as the numbers that the model works with: one array entry for each supplier, in the study's order."""

import copy
import math
import weakref
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from ..places.distance import between
from ..scenarios.build import source_of
from ..scenarios.source import Flags, Floats, Ints
from ..study import Study, durations
from ..study.conditions import Share
from ..study.landed import landed_costs
from ..study.rules import conditions_of
from ..study.time_units import mean_per_period
from .portfolio import COST_PARTS, STOCK_PARTS
from .tiers import Tier, price_at, price_steps, tiers_of

ROUNDING = 1e-9
_INSTANCES: dict[int, "Instance"] = {}  # by the id of their study


class Instance:
    """Everything that follows from a study without solving.

    `parameters.PARAMETERS` gives the meaning and unit of the attributes that the formulation reads. `source` is the
    distribution of failures within one window, which is the whole horizon unless disruptions come over time. `landed`
    is the whole cost of a unit from each supplier: its price with duty, its freight, and the cost of its defects.
    """

    def __init__(self, study: Study) -> None:
        self.study = study
        self.settings = settings = study.settings
        self.over_time = settings.over_time
        self.window = durations.window(study)
        self.source = source_of(study, self.window)
        self.horizon_periods = settings.horizon_periods
        # Over time the award is costed for the whole horizon, and each episode adds its loss to that.
        self.quiet_periods = self.horizon_periods if self.over_time else settings.quiet_periods

        suppliers = study.suppliers
        self.points = np.array([s.point or (0.0, 0.0) for s in suppliers], dtype=float)
        self.placed = np.array([s.point is not None for s in suppliers])
        self.primary = np.array([s.primary for s in suppliers])
        self.current_share = self._column("current_share")
        self.current_share /= self.current_share.sum() or 1
        self.capacity = self._column("capacity")
        self.max_expansion = self._column("max_expansion") * [s.expansion_cost is not None for s in suppliers]
        self.lead_time = self._column("lead_time")
        # Without a calendar or lead times the award is no decision: it is what is cheapest when nobody is disrupted.
        self.has_award = settings.period is not None or bool(self.lead_time.any())

        self._read_costs()
        self._read_stock()
        self._read_share_rules()
        self._read_recovery()
        self.least_investment = (
            self.connection_cost
            + self.expansion_cost * (self.least_capacity - self.capacity)
            + self.recovery_investment_cost * self.least_recovery
        )

    def _read_costs(self) -> None:
        settings, suppliers = self.settings, self.study.suppliers
        self.expansion_cost = self._column("expansion_cost")
        self.connection_cost = self._column("one_off_cost")
        self.recovery_investment_cost = self._column("recovery_investment_cost")
        self.resource_per_unit = self._column("resource_per_unit")
        self.ordering_cost = np.array([mean_per_period(s.order_cost) for s in suppliers]) * self.horizon_periods

        mean_disruptions = self._column("disruption_rate") * settings.horizon
        self.defects = settings.defect_cost * self._column("defect_rate")
        self.restoration_weight = settings.restoration_cost
        if settings.as_published:
            mean_disruptions *= self.resource_per_unit
            self.defects /= settings.demand
            self.restoration_weight = 1.0
        self.disruptions = poisson_quantile(mean_disruptions, settings.confidence)
        self.disruption_cost = self.disruptions * self._column("disruption_cost")
        # What selecting a supplier costs over the horizon, whatever its award.
        self.fixed_cost = settings.investment_weight * self.connection_cost + self.ordering_cost + self.disruption_cost

        landed = landed_costs(self.study, suppliers)
        self.transport = np.array([cost.freight if cost else 0.0 for cost in landed])
        self.with_duty = 1 + self._column("tariff")
        # Where a price depends on the award, the lowest stands here, so that bounds on cost stay true.
        self.price_steps = [price_steps(self.study, supplier) for supplier in suppliers]
        self.has_tiers = self.over_time and any(supplier.breaks or supplier.minimum_order for supplier in suppliers)
        self._set_prices(np.array([min(price for _, price in steps) for steps in self.price_steps], dtype=float))

    def _set_prices(self, before_duty: Floats) -> None:
        self.price_before_duty, self.price = before_duty, before_duty * self.with_duty
        self.landed = self.price + self.defects + self.transport

    def _read_stock(self) -> None:
        settings = self.settings
        self.stock, self.max_extra_stock = settings.stock or 0.0, settings.max_extra_stock or 0.0
        self.holding_cost = (settings.holding_cost or 0.0) * settings.horizon
        self.refill_cost = settings.refill_cost or 0.0
        self.has_stock = self.stock + self.max_extra_stock > 0

    def _read_share_rules(self) -> None:
        """A limit on one supplier bounds its award. A limit on several is a row of `capped_groups`."""
        count = len(self.capacity)
        self.min_share, self.max_share = np.zeros(count), np.ones(count)
        groups = []
        for limit in conditions_of(self.study, Share):
            if len(limit.among) > 1:
                groups.append(limit)
                continue
            (i,) = limit.among
            self.min_share[i] = max(self.min_share[i], limit.least)
            self.max_share[i] = min(self.max_share[i], limit.most)
        self.capped_groups = np.array([self.flags(group.among) for group in groups], dtype=bool).reshape(-1, count).T
        self.group_caps = np.array([group.most for group in groups], dtype=float)
        self.has_caps = bool(groups) or bool((self.max_share < 1).any())

    def _read_recovery(self) -> None:
        settings, suppliers = self.settings, self.study.suppliers
        remaining, self.level_probability = self.source.batch(np.arange(len(suppliers))[:, None])
        self.levels = remaining[:, :, 0]  # with level_probability, each supplier's own distribution of τ
        possible = self.level_probability > 0
        self.worst = np.where(possible, self.levels, 1.0).min(axis=1)
        self.worst_loss = 1 - self.worst
        can_be_up = (possible & (self.levels == 1)).any(axis=1)
        # The least capacity that selecting a supplier commits the buyer to.
        self.least_capacity = np.maximum(self.capacity, self.min_share * settings.demand * (can_be_up | self.has_award))

        self.recovery_on_offer = np.array([s.recovery_investment_cost is not None for s in suppliers])
        most_capacity = self.capacity + self.max_expansion
        if self.over_time:
            self.pace = np.array([durations.recovery_pace(s) for s in suppliers], dtype=float)
            self.resources_so_far = np.zeros((len(suppliers), 0))
            self.all_resources = np.zeros(len(suppliers))
            # Enough to be whole in the second period of the longest episode.
            longest = durations.length_classes(settings.recovery_spread or 0)[-1].multiple
            lacking = np.maximum(self.worst_loss * longest - self.pace, 0)
            useful = np.ceil(self.resource_per_unit * most_capacity * lacking)
        else:
            self.pace = np.zeros(len(suppliers))
            resources = np.empty((len(suppliers), settings.periods))
            for row, supplier in zip(resources, suppliers, strict=True):
                row[:] = supplier.resources
            self.resources_so_far = np.cumsum(resources, axis=1) - resources
            self.all_resources = self.resources_so_far[:, -1]
            useful = self.recovery_needed(most_capacity, period=2)
        self.least_recovery = self.recovery_needed(self.least_capacity)
        self.most_recovery = useful * self.recovery_on_offer

    def _column(self, name: str) -> Floats:
        """Return one field of every supplier, with 0 where it is not given."""
        return np.array([getattr(supplier, name) or 0 for supplier in self.study.suppliers], dtype=float)

    @classmethod
    def of(cls, study: Study) -> "Instance":
        """Return the study's instance. It is made once, and dropped when the study object is."""
        key = id(study)
        if key not in _INSTANCES:
            _INSTANCES[key] = cls(replace(study))  # a copy, so that the entry does not keep the study alive
            weakref.finalize(study, _INSTANCES.pop, key, None)
        return _INSTANCES[key]

    @cached_property
    def tiers(self) -> list[list[Tier]]:
        """For each supplier, the ranges that its award may lie in, each with its price."""
        most = np.minimum((self.capacity + self.max_expansion) / self.settings.demand, self.max_share)
        ranges = zip(self.study.suppliers, self.min_share.tolist(), most.tolist(), strict=True)
        return [tiers_of(self.study, *each) for each in ranges]

    def in_tiers(self, members: Sequence[int], tiers: Sequence[Tier]) -> "Instance":
        """Return the instance in which each member has one tier's price, and its award is held within that tier."""
        variant, rows = copy.copy(self), list(members)
        prices = self.price_before_duty.copy()
        variant.min_share, variant.max_share, variant.has_tiers = self.min_share.copy(), self.max_share.copy(), False
        prices[rows], variant.min_share[rows], variant.max_share[rows] = np.array(tiers).T
        variant._set_prices(prices)
        return variant

    def at_award(self, members: Sequence[int], award: Floats) -> "Instance":
        """Return the instance with the prices that this award earns."""
        if not self.has_tiers:
            return self
        shares = zip(members, award.tolist(), strict=True)
        return self.in_tiers(members, [Tier(price_at(self.price_steps[i], share), 0, 1) for i, share in shares])

    def recovery_needed(self, full_capacity: Floats, period: int | None = None) -> Floats:
        """Return the least whole U that restores each supplier by a period, by default the last, in its worst scenario.

        Over time there is no last period, so none is needed.
        """
        if self.over_time:
            return np.zeros(len(full_capacity))
        steps = (period or self.settings.periods) - 1
        lost = self.resource_per_unit * self.worst_loss * full_capacity
        return np.ceil(np.maximum(lost * (1 - 1e-12) - self.resources_so_far[:, steps], 0) / steps)

    def ramp(self, members: Ints | list[int], periods: int) -> Floats:
        """Return [..., period]: the part of demand that each member can deliver beyond its award."""
        return np.clip(np.arange(1, periods + 1) - self.lead_time[members][..., None], 0, 1)

    def cost_parts(self, *, stock: bool) -> list[str]:
        """Return the names of the cost parts, with or without those of stock."""
        return [part for part in COST_PARTS if stock or part not in STOCK_PARTS]

    def positions(self, names: Sequence[str]) -> list[int]:
        return [self.study.positions[name] for name in names]

    def flags(self, positions: Sequence[int] | None) -> Flags:
        """Return whether each supplier is one of these. None stands for all of them."""
        found = np.full(len(self.capacity), positions is None)
        found[list(positions or ())] = True
        return found

    def segregation(self, members: Sequence[int]) -> float:
        """Return GS: the sum of the distances between the members, or the smallest of them."""
        points = self.points[list(members)]
        first, second = pairs_of(len(points))
        pairs = between(points[first], points[second], planar=self.study.planar)
        if not len(pairs):
            return 0.0
        return float(pairs.sum() if self.settings.segregation == "sum" else pairs.min())


@cache
def pairs_of(size: int) -> tuple[Ints, ...]:
    """Return the first and the second member of every pair among `size` items."""
    return np.triu_indices(size, 1)


def poisson_quantile(mean: Floats, confidence: float) -> Floats:
    """Return N: the smallest count that a Poisson variable stays within with the given probability."""
    distinct, which = np.unique(mean, return_inverse=True)
    return np.array([_poisson_quantile(each, confidence) for each in distinct.tolist()], dtype=float)[which]


def _poisson_quantile(mean: float, confidence: float) -> int:
    if mean > 100 or confidence > 1 - 1e-9:
        from scipy.stats import poisson  # it takes longer to load than a usual solve takes

        return int(poisson.ppf(confidence, mean))
    count = 0
    within = chance = math.exp(-mean)
    while within < confidence:
        count += 1
        chance *= mean / count
        within += chance
    return count
