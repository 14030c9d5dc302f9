"""What a set of parts is made of: each part, the rules for all of them, and what late deliveries suggest."""

from dataclasses import dataclass, field
from typing import Any

from .fields import declare
from .problems import Problem
from .sections import Section

Data = dict[str, Any]


# fmt: off
class ForAllParts(Section):
    """Figures that differ from part to part, given once as a rule. A part's own figure comes first."""

    shortage_multiple: float | None = declare(
        "Cost of a unit short", "What a missing unit costs you, as a multiple of that part's price.",
        unit="× its price", low=1, high=1e6)
    stock_weeks: float | None = declare(
        "Stock on hand", "What you hold of each part, with goods on their way.", unit="weeks of demand", high=520)
# fmt: on


@dataclass(frozen=True)
class BoughtPart:
    """One part. `settings` and `offers` hold only what was given, by the names and in the units of a study."""

    name: str
    description: str = ""
    settings: Data = field(default_factory=dict)
    offers: dict[str, Data] = field(default_factory=dict)  # by site
    breaks: dict[str, list[list[float]]] = field(default_factory=dict)  # by site: [from this quantity, price], rising
    notes: tuple[Problem, ...] = ()
    problems: tuple[Problem, ...] = ()  # cells that could not be read, which keep it from being solved
    old_prices: dict[str, bool] = field(default_factory=dict)  # by former source: whether it undercuts today's
    last_ordered: str = ""  # only for a part without an order in the last year of its history


@dataclass(frozen=True)
class LateDeliveries:
    """What a site's order history suggests. Rates are a year, and the interval holds 90% of the probability."""

    incidents: int
    years: float
    rate: float
    low: float
    high: float
    recovery_days: float

    def values(self, periods_a_year: int) -> Data:
        recovery = float(f"{self.recovery_days / 7 * periods_a_year / 52:.4g}")
        return {"disruption_rate": self.rate, "recovery_time": recovery}

    def __str__(self) -> str:
        seen = f"{self.incidents} incident{'s' * (self.incidents != 1)} in {self.years:.1f} years"
        return f"{self.rate:.2g} a year (90% interval {self.low:.2g} to {self.high:.2g}), from {seen}"
