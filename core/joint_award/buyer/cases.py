"""What one plan for each part comes to, in figures that can be set side by side."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass, replace
from math import fsum, inf

import numpy as np

from ...model.instance import Instance
from ...model.portfolio import INVESTMENT_PARTS
from ...simulation.figures import Estimate, Losses
from ...study import Study
from ..result import PROVED, Accounts, PartAward


@dataclass(frozen=True)
class Costs:
    """The lines of an expected cost, in money for the horizon. They add up to it."""

    purchases: float  # the spend, at the prices that the volumes earn
    rebates: float  # not above 0
    delivery: float  # duty, freight, defects and ordering
    holding: float  # of extra stock
    one_off: float  # the part of what is paid once that falls within the horizon
    unmet: float  # for demand that is awarded to nobody
    reserve: float  # for the fixed cost of disruptions, Φ, which nobody is paid
    disruptions: float  # what they add on average

    @property
    def total(self) -> float:
        return fsum(astuple(self))

    @property
    def normal_cash(self) -> float:
        """What is paid out in every horizon without a disruption."""
        return fsum((self.purchases, self.rebates, self.delivery, self.holding))


@dataclass(frozen=True)
class Breach:
    """A limit that some plans do not keep.

    Attributes:
        kind: One of those of `Accounts.exceeded`, or "minimum_order" or "rule" for a part's own.
        name: The site, the group or the part. It is empty for a limit on the whole award.
        needed: What the plans would need, in the limit's unit. It is 0 for a part's own.
    """

    kind: str
    name: str
    needed: float = 0.0


@dataclass(frozen=True)
class Case:
    """One plan for each part: the joint award, today's award, the lowest quotes, or the award under other terms.

    Attributes:
        sites: How many are in use, backups included.
        unmet: By part, the share of its demand that is awarded to nobody, where there is any.
        lower_bound: For plans that were searched for, no allowed ones cost less. It is None if there is no bound.
        bad_year: What disruptions add in a bad year for all parts together, or None if that was not simulated.
        is_simulated: Whether the cost of disruptions is that of simulated years. No bound holds for such a cost.
    """

    costs: Costs
    paid_once: float
    stock_value: float
    sites: int
    unmet: dict[str, float]
    lower_bound: float | None = None
    breaches: tuple[Breach, ...] = ()
    bad_year: Estimate | None = None
    is_simulated: bool = False

    @classmethod
    def of(cls, accounts: Accounts, studies: Mapping[str, Study], lower_bound: float | None = None) -> "Case":
        """Sum up some accounts. `studies` has the study of each part that has a plan."""
        lines = [astuple(_costs_of(part, Instance.of(studies[part.part]))) for part in accounts.parts if part.plan]
        shared = astuple(Costs(0, -accounts.rebates, 0, 0, accounts.qualification, 0, 0, 0))
        return cls(
            Costs(*map(fsum, zip(shared, *lines, strict=True))),
            accounts.paid_once,
            accounts.stock_value,
            len(accounts.sites),
            {part.part: part.unmet_share for part in accounts.parts if part.unmet_share},
            lower_bound,
            tuple(Breach(kind, name, needed) for (kind, name), needed in accounts.exceeded.items()),
        )

    def with_losses(self, losses: Losses, *, as_cost: bool) -> "Case":
        """Return the case with its simulated bad year, and `as_cost` also with the simulated cost of disruptions."""
        if not as_cost:
            return replace(self, bad_year=losses.bad_year)
        costs = replace(self.costs, disruptions=losses.mean.value)
        return replace(self, costs=costs, lower_bound=None, bad_year=losses.bad_year, is_simulated=True)

    @property
    def total_cost(self) -> float:
        return self.costs.total

    @property
    def least_cost(self) -> float:
        """The least that the best plans under these terms can cost. Without a bound, that is 0."""
        return min(self.lower_bound or 0.0, self.total_cost)

    @property
    def is_proved(self) -> bool:
        return is_best(self.total_cost, self.least_cost)


@dataclass(frozen=True)
class Difference:
    """By how much the best award under looser terms is cheaper.

    Attributes:
        found: The difference between the two awards that were found.
        least, most: It is certain to lie between these. `most` is infinite for simulated costs.
        is_proved: Whether both awards are proved to be the best.
    """

    found: float
    least: float
    most: float
    is_proved: bool

    @classmethod
    def between(cls, tight: Case, loose: Case) -> "Difference":
        """Compare two searches, of which `loose` allows every award that `tight` does."""
        found = tight.total_cost - loose.total_cost
        if tight.is_simulated or loose.is_simulated:
            return cls(found, 0.0, inf, is_proved=False)
        least = max(tight.least_cost - loose.total_cost, 0.0)
        return cls(found, least, max(tight.total_cost - loose.least_cost, least), tight.is_proved and loose.is_proved)


def is_best(cost: float, bound: float) -> bool:
    """Return whether a cost meets its lower bound, to one part in a million or to less than a cent."""
    return cost - bound <= max(PROVED * abs(cost), 0.005)


def _costs_of(part: PartAward, instance: Instance) -> Costs:
    plan = part.plan
    assert plan is not None
    members, award = instance.positions(plan.suppliers), np.array([plan.normal_share[s] for s in plan.suppliers])
    units, priced = instance.settings.demand * instance.horizon_periods, instance.at_award(members, award)
    on_top = float((priced.landed - priced.price_before_duty)[members] @ award)
    certain = (
        fsum(part.spend.values()),
        0.0,
        units * on_top + plan.cost_breakdown["ordering"],
        plan.cost_breakdown.get("holding", 0.0),
        fsum(plan.cost_breakdown[kind] for kind in INVESTMENT_PARTS),
        units * part.unmet_share * instance.settings.shortage_cost,
        plan.cost_breakdown["disruption"],
    )
    return Costs(*certain, plan.total_cost - fsum(certain))
