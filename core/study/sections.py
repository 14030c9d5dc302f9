"""The firm, the settings, the suppliers and the group rules of a study."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, StrictBool, StringConstraints, ValidationInfo, field_validator

from . import limits
from .dimensions import (
    DEGREES,
    DISTANCE,
    MONEY,
    MONEY_PER_UNIT,
    PER_YEAR,
    PERIODS,
    UNITS,
    UNITS_PER_PERIOD,
    YEARS,
    Dimension,
)
from .fields import FieldSpec, declare, specs
from .price_breaks import PriceBreaks
from .time_units import PERIODS_A_YEAR

Name = Annotated[str, StringConstraints(strict=True, max_length=limits.NAME_LENGTH, pattern=r"\S")]
Text = Annotated[str, StringConstraints(strict=True, max_length=32_000)]
PerPeriod = float | tuple[float, ...]
Currency = Annotated[str, StringConstraints(strict=True, to_upper=True, strip_whitespace=True, max_length=20)]
Rate = Annotated[float, Field(strict=True, gt=0, le=limits.NUMBER)]
Period = Literal["day", "week", "month", "quarter"]
_FLOW_OF_UNITS: dict[str, Any] = {"dimension": UNITS_PER_PERIOD, "timing": "flow", "calendar_unit": "units a year"}


def listed_names(text: str | None, but: str = "") -> tuple[str, ...]:
    """Return the names in a text that has a semicolon between them, without the name `but` in any case."""
    names = (name.strip()[: limits.NAME_LENGTH] for name in (text or "").split(";"))
    return tuple(name for name in names if name and name.casefold().split() != but.casefold().split())


class Section(BaseModel):
    """The base of every part of a study. It is immutable, and its numbers are checked against their declarations."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _within_declared_range(cls, value: Any, info: ValidationInfo) -> Any:
        spec = specs(cls).get(info.field_name or "")
        if spec is None or not spec.numeric:
            return value
        series = spec.kind == "per_period" and isinstance(value, list | tuple)
        if series and not value:
            raise ValueError("the list is empty. Give one number, or one for each period.")
        for period, number in enumerate(value if series else [value], start=1):
            if fault := spec.fault(number):
                raise ValueError(f"in period {period}, {fault}" if series else fault)
        return value


class Assuming(Section):
    """A part whose left-out fields are filled in. `assumed` holds those fields and the values that they took."""

    assumed: dict[str, Any] = Field(default_factory=dict)

    def is_given(self, name: str) -> bool:
        """Return True if the user gave this field a value, and False if it is assumed or left out."""
        return name in self.model_fields_set and name not in self.assumed


# fmt: off
class Placed(Section):
    """Something on the globe or on a plane. In a draft it may have no place yet."""

    latitude: float | None = declare("Latitude", "North is positive.", dimension=DEGREES, low=-90, high=90, shared=True)
    longitude: float | None = declare(
        "Longitude", "East is positive.", dimension=DEGREES, low=-180, high=180, shared=True)
    x: float | None = declare("x", "Position on a plane, in place of longitude.", low=-limits.NUMBER, shared=True)
    y: float | None = declare("y", "Position on a plane, in place of latitude.", low=-limits.NUMBER, shared=True)

    @property
    def point(self) -> tuple[float, float] | None:
        """(latitude, longitude), (x, y), or None when not placed."""
        if self.latitude is not None and self.longitude is not None:
            return self.latitude, self.longitude
        return (self.x, self.y) if self.x is not None and self.y is not None else None


class Firm(Placed):
    """The buyer's site, where every delivery goes."""

    name: Name = declare("Name", "What to call your own site.", "text", default="Firm")


