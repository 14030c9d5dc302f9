"""What happens to a plan when its largest supplier is lost outright."""

from dataclasses import dataclass
from math import inf

import numpy as np

from ..model.portfolio import Portfolio
from ..study import Study
from .memory import remembered
from .recovery import RecoveryTimeline, recovery_timeline


@dataclass(frozen=True)
class Outage:
    supplier: str
    timeline: RecoveryTimeline  # it loses all its capacity, and recovers at its usual pace
    survival_for_good: float  # the time to survive, in periods, if it never comes back
    cover: float  # the part of demand that the others can make
    taken_over: int | None  # the period from which they can deliver all of it


@remembered(64)
def largest_lost(study: Study, plan: Portfolio) -> Outage:
    largest = max(plan.suppliers, key=lambda name: (plan.normal_share.get(name, 0), plan.expected_share[name]))
    played = recovery_timeline(study, plan, {largest: 0.0})
    others = [name != largest for name in plan.suppliers]
    gaps = np.maximum(played.demand * (1 - 1e-9) - played.can_arrive[others].sum(axis=0), 0)
    cover = min(1.0, float(played.full_capacity[others].sum()) / played.demand)
    taken_over = None if gaps[-1] else int(np.count_nonzero(gaps)) + 1
    return Outage(largest, played, round(_lasts(played.stock, gaps.tolist()), 7), cover, taken_over)


def _lasts(stock: float, gaps: list[float]) -> float:
    """The periods for which stock fills these gaps, the last of which goes on for ever."""
    for elapsed, gap in enumerate(gaps):
        if gap > stock + 1e-6 * gap:
            return elapsed + stock / gap
        stock = max(stock - gap, 0)
    return len(gaps) + stock / gaps[-1] if gaps[-1] else inf
