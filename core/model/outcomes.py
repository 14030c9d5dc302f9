"""What happens to a plan in each scenario.

A rare scenario weighs less than the solver's tolerance, so its values in the portfolio's own solve mean nothing. Here
the same model is solved with the plan fixed and every scenario weighted alike.
"""

from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING

import numpy as np

from ..scenarios.source import Floats, Patterns
from ..study import Study
from .instance import ROUNDING, Instance
from .matrices import Matrices
from .parameters import Features, Figures, portfolio_figures
from .portfolio import Portfolio
from .solver import Program, Stop

if TYPE_CHECKING:
    from .compiler import Layout

SAMPLE_SIZE = 4000
_COSTING_SEED = 2
_DELIVERIES_AT_ONCE = 6000
_TIE = 2e-10  # of the typical cost of one period: the step by which equally cheap sources are told apart


@dataclass(frozen=True)
class Plan:
    """What is decided beforehand, for suppliers given by their positions. Without an award, the cheapest is taken."""

    members: list[int]
    expansion: Floats
    recovery: Floats
    award: Floats | None = None
    extra_stock: float = 0.0

    @classmethod
    def of(cls, instance: Instance, portfolio: Portfolio) -> "Plan":
        def column(values: dict[str, float] | dict[str, int]) -> Floats:
            return np.array([values[name] for name in portfolio.suppliers], dtype=float)

        return cls(
            instance.positions(portfolio.suppliers),
            column(portfolio.extra_capacity),
            column(portfolio.extra_recovery),
            column(portfolio.normal_share) if portfolio.normal_share else None,
            portfolio.extra_stock,
        )

    def fix(self, layout: "Layout", matrices: Matrices) -> None:
        decided: dict[str, Floats | float] = {
            "expansion": self.expansion,
            "recovery": self.recovery,
            "extra_stock": self.extra_stock,
        }
        if self.award is not None:
            decided |= {"award": self.award, "unawarded": max(0.0, 1 - self.award.sum())}
        for name in decided.keys() & layout.columns.keys():
            matrices.fix(layout.columns[name], decided[name])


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


def outcomes(study: Study, portfolio: Portfolio, remaining: Floats) -> Outcomes:
    """The outcome of each row of τ [S, k]. A row worse than the study foresees may not recover in full."""
    instance = Instance.of(study)
    rows = np.asarray(remaining, dtype=float).reshape(-1, len(portfolio.suppliers))
    return play_out(instance, Plan.of(instance, portfolio), rows)


def distribution(study: Study, portfolio: Portfolio) -> tuple[Patterns, bool]:
    """The portfolio's scenarios, and whether they are only a sample."""
    instance = Instance.of(study)
    sampled = portfolio.cost_interval is not None
    return costing_scenarios(instance, instance.positions(portfolio.suppliers), sampled), sampled


def costing_scenarios(instance: Instance, members: list[int], sampled: bool) -> Patterns:
    """All the scenarios, or a sample that is independent of the one that plans are made on."""
    return instance.source.drawn(members, SAMPLE_SIZE, _COSTING_SEED) if sampled else instance.source.patterns(members)


