"""A front for each combination of values, in local processes or on a Dask cluster."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from typing import Any

from ..study import InputError, Problem, Study
from ..study.advice import obstacles, time_limit_problems, usual_front
from ..workers.cluster import open_pool, pool_problems
from ..workers.jobs import JobQueue
from .keys import parse_vary
from .orders import Order, as_text, carry_out
from .runs import Run
from .variants import combinations

__all__ = ["Run", "parse_vary", "sweep"]


def sweep(
    study: Study,
    vary: Mapping[str, Sequence[Any]],
    *,
    against: str | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    time_limit: float | None = None,
    on_run: Callable[[Run], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> list[Run]:
    """Solve the study for every combination of the values in `vary`, the last key changing fastest.

    Each front is `against` "segregation" or "tail"; by default the first, unless suppliers lack places for it.
    The runs go to `workers` local processes, by default one for each core, or to the Dask `scheduler` at an address.
    `time_limit` is in seconds for each run. `on_run` is given each run as it finishes. Once `should_stop()` is true,
    the finished runs are kept and the others are returned as `partial`. Bad keys and values raise InputError at once.
    """
    against = against or usual_front(study)
    problems = obstacles(study, against)
    if against not in ("segregation", "tail"):
        problems.append(Problem("Against", f"“{against}” is not known. Use segregation or tail."))
    problems += pool_problems(workers, scheduler)
    problems += time_limit_problems(time_limit)
    try:
        runs = [Run(settings) for settings in combinations(study, vary)]
    except InputError as error:
        problems += error.problems
    if problems:
        raise InputError(problems)
    text = as_text(study)
    orders = [Order(text, run.settings, time_limit, against=against) for run in runs]
    with (
        closing(JobQueue(workers)) as queue,
        open_pool(queue, scheduler) as pool,
        closing(carry_out(orders, pool, should_stop or (lambda: False))) as answers,
    ):
        for position, run in answers:
            runs[position] = run
            if on_run is not None:
                on_run(run)
    return runs
