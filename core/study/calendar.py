"""What a study with a calendar assumes. It invents no money, and one supplier's risk never moves another's."""

from math import ceil, floor, fsum
from typing import Any

from . import limits
from .landed import landed_costs
from .schema import Study
from .sections import PERIODS_A_YEAR, Settings, Supplier

RECOVERY_TIME = {"day": 84, "week": 12, "month": 3, "quarter": 1}
HOLDING_RATE = 0.2
# A gap in these never takes the column's median.
_RISK = ("disruption_rate", "remaining_capacity", "recovery_time", "recovery_resources", "resource_per_unit")
_OPTIONS = ("expansion_cost", "max_expansion", "recovery_investment_cost")


def supplier_values(study: Study, supplier: Supplier, typical: dict[str, float], periods: int | None) -> dict[str, Any]:
    """Values for its gaps, given the medians of the columns and the periods, if those are known. None means off."""
    settings = study.settings
    values: dict[str, Any] = dict.fromkeys(("disruption_cost", "connection_cost", "remaining_capacity"), 0.0)
    values |= {"freight": 0.0, "lead_time": 0.0}
    values |= {name: value for name, value in typical.items() if name not in _RISK + _OPTIONS}
    if supplier.current_share:
        values["connection_cost"] = 0.0
    if "transport_cost" in settings.model_fields_set:
        values["freight"] = None
    if supplier.recovery_resources is None:
        room = (periods or most_periods(settings)) - 1
        values["recovery_time"] = float(min(RECOVERY_TIME[settings.period or "week"], room))
    return values


def periods_needed(study: Study) -> int:
    """Enough for every candidate to recover unaided and to deliver, as far as the horizon has room."""
    worst = {supplier.name: supplier.remaining_capacity for supplier in study.suppliers} if not study.scenarios else {}
    for scenario in study.scenarios:
        for name, left in scenario.remaining_capacity.items():
            worst[name] = min(left, worst.get(name, 1))
    longest = 1.0 if study.suppliers else RECOVERY_TIME[study.settings.period or "week"]
    for s in study.suppliers:
        if s.excluded and not s.current_share:
            continue
        unaided = s.expansion_cost is not None and s.recovery_investment_cost is None
        lost = s.resource_per_unit * (s.capacity + s.max_expansion * unaided) * (1 - worst.get(s.name, 1))
        pace = s.resources
        longest = max(longest, s.lead_time or 0, lost / pace if pace and not isinstance(pace, tuple) else 0)
    return min(ceil(min(longest, limits.PERIODS) * (1 - 1e-12)) + 1, most_periods(study.settings))


def setting_values(study: Study, demand: float, periods: int, price: float) -> dict[str, Any]:
    landed = usual_landed_cost(study) or price
    return dict.fromkeys(("transport_cost", "restoration_cost", "lost_capacity_cost", "excess_weight"), 0.0) | {
        "stock": 0.0,
        "max_extra_stock": _clean(demand * periods),
        "holding_cost": _clean(HOLDING_RATE * landed),
        "refill_cost": _clean(landed),
    }


def usual_landed_cost(study: Study) -> float:
    """That of today's award, or without one the lowest."""
    known = [
        (s, cost.total) for s, cost in zip(study.suppliers, landed_costs(study, study.suppliers), strict=True) if cost
    ]
    if shares := fsum(s.current_share or 0 for s, _ in known):
        return fsum((s.current_share or 0) * cost for s, cost in known) / shares
    return min((cost for s, cost in known if not s.excluded), default=0.0)


def most_periods(settings: Settings) -> int:
    return max(2, min(limits.PERIODS, floor(settings.horizon * PERIODS_A_YEAR[settings.period or "week"] + 1e-9)))


def _clean(value: float) -> float:
    return min(float(f"{value:.12g}"), limits.NUMBER)
