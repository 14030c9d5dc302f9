"""Sums up a plan's scenarios as a `Portfolio`: its expected cost by part, its tail cost and its shares."""

import math
from dataclasses import dataclass

import numpy as np

from ..scenarios.source import Floats
from ..study import durations
from .instance import Instance
from .outcomes import SAMPLE_SIZE, costing_scenarios, play_out
from .over_time.episodes import Episodes
from .over_time.losses import losses_of
from .plan import Plan
from .portfolio import Portfolio
from .solver import Stop
from .tail import cvar, tail_loss

_NORMAL_95 = 1.959964
_DIGITS = 11  # beyond them a figure would depend on the solver's path


@dataclass(frozen=True)
class Scenarios:
    """What falls in each scenario of a study at once. The undisturbed one comes first, even if it is impossible."""

    probability: Floats  # [S]
    costs: dict[str, Floats]  # [S] for each part
    shares: Floats  # [S, k]: of demand, over the T periods
    unmet: Floats  # [S]: likewise


@dataclass(frozen=True)
class _Means:
    """A plan's figures for the whole horizon, before rounding."""

    costs: dict[str, float]
    tail_cost: float
    variance: float  # of the total cost, as estimated from one drawn scenario
    normal_share: Floats
    expected_share: Floats
    unmet: float


def played_out(instance: Instance, plan: Plan, *, sampled: bool = False, stop: Stop | None = None) -> Portfolio:
    """Price a plan exactly as it is, on all its scenarios or on a sample of them."""
    patterns, demand = costing_scenarios(instance, plan.members, sampled), instance.settings.demand
    if instance.over_time:
        means = _over_time(instance, plan, Episodes.of(instance, plan.members, patterns))
        return _portfolio(instance, plan, means, sampled)
    rows, probability = patterns.remaining, patterns.probability
    if (rows[0] < 1).any():
        rows, probability = np.vstack([np.ones(len(plan.members)), rows]), np.append(0.0, probability)
    played = play_out(instance, plan, rows, stop)
    shares, unmet = played.delivered.mean(axis=2) / demand, played.shortage.mean(axis=1) / demand
    return summary(instance, plan, Scenarios(probability, played.costs, shares, unmet), sampled=sampled)


def summary(instance: Instance, plan: Plan, scenarios: Scenarios, *, sampled: bool = False) -> Portfolio:
    """Return the portfolio for a plan whose scenarios are already worked out, in a study at once."""
    probability = scenarios.probability
    totals = np.sum([*scenarios.costs.values()], axis=0)
    # Quiet periods are like those of the undisturbed scenario.
    quiet = instance.quiet_periods / instance.horizon_periods
    over_horizon = probability * (1 - quiet)
    over_horizon[0] += quiet
    means = _Means(
        costs={part: float(amounts @ probability) for part, amounts in scenarios.costs.items()},
        tail_cost=cvar(totals, probability, instance.settings.tail_level),
        variance=float(probability @ (totals - probability @ totals) ** 2),
        normal_share=scenarios.shares[0],
        expected_share=over_horizon @ scenarios.shares,
        unmet=float(over_horizon @ scenarios.unmet),
    )
    return _portfolio(instance, plan, means, sampled)


def _over_time(instance: Instance, plan: Plan, episodes: Episodes) -> _Means:
    settings, rate, window = instance.settings, episodes.rate, instance.window
    losses = losses_of(instance, plan, episodes)
    loss, award = losses.loss, losses.award
    # Episodes replace this part of the horizon. Where they would more than fill it, they are all that counts.
    disturbed = float(rate @ episodes.periods)
    calm = max(instance.horizon_periods - disturbed, 0)
    units = settings.demand * (calm + disturbed)
    # A drawn window has one pattern, with all its classes of length.
    classes = len(durations.length_classes(settings.recovery_spread or 0))
    by_pattern, chance = (values.reshape(-1, classes).sum(axis=1) for values in (rate * loss, rate * window))
    return _Means(
        costs={part: amount + float(losses.added[part] @ rate) for part, amount in losses.normal.items()},
        tail_cost=math.fsum(losses.normal.values()) + tail_loss(loss, rate, window, settings.tail_level),
        variance=float((by_pattern**2 / np.maximum(chance, 1e-300)).sum() - by_pattern.sum() ** 2),
        normal_share=award,
        expected_share=(settings.demand * calm * award + losses.delivered @ rate) / units,
        unmet=float(settings.demand * calm * max(1 - award.sum(), 0) + losses.short @ rate) / units,
    )


def _portfolio(instance: Instance, plan: Plan, means: _Means, sampled: bool) -> Portfolio:
    total = math.fsum(means.costs.values())
    digits = _DIGITS - math.floor(math.log10(total)) if total > 0 else 0
    parts = {part: round(mean, digits) + 0.0 for part, mean in means.costs.items()}
    total = round(math.fsum(parts.values()), digits)
    margin = _NORMAL_95 * math.sqrt(max(means.variance, 0) / (SAMPLE_SIZE - 1))
    names = tuple(instance.study.suppliers[i].name for i in plan.members)

    def by_name(values: Floats) -> dict[str, float]:
        return dict(zip(names, values.tolist(), strict=True))

    return Portfolio(
        suppliers=names,
        total_cost=total,
        segregation=instance.segregation(plan.members) if instance.placed[plan.members].all() else None,
        cost_breakdown=parts,
        extra_capacity=by_name(plan.expansion),
        extra_recovery=dict(zip(names, map(round, plan.recovery.tolist()), strict=True)),
        expected_share=by_name(means.expected_share.round(_DIGITS) + 0.0),
        fill_rate=round(min(1.0, max(0.0, 1 - means.unmet)), _DIGITS),
        cost_interval=(total - margin, total + margin) if sampled else None,
        tail_cost=max(total, round(means.tail_cost, digits)),
        extra_stock=plan.extra_stock,
        normal_share=by_name(means.normal_share.round(_DIGITS) + 0.0),
        reserved_capacity={instance.study.suppliers[i].name: units for i, units in plan.reserved.items()},
    )
