"""The earlier names of distribution.py, until their callers have moved."""

from dataclasses import dataclass

from ..model.outcomes import Outcomes, distribution, outcomes
from ..model.portfolio import Portfolio
from ..scenarios.source import Patterns
from ..study import Study
from .distribution import Risk, normal_times, risk_of

__all__ = ["normal_times", "spread"]


@dataclass(frozen=True)
class Spread:
    study: Study
    plan: Portfolio
    patterns: Patterns
    sampled: bool

    @property
    def played(self) -> Outcomes:
        return outcomes(self.study, self.plan, self.patterns.remaining)

    def risk(self, threshold: float) -> Risk:
        return risk_of(self.study, self.plan)


def spread(study: Study, portfolio: Portfolio) -> Spread:
    return Spread(study, portfolio, *distribution(study, portfolio))
