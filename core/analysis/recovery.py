"""One scenario from the disruption to the end of the plan."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..model.outcomes import outcomes
from ..model.portfolio import Portfolio
from ..scenarios.build import listed_scenarios
from ..scenarios.source import Flags, Floats
from ..study import Study, Supplier, refusal, specs
from ..study.edit import require_names
from .memory import remembered
from .tail import Spread, normal_times

if TYPE_CHECKING:
    from pandas import DataFrame

Disrupted = Iterable[str] | Mapping[str, float]
_TRACE = 1e-6  # of a period's demand: the solver's rounding


@dataclass(frozen=True)
class Case:
    """A scenario as one portfolio meets it. `name` is that of a listed scenario, and otherwise empty."""

    name: str
    down: dict[str, float]  # τ of the disrupted members
    probability: float
    total_cost: float
    hits_all: bool


@dataclass(frozen=True)
class RecoveryTimeline:
    """Axes are [supplier, period], with suppliers in the portfolio's order. The disruption strikes in period 1."""

    suppliers: tuple[str, ...]
    demand: float
    full_capacity: Floats
    capacity: Floats
    delivered: Floats
    shortage: Floats
    resilience_cost: float
    total_cost: float
    extra_cost: float  # beyond that of normal times
    award: Floats  # what each delivers in a normal period
    can_arrive: Floats  # at most, given capacity and lead time
    stock: float  # at the start
    from_stock: Floats
    time_to_survive: float  # in periods; infinite if demand can always be met

    @property
    def periods(self) -> list[int]:
        return list(range(1, len(self.shortage) + 1))

    @property
    def time_to_recover(self) -> int | None:
        """The periods spent below full capacity, or None if the plan ends before it is all back."""
        below = (self.capacity < self.full_capacity[:, None]).sum(axis=0) > 0
        return None if below[-1] else int(below.sum())

    @property
    def stock_left(self) -> Floats:
        """At the end of each period."""
        left = self.stock - np.cumsum(self.from_stock)
        return np.where(left > _TRACE * self.demand, left, 0.0)

    @property
    def stock_runs_out(self) -> int | None:
        """The period in which the last unit is drawn."""
        return _first(self.stock_left == 0) if self.stock else None

    @property
    def short_periods(self) -> list[int]:
        return (np.flatnonzero(self.shortage) + 1).tolist()

    @property
    def down(self) -> list[str]:
        return [name for row, name in enumerate(self.suppliers) if self.capacity[row, 0] < self.full_capacity[row]]

    @property
    def relief(self) -> dict[str, int]:
        """For each supplier that steps in, the first period in which it delivers more than usual. Earliest first."""
        more = self.delivered > self.award[:, None] + _TRACE * self.demand
        firsts = {name: _first(row) for name, row in zip(self.suppliers, more, strict=True) if name not in self.down}
        return dict(sorted(((name, first) for name, first in firsts.items() if first), key=lambda pair: pair[1]))

    @property
    def resilience_ratio(self) -> Floats:
        """For each period, capacity regained over capacity lost. It is NaN when nothing was lost."""
        missing = (self.full_capacity[:, None] - self.capacity).sum(axis=0)
        return 1 - missing / missing[0] if missing[0] else np.full(len(missing), np.nan)

    def table(self) -> DataFrame:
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


def _first(flags: Flags) -> int | None:
    return int(flags.argmax()) + 1 if flags.any() else None


def recovery_timeline(study: Study, portfolio: Portfolio, disrupted: Disrupted = ()) -> RecoveryTimeline:
    """`disrupted` names suppliers, which keep their own τ, or maps names to τ. Only members make a difference."""
    given = [disrupted] if isinstance(disrupted, str) else list(disrupted)
    require_names("supplier", given, study.positions)
    left = disrupted if isinstance(disrupted, Mapping) else {n: study.supplier(n).remaining_capacity for n in given}
    for name, fraction in left.items():
        if fault := specs(Supplier)["remaining_capacity"].fault(fraction):
            raise refusal(f"Capacity left at “{name}”", fault)
    return _timeline(study, portfolio, [left.get(name, 1.0) for name in portfolio.suppliers])


@remembered(256)
def _timeline(study: Study, portfolio: Portfolio, remaining: list[float]) -> RecoveryTimeline:
    played, normal = outcomes(study, portfolio, np.array([remaining])), normal_times(study, portfolio)
    extra = float(played.total_cost[0] - normal.total_cost[0])
    return RecoveryTimeline(
        portfolio.suppliers,
        study.settings.demand,
        played.full_capacity,
        played.capacity[0],
        played.delivered[0],
        played.shortage[0],
        float(played.resilience_cost[0]),
        float(played.total_cost[0]),
        extra if abs(extra) > 1e-9 * normal.total_cost[0] else 0.0,
        normal.delivered[0].mean(axis=1),
        played.can_arrive[0],
        float(played.stock),
        played.from_stock[0],
        float(played.time_to_survive[0]),
    )


def recovery(study: Study, portfolio: Portfolio, disrupted: Disrupted = (), scenario: str | None = None) -> DataFrame:
    """Capacity, deliveries, stock and shortage, with a row for each period and supplier.

    Give the `disrupted` suppliers (names, or a mapping from name to the part of capacity left), or a listed `scenario`.
    """
    if scenario is not None:
        if disrupted:
            raise refusal("Recovery", "both disrupted suppliers and a scenario were given. Give one of the two.")
        listed = {each.name: each.remaining_capacity for each in study.scenarios}
        require_names("scenario", [scenario], listed)
        disrupted = listed[scenario]
    return recovery_timeline(study, portfolio, disrupted).table()


def cases(study: Study, portfolio: Portfolio, spread: Spread) -> list[Case]:
    """Every listed scenario, or else every set of members that can fail together. The largest risk comes first."""
    if study.scenarios:
        table, chances = listed_scenarios(study)
        names = [scenario.name for scenario in study.scenarios]
        rows, probability = table[:-1, [study.positions[name] for name in portfolio.suppliers]], chances[:-1]
        costs = outcomes(study, portfolio, rows).total_cost
    else:
        hit = (spread.patterns.remaining < 1).any(axis=1)
        rows, probability = spread.patterns.remaining[hit], spread.patterns.probability[hit]
        names, costs = [""] * len(rows), spread.played.total_cost[hit]
    found = []
    for name, row, chance, cost in zip(names, rows.tolist(), probability.tolist(), costs.tolist(), strict=True):
        down = {supplier: left for supplier, left in zip(portfolio.suppliers, row, strict=True) if left < 1}
        found.append(Case(name, down, chance, cost, len(down) == len(row)))
    normal = float(normal_times(study, portfolio).total_cost[0])
    return sorted(found, key=lambda c: (not c.down, -c.probability * (c.total_cost - normal), -c.probability))


def worst_cases(found: Iterable[Case], count: int) -> list[Case]:
    """The first few of `cases` that can disrupt the portfolio. The costliest of all is always among them."""
    possible = [case for case in found if case.down and case.probability]
    costliest = max(possible, key=lambda case: case.total_cost, default=None)
    first = possible[:count]
    return first if costliest is None or costliest in first else [*first[:-1], costliest]
