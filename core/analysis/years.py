"""A study's plans in simulated years, beside what the model says of them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..model.portfolio import Portfolio
from ..simulation.figures import Losses
from ..simulation.playing import play_years
from ..simulation.replay import ReplayedYear, replay_year, year_nearest
from ..simulation.result import Modelled, PlanKind, SimulatedPlan, Simulation
from ..simulation.supply import Supply
from ..simulation.years import Years, has_evidence, usual_count
from ..study import InputError, Problem, Study
from .changes import extra_stock
from .distribution import normal_times, risk_of
from .recommendation import same_plan
from .today import stock_alone, todays_award

USUAL_YEARS = 100_000
_NOISE = 1e-9  # of a plan's total cost


@dataclass(frozen=True)
class Candidate:
    """A plan, with the study that the model priced it in. Today's award is priced without the sourcing rules."""

    study: Study
    portfolio: Portfolio


def simulate_plans(
    study: Study, candidates: Mapping[PlanKind, Candidate], years: int | None = None, seed: int = 0
) -> Simulation:
    """Play the candidates through the same years. Raises InputError if the study or the request does not allow it."""
    count = usual_count(study, USUAL_YEARS) if years is None else years
    plans = (
        SimulatedPlan(
            kind, _losses(study, each.portfolio, count, seed), _modelled(each.study, each.portfolio), each.portfolio
        )
        for kind, each in candidates.items()
    )
    return Simulation(int(count), int(seed), tuple(plans))


def simulated_plan(study: Study, plan: Portfolio) -> Simulation:
    """Simulate one plan for the usual number of years."""
    return simulate_plans(study, {"chosen": Candidate(study, plan)})


def simulated_plans(study: Study, plan: Portfolio) -> Simulation:
    """Simulate the plan, then today's award and stock alone, as far as those exist and differ from the others."""
    candidates: dict[PlanKind, Candidate] = {"chosen": Candidate(study, plan)}
    baselines: dict[PlanKind, Candidate | None] = {"today": today(study)[0]}
    if baselines["today"] and (stocked := stock_alone(study)) and extra_stock(study, stocked.portfolio):
        baselines["stock_alone"] = Candidate(stocked.study, stocked.portfolio)
    for kind, other in baselines.items():
        if other and not any(same_plan(other.portfolio, each.portfolio) for each in candidates.values()):
            candidates[kind] = other
    return simulate_plans(study, candidates)


def today(study: Study) -> tuple[Candidate | None, tuple[Problem, ...]]:
    """Return today's award if there is one, or else the problems that keep it from being priced, if any."""
    try:
        award = todays_award(study)
    except InputError as error:
        return None, error.within("Today's award").problems
    return (Candidate(award.study, award.portfolio) if award else None), ()


@lru_cache(maxsize=12)
def bad_year(study: Study, plan: Portfolio, once_in: int | None = None) -> ReplayedYear | None:
    """Replay the year that is nearest to the plan's bad-year loss, or to the loss that is passed `once_in` so many.

    It is one of the years behind `simulated_plan`. Returns None if that loss is 0.
    """
    years, supply = Years(study, usual_count(study, USUAL_YEARS)), Supply.of(study, plan)
    outcomes = play_years(supply, years)
    if once_in is None:
        amount = Losses.of(outcomes, study.settings.tail_level).bad_year.value
    else:
        amount = float(np.quantile(outcomes.loss, 1 - 1 / once_in))
    return replay_year(supply, years, year_nearest(outcomes.loss, amount)) if amount else None


@lru_cache(maxsize=12)
def _losses(study: Study, plan: Portfolio, count: int, seed: int) -> Losses:
    years = Years(study, count, seed)
    return Losses.of(play_years(Supply.of(study, plan), years), study.settings.tail_level)


def _modelled(study: Study, plan: Portfolio) -> Modelled | None:
    if has_evidence(study):
        return None
    normal = float(normal_times(study, plan).total_cost[0])

    def added(cost: float) -> float:
        return cost - normal if cost - normal > _NOISE * plan.total_cost else 0.0

    chance = risk_of(study, plan).shortage_chance
    return Modelled(added(plan.total_cost), None if plan.tail_cost is None else added(plan.tail_cost), chance)
