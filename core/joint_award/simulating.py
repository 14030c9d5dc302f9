"""The public function `simulate`, which takes a study or a set of parts."""

import warnings
from collections.abc import Callable
from typing import Any

from ..files.loading import load_study_or_set
from ..files.source import Given
from ..many_parts.ranking import Ranking
from ..many_parts.simulating import simulate_ranking, simulate_study, without_lowest_quotes
from ..many_parts.solving import solve_parts
from ..model.solver import Stop
from ..simulation.result import Simulation
from ..simulation.years import check_request
from ..study import Study, refusal
from ..study.parts import PartSet
from ..workers.background import Step
from ..workers.cluster import check_pool_options, own_pool
from .buyer.report import AwardReport
from .buyer.reviewing import Reviewing
from .terms import SharedTerms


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

    For a set whose parts share a site's capacity, a qualification cost, a rebate or a limit, the recommended plan is
    the joint award.

    Args:
        source: A study, a DataFrame, or the file of a study, a table or a set of parts. It needs a calendar.
        years: How many horizons, normally years, to simulate: by default 100,000 for a study and 10,000 for a set.
        seed: A whole number from 0. The same seed and `years` give the same result.
        scheduler, workers: Where the parts of a set are solved, as for `parts`.
        time_limit: Seconds for finding the recommended plan, for the study, each part or the whole joint award.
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
    if needs_joint_award(found):
        ranking = awarded(found, scheduler=scheduler, workers=workers, time_limit=time_limit).ranking
    else:
        ranking = Ranking.of(found, solve_parts(found, scheduler=scheduler, workers=workers, time_limit=time_limit))
    return without_lowest_quotes(simulate_ranking(ranking, years, seed))


def needs_joint_award(parts: PartSet) -> bool:
    """Return whether parts that are solved alone could break the set's shared terms, or would overlook them.

    A set with its disruptions at once keeps its parts' separate answers.
    """
    return parts.over_time and SharedTerms.of(parts, list(parts.parts)).link_the_parts


def awarded(
    parts: PartSet,
    *,
    scheduler: str | None,
    workers: int | None,
    time_limit: float | None,
    on_progress: Callable[[Step], None] = lambda _: None,
    should_stop: Stop = lambda: False,
) -> AwardReport:
    """Return the joint award beside today's, with the arguments of `award`.

    Raises:
        InputError: If an option is out of range, no award is allowed, or the work was stopped before there was one.
    """
    check_pool_options(workers, scheduler, time_limit)
    work = Reviewing(parts, time_limit=time_limit)
    with own_pool(workers, scheduler) as pool:
        for step in work.solve(pool, should_stop):
            on_progress(step)
    if work.review is None:
        raise refusal("Solver", "it was stopped before it had an award to simulate. Allow it more time.")
    return AwardReport(parts, work.review)
