"""How a plan's costs are spread over its scenarios."""

from dataclasses import dataclass

import numpy as np

from ..model.outcomes import Outcomes, distribution, outcomes
from ..model.portfolio import Portfolio
from ..model.tail import cvar
from ..scenarios.source import Floats, Patterns
from ..study import Study
from .memory import remembered

TAIL_LEVEL = 0.95  # of the resilience cost; the study sets that of the tail cost


@dataclass(frozen=True)
class Risk:
    """The figures by which the risk of two portfolios is compared."""

    shortage_chance: float
    excess_chance: float  # that the resilience cost is above Δ
    mean: float  # of the resilience cost
    cvar: float  # at TAIL_LEVEL
    sampled: bool


@dataclass(frozen=True)
class Spread:
    """Every scenario of a portfolio, or a sample of them, with its outcome."""

    patterns: Patterns
    played: Outcomes
    sampled: bool

    def risk(self, threshold: float) -> Risk:
        probability, costs = self.patterns.probability, self.played.resilience_cost
        return Risk(
            shortage_chance=min(1.0, float(probability @ self.played.shortage.any(axis=1))),
            excess_chance=min(1.0, float(probability @ (costs > threshold))),
            mean=float(probability @ costs),
            cvar=cvar(costs, probability, TAIL_LEVEL),
            sampled=self.sampled,
        )


@remembered(12)
def spread(study: Study, portfolio: Portfolio) -> Spread:
    patterns, sampled = distribution(study, portfolio)
    return Spread(patterns, outcomes(study, portfolio, patterns.remaining), sampled)


@remembered(256)
def normal_times(study: Study, portfolio: Portfolio) -> Outcomes:
    """The one outcome in which no member is disrupted."""
    return outcomes(study, portfolio, np.ones((1, len(portfolio.suppliers))))


def cost_bands(costs: Floats, probability: Floats, threshold: float, count: int = 16) -> tuple[Floats, Floats]:
    """The edges of a histogram and each band's probability. A band includes its upper edge, and none straddles
    the threshold.
    """
    low, high = float(costs.min()), float(costs.max())
    width = max(high - low, abs(high) * 1e-6) / count if high > low else abs(high) / count or 1.0
    anchor = min(max(threshold, low), high)
    band = np.ceil((costs - anchor) / width).astype(int) - 1
    if threshold < low:
        band = np.maximum(band, 0)
    edges = anchor + width * np.arange(band.min(), band.max() + 2)
    return edges, np.bincount(band - band.min(), probability).astype(float)
