"""One scenario from the disruption to the end of the plan."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..model.outcomes import outcomes
from ..model.portfolio import Portfolio
from ..scenarios.build import listed_scenarios
from ..scenarios.source import Floats
from ..study import Study, Supplier, refusal, specs
from ..study.edit import require_names
from .tail import Spread

if TYPE_CHECKING:
    from pandas import DataFrame

Disrupted = Iterable[str] | Mapping[str, float]


@dataclass(frozen=True)
class Case:
    """A scenario as one portfolio meets it. `name` is that of a listed scenario, and otherwise empty."""

    name: str
    down: dict[str, float]  # τ of the disrupted members
    probability: float
    resilience_cost: float
    hits_all: bool


@dataclass(frozen=True)
class Episode:
    """Axes are [supplier, period], with suppliers in the portfolio's order. The disruption strikes in period 1."""

    suppliers: tuple[str, ...]
    demand: float
    full_capacity: Floats
    capacity: Floats
    delivered: Floats
    shortage: Floats
    resilience_cost: float
    total_cost: float

    @property
    def periods(self) -> list[int]:
        return list(range(1, len(self.shortage) + 1))

    @property
    def time_to_recover(self) -> int | None:
        """The periods spent below full capacity, or None if the plan ends before it is all back."""
        below = (self.capacity < self.full_capacity[:, None]).sum(axis=0) > 0
        return None if below[-1] else int(below.sum())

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
            }
        )


def episode(study: Study, portfolio: Portfolio, disrupted: Disrupted = ()) -> Episode:
    """`disrupted` names suppliers, which keep their own τ, or maps names to τ. Only members make a difference."""
    given = [disrupted] if isinstance(disrupted, str) else list(disrupted)
    require_names("supplier", given, study.positions)
    left = disrupted if isinstance(disrupted, Mapping) else {n: study.supplier(n).remaining_capacity for n in given}
    for name, fraction in left.items():
        if fault := specs(Supplier)["remaining_capacity"].fault(fraction):
            raise refusal(f"Capacity left at “{name}”", fault)
    played = outcomes(study, portfolio, np.array([[left.get(name, 1.0) for name in portfolio.suppliers]]))
    return Episode(
        portfolio.suppliers,
        study.settings.demand,
        played.full_capacity,
        played.capacity[0],
        played.delivered[0],
        played.shortage[0],
        float(played.resilience_cost[0]),
        float(played.total_cost[0]),
    )


def recovery(study: Study, portfolio: Portfolio, disrupted: Disrupted = (), scenario: str | None = None) -> DataFrame:
    """Capacity, deliveries and shortage, with a row for each period and supplier.

    Give the `disrupted` suppliers (names, or a mapping from name to the part of capacity left), or a listed `scenario`.
    """
    if scenario is not None:
        if disrupted:
            raise refusal("Recovery", "both disrupted suppliers and a scenario were given. Give one of the two.")
        listed = {each.name: each.remaining_capacity for each in study.scenarios}
        require_names("scenario", [scenario], listed)
        disrupted = listed[scenario]
    return episode(study, portfolio, disrupted).table()


def cases(study: Study, portfolio: Portfolio, spread: Spread) -> list[Case]:
    """Every listed scenario, or else every set of members that can fail together. The largest risk comes first."""
    if study.scenarios:
        table, chances = listed_scenarios(study)
        names = [scenario.name for scenario in study.scenarios]
        rows, probability = table[:-1, [study.positions[name] for name in portfolio.suppliers]], chances[:-1]
        costs = outcomes(study, portfolio, rows).resilience_cost
    else:
        hit = (spread.patterns.remaining < 1).any(axis=1)
        rows, probability = spread.patterns.remaining[hit], spread.patterns.probability[hit]
        names, costs = [""] * len(rows), spread.played.resilience_cost[hit]
    found = []
    for name, row, chance, cost in zip(names, rows.tolist(), probability.tolist(), costs.tolist(), strict=True):
        down = {supplier: left for supplier, left in zip(portfolio.suppliers, row, strict=True) if left < 1}
        found.append(Case(name, down, chance, cost, len(down) == len(row)))
    normal = episode(study, portfolio).resilience_cost
    return sorted(found, key=lambda c: (not c.down, -c.probability * (c.resilience_cost - normal), -c.probability))


def worst_cases(found: Iterable[Case], count: int) -> list[Case]:
    """The first few of `cases` that can disrupt the portfolio. The costliest of all is always among them."""
    possible = [case for case in found if case.down and case.probability]
    costliest = max(possible, key=lambda case: case.resilience_cost, default=None)
    first = possible[:count]
    return first if costliest is None or costliest in first else [*first[:-1], costliest]
