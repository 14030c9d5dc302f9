"""The scenarios that a plan can meet, ranked by how much they weigh in its expected cost."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..model.portfolio import Portfolio
from ..scenarios.build import listed_scenarios
from ..scenarios.source import Floats, Patterns
from ..study import Study
from .distribution import Distribution, chance_in_horizon, loss_distribution, play_patterns


@dataclass(frozen=True)
class Case:
    """A scenario as one plan meets it. Over time, its losses are means over the lengths that it can have."""

    name: str  # that of a listed scenario, and otherwise ""
    down: dict[str, float]  # τ of the plan's suppliers that lose capacity
    probability: float  # that it happens within the horizon
    extra_cost: float  # beyond that of normal times
    units_lost: float  # likewise
    hits_all: bool


def cases(study: Study, plan: Portfolio) -> list[Case]:
    """Return every listed scenario, or else every set of the plan's suppliers that can fail together.

    The greatest chance × extra cost comes first, and scenarios that spare the plan come last.
    """
    found = _listed(study, plan) if study.scenarios else failure_patterns(study, plan)
    return sorted(found, key=lambda case: (not case.down, -case.probability * case.extra_cost, -case.probability))


def failure_patterns(study: Study, plan: Portfolio) -> list[Case]:
    """Return a nameless case for each pattern of failures that the plan's suppliers can have, whatever its cause."""
    everything = loss_distribution(study, plan)
    return [
        _case(plan, "", row, chance_in_horizon(chance, everything.window), loss, lost)
        for row, (chance, loss, lost) in _by_pattern(everything).items()
        if min(row) < 1
    ]


def worst_cases(found: Iterable[Case], count: int) -> list[Case]:
    """Return the first `count` of `cases` that can disrupt the plan. The costliest of all is always among them."""
    possible = [case for case in found if case.down and case.probability]
    costliest = max(possible, key=lambda case: case.extra_cost, default=None)
    first = possible[:count]
    return first if costliest is None or costliest in first else [*first[:-1], costliest]


def _listed(study: Study, plan: Portfolio) -> list[Case]:
    remaining, chances = listed_scenarios(study)
    rows = remaining[:-1, [study.positions[name] for name in plan.suppliers]]
    # Equal weights, so that a scenario that the evidence rules out is played too.
    means = _by_pattern(play_patterns(study, plan, Patterns.merged(rows, np.full(len(rows), 1 / len(rows)))))
    return [
        _case(plan, scenario.name, row, chance, *means[row][1:])
        for scenario, row, chance in zip(study.scenarios, map(tuple, rows.tolist()), chances[:-1].tolist(), strict=True)
    ]


def _by_pattern(everything: Distribution) -> dict[tuple[float, ...], tuple[float, float, float]]:
    """Merge the rows that differ only in length. Each τ gets its probability, its mean loss and its mean units lost."""
    possible = everything.probability > 0
    patterns, which = np.unique(everything.remaining[possible], axis=0, return_inverse=True)

    def total(values: Floats) -> Floats:
        return np.bincount(which.ravel(), values[possible]).astype(float)

    chance = total(everything.probability)
    loss, lost = (
        total(everything.probability * values) / chance for values in (everything.loss, everything.units_lost)
    )
    figures = zip(chance.tolist(), loss.tolist(), lost.tolist(), strict=True)
    return dict(zip(map(tuple, patterns.tolist()), figures, strict=True))


def _case(plan: Portfolio, name: str, row: tuple[float, ...], chance: float, loss: float, lost: float) -> Case:
    down = {supplier: left for supplier, left in zip(plan.suppliers, row, strict=True) if left < 1}
    return Case(name, down, chance, loss, lost, hits_all=len(down) == len(row))
