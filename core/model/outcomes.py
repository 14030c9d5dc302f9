"""What happens to a plan in each scenario, period by period.

A rare scenario weighs less than the solver's tolerance, so its values in the portfolio's own solve mean nothing. At
once, the same model is therefore solved with the plan fixed and every scenario weighted alike. Over time, each episode
is filled in order of merit.
"""

import math
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING

import numpy as np

from ..scenarios.source import Floats, Patterns
from ..study import Study, limits
from .instance import ROUNDING, Instance
from .over_time.episodes import Episodes, periods_to_recover
from .over_time.losses import Losses, losses_of
from .parameters import Features, Figures, portfolio_figures
from .plan import Plan
from .portfolio import Portfolio
from .solver import Program, Stop

if TYPE_CHECKING:
    from .compiler import CompiledModel

SAMPLE_SIZE = 4000
_COSTING_SEED = 2
_DELIVERIES_AT_ONCE = 6000
_TIE = 2e-10  # of the typical cost of one period: the step by which equally cheap sources are told apart


@dataclass(frozen=True)
class Outcomes:
    """Axes are [scenario, supplier, period], with suppliers in the portfolio's order."""

    full_capacity: Floats  # K [k]
    stock: float  # on hand and extra
    costs: dict[str, Floats]  # [S] for each part, with the quiet periods and all that is decided beforehand
    capacity: Floats  # Q [S, k, T]
    can_arrive: Floats  # [S, k, T]: what capacity and lead time allow, up to the demand
    delivered: Floats  # D·x [S, k, T]
    from_stock: Floats  # D·y [S, T]
    shortage: Floats  # D·q [S, T]
    resilience_cost: Floats  # [S]: what is measured against Δ
    time_to_survive: Floats  # [S], in periods and their parts; infinite if demand can always be met

    @property
    def total_cost(self) -> Floats:
        return np.sum(list(self.costs.values()), axis=0)


def outcomes(
    study: Study, portfolio: Portfolio, remaining: Floats, length: Floats | float = 1.0, periods: int | None = None
) -> Outcomes:
    """Play a plan through each row of τ [S, k].

    At once, every row is followed for the study's T periods, and one that is worse than the study foresees may not
    recover in full. Over time, a row is an episode, and its total cost is that of a normal horizon plus its loss. The
    arrays then run until one period after the longest episode, and the shorter ones go on with the award.

    Args:
        length: Over time, m for all rows or for each: the multiple of a supplier's own recovery that the disruption
            lasts. With `math.inf` the suppliers never come back.
        periods: Over time, for how long a supplier that never comes back is followed. By default, the horizon.
    """
    instance = Instance.of(study)
    plan, rows = Plan.of(instance, portfolio), np.asarray(remaining, dtype=float).reshape(-1, len(portfolio.suppliers))
    if instance.over_time:
        return _play_over_time(instance, plan, rows, np.broadcast_to(length, len(rows)), periods)
    return play_out(instance, plan, rows)


def episode_losses(study: Study, portfolio: Portfolio, patterns: Patterns | None = None) -> Losses:
    """Return every episode of a plan in a study over time, with its rate, loss and shortage.

    `patterns` are the failures of one window, if not the study's own.
    """
    instance = Instance.of(study)
    plan = Plan.of(instance, portfolio)
    return losses_of(instance, plan, Episodes.of(instance, plan.members, patterns or distribution(study, portfolio)[0]))


def distribution(study: Study, portfolio: Portfolio) -> tuple[Patterns, bool]:
    """Return the portfolio's scenarios, and whether they are only a sample. Over time they are those of one window."""
    instance = Instance.of(study)
    sampled = portfolio.cost_interval is not None
    return costing_scenarios(instance, instance.positions(portfolio.suppliers), sampled), sampled


def costing_scenarios(instance: Instance, members: list[int], sampled: bool) -> Patterns:
    """Return all the scenarios, or a sample that is independent of the one that plans are made on."""
    return instance.source.drawn(members, SAMPLE_SIZE, _COSTING_SEED) if sampled else instance.source.patterns(members)


