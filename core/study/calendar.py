"""What a study with a calendar assumes.

No money is invented: a cost that nobody gave is 0. What is known of one supplier's risk never moves another's.
"""

from math import ceil, floor, fsum
from typing import Any

from . import limits
from .durations import USUAL_RECOVERY_TIME
from .landed import landed_costs
from .schema import Study
from .sections import Settings, Supplier
from .time_units import PERIODS_A_YEAR

HOLDING_RATE = 0.2  # of the landed cost, a year
# A gap in a supplier's risk or in its options to invest is never filled with the median of the other suppliers.
_RISK = ("disruption_rate", "remaining_capacity", "recovery_time", "recovery_resources", "resource_per_unit")
_OPTIONS = ("expansion_cost", "max_expansion", "recovery_investment_cost")


def supplier_values(study: Study, supplier: Supplier, medians: dict[str, float], periods: int | None) -> dict[str, Any]:
    """Return the values to assume for a supplier's left-out fields. None leaves a field off.

    `medians` holds the median of the given values of each field. `periods` is T, or None if it is not yet known.
    """
    settings = study.settings
    zeros = ("disruption_cost", "connection_cost", "remaining_capacity", "freight", "lead_time")
    values: dict[str, Any] = dict.fromkeys(zeros, 0.0)
    values |= {name: value for name, value in medians.items() if name not in _RISK + _OPTIONS}
    if supplier.current_share:
        values["connection_cost"] = 0.0
    if settings.is_given("transport_cost"):
        values["freight"] = None
    if supplier.recovery_resources is None:
        recovery_time = USUAL_RECOVERY_TIME[settings.period or "week"]
        if not settings.over_time:  # at once, it must be whole by the last period
            recovery_time = min(recovery_time, (periods or most_periods(settings)) - 1)
        values["recovery_time"] = float(recovery_time)
    return values


def periods_needed(study: Study) -> int:
    """Return the T at which every candidate can recover unaided and deliver, as far as the horizon has room."""
    worst = study.least_remaining_capacity
    longest = 1.0 if study.suppliers else USUAL_RECOVERY_TIME[study.settings.period or "week"]
    for supplier in study.suppliers:
        if supplier.excluded and not supplier.current_share:
            continue
        longest = max(longest, supplier.lead_time or 0, _unaided_recovery(supplier, worst[supplier.name]))
    # Recovery starts after the first period. The factor keeps 12.000000000001 from being rounded up to 13.
    needed = ceil(min(longest, limits.PERIODS) * (1 - 1e-12)) + 1
    return min(needed, most_periods(study.settings))


def _unaided_recovery(supplier: Supplier, remaining: float) -> float:
    """Return the periods in which its own resources restore what it lost, or 0 if they are none or vary by period."""
    resources = supplier.resources
    if not resources or isinstance(resources, tuple):
        return 0.0
    capacity = supplier.capacity
    if supplier.expansion_cost is not None and supplier.recovery_investment_cost is None:
        capacity += supplier.max_expansion  # no extra resources can be bought for the extra capacity
    return supplier.resource_per_unit * capacity * (1 - remaining) / resources


def setting_values(study: Study, stock_on_offer: float, price: float) -> dict[str, Any]:
    """Return the costs and the terms of stock to assume. `price` stands in where no landed cost is known."""
    landed = usual_landed_cost(study) or price
    zeros = ("transport_cost", "restoration_cost", "lost_capacity_cost", "excess_weight", "stock")
    return dict.fromkeys(zeros, 0.0) | {
        "max_extra_stock": _without_float_noise(stock_on_offer),
        "holding_cost": _without_float_noise(HOLDING_RATE * landed),
        "refill_cost": _without_float_noise(landed),
    }


def usual_landed_cost(study: Study) -> float:
    """Return the landed cost of a unit under today's award or, without an award, the lowest of any candidate."""
    costs = zip(study.suppliers, landed_costs(study, study.suppliers), strict=True)
    known = [(supplier, cost.total) for supplier, cost in costs if cost]
    if shares := fsum(supplier.current_share or 0 for supplier, _ in known):
        return fsum((supplier.current_share or 0) * cost for supplier, cost in known) / shares
    return min((cost for supplier, cost in known if not supplier.excluded), default=0.0)


def most_periods(settings: Settings) -> int:
    """Return the largest T that both the horizon and the limit on periods allow for a disruption at once."""
    in_horizon = floor(settings.horizon * PERIODS_A_YEAR[settings.period or "week"] + 1e-9)
    return max(2, min(limits.PERIODS, in_horizon))


def _without_float_noise(value: float) -> float:
    return min(float(f"{value:.12g}"), limits.NUMBER)
