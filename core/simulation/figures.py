"""Summarise simulated years as figures with their sampling intervals."""

from dataclasses import dataclass
from math import ceil, sqrt

import numpy as np

from ..scenarios.source import Floats
from .playing import YearlyOutcomes

_Z = 1.96  # standard errors on either side, for 95% confidence
_CURVE_POINTS = 160
_FEWEST_ON_CURVE = 10  # years; a loss that fewer reach is too uncertain to draw
FEW_LOSSES = 30  # with fewer years that lose anything, the intervals of losses cannot be trusted


@dataclass(frozen=True)
class Estimate:
    """A simulated figure, and its 95% confidence interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Losses:
    """What disruptions add to the cost of a year, in money."""

    mean: Estimate
    bad_year: Estimate  # the mean over the worst years, by the study's `tail_level`
    shortage_chance: Estimate  # the share of years in which a disruption leaves demand unmet
    years_with_loss: int
    curve: tuple[tuple[float, float], ...]  # (an amount, the share of years that lose at least that), rising

    @classmethod
    def of(cls, outcomes: YearlyOutcomes, tail_level: float) -> "Losses":
        loss = outcomes.loss
        threshold = _value_at_risk(loss, tail_level)
        # CVaR is the mean of this, so its standard error is that of a mean.
        bad_year = threshold + np.maximum(loss - threshold, 0) / (1 - tail_level)
        chance = _share(int(outcomes.short.sum()), len(loss))
        return cls(_mean(loss), _mean(bad_year), chance, int(np.count_nonzero(loss)), _curve(loss))


def bad_year_weights(loss: Floats, tail_level: float) -> Floats:
    """Return a weight for each year, so that the weighted sum of the losses is the bad-year loss.

    Years that lose nothing get none. Years that tie at the edge of the worst share the weight that is left.
    """
    threshold, worst = _value_at_risk(loss, tail_level), (1 - tail_level) * len(loss)
    weights = (loss > threshold) / worst
    if threshold > 0:
        ties = loss == threshold
        weights[ties] = max(1 - weights.sum(), 0) / ties.sum()
    return weights


def _value_at_risk(loss: Floats, tail_level: float) -> float:
    """Return the least loss among the worst years."""
    rank = len(loss) - max(1, ceil((1 - tail_level) * len(loss) - 1e-6))
    return float(np.partition(loss, rank)[rank])


def _mean(values: Floats) -> Estimate:
    mean, margin = float(values.mean()), _Z * float(values.std()) / sqrt(len(values))
    return Estimate(mean, max(mean - margin, 0.0), mean + margin)


def _share(hits: int, count: int) -> Estimate:
    """Wilson's interval, which stays honest when there are few hits or none."""
    centre = (hits + _Z**2 / 2) / (count + _Z**2)
    margin = _Z * sqrt(hits * (count - hits) / count + _Z**2 / 4) / (count + _Z**2)
    low = centre - margin if hits else 0.0
    high = centre + margin if hits < count else 1.0
    return Estimate(hits / count, low, high)


def _curve(loss: Floats) -> tuple[tuple[float, float], ...]:
    rising = np.sort(loss[loss > 0])
    if len(rising) < _FEWEST_ON_CURVE:
        return ()
    from_top = np.geomspace(len(rising), _FEWEST_ON_CURVE, _CURVE_POINTS).round().astype(int)
    amounts = np.unique(rising[-from_top])
    shares = (len(rising) - np.searchsorted(rising, amounts)) / len(loss)
    return tuple(zip(amounts.tolist(), shares.tolist(), strict=True))