def _play_over_time(instance: Instance, plan: Plan, remaining: Floats, length: Floats, most: int | None) -> Outcomes:
    demand, full = instance.settings.demand, plan.full_capacity(instance)
    to_recover = periods_to_recover(instance, plan.members, remaining, length)
    endless = to_recover > limits.EPISODE_PERIODS
    periods = np.where(endless, most or math.ceil(instance.horizon_periods), to_recover).astype(np.intp)
    hit = periods > 0
    losses = losses_of(instance, plan, Episodes(remaining[hit], length[hit], np.zeros(hit.sum()), periods[hit]))
    under_way = np.arange(max(2, (periods + ~endless).max(initial=0))) < periods[:, None]

    def by_period(in_episodes: Floats, usual: Floats | float) -> Floats:
        """Return units as [S, T], or as [S, k, T] for an array by supplier."""
        table = np.empty((*under_way.shape, *in_episodes.shape[:-1]))
        table[:] = usual
        table[under_way] = demand * in_episodes.T
        return np.moveaxis(table, 1, -1)

    def by_row(of_episodes: Floats) -> Floats:
        values = np.zeros(len(remaining))
        values[hit] = of_episodes
        return values

    played, awarded = losses.deliveries, demand * losses.award
    unawarded = demand - awarded.sum() if demand - awarded.sum() > ROUNDING * len(full) * demand else 0.0
    capacity = by_period(played.capacity, full)
    can_arrive, stock = by_period(played.can_arrive, awarded), instance.stock + plan.extra_stock
    gap = (1 - can_arrive.sum(axis=1) / demand) * (under_way | ~hit[:, None])
    return Outcomes(
        full,
        stock,
        {part: amount + by_row(losses.added[part]) for part, amount in losses.normal.items()},
        np.where(capacity >= full[:, None] * (1 - ROUNDING), full[:, None], capacity),
        can_arrive,
        by_period(played.delivered, awarded),
        by_period(played.from_stock, 0.0),
        by_period(played.unmet, unawarded),
        by_row(losses.resilience_cost),
        _time_to_survive(gap, np.where(hit, stock / demand, 0.0)),
    )