class Settings(Assuming):
    """What holds for the whole study. "The typical price" is the median of the unit prices that were given."""

    demand: float = declare(
        "Demand", "How much you need.", symbol="D", **_FLOW_OF_UNITS,
        above_low=True, default=1000.0, assumption="the median capacity given, else 1,000")
    periods: int = declare(
        "Periods", "How long a disruption is followed. A disrupted supplier is fully back by the last period.",
        "whole", symbol="T", low=2, high=limits.PERIODS, default=8, word="Length of a disruption",
        calendar_unit="periods", only_when="at_once", assumption="the length of any per-period list, else 8",
        with_calendar="the length of any per-period list, else enough for every recovery and lead time")
    max_suppliers: int = declare(
        "Most suppliers", "The most that you would manage, primaries included. Up to 8 is solved exactly.",
        "whole", symbol="L", low=1, high=limits.SUPPLIERS, default=3,
        assumption="3, or as many as the primaries, the fewest suppliers or today's suppliers need",
        shared=True)
    min_separation: float = declare(
        "Minimum separation", "Two suppliers closer than this are never both selected.", symbol="L′",
        dimension=DISTANCE, default=0.0, assumption="0", shared=True)
    horizon: float = declare(
        "Risk horizon", "The time over which disruptions are counted.", symbol="H", dimension=YEARS,
        above_low=True, high=1000, default=1.0, assumption="1", shared=True)
    confidence: float = declare(
        "Confidence", "Disruption costs are budgeted for a number of disruptions that is not exceeded with this "
        "probability.", "fraction", symbol="α", above_low=True, below_high=True, default=0.9, assumption="0.9",
        shared=True)
    threshold: float = declare(
        "Resilience-cost threshold", "The most you will spend on transport, shortage and restoration in one scenario "
        "before a penalty starts.", symbol="Δ", dimension=MONEY, word="Spending limit",
        assumption="25% of demand × periods × typical price",
        when_over_time="25% of demand × median recovery time × typical price")
    transport_cost: float = declare(
        "Transport cost", "The cost of moving one unit one kilometre.", symbol="ε",
        dimension=Dimension("money", ("unit", "km")), assumption="2% of the typical price per 1,000 km",
        with_calendar="0")
    shortage_cost: float = declare(
        "Shortage cost", "What you lose on each unit of demand that goes unmet.", symbol="φ", dimension=MONEY_PER_UNIT,
        word="Cost of a unit short", assumption="5 × the typical price, and at least twice the highest")
    restoration_cost: float = declare(
        "Restoration cost", "The cost of each recovery resource that is used to restore capacity.", symbol="δ",
        dimension=Dimension("money", ("resource",)), assumption="20% of the typical price", with_calendar="0")
    lost_capacity_cost: float = declare(
        "Lost-capacity cost", "The cost of each unit of capacity for each period in which it is down.", symbol="ξ",
        dimension=Dimension("money", ("unit", "period")), calendar_unit="money per unit not made",
        assumption="5% of the typical price", with_calendar="0")
    excess_weight: float = declare(
        "Penalty above the threshold", "Extra weight on resilience cost above Δ. 0.5 counts that part 1.5 times.",
        symbol="β", high=1e6, default=0.5, assumption="0.5", with_calendar="0, or 0.5 once Δ is set in the dashboard",
        shared=True)
    defect_cost: float = declare(
        "Defect cost", "The cost of each defective unit.", symbol="ν", dimension=MONEY_PER_UNIT,
        assumption="the typical price")
    as_published: StrictBool = declare(
        "Equations as published", "Use the paper's printed form of the Poisson mean, the defect term and the "
        "restoration term under Δ.", "flag", default=False, shared=True)
    min_suppliers: int | None = declare(
        "Fewest suppliers", "The fewest that policy allows in one plan.", "whole", low=1, high=limits.SUPPLIERS,
        shared=True)
    budget: float | None = declare(
        "Investment budget", "A cap on extra capacity, connections and recovery resources together.", dimension=MONEY)
    segregation: Literal["sum", "minimum"] = declare(
        "Segregation measure", "The sum of the distances between all selected suppliers, or the smallest of them.",
        "choice", symbol="GS", default="sum", shared=True)
    period: Period | None = declare(
        "Calendar", "The length of one period. With it, costs are those of the whole horizon, normally a year.",
        "choice", since=2, shared=True)
    currency: Currency | None = declare(
        "Currency", "The currency of the answer, as an ISO code such as USD.", "text", since=2, shared=True)
    exchange_rates: dict[Currency, Rate] = declare(
        "Exchange rates", "What one unit of each quoted currency is worth in the study's.", "mapping", since=2,
        shared=True)
    stock: float | None = declare(
        "Stock on hand", "What you hold already, with goods on their way. It costs nothing more.", dimension=UNITS,
        with_calendar="0", since=2)
    max_extra_stock: float | None = declare(
        "Most extra stock", "How much more stock you could hold.", dimension=UNITS, with_calendar="demand × periods",
        when_over_time="a year's demand", since=2)
    holding_cost: float | None = declare(
        "Holding cost", "Capital, space and obsolescence for one unit of extra stock.",
        dimension=Dimension("money", ("unit", "year")), with_calendar="20% of today's landed cost, else of the lowest",
        since=2)
    refill_cost: float | None = declare(
        "Refill cost", "The cost of replacing one unit that was drawn from stock.", dimension=MONEY_PER_UNIT,
        with_calendar="today's landed cost, else the lowest", since=2)
    investment_years: float | None = declare(
        "Spread one-off costs over", "Tooling, extra capacity and extra recovery are spread over these years. Left "
        "empty, they count in full.", dimension=YEARS, above_low=True, high=1000, since=2, shared=True)
    tail_level: float = declare(
        "Bad-year level", "A bad year's cost is the mean over the worst cases beyond this probability. 0.95 is the "
        "worst year in twenty.", "fraction", below_high=True, default=0.95, since=2, shared=True)
    disruptions: Literal["at_once", "over_time"] = declare(
        "Timing of disruptions", "Over time, a disruption can start at any time and its length varies; this needs a "
        "calendar. At once, as in the paper, all that happens within the horizon strikes together and lasts exactly "
        "its recovery time.", "choice", default="at_once", since=3, shared=True)
    recovery_spread: float = declare(
        "Recovery spread", "How far a disruption's length strays from the supplier's recovery time: the standard "
        "deviation over the mean. At 0 each lasts exactly that time. At 1, one in ten lasts over twice as long.",
        word="How much a disruption's length varies", high=10, default=1.0, when_over_time="1", only_when="over_time",
        since=3, shared=True)
    overlap: float | None = declare(
        "Overlap", "Disruptions that start within the same stretch of this length count as striking together.",
        dimension=PERIODS, timing="duration", above_low=True, high=10_000, only_when="over_time",
        when_over_time="the median recovery time of the candidates", since=3, shared=True)
    derived_shortage_cost: float | None = declare(
        "Cost of a unit short, from margins", "For a part of a set with products: its price and the margin that goes "
        "with one unit. The set works it out, and it is used unless a cost of a unit short is given.",
        dimension=MONEY_PER_UNIT, since=3)

    @property
    def over_time(self) -> bool:
        """True if disruptions start at any time and vary in length, and False if they strike at once."""
        return self.disruptions == "over_time"

    @property
    def shortage_is_derived(self) -> bool:
        """True if the cost of a unit short comes from the margins of products."""
        return self.derived_shortage_cost is not None and "shortage_cost" in self.assumed

    def uses(self, spec: FieldSpec) -> bool:
        """Return False for a field that the model ignores under this study's timing of disruptions."""
        return spec.only_when in ("", self.disruptions)

    def assumption_for(self, spec: FieldSpec) -> str:
        """Return, in words, what this study assumes when a field is left out. Empty if the field is then off."""
        if self.derived_shortage_cost is not None and spec is specs(Settings)["shortage_cost"]:
            return "derived from the margins of the products that use it"
        if self.over_time and spec.when_over_time:
            return spec.when_over_time
        if self.period and spec.with_calendar:
            return spec.with_calendar
        return spec.assumption

    @property
    def periods_a_year(self) -> int | None:
        """n: the periods in a year, or None without a calendar."""
        return PERIODS_A_YEAR[self.period] if self.period else None

    @property
    def horizon_periods(self) -> float:
        """The periods that a total cost covers: H·n with a calendar, and T without."""
        return self.periods + self.quiet_periods

    @property
    def quiet_periods(self) -> float:
        """W: the horizon less the T periods that a disruption lasts, when all strike at once. 0 without a calendar."""
        return round(self.horizon * PERIODS_A_YEAR[self.period] - self.periods, 9) if self.period else 0.0

    @property
    def investment_weight(self) -> float:
        """The part of a one-off cost that falls within the horizon."""
        return self.horizon / self.investment_years if self.investment_years else 1.0


