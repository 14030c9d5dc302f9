"""What each episode costs under a plan, worked out without a solver. docs/methods.md derives it.

Each period is filled from the cheapest source first, and stock then replaces the dearest units. That is the optimum
of the formulation for a fixed plan, and tests hold the two together.

The periods of all episodes lie side by side along one axis, called `cell`. Quantities are shares of a period's demand.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...scenarios.source import Floats, Ints
from ..instance import ROUNDING, Instance
from ..plan import Plan
from .episodes import Episodes


@dataclass(frozen=True)
class Tangents:
    """Each episode's loss before it is floored at 0, and its slopes. The loss is convex, so it lies above these."""

    loss: Floats  # [episode], money
    slopes: dict[str, Floats]  # [entry, episode], by the formulation's variable: money per unit of that variable


@dataclass(frozen=True)
class Deliveries:
    """The cheapest way to meet demand in every cell."""

    capacity: Floats  # Q [supplier, cell]
    can_arrive: Floats  # [supplier, cell]: what capacity and lead time allow
    delivered: Floats  # x [supplier, cell]
    from_stock: Floats  # y [cell]
    unmet: Floats  # q [cell]


@dataclass(frozen=True)
class _Prices:
    """Unit costs when resilience cost carries an extra weight μ, cut into layers for the order of merit.

    Layer j lies between the prices of the j-th and the next source, the last of which is going short. Every unit
    that the first j sources leave unserved pays for that layer; stock spares it what lies above the refill cost.
    """

    weight: float
    order: Ints
    rates: Floats  # [supplier]
    below_refill: Floats  # [layer, 1]
    above_refill: Floats  # [layer, 1]


