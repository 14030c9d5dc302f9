"""A joint award as plain data, with what it comes to for each site and vendor."""

from dataclasses import dataclass, field
from math import fsum, inf
from typing import Any

from ..front.result import Status
from ..model.portfolio import Portfolio
from ..study import Problem

PROVED = 1e-6  # an award this near to its bound is `complete`


@dataclass(frozen=True)
class PartAward:
    """One part's share of the award. `plan` is None if the part could not be awarded, and `problems` then say why.

    Attributes:
        prices: By site, the unit price that its award earns, in the set's currency and before duty.
        spend: By site, that price times the award's units in the horizon.
        paid_once: Its own tooling, extra capacity and extra recovery, in full.
        stock_value: Its extra stock, valued at the refill cost.
    """

    part: str
    plan: Portfolio | None = None
    prices: dict[str, float] = field(default_factory=dict)
    spend: dict[str, float] = field(default_factory=dict)
    paid_once: float = 0.0
    stock_value: float = 0.0
    problems: tuple[Problem, ...] = ()

    @property
    def unmet_share(self) -> float:
        """The part of its demand that is awarded to nobody."""
        unmet = 1 - fsum(self.plan.normal_share.values()) if self.plan else 0.0
        return unmet if unmet > 1e-6 else 0.0


@dataclass(frozen=True)
class SiteAccount:
    """What the award asks of one site that some part selects. Quantities are units per period, over all parts.

    Attributes:
        reserved: The capacity that is set aside, which is at least what is awarded.
        capacity: Its capacity for all parts, or None if none was given.
        qualification: What is paid once to qualify it.
        capacity_worth: What one more unit of capacity per period would save over the horizon, with the same choice of
            suppliers. It is None where that was not worked out.
    """

    parts: tuple[str, ...]
    spend: float
    awarded: float
    reserved: float
    capacity: float | None
    qualification: float
    capacity_worth: float | None = None


@dataclass(frozen=True)
class VendorAccount:
    """The spend with one company over the horizon, and the rate of rebate that it earns."""

    spend: float
    rate: float

    @property
    def rebate(self) -> float:
        return self.spend * self.rate


@dataclass(frozen=True)
class Accounts:
    """What some plans, one for each part, come to under the shared terms.

    Attributes:
        qualification: The part of the sites' qualification costs that falls within the horizon.
        exceeded: For each limit that the plans break, its kind and name, and the amount that they would need.
    """

    parts: tuple[PartAward, ...]
    sites: dict[str, SiteAccount]
    vendors: dict[str, VendorAccount]
    qualification: float
    exceeded: dict[tuple[str, str], float]

    @property
    def rebates(self) -> float:
        return fsum(vendor.rebate for vendor in self.vendors.values())

    @property
    def total_cost(self) -> float:
        """The parts' expected costs, plus qualification, less rebates."""
        return fsum(part.plan.total_cost for part in self.parts if part.plan) + self.qualification - self.rebates

    @property
    def paid_once(self) -> float:
        """All that counts against the budget."""
        return fsum([*(part.paid_once for part in self.parts), *(site.qualification for site in self.sites.values())])

    @property
    def stock_value(self) -> float:
        """All that counts against the stock budget."""
        return fsum(part.stock_value for part in self.parts)


@dataclass(frozen=True)
class Award:
    """The best joint award that was found, and how far from the best possible it can be.

    Attributes:
        status: `complete` within one part in a million of the bound, `approximate` within the gap that was asked
            for, and otherwise `partial`.
        lower_bound: No allowed award costs less. It is None if the work was stopped before there was one.
        parts: In the order of the set.
        accounts: The award by site and by vendor. It is None if the work was stopped before there was an award.
        notes: Sentences for the reader, such as why the search ended.
    """

    status: Status
    lower_bound: float | None
    parts: tuple[PartAward, ...]
    accounts: Accounts | None = None
    notes: tuple[str, ...] = ()

    @property
    def total_cost(self) -> float | None:
        """The expected cost of the horizon for all parts that have a plan, with qualification and less rebates."""
        return self.accounts.total_cost if self.accounts else None

    @property
    def gap(self) -> float:
        """The most by which `total_cost` can lie above the best possible, in money. Infinite if that is unknown."""
        return inf if self.total_cost is None or self.lower_bound is None else self.total_cost - self.lower_bound

    def to_dict(self) -> dict[str, Any]:
        """Return what the `award` command prints as JSON."""
        accounts = self.accounts
        parts = [
            {
                "part": part.part,
                "plan": part.plan.to_dict() if part.plan else None,
                "prices": part.prices,
                "problems": [problem.to_dict() for problem in part.problems],
            }
            for part in self.parts
        ]
        return {
            "status": self.status,
            "total_cost": self.total_cost,
            "lower_bound": self.lower_bound,
            "qualification": accounts.qualification if accounts else None,
            "rebates": accounts.rebates if accounts else None,
            "notes": list(self.notes),
            "parts": parts,
        }
