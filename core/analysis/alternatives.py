"""The recommended plan with each supplier that lost, and without each that won. Each takes a solve."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf

from ..model.portfolio import Portfolio
from ..study import InputError, Study, Supplier
from .advice import solve_ladder
from .picking import excluding, requiring
from .prices import earned_costs
from .recommendation import RISK_WEIGHT

MOST_LOSERS = 12


@dataclass(frozen=True)
class Alternative:
    """The plan that would be recommended once `supplier` is required, if it lost, or excluded, if it won."""

    supplier: str
    plan: Portfolio | None  # None if the rules then allow no plan
    proved: bool = True


def by_landed_cost(study: Study, plan: Portfolio) -> list[Supplier]:
    """Return the study's suppliers, cheapest first. Those whose exchange rate is missing come last."""
    costs = [cost.total if cost else inf for cost in earned_costs(study, plan, study.suppliers)]
    return [supplier for _, supplier in sorted(zip(costs, study.suppliers, strict=True), key=lambda pair: pair[0])]


def alternatives(
    study: Study,
    plan: Portfolio,
    appetite: float | None = None,
    risk_weight: float = RISK_WEIGHT,
    *,
    time_limit: float = inf,
    should_stop: Callable[[], bool] = lambda: False,
) -> Iterator[Alternative]:
    """Yield an alternative for each winner that is not required, largest first, and then for the losers.

    Of those, today's suppliers come first and then the cheapest.

    `appetite` and `risk_weight` are those of the recommendation. It ends early after `time_limit` seconds.
    """
    winners = [name for name in plan.suppliers if not study.supplier(name).primary]
    winners.sort(key=lambda name: -plan.normal_share.get(name, 0))
    losers = [s.name for s in by_landed_cost(study, plan) if s.name not in plan.suppliers and not s.excluded]
    losers.sort(key=lambda name: not study.supplier(name).current_share)
    deadline = time.monotonic() + time_limit

    def stopped() -> bool:
        return should_stop() or time.monotonic() > deadline

    for name in [*winners, *losers[:MOST_LOSERS]]:
        if stopped():
            return
        variant = excluding(study, name) if name in winners else requiring(study, name)
        try:
            fronts = solve_ladder(variant, appetite, risk_weight, should_stop=stopped)
        except InputError:
            yield Alternative(name, None)
            continue
        if fronts.priced:
            meets_cap = appetite is None or fronts.cap is not None
            if meets_cap or fronts.status != "partial":
                yield Alternative(name, fronts.recommended if meets_cap else None, fronts.status == "complete")
