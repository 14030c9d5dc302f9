"""A plan's expected cost as a finance director reads it: cash, losses, and amounts that nobody is paid."""

from dataclasses import dataclass
from functools import lru_cache
from math import fsum, inf

import numpy as np

from ..model.portfolio import INVESTMENT_PARTS, Portfolio
from ..study import Study
from .distribution import loss_distribution, normal_times
from .roles import members

UNPAID_PARTS = ("disruption", "excess")  # the Φ reserve and the Δ penalty


@dataclass(frozen=True)
class Accounts:
    """A plan's costs. The first six fields add up to the expected cost, and are for one horizon."""

    normal_cash: float  # paid out when nothing is disrupted
    normal_shortage: float  # what unmet demand costs even when nothing is disrupted
    disruptions: float  # what disruptions add to normal times, on average
    one_off_share: float  # the part of `paid_once` that falls within the horizon
    reserve: float  # N·Φ
    penalty: float  # for resilience cost above Δ
    normal_parts: dict[str, float]  # `normal_cash` by part
    paid_by_supplier: dict[str, float]  # what is paid once at each supplier, in full
    stock_value: float  # the extra stock at the award's landed cost; the cost of holding it is in `normal_cash`
    bare_tail_cost: float | None  # the bad-year cost without the reserve and the penalty

    @property
    def paid_once(self) -> float:
        """All that is paid once."""
        return fsum(self.paid_by_supplier.values())


@dataclass(frozen=True)
class Payback:
    """The periods until new one-off spending is earned back, which are infinite if it never is."""

    outlay: float
    from_cash: float
    with_disruptions: float


def paid_once(study: Study, plan: Portfolio) -> float:
    """Return what is spent before any disruption, in full, as it counts against the budget."""
    return fsum(plan.cost_breakdown[part] for part in INVESTMENT_PARTS) / study.settings.investment_weight


@lru_cache(maxsize=64)
def accounts(study: Study, plan: Portfolio) -> Accounts:
    """Split a plan's expected cost into cash, losses, one-off costs, and amounts that nobody is paid."""
    expected = plan.cost_breakdown
    running = [part for part in expected if part not in (*INVESTMENT_PARTS, *UNPAID_PARTS)]
    normal = {part: float(normal_times(study, plan).costs[part][0]) for part in running}
    added = fsum(expected[part] - normal[part] for part in running)
    shortage = normal.pop("shortage")
    team = members(study, plan)
    if bought := fsum(member.normal_share for member in team):
        unit_cost = fsum(member.normal_share * member.landed_cost for member in team) / bought
    else:
        unit_cost = min(member.landed_cost for member in team)
    return Accounts(
        normal_cash=fsum(normal.values()),
        normal_shortage=shortage,
        disruptions=added if abs(added) > 1e-9 * plan.total_cost else 0.0,
        one_off_share=fsum(expected[part] for part in INVESTMENT_PARTS),
        reserve=expected["disruption"],
        penalty=expected["excess"],
        normal_parts={part: amount for part, amount in normal.items() if amount},
        paid_by_supplier={member.supplier: member.investment for member in team},
        stock_value=plan.extra_stock * unit_cost,
        bare_tail_cost=_bare_tail_cost(study, plan),
    )


def payback(study: Study, today: Accounts, plan: Accounts) -> Payback:
    """Return how long a plan's savings on today take to earn back its new one-off spending.

    What today's award already has at a supplier is not paid again, and what it has elsewhere is not refunded.
    """
    outlay = fsum(max(paid - today.paid_by_supplier.get(name, 0), 0) for name, paid in plan.paid_by_supplier.items())
    cash = today.normal_cash - plan.normal_cash
    losses = today.disruptions + today.normal_shortage - plan.disruptions - plan.normal_shortage

    def periods_at(saving: float) -> float:
        return study.settings.horizon_periods * outlay / saving if saving > 1e-9 * today.normal_cash else inf

    return Payback(outlay, from_cash=periods_at(cash), with_disruptions=periods_at(cash + losses))


def _bare_tail_cost(study: Study, plan: Portfolio) -> float | None:
    if plan.tail_cost is None:
        return None
    reserve = plan.cost_breakdown["disruption"]
    if not plan.cost_breakdown["excess"]:
        return plan.tail_cost - reserve
    everything = loss_distribution(study, plan)
    bare_loss = everything.loss - everything.penalty
    if study.settings.over_time:  # a disruption never pays
        bare_loss = np.maximum(bare_loss, 0)
    return everything.tail_cost(study.settings.tail_level, bare_loss) - reserve
