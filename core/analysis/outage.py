"""What happens to a plan when some of its suppliers lose all their capacity, for a while or for good."""

from dataclasses import dataclass
from functools import lru_cache
from math import inf

import numpy as np

from ..model.portfolio import Portfolio
from ..study import Study
from .lengths import lengths
from .recovery import RecoveryTimeline, recovery_timeline


@dataclass(frozen=True)
class Outage:
    """The total loss of some suppliers. Times are in periods."""

    suppliers: tuple[str, ...]
    timeline: RecoveryTimeline  # if they recover at their usual pace
    long_timeline: RecoveryTimeline | None  # in a long disruption; None unless lengths vary
    survival_for_good: float  # the time to survive if they never come back
    cover: float  # the part of demand that the other suppliers can make
    taken_over: int | None  # the period from which the others can deliver all of it


def largest_lost(study: Study, plan: Portfolio) -> Outage:
    """Return the outage of the supplier with the largest share."""
    largest = max(plan.suppliers, key=lambda name: (plan.normal_share.get(name, 0), plan.expected_share[name]))
    return outage(study, plan, (largest,))


@lru_cache(maxsize=32)
def outage(study: Study, plan: Portfolio, lost: tuple[str, ...]) -> Outage:
    """Play the plan with the suppliers `lost` at no capacity."""
    stopped = dict.fromkeys(lost, 0.0)
    played = {
        length: recovery_timeline(study, plan, stopped, multiple)
        for length, multiple in lengths(study).items()
        if length != "short"
    }
    longest = played.get("never", played["usual"])
    others = [name not in lost for name in plan.suppliers]
    gaps = np.maximum(longest.demand * (1 - 1e-9) - longest.can_arrive[others].sum(axis=0), 0)
    return Outage(
        suppliers=lost,
        timeline=played["usual"],
        long_timeline=played.get("long"),
        survival_for_good=round(_stock_lasts(longest.stock, gaps.tolist()), 7),
        cover=min(1.0, float(longest.full_capacity[others].sum()) / longest.demand),
        taken_over=None if gaps[-1] else int(np.count_nonzero(gaps)) + 1,
    )


def _stock_lasts(stock: float, gaps: list[float]) -> float:
    """Return the periods for which stock fills these gaps in supply, the last of which goes on for ever."""
    for elapsed, gap in enumerate(gaps):
        if gap > stock + 1e-6 * gap:
            return elapsed + stock / gap
        stock = max(stock - gap, 0)
    return len(gaps) + stock / gaps[-1] if gaps[-1] else inf