def play_out(instance: Instance, plan: Plan, remaining: Floats, stop: Stop | None = None) -> Outcomes:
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
    from .compiler import Layout  # a page that only shows a stored result need not wait for Pyomo
    from .threshold import evened

    settings, demand = instance.settings, instance.settings.demand
    full = instance.capacity[plan.members] + plan.expansion
    figures = portfolio_figures(instance, plan.members, Patterns(remaining, np.ones(len(remaining))))
    award = None if plan.award is None else np.minimum(plan.award, full / demand)
    _lower_promises(
        figures, full / demand if award is None else np.where(figures["ramp"][0, :, 0] < 1, award, full / demand)
    )
    features = replace(Features.of(instance), stock=instance.has_stock or plan.extra_stock > 0, budget=False)
    features = replace(features, award=award is not None or (features.award and caps))
    layout = Layout.of(features, figures)
    vector, matrices = next(layout.programs(figures))
    at = layout.columns

    replace(plan, award=award).fix(layout, matrices)
    # The earliest restoration is always best, so each curve is fixed at the most that its rows allow.
    curves = matrices.folded()[0].upper[at["available"]]
    curves = np.where(curves >= full[:, None, None] * (1 - ROUNDING), full[:, None, None], curves)
    matrices.fix(at["available"], curves)
    matrices, free = matrices.folded()
    matrices = replace(
        matrices.only(free > 1), lower=np.minimum(matrices.lower, matrices.upper), whole=matrices.whole[:0]
    )

    cost, _ = layout.linear("total_cost", vector)
    step, count = _TIE * matrices.money, len(full)
    cost[at["share"]] += step * _preference(instance, plan)[:, None, None]
    cost[at["unmet"]] += step * (count + settings.periods)
    if features.stock:
        cost[at["drawn"]] += step * (count + np.arange(settings.periods))
    program = Program(matrices, cost, 0.0, stop)
    if (columns := program.solve_below().columns) is None:
        if caps:  # minimum and maximum shares clash, in a scenario that the study rules out
            return _play(instance, plan, remaining, stop, caps=False)
        raise ArithmeticError("HiGHS found no deliveries for a plan")
    rows = np.where(free > 1, np.cumsum(free > 1) - 1, -1)[layout.rows["excess_over_threshold"]]
    if settings.excess_weight and (rows >= 0).any():
        columns = evened(program, layout, vector, columns, rows, settings.threshold)
    for name in ("share", "unmet", "drawn")[: 2 + features.stock]:
        columns[at[name][columns[at[name]] <= ROUNDING * (count if name == "unmet" else 1e-2)]] = 0
    if features.award and columns[at["unawarded"]] <= ROUNDING * count:
        columns[at["unawarded"]] = 0

    costs, resilience = scenario_costs(instance, layout, vector, columns)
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
    instance: Instance, layout: "Layout", vector: Floats, columns: Floats
) -> tuple[dict[str, Floats], Floats]:
    """At a solution, each scenario's cost by part, and its resilience cost."""
    parts = instance.cost_parts(stock="drawn" in layout.columns)
    names = [(when, part) for when in ("cost_beforehand", "cost_in_scenario") for part in parts]
    values = layout.sheet("resilience_cost", *names).at(vector, columns)
    costs = {part: values["cost_beforehand", part] + values["cost_in_scenario", part] for part in parts}
    resilience, threshold = values["resilience_cost"], instance.settings.threshold
    # A scenario that is steered to Δ exactly must not count as above it through rounding.
    resilience[np.abs(resilience - threshold) <= 1e-11 * threshold] = threshold
    costs["excess"] = instance.settings.excess_weight * np.maximum(resilience - threshold, 0)
    costs["lost_capacity"] = np.maximum(costs["lost_capacity"], 0)
    return costs, resilience


def _lower_promises(figures: Figures, most: Floats) -> None:
    """Cut minimum shares to what can be kept. Only a scenario that the study rules out, or today's award, needs it."""
    if figures["min_share"].any():
        promised = np.minimum(figures["min_share"], most)
        figures["min_share"] = promised / max(1.0, float((promised @ figures["up"][0]).max()))
    figures["min_award"] = np.zeros_like(figures["min_award"])


def _preference(instance: Instance, plan: Plan) -> Floats:
    """Each member's rank among equally cheap sources: by its award, then the primaries, then as listed."""
    award = plan.award if instance.has_award and plan.award is not None else np.zeros(len(plan.members))
    return np.argsort(np.lexsort((~instance.primary[plan.members], -award))).astype(float)


def _time_to_survive(gap: Floats, cover: Floats) -> Floats:
    """`gap` [S, T] is the part of demand that cannot arrive, and `cover` [S] the stock in periods of demand."""
    gap = np.where(gap > 20 * ROUNDING, gap, 0)
    left = cover[:, None] - np.cumsum(gap, axis=1)
    out = left < -20 * ROUNDING
    rows, first = np.arange(len(gap)), out.argmax(axis=1)
    part = np.divide(left[rows, first], gap[rows, first], out=np.zeros(len(gap)), where=out.any(axis=1))
    return np.where(out.any(axis=1), np.round(first + np.clip(1 + part, 0, 1), 7), np.inf)
