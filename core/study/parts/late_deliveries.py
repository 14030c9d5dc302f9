"""What late deliveries in an order history say about a site's disruptions."""

from collections.abc import Iterable
from statistics import fmean, stdev
from typing import Annotated

from pydantic import Field

from ..sections import Section
from ..time_units import periods_in

Amount = Annotated[float, Field(ge=0)]
Days = Annotated[float, Field(gt=0)]
FEWEST_LENGTHS = 5  # fewer incidents than this say too little about how their lengths vary


class LateDeliveries(Section):
    """An estimate of one site's risk. It is only an offer until the user takes it.

    Attributes:
        incidents: How often the site was later than stock would cover.
        years: The length of its history.
        rate: The estimated disruptions a year. The interval from `low` to `high` holds 90% of the probability.
        recovery_days: The estimated mean length of a disruption.
        lengths: The length of each incident in days. Sets of format 1 do not have them.
    """

    incidents: Annotated[int, Field(ge=0)]
    years: Amount
    rate: Amount
    low: Amount
    high: Amount
    recovery_days: Days
    lengths: tuple[Days, ...] = ()

    def site_fields(self, period: str) -> dict[str, float]:
        """Return the estimate as a site's `disruption_rate` (a year) and `recovery_time` (in periods)."""
        recovery_time = float(f"{self.recovery_days / 7 * periods_in('week', period):.4g}")
        return {"disruption_rate": self.rate, "recovery_time": recovery_time}

    def __str__(self) -> str:
        incidents = "1 incident" if self.incidents == 1 else f"{self.incidents} incidents"
        interval = f"90% interval {self.low:.2g} to {self.high:.2g}"
        return f"{self.rate:.2g} a year ({interval}), from {incidents} in {self.years:.1f} years"


def observed_spread(estimates: Iterable[LateDeliveries]) -> float | None:
    """Return how much the incidents' lengths vary, as a standard deviation over the mean. None if there are too few.

    The model varies a length around its own site's recovery time, so each is first divided by that.
    """
    ratios = [days / estimate.recovery_days for estimate in estimates for days in estimate.lengths]
    if len(ratios) < FEWEST_LENGTHS:
        return None
    return round(stdev(ratios) / fmean(ratios), 2)
