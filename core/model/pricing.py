"""The price of one portfolio: the model chooses its plan."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..scenarios.source import Floats, Ints, Patterns
from ..study import Study
from .compiler import Layout
from .goal import CHEAPEST, Goal
from .instance import ROUNDING, Instance
from .outcomes import Plan, scenario_costs
from .parameters import Features, Figures, portfolio_figures
from .portfolio import Portfolio
from .programs import Starts, programs
from .solver import GAP, Program, Stop
from .summary import Scenarios, played_out, summary

PLANNING_DRAWS = 64
_LARGEST_EXACT = 10
_SAMPLED_GAP = 1e-3  # far below the error of the sample itself
_CLEAR = 1e-6  # a relative difference in cost that the solver tells apart in a common scenario
_COMMON = 1e-3
_TIE = 1e-11  # of the typical total cost: the step by which equally cheap plans are told apart
_DIGITS = 11  # of a share of demand. Beyond them a plan would depend on the solver's path.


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
    layout = Layout.of(Features.of(instance, tail=goal.needs_tail), figures)
    vector, program = next(programs(layout, figures, goal, stop, starts))
    if program is None:
        return math.inf
    _prefer_no_change(program, layout, instance, ranked)
    solution = program.solve_below(cutoff, GAP if sample is None else _SAMPLED_GAP)
    if (columns := solution.columns) is None:
        return solution.value
    at, demand, back = layout.columns, instance.settings.demand, np.argsort(ranked)
    plan = Plan(
        sorted(members),
        _tidy(program, columns, at["expansion"], demand)[back],
        columns[at["recovery"]][back] + 0.0,
        _tidy(program, columns, at["award"], 1.0)[back] if instance.has_award else None,
        float(_tidy(program, columns, at["extra_stock"], demand)) if instance.has_stock else 0.0,
    )
    if sample is not None or goal.tail or not _settles_deliveries(instance, ranked, patterns):
        return played_out(instance, plan, sampled=sample is not None, stop=stop)
    costs, _ = scenario_costs(instance, layout, vector, columns)
    shares, unmet = columns[at["share"]].mean(axis=2).T[:, back], columns[at["unmet"]].mean(axis=1)
    return summary(instance, plan, Scenarios(patterns.probability, costs, shares, unmet))


def _settles_deliveries(instance: Instance, members: list[int], patterns: Patterns) -> bool:
    """Whether the solve that chose the plan gives its means too: no two sources tie, and nothing hangs on a rarity."""
    settings = instance.settings
    rates = sorted(
        [*instance.landed[members].tolist(), settings.shortage_cost, *[instance.refill_cost] * instance.has_stock]
    )
    distinct = all(dearer - cheaper > _CLEAR * rates[-1] for cheaper, dearer in pairwise(rates))
    often_calm = patterns.remaining[0].min() == 1 and patterns.probability[0] > _COMMON
    return bool(distinct and often_calm and 1 - settings.tail_level > _COMMON)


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


def _prefer_no_change(program: Program, layout: Layout, instance: Instance, members: list[int]) -> None:
    """Of equally cheap plans take the one that buys least and stays with today's suppliers. The value never rises."""
    settings, matrices = instance.settings, program.matrices
    step = _TIE * matrices.money * (settings.periods + settings.quiet_periods)
    rank = np.argsort(np.lexsort((np.array(members), ~instance.primary[members], -instance.current_share[members])))
    for name in {"expansion", "recovery", "extra_stock", "award"} & layout.columns.keys():
        at = layout.columns[name]
        most = np.maximum(matrices.upper[at], matrices.size[at])
        extra = step * (1 + rank if at.ndim else 1) / most
        program.cost[at] += extra
        program.offset -= float(np.sum(extra * matrices.upper[at]))


def reprice(study: Study, portfolio: Portfolio) -> Portfolio:
    """That very plan, with its award, stock and investments, under this study's inputs."""
    instance = Instance.of(study)
    return played_out(instance, Plan.of(instance, portfolio), sampled=portfolio.cost_interval is not None)


def completed(study: Study, portfolio: Portfolio) -> Portfolio:
    """A portfolio with its tail cost and normal shares, which results saved in format 1 may lack."""
    if portfolio.tail_cost is not None:
        return portfolio
    whole = reprice(study, portfolio)
    return replace(portfolio, tail_cost=whole.tail_cost, normal_share=whole.normal_share)