def play_out(instance: Instance, plan: Plan, remaining: Floats, stop: Stop | None = None) -> Outcomes:
    """Play a plan through each row of τ [S, k] in a study at once, a few thousand deliveries at a time."""
    step = max(1, _DELIVERIES_AT_ONCE // (len(plan.members) * instance.settings.periods))
    rows = remaining if len(remaining) else np.ones((1, len(plan.members)))
    pieces = [_play(instance, plan, rows[start : start + step], stop) for start in range(0, len(rows), step)]
    if len(pieces) == 1 and len(remaining):
        return pieces[0]
    first, count = pieces[0], len(remaining)
    costs = {part: np.concatenate([piece.costs[part] for piece in pieces])[:count] for part in first.costs}
    rest = (np.concatenate([getattr(piece, f.name) for piece in pieces])[:count] for f in fields(Outcomes)[3:])
    return Outcomes(first.full_capacity, first.stock, costs, *rest)


def _play(instance: Instance, plan: Plan, remaining: Floats, stop: Stop | None, *, caps: bool = True) -> Outcomes:
    from .compiler import CompiledModel  # a page that only shows a stored result need not wait for Pyomo
    from .threshold import evened

    settings, demand = instance.settings, instance.settings.demand
    full = instance.capacity[plan.members] + plan.expansion
    figures = portfolio_figures(instance, plan.members, Patterns(remaining, np.ones(len(remaining))))
    award = None if plan.award is None else np.minimum(plan.award, full / demand)
    in_first_period = full / demand if award is None else np.where(figures["ramp"][0, :, 0] < 1, award, full / demand)
    _lower_minimum_shares(figures, in_first_period)
    features = replace(Features.of(instance), stock=instance.has_stock or plan.extra_stock > 0, budget=False)
    features = replace(features, award=award is not None or (features.award and caps))
    model = CompiledModel.of(features, figures)
    vector, matrices = next(model.programs(figures))
    at = model.columns

    replace(plan, award=award).fix(model, matrices)
    # The earliest restoration is always best, so each curve is fixed at the most that its rows allow.
    curves = matrices.folded()[0].upper[at["available"]]
    curves = np.where(curves >= full[:, None, None] * (1 - ROUNDING), full[:, None, None], curves)
    matrices.fix(at["available"], curves)
    matrices, kept = matrices.without_settled_rows()
    matrices = replace(matrices, whole=matrices.whole[:0])

    cost, _ = model.linear("total_cost", vector)
    step, count = _TIE * matrices.money, len(full)
    cost[at["share"]] += step * plan.preference(instance)[:, None, None]
    cost[at["unmet"]] += step * (count + settings.periods)
    if features.stock:
        cost[at["drawn"]] += step * (count + np.arange(settings.periods))
    program = Program(matrices, cost, 0.0, stop)
    if (columns := program.solve_below().columns) is None:
        if caps:  # minimum and maximum shares clash, in a scenario that the study rules out
            return _play(instance, plan, remaining, stop, caps=False)
        raise ArithmeticError("HiGHS found no deliveries for a plan")
    rows = np.where(kept, np.cumsum(kept) - 1, -1)[model.rows["excess_over_threshold"]]
    if settings.excess_weight and (rows >= 0).any():
        columns = evened(program, model, vector, columns, rows, settings.threshold)
    for name in {"share", "unmet", "drawn"} & at.keys():  # remove the solver's noise
        columns[at[name][columns[at[name]] <= ROUNDING * (count if name == "unmet" else 1e-2)]] = 0
    if features.award and columns[at["unawarded"]] <= ROUNDING * count:
        columns[at["unawarded"]] = 0

    costs, resilience = scenario_costs(instance, model, vector, columns)
    capacity = np.einsum("ils,ilt->sit", figures["on_curve"][0], curves) + (figures["up"][0].T * full)[:, :, None]
    can_arrive = demand * matrices.upper[at["share"]].transpose(1, 0, 2)
    stock, shortage = instance.stock + plan.extra_stock, demand * columns[at["unmet"]]
    return Outcomes(
        full,
        stock,
        costs,
        capacity,
        can_arrive,
        demand * columns[at["share"]].transpose(1, 0, 2),
        demand * columns[at["drawn"]] if features.stock else np.zeros_like(shortage),
        shortage,
        resilience,
        _time_to_survive(1 - can_arrive.sum(axis=1) / demand, stock / demand * figures["any_down"][0]),
    )


def scenario_costs(
    instance: Instance, model: "CompiledModel", vector: Floats, columns: Floats
) -> tuple[dict[str, Floats], Floats]:
    """Return each scenario's cost by part, and its resilience cost, at a solution of the compiled model."""
    parts = instance.cost_parts(stock="drawn" in model.columns)
    names = [(when, part) for when in ("cost_beforehand", "cost_in_scenario") for part in parts]
    values = model.forms("resilience_cost", *names).at(vector, columns)
    costs = {part: values["cost_beforehand", part] + values["cost_in_scenario", part] for part in parts}
    resilience, threshold = values["resilience_cost"], instance.settings.threshold
    # A scenario that is steered to Δ exactly must not count as above it through rounding.
    resilience[np.abs(resilience - threshold) <= 1e-11 * threshold] = threshold
    costs["excess"] = instance.settings.excess_weight * np.maximum(resilience - threshold, 0)
    costs["lost_capacity"] = np.maximum(costs["lost_capacity"], 0)
    return costs, resilience


def _lower_minimum_shares(figures: Figures, most: Floats) -> None:
    """Cut minimum shares to what can be kept. Only a scenario that the study rules out, or today's award, needs it."""
    if figures["min_share"].any():
        promised = np.minimum(figures["min_share"], most)
        figures["min_share"] = promised / max(1.0, float((promised @ figures["up"][0]).max()))
    figures["min_award"] = np.zeros_like(figures["min_award"])


def _time_to_survive(gap: Floats, cover: Floats) -> Floats:
    """Return [S]: the periods until stock runs out, infinite if it never does.

    `gap` [S, T] is the part of demand that cannot arrive, and `cover` [S] is the stock in periods of demand.
    """
    gap = np.where(gap > 20 * ROUNDING, gap, 0)
    left = cover[:, None] - np.cumsum(gap, axis=1)
    out = left < -20 * ROUNDING
    rows, first = np.arange(len(gap)), out.argmax(axis=1)
    part = np.divide(left[rows, first], gap[rows, first], out=np.zeros(len(gap)), where=out.any(axis=1))
    return np.where(out.any(axis=1), np.round(first + np.clip(1 + part, 0, 1), 7), np.inf)
