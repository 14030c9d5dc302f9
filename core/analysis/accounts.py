"""A plan's expected cost as a finance director reads it: cash, losses, and amounts that nobody is paid."""

from dataclasses import dataclass
from math import fsum

from ..model.portfolio import INVESTMENT_PARTS, Portfolio
from ..model.tail import cvar
from ..study import Study
from ..study.landed import landed_costs
from .memory import remembered
from .roles import members
from .tail import normal_times, spread

UNPAID_PARTS = ("disruption", "excess")  # the Φ reserve and the Δ penalty


@dataclass(frozen=True)
class Accounts:
    """The first six add up to the expected cost. All are for the horizon, unless they are paid once."""

    normal_cash: float
    normal_shortage: float  # what unmet demand costs even when nothing is disrupted
    disruptions: float  # the mean of what they add to normal times
    one_off_share: float  # the part of `paid_once` that falls within the horizon
    reserve: float
    penalty: float
    normal_parts: dict[str, float]  # of `normal_cash`
    paid_by_supplier: dict[str, float]  # once, in full
    stock_value: float  # the extra stock at the award's landed cost; the cost of holding it is in `normal_cash`
    bare_tail_cost: float | None  # without the reserve and the penalty

    @property
    def paid_once(self) -> float:
        return fsum(self.paid_by_supplier.values())


@dataclass(frozen=True)
class Payback:
    """The periods until new one-off spending is earned back, which are infinite if it never is."""

    outlay: float
    from_cash: float
    with_disruptions: float


def paid_once(study: Study, plan: Portfolio) -> float:
    """What is spent before any disruption, in full, as it counts against the budget."""
    return fsum(plan.cost_breakdown[part] for part in INVESTMENT_PARTS) / study.settings.investment_weight


@remembered(256)
def accounts(study: Study, plan: Portfolio) -> Accounts:
    expected = plan.cost_breakdown
    running = [part for part in expected if part not in (*INVESTMENT_PARTS, *UNPAID_PARTS)]
    normal = {part: float(normal_times(study, plan).costs[part][0]) for part in running}
    added = fsum(expected[part] - normal[part] for part in running)
    shortage = normal.pop("shortage")
    team = members(study, plan)
    landed = [cost.total if cost else 0.0 for cost in landed_costs(study, list(map(study.supplier, plan.suppliers)))]
    bought = fsum(member.normal_share for member in team)
    unit = fsum(m.normal_share * cost for m, cost in zip(team, landed, strict=True)) / bought if bought else min(landed)
    return Accounts(
        normal_cash=fsum(normal.values()),
        normal_shortage=shortage,
        disruptions=added if abs(added) > 1e-9 * plan.total_cost else 0.0,
        one_off_share=fsum(expected[part] for part in INVESTMENT_PARTS),
        reserve=expected["disruption"],
        penalty=expected["excess"],
        normal_parts={part: amount for part, amount in normal.items() if amount},
        paid_by_supplier={member.supplier: member.investment for member in team},
        stock_value=plan.extra_stock * unit,
        bare_tail_cost=_bare_tail_cost(study, plan),
    )


def payback(study: Study, today: Accounts, plan: Accounts) -> Payback:
    """What today's award already has at a supplier is not paid again, and what it has elsewhere is not refunded."""
    outlay = fsum(max(paid - today.paid_by_supplier.get(name, 0), 0) for name, paid in plan.paid_by_supplier.items())
    cash = today.normal_cash - plan.normal_cash
    losses = today.disruptions + today.normal_shortage - plan.disruptions - plan.normal_shortage
    periods = study.settings.periods + study.settings.quiet_periods

    def taken(saving: float) -> float:
        return periods * outlay / saving if saving > 1e-9 * today.normal_cash else float("inf")

    return Payback(outlay, taken(cash), taken(cash + losses))


def _bare_tail_cost(study: Study, plan: Portfolio) -> float | None:
    if plan.tail_cost is None:
        return None
    if not plan.cost_breakdown["excess"]:
        return plan.tail_cost - plan.cost_breakdown["disruption"]
    everything = spread(study, plan)
    bare = everything.played.total_cost - sum(everything.played.costs[part] for part in UNPAID_PARTS)
    return cvar(bare, everything.patterns.probability, study.settings.tail_level)
