"""What a plan changes from today's award, leaving out whatever is too small to act on."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..model.portfolio import Portfolio
from ..study import Study
from ..study.units import unit_of
from .recommendation import saves_nothing

LEAST_SHARE = 0.005  # of demand
LEAST_STOCK = 0.05  # weeks, or whatever stock is counted in: less would be written as 0.0
LEAST_CAPACITY = 0.001  # of a period's demand


@dataclass(frozen=True)
class Changes:
    """The differences between a plan and today's shares."""

    gains: dict[str, float]  # the share of demand that each supplier gains, the plan's largest supplier first
    added: list[str]  # new suppliers that get no volume to speak of
    demoted: list[str]  # today's suppliers that become backups
    dropped: list[str]
    expanded: list[str]  # suppliers whose capacity is raised
    more_stock: bool

    def __bool__(self) -> bool:
        """True if there is anything to do."""
        return any((self.gains, self.added, self.demoted, self.dropped, self.expanded, self.more_stock))


@dataclass(frozen=True)
class StatusQuo:
    """Today's award as a plan that can be kept."""

    study: Study
    plan: Portfolio

    def stands_against(self, other: Portfolio, risk_weight: float) -> bool:
        """True if `other` saves next to nothing, or differs only by changes that are too small to act on."""
        if saves_nothing(self.plan, other, risk_weight):
            return True
        cover = stock_cover(self.study, other.extra_stock)
        unchanged = not changes(other, self.plan.normal_share, self.study.settings.demand, cover)
        return unchanged and other.extra_recovery == self.plan.extra_recovery


def changes(plan: Portfolio, today: Mapping[str, float], demand: float, cover: float) -> Changes:
    """Compare a plan with today's shares. `demand` is per period, and `cover` is its `stock_cover`."""
    shares = {name: plan.normal_share.get(name, 0.0) for name in plan.suppliers}
    gains = {name: shares[name] - today.get(name, 0.0) for name in sorted(shares, key=lambda name: -shares[name])}
    gains = {name: gain for name, gain in gains.items() if gain >= LEAST_SHARE}
    return Changes(
        gains=gains,
        added=[name for name in shares if name not in today and name not in gains],
        demoted=[name for name in shares if not shares[name] and today.get(name, 0.0) >= LEAST_SHARE],
        dropped=[name for name in today if name not in shares],
        expanded=[name for name, more in plan.extra_capacity.items() if more >= LEAST_CAPACITY * demand],
        more_stock=cover >= LEAST_STOCK,
    )


def stock_cover(study: Study, units: float) -> float:
    """Return the time for which `units` meet demand, in the weeks, days or periods that the study counts stock in."""
    return units / study.settings.demand * unit_of(study, "lead_time").factor


def extra_stock(study: Study, plan: Portfolio) -> float:
    """Return the plan's extra stock in units, or 0 if it is too little to act on."""
    return plan.extra_stock if stock_cover(study, plan.extra_stock) >= LEAST_STOCK else 0.0
