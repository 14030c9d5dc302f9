"""What a plan is chosen for."""

import math
from dataclasses import dataclass

from .instance import ROUNDING
from .portfolio import Portfolio


@dataclass(frozen=True)
class Goal:
    """Minimise the expected cost or, with `tail`, the tail cost, with the other one no more than `cap`."""

    tail: bool = False
    cap: float = math.inf

    @property
    def needs_tail(self) -> bool:
        return self.tail or self.cap < math.inf

    def value(self, portfolio: Portfolio) -> float:
        """Return the objective that is minimised."""
        return portfolio.tail if self.tail else portfolio.total_cost

    def admits(self, portfolio: Portfolio, slack: float = ROUNDING) -> bool:
        """Return whether the other objective keeps the cap, or passes it by no more than the part `slack`."""
        return Goal(not self.tail).value(portfolio) <= self.cap * (1 + slack)


CHEAPEST = Goal()
