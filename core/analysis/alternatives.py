"""The best plan with each supplier that lost, and without each that won. Each takes a solve."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf

from ..front.solve import solve
from ..model.portfolio import Portfolio
from ..study import InputError, Study, Supplier
from ..study.landed import landed_costs
from .picking import excluding, requiring

MOST_LOSERS = 12


@dataclass(frozen=True)
class Alternative:
    """The cheapest plan once `supplier` is required, if it lost, or excluded, if it won."""

    supplier: str
    plan: Portfolio | None  # None if no plan is then allowed
    proved: bool = True


def by_landed_cost(study: Study) -> list[Supplier]:
    costs = [cost.total if cost else inf for cost in landed_costs(study, study.suppliers)]
    return [supplier for _, supplier in sorted(zip(costs, study.suppliers, strict=True), key=lambda pair: pair[0])]


def alternatives(
    study: Study,
    plan: Portfolio,
    appetite: float | None = None,
    *,
    time_limit: float = inf,
    should_stop: Callable[[], bool] = lambda: False,
    cores: Callable[[], int] = lambda: 1,
) -> Iterator[Alternative]:
    """The winners that are not required, largest first, and then the cheapest losers, for as long as time allows."""
    winners = [name for name in plan.suppliers if not study.supplier(name).primary]
    winners.sort(key=lambda name: -plan.normal_share.get(name, 0))
    losers = [s.name for s in by_landed_cost(study) if s.name not in plan.suppliers and not s.excluded]
    deadline = time.monotonic() + time_limit
    for name in [*winners, *losers[:MOST_LOSERS]]:
        if should_stop() or time.monotonic() > deadline:
            return
        try:
            front = solve(
                excluding(study, name) if name in winners else requiring(study, name),
                against="tail",
                threads=cores(),
                max_tail_cost=inf if appetite is None else appetite,
                should_stop=lambda: should_stop() or time.monotonic() > deadline,
            )
        except InputError:
            yield Alternative(name, None)
        else:
            if front.portfolios:
                yield Alternative(name, front.portfolios[0], front.status == "complete")