class MeritOrder:
    """The episodes of one portfolio, ready to be costed under any plan."""

    def __init__(self, instance: Instance, members: list[int], episodes: Episodes) -> None:
        self.instance, self.members, self.episodes = instance, members, episodes
        self.first_cell = np.cumsum(episodes.periods) - episodes.periods
        self.episode = np.repeat(np.arange(len(episodes.periods)), episodes.periods)  # of each cell
        self.step = np.arange(len(self.episode)) - self.first_cell[self.episode]  # t − 1
        remaining, effort = episodes.remaining.T, instance.resource_per_unit[members][:, None]
        progress = self.step / episodes.length[self.episode]
        self._regained = np.minimum(self._by_cell(remaining) + instance.pace[members][:, None] * progress, 1)
        self._per_resource = progress / effort
        self._ramp = instance.ramp(members, int(episodes.periods.max(initial=0))).take(self.step, axis=1)
        self._up = (remaining == 1).astype(float)
        self._up_by_cell = self._by_cell(self._up)
        self.resources_per_unit = effort * (1 - remaining)  # [supplier, episode]: to restore one unit of K

        # The penalty above Δ is the greatest, over μ from 0 to β, of μ × (resilience cost − Δ). Between two values
        # of μ at which sources swap places the deliveries stay the same, so only those values need trying.
        self._weights = self._swapping_weights()
        self._prices = [self._layers(weight) for weight in self._weights]

    def total(self, values: Floats) -> Floats:
        """Return the sums over each episode's cells, along the last axis."""
        return np.add.reduceat(values, self.first_cell, axis=-1) if len(self.episode) else values

    def tangents(self, award: Floats, full: Floats, recovery: Floats, stock: float, *, investing: bool) -> Tangents:
        """Return the loss of every episode at one plan, with its slopes.

        Args:
            award: a, by supplier.
            full: K, in units per period.
            recovery: U.
            stock: On hand and extra, in units.
            investing: Whether K or U can change. If not, their slopes are not worked out.
        """
        settings, periods = self.instance.settings, self.episodes.periods
        demand, landed = settings.demand, self.instance.landed[self.members]
        capacity, restoring = self._capacity(full / demand, recovery / demand)
        on_time = award[:, None] + self._ramp
        by_lead_time = on_time < capacity
        room = np.minimum(on_time, capacity) - award[:, None] * self._up_by_cell  # beyond what must be delivered
        kept = award[:, None] * self._up
        missing = 1 - kept.sum(axis=0)  # [episode]
        missing_by_cell = self._by_cell(missing)

        best: list[Floats] = []
        for prices in self._prices:
            # [layer, cell]: what is unserved with no source, with the cheapest, and so on.
            unserved = np.empty((len(award) + 1, len(self.episode)))
            unserved[0] = missing_by_cell
            for layer, supplier in enumerate(prices.order):
                np.subtract(unserved[layer], room[supplier], out=unserved[layer + 1])
            is_open = unserved > 0
            left = self.total(unserved * is_open)
            beyond_stock = prices.above_refill * (left > stock / demand)
            layer_price = prices.below_refill + beyond_stock
            saved_by_stock = beyond_stock.sum(axis=0)
            per_capacity = (settings.restoration_cost + prices.weight * self.instance.restoration_weight) * (
                self.resources_per_unit
            )
            cost = demand * (periods * (prices.rates @ kept) + (layer_price * left).sum(axis=0))
            cost += full @ per_capacity - saved_by_stock * stock - prices.weight * settings.threshold

            # One more unit from a source spares the open layers above it. One more that must be bought from it
            # spares those below.
            paid = self._by_cell(layer_price) * is_open
            worth = np.empty(room.shape)
            above = np.zeros(len(self.episode))
            for layer in range(len(award), 0, -1):
                above = np.add(above, paid[layer], out=worth[prices.order[layer - 1]])
            below = self.total(above + paid[0]) - self.total(worth)
            per_award = self._up * (periods * prices.rates[:, None] - below) - self.total(worth * by_lead_time)
            per_recovery = np.zeros(per_award.shape)
            if investing:
                worth *= ~by_lead_time
                worth += settings.lost_capacity_cost
                per_capacity += settings.lost_capacity_cost * periods
                per_capacity -= self.total(worth * np.where(restoring, self._regained, 1))
                per_recovery -= self.total(worth * restoring * self._per_resource)
            found = [cost, demand * per_award, per_capacity, per_recovery, -saved_by_stock]
            if best:
                found = [np.where(cost > best[0], new, old) for new, old in zip(found, best, strict=True)]
            best = found

        cost, per_award, per_capacity, per_recovery, per_stock = best
        if settings.lost_capacity_cost:
            cost += settings.lost_capacity_cost * (periods * full.sum() - demand * self.total(capacity.sum(axis=0)))
        over_shortage = demand * (landed - settings.shortage_cost)  # a quiet period's cost, per share awarded
        cost -= periods * (demand * settings.shortage_cost + over_shortage @ award)
        per_award -= over_shortage[:, None] * periods
        slopes = {"award": per_award, "expansion": per_capacity, "released": -per_capacity, "recovery": per_recovery}
        return Tangents(cost, slopes | {"extra_stock": per_stock[None]})

    def deliveries(self, plan: Plan, award: Floats) -> Deliveries:
        """Return the cheapest deliveries under a plan, with an award that is within its capacity.

        Where Δ makes a nearer and dearer source worth using in part, the switch is spread evenly over the periods.
        """
        instance, settings = self.instance, self.instance.settings
        full = plan.full_capacity(instance) / settings.demand
        capacity, _ = self._capacity(full, plan.recovery / settings.demand)
        capacity = np.where(capacity >= full[:, None] * (1 - ROUNDING), full[:, None], capacity)
        can_arrive = np.minimum(np.minimum(award[:, None] + self._ramp, capacity), 1)
        kept = award[:, None] * self._up_by_cell
        restoring = instance.restoration_weight * settings.demand * (full @ self.resources_per_unit)
        counted = np.array([*instance.transport[self.members], 0, settings.shortage_cost]) * settings.demand

        shares = None
        for weight in [(low + high) / 2 for low, high in pairwise(self._weights)] or [0.0]:
            other = self._filled(plan, weight, kept, can_arrive - kept)
            if shares is None:
                shares = other
                continue
            over, under = (self.total(counted @ each) + restoring - settings.threshold for each in (shares, other))
            part = np.divide(over, over - under, out=np.zeros(len(over)), where=(over > 0) & (over > under))
            shares += self._by_cell(np.minimum(part, 1)) * (other - shares)
        assert shares is not None
        shares[shares <= ROUNDING * 1e-1] = 0
        return Deliveries(capacity, can_arrive, shares[:-2], shares[-2], shares[-1])

    def _filled(self, plan: Plan, weight: float, kept: Floats, room: Floats) -> Floats:
        """Return [source, cell]: the shares from each supplier, from stock and from nobody, under one μ."""
        instance, count = self.instance, len(self.members)
        rates, short = self._rates(weight)
        shares = np.zeros((count + 2, len(self.episode)))
        missing = np.maximum(1 - kept.sum(axis=0), 0)
        order = [i for i in np.lexsort((plan.preference(instance), rates)) if rates[i] <= short]
        for i in order:
            shares[i] = np.clip(room[i], 0, missing)
            missing = missing - shares[i]
        shares[-1] = missing

        # Stock replaces the dearest units, the earliest of them first.
        stock = np.full(len(self.first_cell), (instance.stock + plan.extra_stock) / instance.settings.demand)
        dearer = [i for i in reversed(order) if rates[i] > instance.refill_cost]
        for source in [-1, *dearer] if short >= instance.refill_cost else dearer:
            earlier = np.cumsum(shares[source]) - shares[source]
            earlier -= self._by_cell(earlier[self.first_cell])
            drawn = np.clip(self._by_cell(stock) - earlier, 0, shares[source])
            shares[source] -= drawn
            shares[-2] += drawn
            stock = np.maximum(stock - self.total(drawn), 0)
        shares[:count] += kept
        return shares

    def _capacity(self, full: Floats, recovery: Floats) -> tuple[Floats, Floats]:
        """Return Q [supplier, cell], and where it is still being restored."""
        restored = full[:, None] * self._regained
        if recovery.any():
            restored += recovery[:, None] * self._per_resource
        # With no capacity at all, the next unit of it would still have to be restored.
        restoring = (restored <= full[:, None]) & (self._regained < 1)
        return np.minimum(restored, full[:, None]), restoring

    def _by_cell(self, values: Floats) -> Floats:
        """Repeat each episode's value for its cells, along the last axis."""
        return np.repeat(values, self.episodes.periods, axis=-1)

    def _rates(self, weight: float) -> tuple[Floats, float]:
        """Return the cost of a unit from each supplier, and of a unit short, under one μ."""
        instance = self.instance
        rates = instance.landed[self.members] + weight * instance.transport[self.members]
        return rates, (1 + weight) * instance.settings.shortage_cost

    def _layers(self, weight: float) -> _Prices:
        rates, short = self._rates(weight)
        order = np.argsort(rates, kind="stable")
        edges = np.minimum(np.concatenate([[0], rates[order], [short]]), short)
        below = np.diff(np.minimum(edges, self.instance.refill_cost))
        return _Prices(weight, order, rates, below[:, None], (np.diff(edges) - below)[:, None])

    def _swapping_weights(self) -> list[float]:
        """Return 0, β, and each μ between them at which two of the suppliers, stock and going short cost the same."""
        instance, settings = self.instance, self.instance.settings
        if not settings.excess_weight:
            return [0.0]
        start = np.array([*instance.landed[self.members], instance.refill_cost, settings.shortage_cost])
        slope = np.array([*instance.transport[self.members], 0, settings.shortage_cost])
        with np.errstate(divide="ignore", invalid="ignore"):
            crossing = (start[:, None] - start) / (slope - slope[:, None])
        between = np.unique(crossing[(crossing > 0) & (crossing < settings.excess_weight)])
        return [0.0, *between.tolist(), settings.excess_weight]
