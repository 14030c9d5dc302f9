"""What two simpler models would do: that suppliers fail independently, and that they never fail."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf, prod
from typing import Any

import numpy as np

from ..front.result import Front
from ..model.instance import ROUNDING, Instance
from ..model.outcomes import SAMPLE_SIZE, outcomes
from ..model.portfolio import INVESTMENT_PARTS, Portfolio
from ..model.tail import cvar
from ..scenarios.build import source_of
from ..scenarios.source import Patterns
from ..study import Evidence, History, Study
from ..study.advice import obstacles
from .memory import remembered
from .risk import disruption_probabilities
from .stress import EXACT_PATTERNS
from .tail import Risk, Spread, spread


@dataclass(frozen=True)
class Exposure:
    """How one plan fares under one distribution of scenarios."""

    expected_cost: float
    tail_cost: float
    units_lost: float  # expected unmet demand over the plan
    several_down: float  # the chance that two or more of its suppliers are disrupted
    all_down: float
    risk: Risk


@dataclass(frozen=True)
class Rival:
    """A plan that was made under a simpler model."""

    plan: Portfolio  # with the cost that that model promised
    real: Exposure
    added_recovery: int  # resources that it had to be given, at their price, to recover by the last period
    over_budget: bool  # with those


def exposure(study: Study, portfolio: Portfolio) -> Exposure:
    return _exposure(study, spread(study, portfolio))


@remembered(32)
def exposure_if_independent(study: Study, portfolio: Portfolio) -> Exposure:
    """The same plan, with each supplier just as likely to fail, and just as hard, but regardless of the others."""
    source = source_of(study)
    alone = [source.patterns([study.positions[name]]) for name in portfolio.suppliers]
    sampled = prod(len(each.probability) for each in alone) > EXACT_PATTERNS
    if sampled:
        rng = np.random.default_rng(0)
        columns = [rng.choice(each.remaining[:, 0], SAMPLE_SIZE, p=each.probability) for each in alone]
        probability = np.full(SAMPLE_SIZE, 1 / SAMPLE_SIZE)
    else:
        columns = [grid.ravel() for grid in np.meshgrid(*(each.remaining[:, 0] for each in alone))]
        probability = np.prod(np.meshgrid(*(each.probability for each in alone)), axis=0).ravel()
    patterns = Patterns.merged(np.column_stack(columns), probability)
    return _exposure(study, Spread(patterns, outcomes(study, portfolio, patterns.remaining), sampled))


def as_independent(study: Study) -> Study:
    """A study of hazards with the same chance for each supplier, but no shared causes."""
    chances = disruption_probabilities(study).tolist()
    return _simplified(study, [{"disruption_probability": chance} for chance in chances])


def as_calm(study: Study) -> Study:
    """The study as seen by someone who expects no disruption at all."""
    return _simplified(study, [{"disruption_probability": 0.0, "disruption_rate": 0.0}] * len(study.suppliers))


def front_task(channel: Any, study: Study, time_limit: float | None) -> Front:
    """The front under a simpler model, as a task for the job queue. Without places it is the cheapest plan alone."""
    from ..front.solve import solve

    cap = inf if obstacles(study) else None
    return solve(study, max_tail_cost=cap, time_limit=time_limit, should_stop=channel.should_stop)


@remembered(32)
def rival(study: Study, plan: Portfolio) -> Rival:
    """What a plan from `as_calm` or `as_independent` really costs, with its suppliers and investments kept.

    Deliveries adapt to each scenario, as they do for every plan. The model demands full recovery by the last period;
    without the resources for that, a plan would look cheap only because its losses run on past the end.
    """
    instance = Instance.of(study)
    members = instance.positions(plan.suppliers)
    full = instance.capacity.copy()
    full[members] += [plan.extra_capacity[name] for name in plan.suppliers]
    needed = dict(zip(plan.suppliers, instance.recovery_needed(full)[members].tolist(), strict=True))
    recovery = {name: max(plan.extra_recovery[name], round(needed[name])) for name in plan.suppliers}
    played = spread(study, replace(plan, extra_recovery=recovery))
    invested = sum(float(played.played.costs[part][0]) for part in INVESTMENT_PARTS) / study.settings.investment_weight
    budget = study.settings.budget
    added = sum(recovery.values()) - sum(plan.extra_recovery.values())
    return Rival(plan, _exposure(study, played), added, budget is not None and invested > budget * (1 + ROUNDING))


def _simplified(study: Study, changes: Sequence[dict[str, float]]) -> Study:
    suppliers = tuple(s.model_copy(update=change) for s, change in zip(study.suppliers, changes, strict=True))
    return replace(
        study, suppliers=suppliers, hazards=(), scenarios=(), network=(), evidence=Evidence(), history=History()
    )


def _exposure(study: Study, cases: Spread) -> Exposure:
    probability, down = cases.patterns.probability, cases.patterns.remaining < 1
    return Exposure(
        expected_cost=float(probability @ cases.played.total_cost),
        tail_cost=cvar(cases.played.total_cost, probability, study.settings.tail_level),
        units_lost=float(probability @ cases.played.shortage.sum(axis=1)),
        several_down=float(probability @ (down.sum(axis=1) > 1)),
        all_down=float(probability @ down.all(axis=1)),
        risk=cases.risk(study.settings.threshold),
    )
