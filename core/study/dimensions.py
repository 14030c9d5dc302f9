"""What a field measures, such as money per unit. Code asks the dimension, and never reads the wording of a unit."""

from dataclasses import dataclass
from typing import Literal

Measure = Literal["", "money", "units", "resources", "periods", "years", "km", "degrees"]
Basis = Literal["unit", "period", "year", "km", "resource", "disruption"]


@dataclass(frozen=True)
class Dimension:
    """A measure, divided by each basis in `per`. An empty measure is a plain number or a count."""

    measure: Measure = ""
    per: tuple[Basis, ...] = ()

    def __str__(self) -> str:
        """Return the unit in words, such as "money per unit and km"."""
        return f"{self.measure} per {' and '.join(self.per)}".strip() if self.per else self.measure

    @property
    def is_money(self) -> bool:
        """True for any amount in a currency, whatever it is per."""
        return self.measure == "money"

    @property
    def is_quantity(self) -> bool:
        """True for units of the product, in all or per period."""
        return self.measure == "units"

    @property
    def is_duration(self) -> bool:
        """True for a length of time in periods."""
        return self.measure == "periods"

    @property
    def is_per_unit(self) -> bool:
        """True for an amount for each unit of the product, such as a price."""
        return self.per == ("unit",)

    @property
    def is_per_time(self) -> bool:
        """True for an amount for each period or year, such as a capacity or a disruption rate."""
        return self.per in (("period",), ("year",))


PLAIN = Dimension()
MONEY = Dimension("money")
MONEY_PER_UNIT = Dimension("money", ("unit",))
UNITS = Dimension("units")
UNITS_PER_PERIOD = Dimension("units", ("period",))
PERIODS = Dimension("periods")
YEARS = Dimension("years")
PER_YEAR = Dimension("", ("year",))
DISTANCE = Dimension("km")
DEGREES = Dimension("degrees")
