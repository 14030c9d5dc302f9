"""The things that a set of parts is made of: sites, parts and offers.

Most of their fields are declared once, on a study's `Supplier` and `Settings`. A supplier's field that is marked
`shared` belongs to the site, and any other to the offer. A setting that is marked `shared` belongs to the whole set,
and any other to the part. The `TYPE_CHECKING` blocks declare nothing: they name those that code reads as attributes.
"""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from ..fields import declare, specs
from ..price_breaks import PriceBreaks
from ..problems import Problem
from ..sections import Name, Period, Settings, Supplier
from .given import Data, Given, with_fields_of
from .late_deliveries import LateDeliveries

_SITE_CAPACITY = replace(
    specs(Supplier)["capacity"],
    label="Capacity for all parts",
    help="What it can deliver of all parts together. You are warned when the awards exceed it.",
    symbol="",
    assumption="",
)


@with_fields_of(Supplier, lambda spec: not spec.shared and spec.kind != "breaks")
class Terms(Given):
    """The terms on which a site supplies: price, capacity, lead time, tooling, today's share and the like."""

    if TYPE_CHECKING:
        unit_price: float | None = None
        old_price: float | None = None
        best_year: float | None = None
        currency: str | None = None
        capacity: float | None = None
        connection_cost: float | None = None
        current_share: float | None = None
        excluded: bool | None = None
        maker: str | None = None
        attributes: dict[str, str] = {}


class Offer(Terms):
    """One site's terms for one part. What it leaves out comes from the site, or else is assumed in the part's study."""

    breaks: Annotated[PriceBreaks, specs(Supplier)["breaks"]] = ()
    # Only for a former source in a set that was saved in format 1: whether its unit price is below today's.
    # Newer sets give such a source an `old_price` instead.
    undercuts_today: bool | None = Field(default=None, strict=True)

    def supplier_fields(self) -> Data:
        """Return what was given, without the price breaks, as a supplier's row in a study."""
        return self.given(exclude={"breaks", "undercuts_today"})

    @property
    def has_old_price(self) -> bool:
        """Whether its only price is that of orders from before the last year."""
        if self.undercuts_today is not None:
            return True
        return self.old_price is not None and self.unit_price is None and not self.breaks


@with_fields_of(Supplier, lambda spec: spec.shared)
class Site(Terms):
    """A place that supplies parts, with its risk. Any terms given here hold for each of its offers that has none."""

    name: Name = declare("Site", "A name that no other site has.", "text", required=True)
    capacity: Annotated[float | None, _SITE_CAPACITY] = None
    late: LateDeliveries | None = None

    if TYPE_CHECKING:
        vendor: str | None = None
        qualification_cost: float | None = None
        country: str | None = None
        disruption_rate: float | None = None
        disruption_probability: float | None = None
        recovery_time: float | None = None

    def supplier_fields(self) -> Data:
        """Return what was given, as a supplier's row in a study."""
        return {"name": self.name} | self.given(exclude={"late"})

    @property
    def uses_estimate(self) -> bool:
        """Whether its disruption rate is the estimate from its late deliveries."""
        return self.late is not None and self.disruption_rate == self.late.rate


@with_fields_of(Settings)
class GivenSettings(Given):
    """The settings of a set or of one part. A part's own come first."""

    if TYPE_CHECKING:
        demand: float | None = None
        stock: float | None = None
        shortage_cost: float | None = None
        periods: int | None = None
        period: Period | None = None
        currency: str | None = None
        exchange_rates: dict[str, float] = {}
        investment_years: float | None = None
        disruptions: str | None = None
        recovery_spread: float | None = None


# fmt: off
class ForAllParts(Given):
    """Rules that are given once for all parts. A part's own stock or cost of a unit short comes first."""

    shortage_multiple: float | None = declare(
        "Cost of a unit short", "What a missing unit costs you, as a multiple of that part's price.",
        unit="× its price", low=1, high=1e6)
    stock_weeks: float | None = declare(
        "Stock on hand", "What you hold of each part, with goods on their way.", unit="weeks of demand", high=520)
    risk_weight: float | None = declare(
        "Price of a bad year", "What it is worth a year to take 1 off a bad year's cost. 0 gives the cheapest plans.",
        high=1000, since=3)
# fmt: on


@dataclass(frozen=True)
class Part:
    """Something that is bought.

    Attributes:
        settings: Its demand, stock, cost of a unit short and the like.
        offers: By the name of the site.
        notes: How its rows were read.
        problems: Cells that could not be read. They keep it from being solved.
        last_ordered: The date of its last order, only if that lies before the last year of the order history.
    """

    name: str
    description: str = ""
    settings: GivenSettings = field(default_factory=GivenSettings)
    offers: dict[str, Offer] = field(default_factory=dict)
    notes: tuple[Problem, ...] = ()
    problems: tuple[Problem, ...] = ()
    last_ordered: str = ""


def part_key(text: str) -> str:
    """Return a part's name without case and extra spaces, for comparing. Punctuation stays: 1.5 mm is not 15 mm."""
    return " ".join(text.casefold().split())
