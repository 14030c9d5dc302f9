"""The first lower bound: one price on demand and one weight on Δ, so that cost splits into a sum over suppliers."""

import numpy as np

from ...scenarios.source import Floats, Ints
from .investment_plans import COST, CURVES, FULL, UP, Options

_PRICES = 12
_ELEMENTS = 2_000_000


class AdditiveBound:
    """For every column, `base` plus the members' rows of `table` is at most the portfolio's cost."""

    def __init__(self, options: Options) -> None:
        instance, settings = options.instance, options.instance.settings
        count, periods, demand = len(instance.price), settings.periods, settings.demand
        columns = []
        for weight in np.unique([0, settings.excess_weight / 2, settings.excess_weight]):
            short = (1 + weight) * settings.shortage_cost
            landed = np.minimum(instance.price + instance.defects + (1 + weight) * instance.transport, short)
            usual = np.quantile(landed, np.linspace(0, 1, _PRICES))
            scarce = usual[-1] + (short - usual[-1]) * np.array([0.03, 0.1, 0.25, 0.5, 1])
            columns += [(weight, price) for price in np.unique(np.minimum([*usual, *scarce], short))]
        weights, prices = np.array(columns).T
        self.base = prices * demand * periods - weights * settings.threshold

        margin = prices - (instance.price + instance.defects)[:, None] - (1 + weights) * instance.transport[:, None]
        promised = instance.min_share * options.chance[:, 0] * demand * periods
        restoring = instance.restoration_weight * instance.resource_per_unit * options.mean_loss
        # The last row stands for an empty slot.
        self.table = np.zeros((count + 1, len(columns)))
        for rows in np.array_split(np.arange(count), min(count, 1 + count * options.size // _ELEMENTS)):
            plans, chance = options.features(rows), options.chance[rows]
            when_down = (plans[:, :, CURVES:] * np.repeat(chance[:, None, 1:], periods, axis=2)).sum(axis=2)
            supply = plans[:, :, UP] * chance[:, :1] * periods + when_down
            value = (
                plans[:, :, COST, None]
                + (plans[:, :, FULL] * restoring[rows, None])[:, :, None] * weights
                - supply[:, :, None] * np.maximum(margin[rows, None], 0)
            )
            self.table[rows] = value.min(axis=1) + promised[rows, None] * np.maximum(-margin[rows], 0)

    def of(self, batch: Ints) -> Floats:
        bounds = np.empty(len(batch))
        for start in range(0, len(batch), 4096):
            rows = batch[start : start + 4096]
            bounds[start : start + 4096] = sum((self.table[slot] for slot in rows.T), self.base).max(axis=1)
        return bounds
