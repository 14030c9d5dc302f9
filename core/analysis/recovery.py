"""One disruption, followed period by period."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from math import inf
from typing import TYPE_CHECKING

import numpy as np

from ..model.outcomes import outcomes
from ..model.portfolio import Portfolio
from ..scenarios.source import Flags, Floats
from ..study import Study, Supplier, refusal, specs
from ..study.durations import episode_periods
from ..study.edit import require_names
from .distribution import TRACE, normal_times, units_lost

if TYPE_CHECKING:
    from pandas import DataFrame

Disrupted = Iterable[str] | Mapping[str, float]


@dataclass(frozen=True)
class RecoveryTimeline:
    """A plan in one disruption, which strikes in period 1.

    Amounts are units. Arrays are [supplier], [period] or [supplier, period], with suppliers in the plan's order.
    """

    suppliers: tuple[str, ...]
    demand: float
    full_capacity: Floats
    capacity: Floats
    delivered: Floats
    shortage: Floats
    resilience_cost: float
    total_cost: float
    extra_cost: float  # beyond that of normal times
    units_lost: float  # short beyond those of normal times
    award: Floats  # what each delivers in a normal period
    can_arrive: Floats  # at most, given capacity and lead time
    stock: float  # at the start
    from_stock: Floats
    time_to_survive: float  # in periods; infinite if demand can always be met

    @property
    def periods(self) -> list[int]:
        """The numbers of the periods, from 1."""
        return list(range(1, len(self.shortage) + 1))

    @property
    def time_to_recover(self) -> int | None:
        """The periods spent below full capacity, or None if it is not all back within the periods followed."""
        below = (self.capacity < self.full_capacity[:, None]).sum(axis=0) > 0
        return None if below[-1] else int(below.sum())

    @property
    def stock_left(self) -> Floats:
        """The stock at the end of each period."""
        left = self.stock - np.cumsum(self.from_stock)
        return np.where(left > TRACE * self.demand, left, 0.0)

    @property
    def stock_runs_out(self) -> int | None:
        """The period in which the last unit is drawn."""
        return _first_period(self.stock_left == 0) if self.stock else None

    @property
    def short_periods(self) -> list[int]:
        """The periods in which some demand goes unmet."""
        return (np.flatnonzero(self.shortage) + 1).tolist()

    @property
    def down(self) -> list[str]:
        """The suppliers that lose capacity."""
        return [name for row, name in enumerate(self.suppliers) if self.capacity[row, 0] < self.full_capacity[row]]

    @property
    def relief(self) -> dict[str, int]:
        """For each supplier that steps in, the first period in which it delivers more than usual. Earliest first."""
        more = self.delivered > self.award[:, None] + TRACE * self.demand
        firsts = {
            name: first
            for name, row in zip(self.suppliers, more, strict=True)
            if name not in self.down and (first := _first_period(row))
        }
        return dict(sorted(firsts.items(), key=lambda pair: pair[1]))

    @property
    def resilience_ratio(self) -> Floats:
        """For each period, capacity regained over capacity lost. It is NaN when nothing was lost."""
        missing = (self.full_capacity[:, None] - self.capacity).sum(axis=0)
        return 1 - missing / missing[0] if missing[0] else np.full(len(missing), np.nan)

    def table(self) -> DataFrame:
        """Return the timeline with a row for each period and supplier."""
        import pandas as pd

        count = len(self.suppliers)
        return pd.DataFrame(
            {
                "period": np.repeat(self.periods, count),
                "supplier": list(self.suppliers) * len(self.periods),
                "capacity": self.capacity.T.ravel(),
                "full_capacity": np.tile(self.full_capacity, len(self.periods)),
                "delivered": self.delivered.T.ravel(),
                "demand": self.demand,
                "period_shortage": np.repeat(self.shortage, count),
                "resilience_ratio": np.repeat(self.resilience_ratio, count),
                "can_arrive": self.can_arrive.T.ravel(),
                "period_from_stock": np.repeat(self.from_stock, count),
                "stock_left": np.repeat(self.stock_left, count),
                "time_to_survive": self.time_to_survive,
                "time_to_recover": np.nan if self.time_to_recover is None else self.time_to_recover,
            }
        )


def recovery_timeline(
    study: Study, portfolio: Portfolio, disrupted: Disrupted = (), length: float = 1.0
) -> RecoveryTimeline:
    """Play a plan through one disruption. `disrupted` and `length` are as for `recovery`."""
    left = _capacity_left(study, disrupted)
    return _timeline(study, portfolio, tuple(left.get(name, 1.0) for name in portfolio.suppliers), length)


def fixed_cost(study: Study, timeline: RecoveryTimeline) -> float:
    """Return Φ for each supplier that is hit. The model charges it as a reserve, so it is not in `extra_cost`."""
    return sum(study.supplier(name).disruption_cost for name in timeline.down)


def recovery(
    study: Study, portfolio: Portfolio, disrupted: Disrupted = (), scenario: str | None = None, *, length: float = 1.0
) -> DataFrame:
    """Follow a plan through one disruption.

    Args:
        study: The study that the plan was solved for.
        portfolio: The plan.
        disrupted: Names of suppliers, which keep their own τ, or a mapping from name to the part of capacity left.
            Suppliers outside the plan make no difference.
        scenario: The name of a listed scenario, in place of `disrupted`.
        length: In a study over time, how long the disruption lasts, as a multiple of each supplier's recovery time.
            With `math.inf` the suppliers never come back, and one horizon is followed.

    Returns:
        Capacity, deliveries, stock and shortage in units, with a row for each period and supplier. At once it has the
        study's T periods. Over time it ends with the first period in which all capacity is back.

    Raises:
        InputError: If a name is unknown, a figure is out of range, or the disruption is too long to follow.
    """
    if scenario is not None:
        if disrupted:
            raise refusal("Recovery", "both disrupted suppliers and a scenario were given. Give one of the two.")
        listed = {each.name: each.remaining_capacity for each in study.scenarios}
        require_names("scenario", [scenario], listed)
        disrupted = listed[scenario]
    if isinstance(length, bool) or not isinstance(length, int | float) or not length > 0:
        raise refusal("Length", f"{length!r} is not a multiple of the recovery time. Give a number above 0.")
    if length != 1 and not study.settings.over_time:
        remedy = "Leave it out, or set disruptions to over_time."
        raise refusal("Length", f"in a study at once, every disruption lasts its recovery time. {remedy}")
    left = _capacity_left(study, disrupted)
    if study.settings.over_time and length < inf:
        # This raises if the disruption cannot be followed to its end.
        episode_periods(study, {name: left[name] for name in portfolio.suppliers if name in left}, length)
    return recovery_timeline(study, portfolio, left, length).table()


def _capacity_left(study: Study, disrupted: Disrupted) -> dict[str, float]:
    """Check the names and figures, and return each disrupted supplier's τ."""
    given = [disrupted] if isinstance(disrupted, str) else list(disrupted)
    require_names("supplier", given, study.positions)
    left = disrupted if isinstance(disrupted, Mapping) else {n: study.supplier(n).remaining_capacity for n in given}
    for name, fraction in left.items():
        if fault := specs(Supplier)["remaining_capacity"].fault(fraction):
            raise refusal(f"Capacity left at “{name}”", fault)
    return dict(left)


@lru_cache(maxsize=64)
def _timeline(study: Study, plan: Portfolio, remaining: tuple[float, ...], length: float) -> RecoveryTimeline:
    played, normal = outcomes(study, plan, np.array([remaining]), length), normal_times(study, plan)
    extra = float(played.total_cost[0] - normal.total_cost[0])
    return RecoveryTimeline(
        suppliers=plan.suppliers,
        demand=study.settings.demand,
        full_capacity=played.full_capacity,
        capacity=played.capacity[0],
        delivered=played.delivered[0],
        shortage=played.shortage[0],
        resilience_cost=float(played.resilience_cost[0]),
        total_cost=float(played.total_cost[0]),
        extra_cost=extra if abs(extra) > 1e-9 * normal.total_cost[0] else 0.0,
        units_lost=float(units_lost(study, plan, played.shortage[0])),
        award=normal.delivered[0].mean(axis=1),
        can_arrive=played.can_arrive[0],
        stock=float(played.stock),
        from_stock=played.from_stock[0],
        time_to_survive=float(played.time_to_survive[0]),
    )


def _first_period(flags: Flags) -> int | None:
    """Return the number of the first period whose flag is set, counted from 1, or None."""
    return int(flags.argmax()) + 1 if flags.any() else None
