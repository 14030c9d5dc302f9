"""A plan's scenarios, summed up as a portfolio."""

import math
from dataclasses import dataclass

import numpy as np

from ..scenarios.source import Floats
from .instance import Instance
from .outcomes import SAMPLE_SIZE, Plan, costing_scenarios, play_out
from .portfolio import Portfolio
from .solver import Stop
from .tail import cvar

_NORMAL_95 = 1.959964
_DIGITS = 11  # beyond them a figure would depend on the solver's path


@dataclass(frozen=True)
class Scenarios:
    """What falls in each scenario. The undisturbed one comes first, even if it is impossible."""

    probability: Floats  # [S]
    costs: dict[str, Floats]  # [S] for each part
    shares: Floats  # [S, k]: of demand, over the T periods
    unmet: Floats  # [S]: likewise


def played_out(instance: Instance, plan: Plan, *, sampled: bool = False, stop: Stop | None = None) -> Portfolio:
    patterns, demand = costing_scenarios(instance, plan.members, sampled), instance.settings.demand
    rows, probability = patterns.remaining, patterns.probability
    if (rows[0] < 1).any():
        rows, probability = np.vstack([np.ones(len(plan.members)), rows]), np.append(0.0, probability)
    played = play_out(instance, plan, rows, stop)
    shares, unmet = played.delivered.mean(axis=2) / demand, played.shortage.mean(axis=1) / demand
    return summary(instance, plan, Scenarios(probability, played.costs, shares, unmet), sampled=sampled)


def summary(instance: Instance, plan: Plan, scenarios: Scenarios, *, sampled: bool = False) -> Portfolio:
    settings, probability = instance.settings, scenarios.probability
    costs = np.array([*scenarios.costs.values()])
    means, totals = costs @ probability, costs.sum(axis=0)
    digits = _DIGITS - math.floor(math.log10(means.sum())) if means.sum() > 0 else 0
    parts = {part: round(mean, digits) + 0.0 for part, mean in zip(scenarios.costs, means.tolist(), strict=True)}
    total = round(math.fsum(parts.values()), digits)
    margin = _NORMAL_95 * math.sqrt(float(probability @ (totals - total) ** 2) / (SAMPLE_SIZE - 1))
    # Quiet periods are like those of the undisturbed scenario.
    quiet = settings.quiet_periods / (settings.periods + settings.quiet_periods)
    over_horizon = probability * (1 - quiet)
    over_horizon[0] += quiet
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
        expected_share=by_name((over_horizon @ scenarios.shares).round(_DIGITS) + 0.0),
        fill_rate=round(min(1.0, max(0.0, 1 - float(over_horizon @ scenarios.unmet))), _DIGITS),
        cost_interval=(total - margin, total + margin) if sampled else None,
        tail_cost=max(total, round(cvar(totals, probability, settings.tail_level), digits)),
        extra_stock=plan.extra_stock,
        normal_share=by_name(scenarios.shares[0].round(_DIGITS) + 0.0),
    )