class Supplier(Placed, Assuming):
    """A candidate site. A left-out figure takes the median of the other suppliers', else its own assumption."""

    name: Name = declare("Name", "A name that no other supplier has.", "text", required=True, shared=True)
    country: Text | None = declare(
        "Country", "A name or ISO code, for hazards, tariffs and limits.", "text", shared=True)
    primary: StrictBool = declare(
        "Primary", "A required supplier: it is in every plan.", "flag", default=False)
    capacity: float = declare(
        "Capacity", "What it can deliver to you in normal times.", symbol="E", **_FLOW_OF_UNITS,
        assumption="the demand")
    unit_price: float = declare(
        "Unit price", "The purchase price, before tariff and transport.", dimension=MONEY_PER_UNIT, quoted=True,
        assumption="a fifth of the shortage cost if that is given, else 10")
    disruption_rate: float = declare(
        "Disruption rate", "Expected disruptions a year. Once in five years is 0.2.", symbol="λ", dimension=PER_YEAR,
        high=1000, default=0.1, assumption="0.1", with_calendar="always 0.1", shared=True)
    disruption_cost: float = declare(
        "Disruption cost", "What one disruption costs you beyond lost supply, such as expediting and requalifying. "
        "It is charged as a reserve for the number of disruptions that is not exceeded with confidence α, so it adds "
        "nothing where they are rare.", symbol="Φ",
        dimension=Dimension("money", ("disruption",)), assumption="20% of demand × typical price", with_calendar="0")
    disruption_probability: float | None = declare(
        "Disruption probability", "The chance of a disruption within the horizon. Left empty, it follows from λ.",
        "fraction", symbol="π", shared=True)
    remaining_capacity: float = declare(
        "Capacity left when disrupted", "The part of its capacity that survives a disruption.", "fraction", symbol="τ",
        default=0.3, assumption="0.3", with_calendar="always 0", shared=True)
    defect_rate: float = declare(
        "Defect rate", "The part of its deliveries that is defective.", "fraction", symbol="θ",
        default=0.0, assumption="0")
    connection_cost: float = declare(
        "Connection cost", "The one-off cost of qualifying and contracting it.", symbol="B", dimension=MONEY,
        word="Tooling and set-up", assumption="20% of demand × typical price",
        with_calendar="0, and never the median for a supplier with a current share")
    order_cost: PerPeriod = declare(
        "Order cost", "The fixed cost of keeping it, as one number or one for each period.", "per_period", symbol="O",
        dimension=Dimension("money", ("period",)), timing="flow", calendar_unit="money a year", default=0.0,
        assumption="0")
    expansion_cost: float | None = declare(
        "Extra-capacity cost", "The one-off cost of one more unit of capacity.", symbol="f", dimension=MONEY_PER_UNIT,
        timing="per_flow", calendar_unit="money per unit of yearly capacity", assumption="twice the typical price",
        with_calendar="no extra capacity is on offer")
    max_expansion: float = declare(
        "Most extra capacity", "How much capacity can be added at most.", symbol="ω max", **_FLOW_OF_UNITS,
        default=0.0, assumption="0", with_calendar="always 0")
    recovery_resources: PerPeriod | None = declare(
        "Recovery resources", "Its own means of recovery, as one number or one for each period.", "per_period",
        symbol="A", dimension=Dimension("resources", ("period",)), timing="flow", calendar_unit="resources a year",
        assumption="enough to rebuild its whole capacity by the last period",
        with_calendar="the recovery time stands for it")
    resource_per_unit: float = declare(
        "Resources per unit restored", "The recovery resources that restore one unit of capacity.", symbol="c",
        dimension=Dimension("resources", ("unit",)), above_low=True, default=1.0, assumption="1",
        with_calendar="always 1")
    recovery_investment_cost: float | None = declare(
        "Extra-recovery cost", "The one-off cost of one more recovery resource in every period.", symbol="G",
        dimension=Dimension("money", ("resource",)), timing="per_flow", calendar_unit="money per yearly resource",
        assumption="twice the typical price", with_calendar="no extra recovery is on offer")
    excluded: StrictBool = declare("Excluded", "Keep it in the list, but never select it.", "flag", default=False)
    min_share: float | None = declare(
        "Minimum share", "If selected, it gets at least this part of demand unless it is disrupted.", "fraction")
    max_share: float | None = declare(
        "Maximum share", "It gets at most this part of demand while no selected supplier is disrupted.", "fraction")
    tariff: float | None = declare("Tariff", "Duty on its price. 25% adds a quarter.", "fraction", high=100)
    current_share: float | None = declare(
        "Current share", "The part of demand that it has today, for comparison.", "fraction")
    currency: Currency | None = declare(
        "Currency", "The currency of its unit price, as an ISO code. Left empty, it is the study's.", "text", since=2)
    freight: float | None = declare(
        "Freight", "The cost of bringing one unit to you, in the study's currency. It replaces ε × distance.",
        dimension=MONEY_PER_UNIT, with_calendar="ε × distance where ε is given, else the median or 0", since=2)
    lead_time: float | None = declare(
        "Lead time", "How long it takes before it delivers more than its normal share.", dimension=PERIODS, high=10_000,
        timing="duration", with_calendar="0", since=2)
    recovery_time: float | None = declare(
        "Recovery time", "How long it takes, on average, to regain its whole capacity. It stands for the recovery "
        "resources.", dimension=PERIODS, timing="duration", above_low=True, high=10_000,
        with_calendar="always 12 weeks, or 3 months or a quarter, if the periods allow it",
        when_over_time="always 12 weeks, or 3 months or a quarter", since=2, shared=True)
    minimum_order: float | None = declare(
        "Minimum order (MOQ)", "The least that it sells. Over time, a year's award is 0 or at least this. At once, an "
        "award below it is pointed out, not prevented.", dimension=UNITS, since=2)
    building_code: Literal["high", "moderate", "low"] = declare(
        "Building standard", "How well it is built against earthquakes. It counts only with recorded earthquakes.",
        "choice", default="moderate", since=2, shared=True)
    vendor: Text | None = declare(
        "Parent company", "The company that this site belongs to. Left empty, it is the site's own name.", "text",
        since=3, shared=True)
    qualification_cost: float | None = declare(
        "Qualification cost", "The one-off cost of approving the site, however many parts it supplies. It is not paid "
        "for a supplier with a current share.", dimension=MONEY, since=3, shared=True)
    breaks: PriceBreaks = declare(
        "Price breaks", "Its unit price from each yearly quantity on, in its own currency. Over time, the price "
        "follows the year's award. At once, the price for the whole year's demand is assumed.", "breaks", default=(),
        quoted=True, since=3)
    best_year: float | None = declare(
        "Best year so far", "The most that it delivered in any year of your order history. Without a capacity, it is "
        "assumed able to deliver a quarter more, and at least its current share.", **_FLOW_OF_UNITS, since=3)
    old_price: float | None = declare(
        "Old price", "What it charged when you last bought from it. Without a unit price, this one is assumed. If it "
        "is below today's price, today's is assumed, and the supplier is only a backup.", dimension=MONEY_PER_UNIT,
        quoted=True, since=3)
    maker: Text | None = declare(
        "Maker or sub-supplier", "Who makes what it sells, or whom it cannot do without. Suppliers that name the same "
        "one fail together. Put a semicolon between several.", "text", since=3)
    attributes: dict[Name, Text] = declare("Other columns", "Text kept from the upload, by column.", "mapping")

    @property
    def makers(self) -> tuple[str, ...]:
        """The names of the makers and sub-suppliers behind it. One that names itself has no further risk."""
        return listed_names(self.maker, but=self.name)

    @property
    def is_quoted(self) -> bool:
        """True if it has a current price of its own: a unit price or price breaks."""
        return self.is_given("unit_price") or bool(self.breaks)

    @property
    def one_off_cost(self) -> float:
        """What selecting it costs once: its connection, and its qualification unless it supplies today."""
        qualification = 0.0 if self.current_share else self.qualification_cost or 0.0
        return self.connection_cost + qualification

    @property
    def per_period_lists(self) -> dict[str, tuple[float, ...]]:
        """The fields that hold a number for each period rather than one number, with those numbers."""
        return {name: value for name in _PER_PERIOD if isinstance(value := getattr(self, name), tuple)}

    @property
    def resources(self) -> PerPeriod:
        """A: the recovery resources per period, as given or as the recovery time implies."""
        if self.recovery_time:
            return self.resource_per_unit * self.capacity * (1 - self.remaining_capacity) / self.recovery_time
        return self.recovery_resources or 0.0


_PER_PERIOD = tuple(name for name, spec in specs(Supplier).items() if spec.kind == "per_period")


class Group(Section):
    """A limit on the suppliers that share a value in one column."""

    column: Name = declare("Column", "Country, or a text column kept from the upload.", "text", required=True)
    value: Text | None = declare("Value", "The group to limit. Left empty, each value is limited in turn.", "text")
    max_suppliers: int | None = declare(
        "Most suppliers", "How many of the group may be selected.", "whole", high=limits.SUPPLIERS)
    max_share: float | None = declare(
        "Maximum share", "The group's largest part of demand while no selected supplier is disrupted.", "fraction")
