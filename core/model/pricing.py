"""Prices one portfolio: the model chooses the best plan for a given set of suppliers."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..scenarios.source import Floats, Ints, Patterns
from ..study import Study
from .compiler import CompiledModel
from .goal import CHEAPEST, Goal
from .instance import ROUNDING, Instance
from .outcomes import scenario_costs
from .over_time.cuts import LossCuts
from .parameters import Features, Figures, portfolio_figures
from .plan import Plan
from .portfolio import Portfolio
from .programs import SolverCache, programs
from .solver import GAP, Program, Stop
from .summary import Scenarios, played_out, summary
from .tiers import least_unit_cost, tier_choices

_PLANNING_DRAWS = 64
_LARGEST_EXACT = 10  # suppliers
_LARGEST_EXACT_AWARD = 2**13  # scenarios, for an award that is given
_DRAWS_FOR_STOCK = 500
_SAMPLED_GAP = 1e-3  # far below the error of the sample itself
_CLEAR = 1e-6  # a relative difference in cost that the solver tells apart in a common scenario
_COMMON = 1e-3
_TIE = 1e-11  # of the usual total cost: the step by which equally cheap plans are told apart
_DIGITS = 11  # of a share of demand. Beyond them a plan would depend on the solver's path.


def price(
    instance: Instance,
    members: Sequence[int],
    *,
    goal: Goal = CHEAPEST,
    cutoff: float = math.inf,
    stop: Stop | None = None,
    sample: Patterns | None = None,
    cache: SolverCache | None = None,
) -> Portfolio | float:
    """Find the best plan for these suppliers.

    Args:
        members: The suppliers' positions in the study.
        goal: What to minimise, and the cap on the other objective.
        cutoff: The search stops once the goal is proved to be at least this.
        sample: Scenarios to choose the plan on; its cost is then estimated on another sample. A portfolio with too
            many patterns to list is sampled anyway.
        cache: What earlier solves of this study left, which only saves time.

    Returns:
        The priced portfolio, or else a lower bound on its goal of at least `cutoff`, infinite if it is infeasible.
    """
    members = [int(i) for i in members]
    if not instance.has_tiers:
        return _price_at_fixed_prices(instance, members, goal, cutoff, stop, sample, cache)
    best, floor = None, math.inf
    for normal_cost, variant in _tier_variants(instance, members):
        bar = cutoff if best is None else goal.value(best) * (1 - _TIE)
        if normal_cost > goal.cap * (1 + ROUNDING):
            break
        if normal_cost >= bar:
            floor = min(floor, normal_cost)
            break
        priced = _price_at_fixed_prices(variant, members, goal, bar, stop, sample, cache)
        if isinstance(priced, Portfolio):
            best = priced
        else:
            floor = min(floor, priced)
    return best or floor


def _tier_variants(instance: Instance, members: list[int]) -> Iterator[tuple[float, Instance]]:
    """Yield the instance under each choice of tiers, with a lower bound on its cost, lowest first."""
    settings, tiers = instance.settings, [instance.tiers[i] for i in members]
    choices = [[own[number] for own, number in zip(tiers, choice, strict=True)] for choice in tier_choices(tiers)]
    if not choices:
        return
    prices, least, most = np.array(choices).transpose(2, 0, 1)
    rates = prices * instance.with_duty[members] + (instance.transport + instance.defects)[members]
    running = settings.demand * instance.horizon_periods * least_unit_cost(rates, least, most, settings.shortage_cost)
    bounds = running + instance.fixed_cost[members].sum()
    for number in np.argsort(bounds, kind="stable"):
        yield float(bounds[number]), instance.in_tiers(members, choices[number])


def _price_at_fixed_prices(
    instance: Instance,
    members: list[int],
    goal: Goal,
    cutoff: float,
    stop: Stop | None,
    sample: Patterns | None,
    cache: SolverCache | None,
) -> Portfolio | float:
    if sample is None and len(members) > _LARGEST_EXACT and instance.source.rows(len(members)) > 2**_LARGEST_EXACT:
        sample = instance.source.drawn(members, planning_draws(instance))
    # In order of merit, a supplier takes the place of a like one in the last portfolio, whose basis then fits.
    order = np.argsort(instance.landed[members], kind="stable")
    ranked = [members[i] for i in order]
    if sample is not None:
        sample = Patterns(sample.remaining[:, order], sample.probability)
    figures, model, vector, program = _program(instance, ranked, goal, stop, sample, cache)
    if program is None:
        return math.inf
    _prefer_no_change(program, model, instance, ranked)
    solution = program.solve_below(cutoff, GAP if sample is None else _SAMPLED_GAP)
    if (columns := solution.columns) is None:
        return solution.value

    at, demand, back = model.columns, instance.settings.demand, np.argsort(ranked)
    plan = Plan(
        sorted(members),
        _tidy(program, columns, at["expansion"], demand)[back],
        columns[at["recovery"]][back] + 0.0,
        _tidy(program, columns, at["award"], 1.0)[back] if instance.has_award else None,
        float(_tidy(program, columns, at["extra_stock"], demand)) if instance.has_stock else 0.0,
    )
    if instance.over_time or sample is not None or goal.tail or not _deliveries_are_unique(instance, ranked, figures):
        return played_out(instance, plan, sampled=sample is not None, stop=stop)
    costs, _ = scenario_costs(instance, model, vector, columns)
    shares, unmet = columns[at["share"]].mean(axis=2).T[:, back], columns[at["unmet"]].mean(axis=1)
    return summary(instance, plan, Scenarios(figures["probability"][0], costs, shares, unmet))


def estimate(
    instance: Instance, members: list[int], sample: Patterns, goal: Goal, cutoff: float, stop: Stop | None
) -> float:
    """Return the least value of the goal on a sample with U not held whole, or a bound on it of at least `cutoff`."""
    program = _program(instance, members, goal, stop, sample, None)[-1]
    return math.inf if program is None else program.relaxed(cutoff)


def planning_draws(instance: Instance) -> int:
    """Return the size of the sample that plans are chosen on. Over time it is larger, as most windows are calm."""
    return round(_PLANNING_DRAWS / max(instance.window, 0.01))


def price_award(study: Study, shares: Mapping[str, float], *, best_stock: bool = False) -> Portfolio:
    """Price an award that is given, such as today's, whether or not it keeps the rules of selection.

    No capacity is added, and only the recovery resources that full recovery needs.

    Args:
        shares: Each supplier's part of demand. What is beyond its capacity goes unmet.
        best_stock: Whether to add the extra stock that makes the award cheapest.
    """
    instance = Instance.of(study)
    members = instance.positions(list(shares))
    award = np.minimum(list(shares.values()), instance.capacity[members] / study.settings.demand)
    recovery = (instance.recovery_needed(instance.capacity) * instance.recovery_on_offer)[members]
    plan = Plan(members, np.zeros(len(members)), recovery, award)
    sampled = instance.source.rows(len(members)) > _LARGEST_EXACT_AWARD
    if best_stock and instance.max_extra_stock:
        plan = _with_best_stock(instance, plan, instance.source.drawn(members, _DRAWS_FOR_STOCK) if sampled else None)
    return played_out(instance, plan, sampled=sampled)


def reprice(study: Study, portfolio: Portfolio) -> Portfolio:
    """Price the same plan, with its award, stock and investments, under this study's inputs."""
    instance = Instance.of(study)
    return played_out(instance, Plan.of(instance, portfolio), sampled=portfolio.cost_interval is not None)


