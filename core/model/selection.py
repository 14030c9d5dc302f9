"""The paper's extensive form: the formulation with a free choice of suppliers, and segregation."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
import pyomo.core as pyo

from ..places.distance import distances
from ..scenarios.source import Patterns
from ..study.conditions import Apart, Count
from ..study.rules import conditions_of
from .formulation import Model, add_plan, with_parameters
from .instance import Instance
from .over_time.episodes import Episodes, plan_figures
from .parameters import Features, portfolio_figures, typical_sizes


def selection_model(
    instance: Instance,
    members: list[int],
    patterns: Patterns | None,
    features: Features | None = None,
    check: Callable[[], None] = lambda: None,
) -> Model:
    """Return the model that chooses among these candidates, and numbers them by their place in `members`.

    Over time it has no episodes and takes no `patterns`, since how long an episode lasts depends on who is selected.
    Its cost is then that of a normal horizon, which is a lower bound. `check` may raise, to stop the building.
    """
    features = features or Features.of(instance)
    if patterns is None:
        calm = Patterns(np.ones((1, len(members))), np.ones(1))
        figures = plan_figures(instance, members, Episodes.of(instance, members, calm))
        features = replace(features, deliveries=False)
    else:
        figures = portfolio_figures(instance, members, patterns)
    if not instance.has_award:  # minimum shares then hold scenario by scenario, whoever is selected
        figures["min_award"] *= 0
    m = with_parameters(figures)
    m.members = members
    m.typical_size = {name: float(size[0]) for name, size in typical_sizes(figures).items()}
    m.selected = pyo.Var(m.SUPPLIERS, domain=pyo.Binary, doc="z")
    m.disrupted = pyo.Var(m.SCENARIOS, bounds=(0, 1))

    @m.Constraint(m.SCENARIOS, doc="A scenario is a disruption only if it hits a selected supplier")
    def disruption_needs_selection(m: Model, s: int) -> Any:
        return m.disrupted[s] <= sum(m.selected[i] for i in m.SUPPLIERS if not m.up[i, s])

    _add_selection_rules(m, instance)
    add_plan(m, features, check)
    check()

    @m.Constraint(m.SUPPLIERS, m.SCENARIOS, m.PERIODS, doc="Implied by the others; it tightens the relaxation")
    def delivery_needs_selection(m: Model, i: int, s: int, t: int) -> Any:
        return m.share[i, s, t] <= m.selected[i]

    return m


def selected_members(m: Model) -> tuple[int, ...]:
    """Return the positions in the study of the suppliers that the loaded solution selects."""
    return tuple(m.members[i] for i in m.SUPPLIERS if m.selected[i].value > 0.5)


def add_segregation(m: Model, instance: Instance) -> None:
    """Add the second objective to the model, as the expression `segregation`."""
    apart = _pair_distances(m, instance)
    most = min(instance.settings.max_suppliers, len(m.SUPPLIERS))
    longest = max(apart.values(), default=0.0)
    m.PAIRS = pyo.Set(initialize=list(apart), dimen=2)
    m.both_selected = pyo.Var(m.PAIRS, bounds=(0, 1), doc="r")

    @m.Constraint(m.PAIRS, [0, 1], doc="A pair counts only if both are selected")
    def pair_needs_both(m: Model, i: int, j: int, side: int) -> Any:
        return m.both_selected[i, j] <= m.selected[(i, j)[side]]

    @m.Constraint(m.PAIRS, doc="A pair counts whenever both are selected")
    def pair_follows_both(m: Model, i: int, j: int) -> Any:
        return m.both_selected[i, j] >= m.selected[i] + m.selected[j] - 1

    @m.Constraint(m.SUPPLIERS, doc="Implied by the others; it tightens the relaxation")
    def partner_limit(m: Model, i: int) -> Any:
        partners = sum(m.both_selected[min(i, j), max(i, j)] for j in m.SUPPLIERS if j != i)
        return partners <= (most - 1) * m.selected[i] if apart else pyo.Constraint.Skip

    distance_sum = sum(distance * m.both_selected[pair] for pair, distance in apart.items())
    if instance.settings.segregation == "sum":
        m.segregation = pyo.Expression(expr=distance_sum, doc="GS")
        return

    m.closest = pyo.Var(bounds=(0, 1), doc="The smallest distance, as a part of the longest")
    m.segregation = pyo.Expression(expr=longest * m.closest, doc="GS")
    m.lone_supplier = pyo.Constraint(expr=m.closest <= sum(m.selected.values()) - 1, doc="One supplier scores 0")

    @m.Constraint(m.PAIRS, doc="No selected pair is closer than the segregation")
    def closest_pair(m: Model, i: int, j: int) -> Any:
        return m.closest <= 1 - (1 - apart[i, j] / (longest or 1)) * m.both_selected[i, j]


def _pair_distances(m: Model, instance: Instance) -> dict[tuple[int, int], float]:
    points = instance.points[m.members]
    apart = distances(points, points, planar=instance.study.planar).tolist()
    return {(i, j): apart[i][j] for i, j in combinations(m.SUPPLIERS, 2)}


def _add_selection_rules(m: Model, instance: Instance) -> None:
    counts = [Count("", least=1), *conditions_of(instance.study, Count)]
    least_apart = max((rule.nearest_allowed for rule in conditions_of(instance.study, Apart)), default=0)

    @m.Constraint(range(len(counts)), doc="The number selected from a set of suppliers is within a rule's limits")
    def selection_count(m: Model, number: int) -> Any:
        rule, inside = counts[number], instance.flags(counts[number].among)[m.members]
        if not inside.any():
            return pyo.Constraint.Infeasible if rule.least else pyo.Constraint.Skip
        count = sum(m.selected[i] for i in m.SUPPLIERS if inside[i])
        return rule.least, count, None if math.isinf(rule.most) else rule.most

    apart = _pair_distances(m, instance) if least_apart else {}
    m.TOO_CLOSE = pyo.Set(initialize=[pair for pair, distance in apart.items() if distance < least_apart], dimen=2)

    @m.Constraint(m.TOO_CLOSE, doc="Two suppliers that are too close are not both selected")
    def separation(m: Model, i: int, j: int) -> Any:
        return m.selected[i] + m.selected[j] <= 1
