"""What one plan for each part comes to, in figures that can be set side by side."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass
from math import fsum

import numpy as np

from ...model.instance import Instance
from ...model.portfolio import INVESTMENT_PARTS
from ...simulation.figures import Estimate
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
    disruptions: float  # what they add on average, with any reserve for them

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
    """

    costs: Costs
    paid_once: float
    stock_value: float
    sites: int
    unmet: dict[str, float]
    lower_bound: float | None = None
    breaches: tuple[Breach, ...] = ()
    bad_year: Estimate | None = None

    @classmethod
    def of(cls, accounts: Accounts, studies: Mapping[str, Study], lower_bound: float | None = None) -> "Case":
        """Sum up some accounts. `studies` has the study of each part that has a plan."""
        lines = [astuple(_costs_of(part, Instance.of(studies[part.part]))) for part in accounts.parts if part.plan]
        shared = astuple(Costs(0, -accounts.rebates, 0, 0, accounts.qualification, 0, 0))
        return cls(
            Costs(*map(fsum, zip(shared, *lines, strict=True))),
            accounts.paid_once,
            accounts.stock_value,
            len(accounts.sites),
            {part.part: part.unmet_share for part in accounts.parts if part.unmet_share},
            lower_bound,
            tuple(Breach(kind, name, needed) for (kind, name), needed in accounts.exceeded.items()),
        )

    @property
    def total_cost(self) -> float:
        return self.costs.total

    @property
    def least_cost(self) -> float:
        """The least that the best plans under these terms can cost. Without a bound, that is 0."""
        return min(self.lower_bound or 0.0, self.total_cost)

    @property
    def is_proved(self) -> bool:
        """Whether no allowed plans cost less, to one part in a million."""
        return self.total_cost - self.least_cost <= PROVED * abs(self.total_cost)


@dataclass(frozen=True)
class Difference:
    """By how much the best award under looser terms is cheaper: `found`, and for certain from `least` to `most`."""

    found: float
    least: float
    most: float
    is_proved: bool

    @classmethod
    def between(cls, tight: Case, loose: Case) -> "Difference":
        """Compare two searches, of which `loose` allows every award that `tight` does."""
        least = max(tight.least_cost - loose.total_cost, 0.0)
        most = max(tight.total_cost - loose.least_cost, least)
        found = min(max(tight.total_cost - loose.total_cost, least), most)
        return cls(found, least, most, tight.is_proved and loose.is_proved)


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
    )
    return Costs(*certain, plan.total_cost - fsum(certain))
