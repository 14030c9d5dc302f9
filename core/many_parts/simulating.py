"""Simulated years of a set of parts, and `simulate`, which takes a study or a set."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from math import fsum
from typing import Any

import numpy as np

from ..analysis.advice import solve_ladder
from ..analysis.years import Candidate, simulate_plans, today
from ..files.loading import load_study_or_set
from ..files.source import Given
from ..simulation.blame import contributions
from ..simulation.figures import Losses, bad_year_weights
from ..simulation.playing import YearlyOutcomes, play_years
from ..simulation.result import Modelled, PlanKind, SimulatedPlan, Simulation
from ..simulation.supply import Supply
from ..simulation.years import Years, check_calendar, check_request, has_evidence, usual_count
from ..study import InputError, Problem, Study, refusal
from ..study.problems import some
from ..workers.worker import Channel
from .ranking import Ranking
from .results import Standing
from .solving import solve_parts

USUAL_YEARS = 10_000
_PARTS_PER_REPORT = 50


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
    sites, moves = ranking.parts.site_study, ranking.current
    drawn = Years(sites, usual_count(sites, USUAL_YEARS) if years is None else years, seed)
    before, after = _Totals(drawn), _Totals(drawn)
    problems = [_left_out(result.part, "it has no plan", result.problems) for result in ranking.unsolved]
    for done, move in enumerate(moves):
        if on_progress and done % _PARTS_PER_REPORT == 0:
            on_progress(done / len(moves))
        study = ranking.parts.study(name := move.part.name)
        try:
            supplies = [Supply.of(study, standing.portfolio) for standing in (move.before, move.after)]
            outcomes = [play_years(supply, drawn) for supply in supplies]
        except InputError as error:
            if error.problems[0].code == "too_many_years":
                raise
            problems.append(_left_out(name, "it cannot be simulated", error.problems))
        else:
            before.add(name, move.before, supplies[0], outcomes[0])
            after.add(name, move.after, supplies[1], outcomes[1])
    if not after.supplies:
        raise InputError([Problem("Parts", "none that is still ordered has a plan to simulate."), *problems])
    if unproved := [move.part.name for move in moves if move.result.status != "complete"]:
        problems.append(Problem("Recommended plans", f"better ones may exist for {some(unproved)}.", code="unproved"))
    baseline: PlanKind = "today" if any(move.result.has_today for move in moves) else "lowest_quotes"
    return Simulation(drawn.count, drawn.seed, (before.result(baseline), after.result("recommended")), tuple(problems))


def simulate_in_worker(channel: Channel, ranking: Ranking) -> Simulation:
    """Run `simulate_ranking` as the task of a Job."""
    return simulate_ranking(ranking, on_progress=channel.report)


@dataclass
class _Totals:
    """The sum over parts of one plan for each."""

    years: Years
    supplies: dict[str, Supply] = field(default_factory=dict)
    modelled_losses: list[float] = field(default_factory=list)
    shortage_chances: dict[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.loss, self.short = np.zeros(self.years.count), np.zeros(self.years.count, dtype=bool)

    def add(self, part: str, standing: Standing, supply: Supply, outcomes: YearlyOutcomes) -> None:
        self.supplies[part] = supply
        self.modelled_losses.append(standing.expected_loss)
        self.shortage_chances[part] = np.count_nonzero(outcomes.short) / self.years.count
        self.loss += outcomes.loss
        self.short |= outcomes.short

    def result(self, kind: PlanKind) -> SimulatedPlan:
        level = self.years.study.settings.tail_level
        sites, parts = contributions(self.supplies, self.years, bad_year_weights(self.loss, level))
        return SimulatedPlan(
            kind,
            Losses.of(YearlyOutcomes(self.loss, self.short), level),
            None if has_evidence(self.years.study) else Modelled(fsum(self.modelled_losses)),
            sites=sites,
            parts=parts,
            part_shortage_chances=self.shortage_chances,
        )


def _left_out(part: str, why: str, problems: Sequence[Problem]) -> Problem:
    details = " ".join(f"{problem.place}: {problem.text}" for problem in problems[:1])
    return Problem(f"Part “{part}”", f"{why}, and is left out. {details}".strip(), code="part_left_out")
