"""Simulated years of a set of parts, and `simulate`, which takes a study or a set."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from math import fsum
from typing import Any

from ..analysis.advice import solve_ladder
from ..analysis.years import Candidate, simulate_plans, today
from ..files.loading import load_study_or_set
from ..files.source import Given
from ..products.years import Plans, played_together, years_of
from ..simulation.figures import Losses
from ..simulation.result import Modelled, PlanKind, Simulation
from ..simulation.years import check_calendar, check_request, has_evidence
from ..study import InputError, Problem, Study, refusal
from ..study.parts import PartSet
from ..study.problems import some
from ..workers.worker import Channel
from .ranking import Ranking
from .solving import solve_parts

_RECOMMENDED: PlanKind = "recommended"


def simulate(
    source: Study | Given,
    *,
    years: int | None = None,
    seed: int = 0,
    scheduler: str | None = None,
    workers: int | None = None,
    time_limit: float | None = None,
    **reading: Any,
) -> Simulation:
    """Play today's award and the recommended plan through the same simulated years.

    Args:
        source: A study, a DataFrame, or the file of a study, a table or a set of parts. It needs a calendar.
        years: How many horizons, normally years, to simulate: by default 100,000 for a study and 10,000 for a set.
        seed: A whole number from 0. The same seed and `years` give the same result.
        scheduler, workers: Where the parts of a set are solved, as for `parts`.
        time_limit: Seconds for finding the recommended plan, for the study or for each part.
        reading: `load`'s keywords, for a file. How it was read is given as one UserWarning.

    Returns:
        A Simulation. Each of its `plans` has `plan` ("today" or "recommended"), `expected_loss` and `tail_loss`, in
        money on top of a normal year, and `shortage_chance`. Without current shares there is no plan "today".

    Raises:
        InputError: If the input, `years` or `seed` cannot be used, or no plan is allowed.
    """
    check_request(years, seed)
    if isinstance(source, Study):
        if reading:
            raise refusal("Study", f"“{next(iter(reading))}” applies only to a file. Give it to `load` instead.")
        return simulate_study(source, years, seed, time_limit=time_limit)
    found, notes = load_study_or_set(source, **reading)
    if notes:
        warnings.warn("\n".join(map(str, notes)), stacklevel=2)
    if isinstance(found, Study):
        return simulate_study(found, years, seed, time_limit=time_limit)
    results = solve_parts(found, scheduler=scheduler, workers=workers, time_limit=time_limit)
    return without_lowest_quotes(simulate_ranking(Ranking.of(found, results), years, seed))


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
