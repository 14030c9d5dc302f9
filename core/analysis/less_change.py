"""Finding a plan that is nearly as good as the proposed one, and asks for less change."""

from collections.abc import Collection, Iterable

from ..model.portfolio import Portfolio
from .recommendation import RISK_WEIGHT, weighted_cost, within

NEARLY_EQUAL = 0.01  # of the cost, on average and with the bad year weighed in


def with_less_change(
    plan: Portfolio,
    others: Iterable[Portfolio],
    today: Collection[str],
    appetite: float | None = None,
    risk_weight: float = RISK_WEIGHT,
) -> Portfolio | None:
    """Return the one of `others` that changes the fewest suppliers among those that are nearly as good as `plan`.

    Args:
        plan: The proposed plan.
        others: Plans that obey the same rules.
        today: Today's suppliers. If there are none, every supplier counts as new.
        appetite, risk_weight: The cap and the price of risk by which plans are judged.

    Returns:
        None unless some such plan changes fewer suppliers than `plan`, and brings in no more new ones.
    """

    def new(each: Portfolio) -> int:
        return len(set(each.suppliers) - set(today))

    def changed(each: Portfolio) -> int:
        return len(set(each.suppliers) ^ set(today))

    fitting = [
        other
        for other in others
        if changed(other) < changed(plan)
        and new(other) <= new(plan)
        and other.total_cost <= plan.total_cost * (1 + NEARLY_EQUAL)
        and weighted_cost(other, risk_weight) <= weighted_cost(plan, risk_weight) * (1 + NEARLY_EQUAL)
        and within(other, appetite)
    ]
    return min(fitting, key=lambda other: (changed(other), weighted_cost(other, risk_weight)), default=None)
