"""The first lower bound: one price on demand and one weight on Δ, so that cost splits into a sum over suppliers."""

from collections.abc import Callable

import numpy as np

from ...model.instance import Instance
from ...scenarios.source import Floats, Ints
from .investment_plans import COST, CURVES, FULL, NORMAL, UP, Options

_PRICES = 12
_ELEMENTS = 2_000_000


class AdditiveBound:
    """For every column, `base` plus the members' rows of `table` is at most the portfolio's cost."""

    def __init__(self, options: Options, check: Callable[[], None]) -> None:
        instance, settings = options.instance, options.instance.settings
        count, periods, demand = len(instance.price), settings.periods, settings.demand
        quiet, columns = settings.quiet_periods, []
        for weight in np.unique([0, settings.excess_weight / 2, settings.excess_weight]):
            ladders = _prices(instance, weight), _prices(instance, 0)
            columns += [(weight, *pair) for pair in zip(ladders[0], ladders[bool(quiet)], strict=True)]
        weights, prices, quiet_prices = np.unique(columns, axis=0).T
        self.base = demand * (prices * periods + quiet_prices * quiet) - weights * settings.threshold

        # [supplier, column], in money per unit: what a delivery earns in a disruption's periods, and in a quiet one.
        margin = prices - (instance.price + instance.defects)[:, None] - (1 + weights) * instance.transport[:, None]
        quiet_margin = quiet_prices - instance.landed[:, None]
        promised = (instance.min_share * demand)[:, None] * (
            options.chance[:, :1] * periods * np.maximum(-margin, 0) + quiet * np.maximum(-quiet_margin, 0)
        )
        # Stock earns only in a disruption, whose chance is at most the sum of the members' own.
        stock = min(instance.stock + instance.max_extra_stock, demand * periods)
        from_stock = (1 - options.chance[:, :1]) * stock * np.maximum(prices - instance.refill_cost, 0)
        restoring = instance.restoration_weight * instance.resource_per_unit * options.mean_loss
        # The last row stands for an empty slot.
        self.table = np.zeros((count + 1, len(weights)))
        for rows in np.array_split(np.arange(count), min(count, 1 + count * options.size // _ELEMENTS)):
            check()
            plans, chance = options.features(rows), options.chance[rows]
            when_down = (plans[:, :, CURVES:] * np.repeat(chance[:, None, 1:], periods, axis=2)).sum(axis=2)
            supply = plans[:, :, UP] * chance[:, :1] * periods + when_down
            value = (
                plans[:, :, COST, None]
                + (plans[:, :, FULL] * restoring[rows, None])[:, :, None] * weights
                - supply[:, :, None] * np.maximum(margin[rows, None], 0)
                - quiet * plans[:, :, NORMAL, None] * np.maximum(quiet_margin[rows, None], 0)
            )
            self.table[rows] = value.min(axis=1) + promised[rows] - from_stock[rows]

    def of(self, batch: Ints) -> Floats:
        bounds = np.empty(len(batch))
        for start in range(0, len(batch), 4096):
            rows = batch[start : start + 4096]
            bounds[start : start + 4096] = sum((self.table[slot] for slot in rows.T), self.base).max(axis=1)
        return bounds


def _prices(instance: Instance, weight: float) -> Floats:
    """Prices on a unit of demand that are worth trying: the suppliers' own, and some on the way to a shortage."""
    short = (1 + weight) * instance.settings.shortage_cost
    usual = np.quantile(np.minimum(instance.landed + weight * instance.transport, short), np.linspace(0, 1, _PRICES))
    return np.minimum([*usual, *(usual[-1] + (short - usual[-1]) * np.array([0.03, 0.1, 0.25, 0.5, 1]))], short)
