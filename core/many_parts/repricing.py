"""Choosing plans where there are products: solve, derive the costs of a unit short again from the plans, and repeat.

A derived cost is only a guide, since a plan changes which parts stop together. So each round's plans are played through
the same simulated years, in which a product is lost once, and the cheapest are kept. They are never proved the best.
"""

from collections.abc import Mapping
from dataclasses import replace
from math import fsum, inf
from typing import Generic, TypeVar

from ..products.years import Plans, played_together, years_of
from ..study import InputError
from ..study.parts import PartSet
from ..study.parts.margins import repriced
from .standings import normal_cost

T = TypeVar("T")
MOST_ROUNDS = 4


class Rounds(Generic[T]):
    """Proposes the sets to solve, one after the other, and keeps the answer whose simulated cost is least.

    Attributes:
        pending: The set to solve next, or None once there is nothing new to try.
        best: The answer to keep, with the set at whose costs it was priced. None until one was recorded.
        cost: Its simulated cost: a normal year, the mean loss, and `risk_weight` times the loss of a bad year.
        count: The number of answers that were compared.
    """

    def __init__(self, parts: PartSet, risk_weight: float = 0.0) -> None:
        self.pending: PartSet | None = parts
        self.best: tuple[PartSet, T] | None = None
        self.cost, self.count = inf, 0
        self._parts, self._risk_weight, self._planned = parts, risk_weight, 0
        self._years = years_of(parts)
        self._tried: list[Mapping[str, float]] = []

    def record(self, answer: T, plans: Plans, shared_cost: float = 0.0) -> None:
        """Take the answer for the `pending` set, with its plans and what it pays beyond them, less rebates."""
        priced = self.pending
        assert priced is not None
        self.keep_if_cheaper(priced, answer, plans, shared_cost)
        self.count += 1
        self._tried.append(priced.derived_costs)
        # Sharing a margin can leave a cheap part unprotected, so one round lets each part bear all of it.
        candidates = [repriced(self._parts, {name: plan.suppliers for name, plan in plans.items()})]
        alone = replace(self._parts, stop_together=())
        candidates.insert(0 if self.count == MOST_ROUNDS - 1 else 1, alone)
        untried = (each for each in candidates if each.derived_costs not in self._tried)
        self.pending = next(untried, None) if self.count < MOST_ROUNDS else None

    def keep_if_cheaper(self, priced: PartSet, answer: T, plans: Plans, shared_cost: float) -> None:
        """Make an answer at the costs of `priced` the best, if it plans more parts or costs less in simulation."""
        cost = self._simulated_cost(priced, plans) + (1 + self._risk_weight) * shared_cost
        if self.best is None or (-len(plans), cost) < (-self._planned, self.cost):
            self.best, self.cost, self._planned = (priced, answer), cost, len(plans)

    def _simulated_cost(self, priced: PartSet, plans: Plans) -> float:
        try:
            (played,), _ = played_together(self._parts, [plans], self._years)
        except InputError:
            return inf  # too many disruptions to simulate, so the first answer is kept
        normal = [played.never_earned]
        for name, supply in played.supplies.items():
            normal.append(normal_cost(priced.study(name), plans[name]))
            if name in priced.derived_costs:  # demand that is never met counts as lost margin instead
                units = supply.never_met * supply.horizon_periods
                normal.append(units * (supply.shortage_charge - priced.derived_costs[name]))
        losses = played.losses
        return (1 + self._risk_weight) * fsum(normal) + losses.mean.value + self._risk_weight * losses.bad_year.value
