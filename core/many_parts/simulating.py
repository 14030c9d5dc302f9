"""Simulated years of a study's recommended plan, and of the ranked moves of a set of parts."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from math import fsum

from ..analysis.advice import solve_ladder
from ..analysis.years import Candidate, simulate_plans, today
from ..products.years import Plans, played_together, years_of
from ..simulation.figures import Losses
from ..simulation.result import Modelled, PlanKind, Simulation
from ..simulation.years import check_calendar, has_evidence
from ..study import InputError, Problem, Study, refusal
from ..study.parts import PartSet
from ..study.problems import some
from ..workers.worker import Channel
from .ranking import Ranking

_RECOMMENDED: PlanKind = "recommended"


def simulate_study(
    study: Study,
    years: int | None = None,
    seed: int = 0,
    *,
    time_limit: float | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Simulation:
    """Find the study's recommended plan, and simulate it beside today's award."""
    check_calendar(study)
    fronts = solve_ladder(study, time_limit=time_limit, should_stop=should_stop)
    if not fronts.priced:
        raise refusal("Solver", "it was stopped before it had a plan to simulate. Allow it more time.")
    award, problems = today(study)
    if fronts.status != "complete":
        problems += (Problem("Recommended plan", "it is the best found, and a better may exist.", code="unproved"),)
    candidates: dict[PlanKind, Candidate] = {"today": award} if award else {}
    candidates["recommended"] = Candidate(study, fronts.recommended)
    return replace(simulate_plans(study, candidates, years, seed), problems=problems)


def without_lowest_quotes(simulation: Simulation) -> Simulation:
    """Drop the baseline of a set that has no current shares, since only an actual award is reported as today's."""
    return replace(simulation, plans=tuple(plan for plan in simulation.plans if plan.plan != "lowest_quotes"))


def simulate_ranking(
    ranking: Ranking, years: int | None = None, seed: int = 0, on_progress: Callable[[float], None] | None = None
) -> Simulation:
    """Play all parts that are still ordered through the same years: first as they are, then after their moves.

    A part that has no plan, or cannot be simulated, is left out of both and named in `problems`. Raises InputError
    if that leaves no part. `on_progress` is given the share of the parts that is done.
    """
    moves, drawn = ranking.current, years_of(ranking.parts, years, seed)
    problems = [_left_out(result.part, "it has no plan", result.problems) for result in ranking.unsolved]
    if ranking.played and (years, seed) == (None, 0):
        played, left_out = list(ranking.played), list(ranking.left_out)
    else:
        played, left_out = played_together(ranking.parts, ranking.awards, drawn)
    problems += left_out
    if not played[0].supplies:
        raise InputError([Problem("Parts", "none that is still ordered has a plan to simulate."), *problems])
    if unproved := [move.part.name for move in moves if move.result.status != "complete"]:
        problems.append(Problem("Recommended plans", f"better ones may exist for {some(unproved)}.", code="unproved"))
    if unmet := [move.part.name for move in moves if fsum(move.after.portfolio.normal_share.values()) < 1 - 1e-6]:
        text = f"they leave demand for {some(unmet)} unmet even in normal times, which no figure here counts."
        problems.append(Problem("Recommended plans", text, code="never_met", names=tuple(unmet)))
    simulated = [move for move in moves if move.part.name in played[0].supplies]
    baseline: PlanKind = "today" if any(move.result.has_today for move in moves) else "lowest_quotes"
    standings = {baseline: [move.before for move in simulated], "recommended": [move.after for move in simulated]}
    # The parts' models describe another kind of year under evidence, and each count a product's margin by itself.
    comparable = not (has_evidence(drawn.study) or ranking.parts.has_margins)
    plans = []
    for number, kind in enumerate((baseline, _RECOMMENDED)):
        if on_progress:
            played[number].play(partial(_half, on_progress, number))
        model = Modelled(fsum(standing.expected_loss for standing in standings[kind])) if comparable else None
        plans.append(replace(played[number].result(kind), model=model))
    return Simulation(drawn.count, drawn.seed, tuple(plans), tuple(problems))


def losses_of_set(parts: PartSet, plans: Plans) -> Losses:
    """Return what disruptions add to a year under a plan for each part, in the set's usual simulated years.

    A product that lacks several parts is lost once. Raises InputError if the years hold too many disruptions.
    """
    (played,), _ = played_together(parts, [plans], years_of(parts))
    return played.losses


def simulate_in_worker(channel: Channel, ranking: Ranking) -> Simulation:
    """Run `simulate_ranking` as the task of a Job."""
    return simulate_ranking(ranking, on_progress=channel.report)


def _half(report: Callable[[float], None], number: int, share_done: float) -> None:
    report((number + share_done) / 2)


def _left_out(part: str, why: str, problems: Sequence[Problem]) -> Problem:
    details = " ".join(f"{problem.place}: {problem.text}" for problem in problems[:1])
    return Problem(f"Part “{part}”", f"{why}, and is left out. {details}".strip(), code="part_left_out")