def completed(study: Study, portfolio: Portfolio) -> Portfolio:
    """Return the portfolio with its tail cost and normal shares, which results saved in format 1 may lack."""
    if portfolio.tail_cost is not None:
        return portfolio
    whole = reprice(study, portfolio)
    return replace(portfolio, tail_cost=whole.tail_cost, normal_share=whole.normal_share)


def _program(
    instance: Instance,
    members: list[int],
    goal: Goal,
    stop: Stop | None,
    sample: Patterns | None,
    cache: SolverCache | None,
) -> tuple[Figures, CompiledModel, Floats, Program | None]:
    """Return a portfolio's figures, its model, those figures as a vector, and its program unless that is infeasible."""
    figures, cuts = _figures(instance, members, sample, cache)
    model = CompiledModel.of(_features(instance, goal), figures)
    vector, program = next(programs(model, figures, goal, stop, cache))
    if program is not None and cuts is not None:
        cuts.attach(program, model)
    return figures, model, vector, program


def _features(instance: Instance, goal: Goal) -> Features:
    return replace(Features.of(instance, tail=goal.needs_tail), deliveries=not instance.over_time)


def _figures(
    instance: Instance, members: list[int], sample: Patterns | None, cache: SolverCache | None
) -> tuple[Figures, LossCuts | None]:
    """Return a portfolio's figures and, over time, the cuts that stand in for its deliveries."""
    if not instance.over_time:
        return portfolio_figures(instance, members, sample or instance.source.patterns(members)), None
    cache = cache if cache is not None and sample is None else SolverCache()
    key = tuple((i, instance.price[i], instance.min_share[i], instance.max_share[i]) for i in members)
    cuts = cache.cuts.get(key)
    if cuts is None:
        cuts = LossCuts(instance, members, sample or instance.source.patterns(members))
        cache.keep(key, cuts)
    return cuts.figures, cuts


