"""What two simpler models would do: one in which suppliers fail independently, and one in which they never fail."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from math import inf, prod
from typing import Any

import numpy as np

from ..front.result import Front
from ..model.instance import ROUNDING, Instance
from ..model.outcomes import SAMPLE_SIZE
from ..model.portfolio import INVESTMENT_PARTS, Portfolio
from ..scenarios.source import Patterns
from ..study import Evidence, History, Study, durations
from ..study.advice import obstacles
from .distribution import Distribution, Risk, loss_distribution, normal_times, play_patterns
from .risk import disruption_probabilities
from .stress import EXACT_PATTERNS


@dataclass(frozen=True)
class Exposure:
    """How one plan fares over a horizon, under one distribution of failures."""

    expected_cost: float
    tail_cost: float
    units_lost: float  # expected unmet demand
    several_down: float  # the chance that two or more of its suppliers are disrupted together
    all_down: float
    risk: Risk


@dataclass(frozen=True)
class Rival:
    """A plan that was made under a simpler model, as it fares in the real study."""

    plan: Portfolio  # with the cost that the simpler model promised
    equipped: Portfolio  # the same with `added_recovery`, ready to be played in the real study
    real: Exposure
    added_recovery: int  # resources that it had to be given, at their price, to recover by the last period
    over_budget: bool  # once those are paid for


def exposure(study: Study, plan: Portfolio) -> Exposure:
    """Return how a plan fares under the study's own risks."""
    return _exposure(study, loss_distribution(study, plan))


@lru_cache(maxsize=16)
def exposure_if_independent(study: Study, plan: Portfolio) -> Exposure:
    """Return how a plan would fare if each supplier failed as often and as hard, but regardless of the others."""
    source = Instance.of(study).source
    alone = [source.patterns([study.positions[name]]) for name in plan.suppliers]
    sampled = prod(len(each.probability) for each in alone) > EXACT_PATTERNS
    if sampled:
        rng = np.random.default_rng(0)
        columns = [rng.choice(each.remaining[:, 0], SAMPLE_SIZE, p=each.probability) for each in alone]
        probability = np.full(SAMPLE_SIZE, 1 / SAMPLE_SIZE)
    else:
        columns = [grid.ravel() for grid in np.meshgrid(*(each.remaining[:, 0] for each in alone))]
        probability = np.prod(np.meshgrid(*(each.probability for each in alone)), axis=0).ravel()
    patterns = Patterns.merged(np.column_stack(columns), probability)
    return _exposure(study, play_patterns(study, plan, patterns, sampled=sampled))


def as_independent(study: Study) -> Study:
    """Return a study of hazards with each supplier failing as often as before, but without shared causes."""
    window = durations.window(study)
    # The model multiplies a supplier's probability by the window again.
    chances = (disruption_probabilities(study, window) / window).tolist()
    return _simplified(study, [{"disruption_probability": chance} for chance in chances])


def as_calm(study: Study) -> Study:
    """Return the study as seen by someone who expects no disruption at all."""
    return _simplified(study, [{"disruption_probability": 0.0, "disruption_rate": 0.0}] * len(study.suppliers))


def front_task(channel: Any, study: Study, time_limit: float | None) -> Front:
    """Solve a simplified study as a job of the queue. Without places, the front is the cheapest plan alone."""
    from ..front.solve import solve

    cap = inf if obstacles(study) else None
    return solve(study, max_tail_cost=cap, time_limit=time_limit, should_stop=channel.should_stop)


@lru_cache(maxsize=16)
def rival(study: Study, plan: Portfolio) -> Rival:
    """Price a plan from `as_calm` or `as_independent` in the real study, with its suppliers and investments kept.

    Deliveries adapt to each scenario, as they do for every plan. A study at once demands full recovery by its last
    period, so the plan is given the resources for that. Otherwise it would look cheap only because its losses run on
    past the end.
    """
    recovery = plan.extra_recovery if study.settings.over_time else _recovery_in_time(study, plan)
    equipped = replace(plan, extra_recovery=recovery)
    costs, budget = normal_times(study, equipped).costs, study.settings.budget
    invested = sum(float(costs[part][0]) for part in INVESTMENT_PARTS) / study.settings.investment_weight
    return Rival(
        plan=plan,
        equipped=equipped,
        real=exposure(study, equipped),
        added_recovery=sum(recovery.values()) - sum(plan.extra_recovery.values()),
        over_budget=budget is not None and invested > budget * (1 + ROUNDING),
    )


def _recovery_in_time(study: Study, plan: Portfolio) -> dict[str, int]:
    """Return the plan's recovery resources, raised to what each supplier needs to be whole by the last period."""
    instance = Instance.of(study)
    members = instance.positions(plan.suppliers)
    full = instance.capacity.copy()
    full[members] += [plan.extra_capacity[name] for name in plan.suppliers]
    needed = zip(plan.suppliers, instance.recovery_needed(full)[members].tolist(), strict=True)
    return {name: max(plan.extra_recovery[name], round(least)) for name, least in needed}


def _simplified(study: Study, changes: Sequence[dict[str, float]]) -> Study:
    """Return the study with these changes to its suppliers, and without any shared cause of disruption."""
    suppliers = tuple(s.model_copy(update=change) for s, change in zip(study.suppliers, changes, strict=True))
    settings = study.settings
    if settings.over_time and durations.window(study) == 1:  # it may be 1 only through the evidence or the network
        settings = settings.model_copy(update={"overlap": settings.horizon_periods})
    no_shared_causes: dict[str, Any] = {"hazards": (), "scenarios": (), "network": ()}
    return replace(
        study, settings=settings, suppliers=suppliers, evidence=Evidence(), history=History(), **no_shared_causes
    )


def _exposure(study: Study, everything: Distribution) -> Exposure:
    return Exposure(
        expected_cost=everything.expected_cost,
        tail_cost=everything.tail_cost(study.settings.tail_level),
        units_lost=everything.per_horizon(everything.units_short),
        several_down=everything.chance(everything.down.sum(axis=1) > 1),
        all_down=everything.chance(everything.down.sum(axis=1) == everything.down.shape[1]),
        risk=everything.risk(study.settings.threshold),
    )
