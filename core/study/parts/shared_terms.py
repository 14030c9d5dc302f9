"""Terms that tie the parts together: a vendor's rebates, and limits on the whole award."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, NamedTuple

from pydantic import Field, field_validator

from .. import limits
from ..dimensions import MONEY
from ..fields import declare
from ..sections import Name, Text
from .given import Given

Number = Annotated[float, Field(strict=True, le=limits.NUMBER)]


class Rebate(NamedTuple):
    """The `rate` that is paid back on all the spend with a vendor, once that reaches `spend`."""

    spend: Number
    rate: Number


@dataclass(frozen=True)
class Vendor:
    """A company, with the names of its sites. A site that names no vendor is a company of its own."""

    name: str
    sites: tuple[str, ...]
    rebates: tuple[Rebate, ...] = ()

    def rebate_rate(self, spend: float) -> float:
        """Return the rate of the highest threshold that this spend reaches, or 0."""
        reached = [rebate.rate for rebate in self.rebates if rebate.spend <= spend]
        return reached[-1] if reached else 0.0


class VendorTerms(Given):
    """What a saved set says of one vendor."""

    name: Name = declare("Vendor", "The company, as its sites name it.", "text", required=True)
    rebates: tuple[Rebate, ...] = ()

    @field_validator("rebates")
    @classmethod
    def _check_rebates(cls, rebates: tuple[Rebate, ...]) -> tuple[Rebate, ...]:
        for spend, rate in rebates:
            if spend < 0:
                raise ValueError(f"a threshold of {spend:g} is out of range. It must be at least 0.")
            if not 0 <= rate < 1:
                raise ValueError(f"a rate of {rate:g} is out of range. It must be from 0 to below 1 (2% is 0.02).")
        for lower, upper in pairwise(rebates):
            if upper.spend <= lower.spend:
                raise ValueError(
                    f"{upper.spend:,.15g} follows {lower.spend:,.15g}. List the thresholds in rising order."
                )
        return rebates


# fmt: off
class SpendShare(Given):
    """A cap on the part of all spend that goes to the sites that share a value in one column."""

    column: Name = declare("Column", "Country, vendor, or a text column kept from the upload.", "text", required=True)
    value: Text | None = declare("Value", "The group to limit. Left empty, each value is limited in turn.", "text")
    max_share: float = declare("Maximum share", "The group's largest part of all spend.", "fraction", required=True)


class Limits(Given):
    """Limits on the award of all parts together. Each is off unless given."""

    budget: float | None = declare("Budget", "A cap on all that is paid once, in full.", dimension=MONEY)
    stock_budget: float | None = declare(
        "Stock budget", "A cap on the extra stock of all parts, valued at each one's refill cost.", dimension=MONEY)
    max_sites: int | None = declare(
        "Most sites", "How many sites may be in use, backups included.", "whole", low=1, high=limits.SUPPLIERS)
    spend_shares: tuple[SpendShare, ...] = ()
# fmt: on
