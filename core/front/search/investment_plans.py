"""Each supplier's few investment plans that can be best, whatever price is put on its deliveries.

With prices in place of the demand constraint, a supplier's cost is convex and piecewise linear in (K, U). The pieces
meet along lines on which a period's recovery is just complete, and along fixed values of K. So a best plan with a
whole U lies on one of those lines, at a U next to one of their crossings.
"""

from collections.abc import Callable

import numpy as np

from ...model.instance import ROUNDING, Instance
from ...scenarios.source import Floats, Ints

_MOST_LINES = 64
_MOST_PLANS = 1000

# Columns of `InvestmentPlans.features`. In money: the expected cost without deliveries, what is paid once, and the part
# of that cost that is for lost capacity. In units a period: K, the most it delivers in normal times, the most when up
# in a disruption, and then a curve of T values for each τ.
COST, INVESTMENT, LOST, FULL, NORMAL, UP, CURVES = range(7)


class InvestmentPlans:
    """The candidate pairs of capacity K and extra recovery U for every supplier, in a study at once.

    Where a supplier has many values of τ or very uneven resources, both are rounded in its favour, so bounds stay true.
    """

    def __init__(self, instance: Instance, check: Callable[[], None] = lambda: None) -> None:
        self.instance = instance
        periods = instance.settings.periods
        down = [
            np.unique(tau[(chance > 0) & (tau < 1)])[::-1]
            for tau, chance in zip(instance.levels, instance.level_probability, strict=True)
        ]
        count = min(max(1, *map(len, down)), max(1, _MOST_LINES // periods))
        # [supplier, level]: the values, falling, that τ is rounded up to. Unused levels hold -1.
        self.levels = np.full((len(down), count), -1.0)
        for row, values in zip(self.levels, down, strict=True):
            kept = values[np.unique(np.arange(count) * len(values) // count)] if len(values) else values
            row[: len(kept)] = kept
        level = self.level_of(np.arange(len(down))[:, None], instance.levels[:, :, None])[:, :, 0]
        self.chance = np.stack(
            [(instance.level_probability * (level == n)).sum(axis=1) for n in range(count + 1)], axis=1
        )
        self.mean_loss = (instance.level_probability * (1 - instance.levels)).sum(axis=1)
        self.resources = instance.resources_so_far.copy()

        plans: list[Floats] = []
        alike: dict[bytes, int] = {}
        own = [instance.capacity, instance.least_capacity, instance.max_expansion, instance.max_share, instance.worst]
        own += [instance.resource_per_unit, instance.recovery_on_offer, self.levels, self.resources]
        for i, row in enumerate(np.column_stack(own)):
            check()
            first = alike.setdefault(row.tobytes(), i)
            plans.append(self._plans(i) if first == i else plans[first])
            self.resources[i] = self.resources[first]
        width = max(map(len, plans))
        self.full, self.recovery = np.stack(
            [plan[np.minimum(np.arange(width), len(plan) - 1)] for plan in plans]
        ).transpose(2, 0, 1)
        self.size = width * (CURVES + count * periods)

    def level_of(self, members: Ints, remaining: Floats) -> Ints:
        """For portfolios [B, k] and τ [B, S, k], return 0 where a member is up, else its level's number from 1."""
        return (self.levels[members][:, None] >= remaining[..., None]).sum(axis=3)

    def features(self, suppliers: Ints) -> Floats:
        """Return [supplier, plan, column]: each plan's expected cost without deliveries, and the most it delivers."""
        instance, settings = self.instance, self.instance.settings
        full, recovery, demand = self.full[suppliers], self.recovery[suppliers], settings.demand

        def each(values: Floats) -> Floats:
            return values[suppliers, None]

        resources = each(self.resources) + recovery[:, :, None] * np.arange(settings.periods)
        restored = resources / each(instance.resource_per_unit)[:, :, None]
        kept = np.abs(each(self.levels)) * full[:, :, None]
        curves = np.minimum(kept[..., None] + restored[:, :, None], full[:, :, None, None])
        lost = ((full[:, :, None, None] - curves).sum(axis=3) * each(self.chance)[:, :, 1:]).sum(axis=2)
        investment = (
            each(instance.connection_cost)
            + each(instance.expansion_cost) * (full - each(instance.capacity))
            + each(instance.recovery_investment_cost) * recovery
        )
        cost = (
            settings.investment_weight * investment
            + each(instance.ordering_cost + instance.disruption_cost)
            + settings.restoration_cost * each(instance.resource_per_unit * self.mean_loss) * full
            + settings.lost_capacity_cost * lost
        )
        # Capping a curve at demand would bend it, so that is done only where every plan exceeds demand.
        curves = np.where(curves.min(axis=1, keepdims=True) >= demand, demand, curves)
        fixed = [
            cost,
            investment,
            settings.lost_capacity_cost * lost,
            full,
            np.minimum(full, demand * each(instance.max_share)),
            np.minimum(full, demand),
        ]
        return np.concatenate([np.stack(fixed, axis=2), curves.reshape(*full.shape, -1)], axis=2)

    def _plans(self, i: int) -> Floats:
        """Return one supplier's rows of (K, U). If they would be too many, its resources are first evened upwards."""
        steps = np.arange(1, self.instance.settings.periods)
        own = self.resources[i, 1:] / steps
        plans = (
            self._corners(i, own) if len(steps) <= _MOST_LINES or np.allclose(own, own[0], rtol=1e-9, atol=0) else None
        )
        if plans is None or len(plans) > _MOST_PLANS:
            self.resources[i, 1:] = own.max() * steps
            plans = self._corners(i, np.full(len(steps), own.max()))
        return plans

    def _corners(self, i: int, own: Floats) -> Floats:
        """Return rows of (K, U), given the supplier's mean resources up to each period."""
        instance, demand = self.instance, self.instance.settings.demand
        steps, effort = np.arange(1, len(own) + 1), instance.resource_per_unit[i]
        low = instance.least_capacity[i]
        high = max(low, instance.capacity[i] + instance.max_expansion[i])
        levels = self.levels[i][self.levels[i] >= 0]
        # Lines U = slope·K − offset. The last but one is the edge of full recovery, and the last is U = 0.
        slope = np.append(
            (effort * (1 - levels[:, None]) / steps).ravel(), [effort * (1 - instance.worst[i]) / steps[-1], 0]
        )
        offset = np.append(np.tile(own, len(levels)), [instance.resources_so_far[i, -1] / steps[-1], 0])

        upright = np.unique(np.clip([low, high, demand, demand * instance.max_share[i]], low, high))
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            crossing = (offset[:, None] - offset) / (slope[:, None] - slope)
        line, other = np.nonzero((crossing > low) & (crossing < high))
        full = np.concatenate([crossing[line, other], np.tile(upright, len(slope))])
        line = np.concatenate([line, np.repeat(np.arange(len(slope)), len(upright))])

        exact = slope[line] * full - offset[line]
        whole = np.concatenate([np.floor(exact), np.ceil(exact)])
        line, full = np.tile(line, 2), np.tile(full, 2)
        along = np.divide(whole + offset[line], slope[line], out=full.copy(), where=slope[line] > 0)
        on_upright = np.isin(full, upright)
        full = np.clip(np.concatenate([along, full[on_upright]]), low, high)
        whole = np.concatenate([whole, whole[on_upright]])
        feasible = (whole >= 0) & (whole + offset[-2] >= slope[-2] * full * (1 - ROUNDING / 100))
        if not instance.recovery_on_offer[i] and (unaided := feasible & (whole == 0)).any():
            feasible = unaided
        plans = np.unique(full[feasible] + 1j * whole[feasible])
        return np.column_stack([plans.real, plans.imag])
