"""The second lower bound: a price for each failure pattern and period, raised step by step for a batch of portfolios.

Every step gives a true bound, and the steps only decide how good it gets. docs/methods.md derives it.
"""

from typing import Any

import numpy as np

from ...model.instance import ROUNDING
from ...model.tail import tail_weights
from ...scenarios.source import Floats, Ints, Source
from .investment_plans import COST, CURVES, FULL, INVESTMENT, LOST, NORMAL, InvestmentPlans

_ELEMENTS = 400_000
_STEPS = 30
_WORTH_A_STEP = 400  # deliveries; the solver settles so many in the time that a step takes
_WARM_UP = 2  # steps that set the multipliers from a plan, before the subgradient takes over
_FIRST_STRIDE = 1.5
_SHRINK = 0.8  # the stride, after a step that did not raise the bound
_MEMORY = 0.5  # the weight of the newest plan in the running mean
_OVERSHOOT = 1e-4  # aiming just past the target gets there in finitely many steps


def batch_size(plans: InvestmentPlans, source: Source, size: int) -> int:
    """Return how many portfolios of this size make a batch that stays in the processor's cache."""
    each = size * (source.rows(size) * plans.instance.settings.periods + plans.size)
    return max(1, _ELEMENTS // each)


def raise_bounds(plans: InvestmentPlans, source: Source, members: Ints, target: Floats, tail: bool = False) -> Floats:
    """Return lower bounds on the cost, or tail cost, of portfolios [B, k]. Each stops at its target, or sooner."""
    batch = _Batch(plans, source, members, target, tail)
    bounds = np.where(batch.keeps_minimum_shares(), -np.inf, np.inf)
    deliveries = batch.unserved_weight[0].size
    for step in range(_STEPS):
        batch.step(step)
        bounds[batch.row] = np.maximum(bounds[batch.row], batch.best)
        unsettled = (bounds[batch.row] < batch.target) & (batch.feasible_cost >= batch.target) & (batch.target < np.inf)
        if unsettled.sum() * deliveries <= step * _WORTH_A_STEP:
            break
        if unsettled.mean() < 0.8:
            batch.keep(unsettled)
    return bounds


class _Batch:
    """The multipliers, and what they act on. Every array attribute has the portfolios as its first axis.

    Axes: B portfolios, S patterns, k members (or ranks in the order of merit), T periods. Supplies are in units a
    period, rates and prices in money a unit, and θ and μ are pure numbers.
    """

    def __init__(self, plans: InvestmentPlans, source: Source, members: Ints, target: Floats, tail: bool) -> None:
        self.instance = instance = plans.instance
        self.tail = tail
        settings = instance.settings
        count, size = members.shape
        remaining, self.chance = source.batch(members)
        level = plans.level_of(members, remaining)
        self.normal = (level == 0).all(axis=2)  # [B, S]
        # `chance` [B, S] weighs the patterns. For tail cost it leaves their true `probability`.
        self.probability, self.level = self.chance, level
        self.restoration = settings.restoration_cost * instance.resource_per_unit[members][:, None] * (1 - remaining)
        self.reweighted = np.zeros((count, size, 2))  # what that adds to the prices of LOST and FULL
        # [B, S, k]: the row of the supply table that applies, where a supplier's rows are normal, up, and its curves.
        self.depth = plans.levels.shape[1] + 2
        self.supply_row = np.where(self.normal[:, :, None], 0, level + 1) + self.depth * np.arange(size)
        unique, inverse = np.unique(members, return_inverse=True)
        self.plans = plans.features(unique)[inverse.reshape(members.shape)]  # [B, k, plan, column]
        # [B, 1, k] rates; [B, S, k] money towards Δ for each unit of K, and units that must be bought.
        self.plain = (instance.price + instance.defects)[members][:, None, :]
        self.transport = instance.transport[members][:, None, :]
        self.restoring = instance.restoration_weight * instance.resource_per_unit[members][:, None] * (1 - remaining)
        self.promised = (level == 0) * instance.min_share[members][:, None] * settings.demand
        self.own_cap = instance.max_share[members] * settings.demand

        # [B, group, k] and [B, group]: the group caps that touch each portfolio.
        inside = instance.capped_groups[members].transpose(0, 2, 1)
        touched = inside.any(axis=2)
        first = np.argsort(~touched, axis=1, kind="stable")[:, : touched.sum(axis=1).max(initial=0)]
        self.groups = np.take_along_axis(inside, first[:, :, None], axis=1).astype(float)
        self.group_cap = instance.group_caps[first] * settings.demand
        self.normal_chance = (self.chance * self.normal).sum(axis=1, keepdims=True)

        self.row, self.target = np.arange(count), target
        self.best, self.feasible_cost = np.full(count, -np.inf), np.full(count, np.inf)
        self.stride: Floats = np.full(count, _FIRST_STRIDE)
        self.unserved_weight = np.zeros((*remaining.shape, settings.periods))  # θ
        self.excess_weight: Floats = np.zeros(self.chance.shape)  # μ
        self.group_price = np.zeros(self.group_cap.shape)
        self.budget_price = np.zeros(count)
        self.blend = self.plans[:, :, 0]  # a running mean of the best plans, which steadies the direction

    def keep(self, rows: Any) -> None:
        """Drop all portfolios but these from the batch."""
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                setattr(self, name, value[rows])

    def keeps_minimum_shares(self) -> Any:
        """Return whether the minimum shares fit within demand and the caps, in every possible pattern."""
        slack = self.instance.settings.demand * ROUNDING
        fits = self.promised.sum(axis=2) <= self.instance.settings.demand + slack
        own = (self.promised <= self.own_cap[:, None] + slack).all(axis=2)
        group = (self.promised @ self.groups.transpose(0, 2, 1) <= self.group_cap[:, None] + slack).all(axis=2)
        return ((fits & (~self.normal | (own & group))) | (self.chance == 0)).all(axis=1)

    def step(self, number: int) -> None:
        """Work out the bound under the present multipliers, and then move them."""
        warming = number < _WARM_UP
        self._rank()
        if warming:
            self._follow_plan()
        if self.tail and not number:
            self._reweigh(self._running_cost(self._unserved(self.blend))[0], 1.0)
        bound, plan = self._lagrangian()
        if not warming:
            self.stride *= np.where(bound > self.best, 1, _SHRINK)
        self.best = np.maximum(self.best, bound)
        self.blend = plan if warming else self.blend + _MEMORY * (plan - self.blend)
        unserved = self._unserved(self.blend)
        cost = self._cost_of_blend(unserved)
        if number >= _WARM_UP - 1:
            self._move(bound, cost, unserved)
        if self.tail:
            self._reweigh(self._running_cost(unserved)[0], 1 / (number + 2))

    def _reweigh(self, running: Floats, part: float) -> None:
        """Move the weights by this part towards those under which the mean of these costs [B, S] is their tail cost."""
        restoring = np.einsum("bsk,bk->bs", self.restoration, self.blend[:, :, FULL])
        worst = tail_weights(running + restoring, self.probability, self.instance.settings.tail_level)
        self.chance = self.chance + part * (worst - self.chance)
        self.normal_chance = (self.chance * self.normal).sum(axis=1, keepdims=True)
        # Lost capacity grows at least as much as the weight of the supplier's least favoured level does.
        at_level = self.level[..., None] == np.arange(1, self.depth - 1)
        before, after = (np.einsum("bs,bskl->bkl", weights, at_level) for weights in (self.probability, self.chance))
        growth = np.divide(after, before, out=np.full(after.shape, np.inf), where=before > 0).min(axis=2)
        self.reweighted[:, :, 0] = np.where(np.isfinite(growth), growth - 1, 0)
        self.reweighted[:, :, 1] = np.einsum("bs,bsk->bk", self.chance - self.probability, self.restoration)

    def _follow_plan(self) -> None:
        """Set μ and θ to what they would be if the present plans were the best."""
        settings = self.instance.settings
        served = self._served(np.maximum(self._unserved(self.blend), 0).sum(axis=3))
        self.excess_weight = np.where(self._overrun(served, self.blend) > 0, settings.excess_weight, 0.0)
        self._rank()
        self.unserved_weight = (self._unserved(self.blend) > ROUNDING * settings.demand).astype(float)

    def _lagrangian(self) -> tuple[Floats, Floats]:
        """Return the bound under the present multipliers, and each supplier's best plan under them."""
        settings = self.instance.settings
        periods, (count, _, size) = settings.periods, self.supply_row.shape
        worth = (self.chance[:, :, None] * self.rise)[..., None] * self.unserved_weight
        supply_price = self.cheaper.transpose(0, 2, 1) @ worth.reshape(count, -1, periods)
        supply_price = supply_price.reshape(count, size, -1, periods)
        prices = np.empty((count, size, self.plans.shape[3]))
        prices[:, :, COST] = 1
        prices[:, :, INVESTMENT] = self.budget_price[:, None]
        prices[:, :, FULL] = ((self.chance * self.excess_weight)[:, None] @ self.restoring)[:, 0]
        prices[:, :, LOST] = 0
        prices[:, :, LOST : FULL + 1] += self.reweighted
        prices[:, :, NORMAL:CURVES] = -supply_price[:, :, :2].sum(axis=3)
        prices[:, :, CURVES:] = -supply_price[:, :, 2:].reshape(count, size, -1)
        values = (self.plans @ prices[..., None])[..., 0]
        bound = (
            values.min(axis=2).sum(axis=1)
            + np.einsum("bsrt,bsr->b", worth, self.wanted)
            + (self.chance * (self.fixed - self.excess_weight * settings.threshold)).sum(axis=1)
            - (self.group_price * self.group_cap * self.normal_chance).sum(axis=1) * periods
            - self.budget_price * (settings.budget or 0)
        )
        return bound, self.plans[np.arange(count)[:, None], np.arange(size), values.argmin(axis=2)]

    def _running_cost(self, unserved: Floats) -> tuple[Floats, Floats]:
        """Return the cost [B, S] of deliveries, shortage and penalty under the mean plan, and the units served."""
        settings = self.instance.settings
        served = self._served(np.maximum(unserved, 0).sum(axis=3))
        unmet = settings.demand * settings.periods - served.sum(axis=2)
        running = (served * (self.plain + self.transport)).sum(axis=2) + settings.shortage_cost * unmet
        return running + settings.excess_weight * np.maximum(self._overrun(served, self.blend), 0), served

    def _cost_of_blend(self, unserved: Floats) -> Floats:
        """Return what the mean plan costs. If it keeps the rules, no bound of this kind can exceed that."""
        settings = self.instance.settings
        running, served = self._running_cost(unserved)
        weights = tail_weights(running, self.probability, settings.tail_level) if self.tail else self.chance
        cost = self.blend[:, :, COST].sum(axis=1) + (weights * running).sum(axis=1)
        cost += (self.reweighted * self.blend[:, :, LOST : FULL + 1]).sum(axis=(1, 2))
        within = (self._over_budget() <= 0) & (self._over_cap(served) <= ROUNDING * settings.demand).all(axis=1)
        self.feasible_cost = np.where(within, np.minimum(self.feasible_cost, cost), self.feasible_cost)
        return cost

    def _move(self, bound: Floats, cost: Floats, unserved: Floats) -> None:
        """Take a projected subgradient step of Polyak's length, with each multiplier in its natural scale."""
        settings = self.instance.settings
        units = settings.demand * settings.periods
        served = self._served(np.einsum("bsrt,bsrt->bsr", unserved, self.unserved_weight))
        overrun, over_cap, over_budget = self._overrun(served, self.blend), self._over_cap(served), self._over_budget()
        rate = np.maximum(np.abs(cost) / units, 1e-100)
        d_theta = _inward(unserved / settings.demand, self.unserved_weight, 1)
        d_excess = _inward(overrun / (rate * units)[:, None], self.excess_weight, settings.excess_weight)
        d_group = _inward(over_cap * (rate / units)[:, None], self.group_price, np.inf)
        d_budget = _inward(over_budget / (rate * units) * 10, self.budget_price, np.inf)
        slope = (
            (np.einsum("bsrt,bsrt->bsr", d_theta, unserved) * self.rise * self.chance[:, :, None]).sum(axis=(1, 2))
            + (d_excess * overrun * self.chance).sum(axis=1)
            + (d_group * over_cap * self.normal_chance).sum(axis=1)
            + d_budget * over_budget
        )
        aim = np.minimum(self.target * (1 + _OVERSHOOT), self.feasible_cost)
        shortfall = np.maximum(np.minimum(aim, 2 * np.maximum(cost, self.best)) - bound, 0)
        length = np.minimum(self.stride * shortfall / np.maximum(slope, 1e-100 + 1e-30 * cost), 1e6)
        d_theta *= length[:, None, None, None]
        self.unserved_weight = np.clip(self.unserved_weight + d_theta, 0, 1, out=d_theta)
        self.excess_weight = np.clip(self.excess_weight + length[:, None] * d_excess, 0, settings.excess_weight)
        self.group_price = np.clip(self.group_price + length[:, None] * d_group, 0, 1e3 * rate[:, None])
        self.budget_price = np.clip(self.budget_price + length * d_budget, 0, 1e3)

    def _over_budget(self) -> Floats:
        budget, invested = self.instance.settings.budget, self.blend[:, :, INVESTMENT].sum(axis=1)
        return np.zeros_like(invested) if budget is None else invested - budget

    def _rank(self) -> None:
        """Put each pattern's suppliers in order of merit under the present multipliers."""
        settings = self.instance.settings
        count, patterns, size = self.supply_row.shape
        weight = 1 + self.excess_weight[:, :, None]
        rate = (
            self.plain + weight * self.transport + self.normal[:, :, None] * (self.group_price[:, None] @ self.groups)
        )
        short = weight * settings.shortage_cost
        self.order = np.argsort(rate, axis=2, kind="stable")
        ladder = np.minimum(np.take_along_axis(rate, self.order, axis=2), short)
        self.worthwhile = ladder < short
        self.rise = np.diff(ladder, axis=2, append=short)
        promised = np.take_along_axis(self.promised, self.order, axis=2)
        self.open_demand = settings.demand - promised.sum(axis=2, keepdims=True)
        self.wanted = self.open_demand + np.cumsum(promised, axis=2)
        self.fixed = settings.periods * (
            (self.promised * rate).sum(axis=2) + (ladder[:, :, :1] * self.open_demand)[:, :, 0]
        )
        # [B, pattern and rank, supply row]: 1 for the rows of the suppliers up to that rank.
        chosen = np.zeros((count, patterns, size, size * self.depth))
        np.put_along_axis(chosen, np.take_along_axis(self.supply_row, self.order, axis=2)[..., None], 1, axis=3)
        for rank in range(1, size):
            chosen[:, :, rank] += chosen[:, :, rank - 1]
        self.cheaper = chosen.reshape(count, patterns * size, -1)

    def _unserved(self, plan: Floats) -> Floats:
        """Return [B, S, rank, T]: demand less all that the suppliers up to each rank can deliver."""
        count, size, _ = plan.shape
        periods = self.instance.settings.periods
        supply = np.empty((count, size, self.depth, periods))
        supply[:, :, :2] = plan[:, :, NORMAL:CURVES, None]
        supply[:, :, 2:] = plan[:, :, CURVES:].reshape(count, size, -1, periods)
        covered = (self.cheaper @ supply.reshape(count, -1, periods)).reshape(count, -1, size, periods)
        return np.subtract(self.wanted[..., None], covered, out=covered)

    def _served(self, left: Floats) -> Floats:
        """Return [B, S, k]: each supplier's units over all periods, given what is left after each rank."""
        periods = self.instance.settings.periods
        by_rank = -np.diff(left, axis=2, prepend=self.open_demand * periods) * self.worthwhile
        served = np.empty_like(by_rank)
        np.put_along_axis(served, self.order, by_rank, axis=2)
        return served + self.promised * periods

    def _overrun(self, served: Floats, plan: Floats) -> Floats:
        """Return [B, S]: the resilience cost less Δ."""
        settings = self.instance.settings
        avoided = np.einsum("bsk,bk->bs", served, settings.shortage_cost - self.transport[:, 0])
        restoring = np.einsum("bsk,bk->bs", self.restoring, plan[:, :, FULL])
        return settings.shortage_cost * settings.demand * settings.periods - avoided + restoring - settings.threshold

    def _over_cap(self, served: Floats) -> Floats:
        """Return [B, group]: the units by which each group exceeds its cap in normal times."""
        in_normal_times = np.einsum("bsk,bs->bk", served, self.normal * self.chance) / np.maximum(
            self.normal_chance, 1e-300
        )
        return (self.groups @ in_normal_times[:, :, None])[:, :, 0] - self.group_cap * self.instance.settings.periods


def _inward(direction: Floats, position: Floats, top: float) -> Floats:
    """Return the direction without the parts that point out of [0, top]."""
    return direction * np.where(direction > 0, position < top, position > 0)
