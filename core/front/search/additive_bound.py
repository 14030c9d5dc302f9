"""The first lower bound: one price on demand and one weight on Δ, so that cost splits into a sum over suppliers."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...model.instance import Instance
from ...scenarios.source import Floats, Ints
from .investment_plans import COST, CURVES, FULL, NORMAL, UP, InvestmentPlans

_PRICES = 12
_ELEMENTS = 2_000_000


@dataclass(frozen=True)
class AdditiveBound:
    """In every column, `base` plus the members' rows of `table` is at most the portfolio's cost.

    A column is one choice of the multipliers. The table's last row, of zeros, stands for an empty slot.
    """

    base: Floats
    table: Floats

    def of(self, batch: Ints) -> Floats:
        """Return each portfolio's bound, from its best column."""
        bounds = np.empty(len(batch))
        for start in range(0, len(batch), 4096):
            rows = batch[start : start + 4096]
            bounds[start : start + 4096] = sum((self.table[slot] for slot in rows.T), self.base).max(axis=1)
        return bounds


def bound_over_time(instance: Instance) -> AdditiveBound:
    """Return the bound for a study over time. It is the cost of a normal horizon, since no loss is below 0."""
    owner = np.repeat(np.arange(len(instance.tiers)), [len(tiers) for tiers in instance.tiers])
    prices, least, most = np.array([tier for tiers in instance.tiers for tier in tiers]).reshape(-1, 3).T
    rates = prices * instance.with_duty[owner] + (instance.transport + instance.defects)[owner]
    return bound_from_tiers(instance, owner, instance.fixed_cost[owner], rates, least, most)


def bound_from_tiers(
    instance: Instance, owner: Ints, fixed: Floats, rates: Floats, least: Floats, most: Floats
) -> AdditiveBound:
    """Return a bound on the cost of a normal horizon, from a list of tiers.

    Args:
        owner: The supplier of each tier.
        fixed: What selecting it costs, in money.
        rates: What a unit costs in it.
        least, most: Its range of award, as shares of demand.
    """
    settings = instance.settings
    units, short = settings.demand * instance.horizon_periods, settings.shortage_cost
    # The price at which a supplier pays for itself is the tightest one wherever that supplier is the cheapest alone.
    paying = np.sort(rates + fixed / (units * np.maximum(most, 1e-9)))[:_PRICES]
    prices = np.unique([*_prices(rates if len(rates) else np.zeros(1), short), *np.minimum(paying, short)])
    margin = units * (prices - rates[:, None])  # [tier, column]: what all of demand would earn
    per_capacity = (settings.investment_weight * settings.demand * instance.expansion_cost)[owner, None]
    own = instance.capacity[owner] / settings.demand
    # The cost is convex in the award, so the best one is the least, the most, or all that needs no extra capacity.
    awards = [least, most, np.clip(own, least, most)]
    values = [per_capacity * np.maximum(award - own, 0)[:, None] - margin * award[:, None] for award in awards]
    table = np.full((len(instance.capacity) + 1, len(prices)), np.inf)
    table[-1] = 0
    np.minimum.at(table, owner, fixed[:, None] + np.min(values, axis=0))
    return AdditiveBound(units * prices, table)


def bound_at_once(plans: InvestmentPlans, check: Callable[[], None]) -> AdditiveBound:
    """Return the bound for a study at once. `check` is called now and then, and may raise to stop."""
    instance, settings = plans.instance, plans.instance.settings
    count, periods, demand = len(instance.price), settings.periods, settings.demand
    quiet, columns = settings.quiet_periods, []
    for weight in np.unique([0, settings.excess_weight / 2, settings.excess_weight]):
        in_disruption = _prices(instance.landed + weight * instance.transport, (1 + weight) * settings.shortage_cost)
        in_quiet = _prices(instance.landed, settings.shortage_cost) if quiet else in_disruption
        columns += [(weight, *pair) for pair in zip(in_disruption, in_quiet, strict=True)]
    weights, prices, quiet_prices = np.unique(columns, axis=0).T
    base = demand * (prices * periods + quiet_prices * quiet) - weights * settings.threshold

    # [supplier, column], in money per unit: what a delivery earns in a disruption's periods, and in a quiet one.
    margin = prices - (instance.price + instance.defects)[:, None] - (1 + weights) * instance.transport[:, None]
    quiet_margin = quiet_prices - instance.landed[:, None]
    promised = (instance.min_share * demand)[:, None] * (
        plans.chance[:, :1] * periods * np.maximum(-margin, 0) + quiet * np.maximum(-quiet_margin, 0)
    )
    # Stock earns only in a disruption, whose chance is at most the sum of the members' own.
    stock = min(instance.stock + instance.max_extra_stock, demand * periods)
    from_stock = (1 - plans.chance[:, :1]) * stock * np.maximum(prices - instance.refill_cost, 0)
    restoring = instance.restoration_weight * instance.resource_per_unit * plans.mean_loss
    table = np.zeros((count + 1, len(weights)))
    for rows in np.array_split(np.arange(count), min(count, 1 + count * plans.size // _ELEMENTS)):
        check()
        features, chance = plans.features(rows), plans.chance[rows]
        when_down = (features[:, :, CURVES:] * np.repeat(chance[:, None, 1:], periods, axis=2)).sum(axis=2)
        supply = features[:, :, UP] * chance[:, :1] * periods + when_down
        value = (
            features[:, :, COST, None]
            + (features[:, :, FULL] * restoring[rows, None])[:, :, None] * weights
            - supply[:, :, None] * np.maximum(margin[rows, None], 0)
            - quiet * features[:, :, NORMAL, None] * np.maximum(quiet_margin[rows, None], 0)
        )
        table[rows] = value.min(axis=1) + promised[rows] - from_stock[rows]
    return AdditiveBound(base, table)


def _prices(rates: Floats, short: float) -> Floats:
    """Return prices on a unit of demand that are worth trying: the suppliers' own, and some up to a shortage's."""
    usual = np.quantile(np.minimum(rates, short), np.linspace(0, 1, _PRICES))
    return np.minimum([*usual, *(usual[-1] + (short - usual[-1]) * np.array([0.03, 0.1, 0.25, 0.5, 1]))], short)
