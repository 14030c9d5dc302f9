"""The price of one portfolio: the model chooses its plan, and each scenario is then played out."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..scenarios.source import Flags, Floats, Ints, Patterns
from ..study import Study
from .compiler import Layout
from .instance import ROUNDING, Instance
from .outcomes import SAMPLE_SIZE, Plan, costing_scenarios, play_out
from .parameters import Features, Figures, portfolio_figures
from .portfolio import Portfolio
from .solver import GAP, Program, Stop
from .tail import cvar

PLANNING_DRAWS = 64
_LARGEST_EXACT = 10
_SAMPLED_GAP = 1e-3  # far below the error of the sample itself
_NORMAL_95 = 1.959964
_TIE = 1e-11  # of the typical total cost: the step by which equally cheap plans are told apart
_DIGITS = 11  # of a share of demand. Beyond them a plan would depend on the solver's path.


@dataclass(frozen=True)
class Goal:
    """Minimise the expected cost or, with `tail`, the tail cost, with the other one no more than `cap`."""

    tail: bool = False
    cap: float = math.inf

    @property
    def needs_tail(self) -> bool:
        return self.tail or self.cap < math.inf

    def value(self, portfolio: Portfolio) -> float:
        return (portfolio.tail_cost or 0.0) if self.tail else portfolio.total_cost

    def admits(self, portfolio: Portfolio) -> bool:
        return Goal(not self.tail).value(portfolio) <= self.cap * (1 + ROUNDING)


CHEAPEST = Goal()


@dataclass
class Starts:
    """For each shape, the rows that have mattered so far and the last basis, from which the next solve starts."""

    last: dict[tuple[Layout, bool, bool], tuple[Flags, Any]] = field(default_factory=dict)


def price(
    instance: Instance,
    members: Sequence[int],
    *,
    goal: Goal = CHEAPEST,
    cutoff: float = math.inf,
    stop: Stop | None = None,
    sample: Patterns | None = None,
    starts: Starts | None = None,
) -> Portfolio | float:
    """The priced portfolio, or else a lower bound on its goal of at least `cutoff`, infinite if it is infeasible.

    With `sample`, or when the patterns are too many, the plan is chosen on a sample of scenarios and its cost is
    estimated on another.
    """
    members = [int(i) for i in members]
    if sample is None and len(members) > _LARGEST_EXACT and instance.source.rows(len(members)) > 2**_LARGEST_EXACT:
        sample = instance.source.drawn(members, PLANNING_DRAWS)
    # In order of merit, a supplier takes the place of a like one in the last portfolio, whose basis then fits.
    order = np.argsort(instance.landed[members], kind="stable")
    ranked = [members[i] for i in order]
    patterns = (
        instance.source.patterns(ranked) if sample is None else Patterns(sample.remaining[:, order], sample.probability)
    )
    figures = portfolio_figures(instance, ranked, patterns)
    plan = best_plan(instance, ranked, figures, goal, cutoff, stop, starts, gap=GAP if sample is None else _SAMPLED_GAP)
    return plan if isinstance(plan, float) else summary(instance, plan, sampled=sample is not None, stop=stop)


def best_plan(
    instance: Instance,
    members: list[int],
    figures: Figures,
    goal: Goal = CHEAPEST,
    cutoff: float = math.inf,
    stop: Stop | None = None,
    starts: Starts | None = None,
    gap: float = GAP,
) -> Plan | float:
    """The best plan under these figures, with its members in the study's order, or else a bound as from `price`."""
    layout = Layout.of(Features.of(instance, tail=goal.needs_tail), figures)
    (solution,) = (
        _solved(program, layout, instance, members, cutoff, gap)
        for program in programs(layout, figures, goal, stop, starts)
    )
    return solution


def _solved(
    program: Program | None, layout: Layout, instance: Instance, members: list[int], cutoff: float, gap: float
) -> Plan | float:
    if program is None:
        return math.inf
    _prefer_no_change(program, layout, instance, members)
    solution = program.solve_below(cutoff, gap)
    if (columns := solution.columns) is None:
        return solution.value
    at, demand, order = layout.columns, instance.settings.demand, np.argsort(members)
    return Plan(
        sorted(members),
        _tidy(program, columns, at["expansion"], demand)[order],
        columns[at["recovery"]][order] + 0.0,
        _tidy(program, columns, at["award"], 1.0)[order] if instance.has_award else None,
        float(_tidy(program, columns, at["extra_stock"], demand)) if instance.has_stock else 0.0,
    )


def best_stock(instance: Instance, plan: Plan, figures: Figures) -> Plan:
    """The plan with the extra stock that makes it cheapest. All else in it stays, whether or not it keeps the rules."""
    layout = Layout.of(replace(Features.of(instance), award=True, budget=False), figures)
    vector, matrices = next(layout.programs(figures))
    plan.fix(layout, matrices)
    stock = layout.columns["extra_stock"]
    matrices.lower[stock], matrices.upper[stock] = 0, instance.max_extra_stock
    matrices, free = matrices.folded()
    matrices = replace(matrices.only(free > 1), lower=np.minimum(matrices.lower, matrices.upper))
    program = Program(matrices, *layout.linear("total_cost", vector))
    _prefer_no_change(program, layout, instance, plan.members)
    if (columns := program.solve_below().columns) is None:
        raise ArithmeticError("HiGHS found no deliveries for a plan")
    return replace(plan, extra_stock=float(_tidy(program, columns, stock, instance.settings.demand)))


