"""A portfolio's episodes: each pattern of failures, with each class of length."""

from dataclasses import dataclass

import numpy as np

from ...scenarios.source import Floats, Ints, Patterns
from ...study import durations
from ..instance import Instance
from ..parameters import Figures, figures


@dataclass(frozen=True)
class Episodes:
    """Disruptions of some suppliers. Every row hits at least one of them."""

    remaining: Floats  # [episode, supplier]: τ
    length: Floats  # [episode]: m, as a multiple of each supplier's own recovery
    rate: Floats  # [episode]: r, the times that it occurs in a horizon
    periods: Ints  # [episode]: T, until the last supplier is whole again

    @classmethod
    def of(cls, instance: Instance, members: list[int], patterns: Patterns) -> "Episodes":
        """Return the episodes of one window's patterns. The classes of a pattern are in adjacent rows."""
        classes = durations.length_classes(instance.settings.recovery_spread or 0)
        hit = (patterns.remaining < 1).any(axis=1)
        remaining = np.repeat(patterns.remaining[hit], len(classes), axis=0)
        length = np.tile([each.multiple for each in classes], int(hit.sum()))
        rate = np.outer(patterns.probability[hit], [each.probability for each in classes]).ravel() / instance.window
        return cls(remaining, length, rate, periods_to_recover(instance, members, remaining, length).astype(np.intp))

    def take(self, rows: Ints) -> "Episodes":
        """Return some of the episodes."""
        return Episodes(self.remaining[rows], self.length[rows], self.rate[rows], self.periods[rows])


def periods_to_recover(instance: Instance, members: list[int], remaining: Floats, length: Floats) -> Floats:
    """Return T for each row of τ and its m: 0 if it hits nobody, and infinite if a supplier never comes back."""
    hit = remaining < 1
    with np.errstate(divide="ignore", invalid="ignore"):
        own = np.ceil(length[:, None] * (1 - remaining) / instance.pace[members] - 1e-9)
    return np.where(hit, np.maximum(own, 1), 0).max(axis=1)


def plan_figures(instance: Instance, members: list[int], episodes: Episodes) -> Figures:
    """Return the figures of the formulation without deliveries, which needs neither periods nor recovery curves."""
    count, size = episodes.remaining.shape
    lost, curves, on_curve = 1 - episodes.remaining.T[None], np.ones((1, size, 0)), np.zeros((1, size, 0, count))
    return figures(instance, np.array([members]), episodes.rate[None], lost, curves, on_curve, periods=0)


def whole_figures(instance: Instance, members: list[int], episodes: Episodes) -> Figures:
    """Return the figures of the whole formulation, with a recovery curve for each τ and m that a supplier meets."""
    count, size = episodes.remaining.shape
    own = [np.unique(np.column_stack([tau, episodes.length])[tau < 1], axis=0) for tau in episodes.remaining.T]
    curves = np.ones((1, size, max(1, *map(len, own)), 2))  # the last axis holds τ and m
    for row, pairs in zip(curves[0], own, strict=True):
        row[: len(pairs)] = pairs
    start, length = curves[..., 0, None], curves[..., 1, None]
    on_curve = (start == episodes.remaining.T[:, None]) & (length == episodes.length) & (start < 1)
    periods, lost = int(episodes.periods.max(initial=1)), 1 - episodes.remaining.T[None]
    found = figures(instance, np.array([members]), episodes.rate[None], lost, start[..., 0], on_curve, periods)
    under_way = np.arange(periods) < episodes.periods[:, None]
    return found | {"speed": 1 / length[..., 0], "length": under_way.reshape(1, count, periods).astype(float)}