def _deliveries_are_unique(instance: Instance, members: list[int], figures: Figures) -> bool:
    """Return whether the solve that chose the plan gives its means too.

    It does if no two sources cost the same, and no result depends on a very unlikely scenario.
    """
    settings = instance.settings
    rates = [*instance.landed[members].tolist(), settings.shortage_cost]
    if instance.has_stock:
        rates.append(instance.refill_cost)
    distinct = all(dearer - cheaper > _CLEAR * max(rates) for cheaper, dearer in pairwise(sorted(rates)))
    often_calm = not figures["any_down"][0, 0] and figures["probability"][0, 0] > _COMMON
    return bool(distinct and often_calm and 1 - settings.tail_level > _COMMON)


def _with_best_stock(instance: Instance, plan: Plan, sample: Patterns | None) -> Plan:
    """Return the plan with the extra stock that makes it cheapest. All else in it stays."""
    assert plan.award is not None
    instance = instance.at_award(plan.members, plan.award)
    figures, cuts = _figures(instance, plan.members, sample, None)
    model = CompiledModel.of(replace(_features(instance, CHEAPEST), award=True, budget=False), figures)
    vector, matrices = next(model.programs(figures))
    plan.fix(model, matrices)
    stock = model.columns["extra_stock"]
    matrices.lower[stock], matrices.upper[stock] = 0, instance.max_extra_stock
    program = Program(matrices.without_settled_rows()[0], *model.linear("total_cost", vector))
    if cuts is not None:
        cuts.attach(program, model)
    _prefer_no_change(program, model, instance, plan.members)
    if (columns := program.solve_below().columns) is None:
        raise ArithmeticError("HiGHS found no deliveries for a plan")
    return replace(plan, extra_stock=float(_tidy(program, columns, stock, instance.settings.demand)))


def _tidy(program: Program, columns: Floats, at: Ints, unit: float) -> Floats:
    """Return some of a solution's values, rounded, and moved onto a bound that they all but reach."""
    values = np.round(columns[at] / unit, _DIGITS) * unit
    for end in (program.matrices.upper[at], program.matrices.lower[at]):
        values = np.where(np.abs(values - end) <= ROUNDING * unit, end, values)
    return values + 0.0


def _prefer_no_change(program: Program, model: CompiledModel, instance: Instance, members: list[int]) -> None:
    """Add tiny costs, so that of equally cheap plans the one wins that invests least and keeps today's award.

    The most that they can come to is taken off again, so the optimum stays a lower bound on the true cost.
    """
    matrices = program.matrices
    step = _TIE * matrices.money * instance.horizon_periods
    rank = np.argsort(np.lexsort((np.array(members), ~instance.primary[members], -instance.current_share[members])))
    steps = dict.fromkeys(("expansion", "recovery", "award"), 1 + rank) | {"extra_stock": 1, "moved": len(members)}
    for name in steps.keys() & model.columns.keys():
        at = model.columns[name]
        extra = step * steps[name] / np.maximum(matrices.upper[at], matrices.size[at])
        program.cost[at] += extra
        program.offset -= float(np.sum(extra * matrices.upper[at]))