def _tidy(program: Program, columns: Floats, at: Ints, unit: float) -> Floats:
    """Some of a solution's values, without the solver's noise."""
    values = np.round(columns[at] / unit, _DIGITS) * unit
    for end in (program.matrices.upper[at], program.matrices.lower[at]):
        values = np.where(np.abs(values - end) <= ROUNDING * unit, end, values)
    return values + 0.0


def programs(
    layout: Layout, figures: Figures, goal: Goal, stop: Stop | None, starts: Starts | None
) -> Iterator[Program | None]:
    """A program for each portfolio, or None where it is plainly infeasible. Each starts where the last one ended."""
    last, key = (starts or Starts()).last, (layout, goal.tail, goal.cap < math.inf)
    objective, capped = ("tail_cost", "total_cost") if goal.tail else ("total_cost", "tail_cost")
    for vector, matrices in layout.programs(figures):
        if goal.cap < math.inf:
            coefficients, constant = layout.linear(capped, vector)
            matrices = matrices.with_limit(coefficients, goal.cap - constant)
        matrices, free = matrices.folded()
        lower, upper = matrices.lower, matrices.upper
        lower[matrices.whole] = np.ceil(lower[matrices.whole] * (1 - 1e-12))
        upper[matrices.whole] = np.floor(upper[matrices.whole] + ROUNDING)
        if (lower - upper > ROUNDING * matrices.size).any() or (lower > upper)[matrices.whole].any():
            yield None
            continue
        np.maximum(upper, lower, out=upper)
        rows, basis = last.get(key, (np.zeros(len(free), dtype=bool), None))
        if ((needed := matrices.may_bind() & (free != 1)) & ~rows).any():
            rows, basis = rows | needed, None
        program = Program(matrices.only(rows), *layout.linear(objective, vector), stop)
        program.basis = basis
        yield program
        if len(last) >= 64:
            last.clear()
        last[key] = rows, program.basis


def _prefer_no_change(program: Program, layout: Layout, instance: Instance, members: list[int]) -> None:
    """Of equally cheap plans take the one that buys least and stays with today's suppliers. The value never rises."""
    settings, matrices = instance.settings, program.matrices
    step = _TIE * matrices.money * (settings.periods + settings.quiet_periods)
    rank = np.argsort(np.lexsort((members, ~instance.primary[members], -instance.current_share[members])))
    for name in {"expansion", "recovery", "extra_stock", "award"} & layout.columns.keys():
        at = layout.columns[name]
        most = np.maximum(matrices.upper[at], matrices.size[at])
        extra = step * (1 + rank if at.ndim else 1) / most
        program.cost[at] += extra
        program.offset -= float(np.sum(extra * matrices.upper[at]))


def summary(instance: Instance, plan: Plan, *, sampled: bool = False, stop: Stop | None = None) -> Portfolio:
    """A plan with what it is expected to cost."""
    settings, patterns = instance.settings, costing_scenarios(instance, plan.members, sampled)
    rows, weights = patterns.remaining, patterns.probability
    if (rows[0] < 1).any():  # the undisturbed scenario is impossible, and still gives the normal shares
        rows, weights = np.vstack([np.ones(len(plan.members)), rows]), np.append(0.0, weights)
    played = play_out(instance, plan, rows, stop)
    parts = {part: float(weights @ amounts) for part, amounts in played.costs.items()}
    total, totals = math.fsum(parts.values()), played.total_cost
    margin = _NORMAL_95 * math.sqrt(float(weights @ (totals - total) ** 2) / (SAMPLE_SIZE - 1))
    # Quiet periods are like those of the undisturbed scenario.
    over_horizon = weights * settings.periods / (settings.periods + settings.quiet_periods)
    over_horizon[0] += settings.quiet_periods / (settings.periods + settings.quiet_periods)
    shares = played.delivered.mean(axis=2) / settings.demand
    names = tuple(instance.study.suppliers[i].name for i in plan.members)
    return Portfolio(
        suppliers=names,
        total_cost=total,
        segregation=instance.segregation(plan.members) if instance.placed[plan.members].all() else None,
        cost_breakdown=parts,
        extra_capacity=dict(zip(names, plan.expansion.tolist(), strict=True)),
        extra_recovery=dict(zip(names, map(round, plan.recovery.tolist()), strict=True)),
        expected_share=dict(zip(names, (over_horizon @ shares).tolist(), strict=True)),
        fill_rate=max(0.0, 1 - float(over_horizon @ played.shortage.mean(axis=1)) / settings.demand),
        cost_interval=(total - margin, total + margin) if sampled else None,
        tail_cost=max(total, cvar(totals, weights, settings.tail_level)),
        extra_stock=plan.extra_stock,
        normal_share=dict(zip(names, shares[0].round(13).tolist(), strict=True)),
    )


def reprice(study: Study, portfolio: Portfolio) -> Portfolio:
    """That very plan, with its award, stock and investments, under this study's inputs."""
    instance = Instance.of(study)
    return summary(instance, Plan.of(instance, portfolio), sampled=portfolio.cost_interval is not None)


def completed(study: Study, portfolio: Portfolio) -> Portfolio:
    """A portfolio with its tail cost and normal shares, which results saved in format 1 may lack."""
    if portfolio.tail_cost is not None:
        return portfolio
    whole = reprice(study, portfolio)
    return replace(portfolio, tail_cost=whole.tail_cost, normal_share=whole.normal_share)
