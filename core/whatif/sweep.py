"""A front for each combination of values, in local processes or on a Dask cluster."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from typing import Any

from ..front.result import Against
from ..study import InputError, Problem, Study
from ..study.advice import obstacles, time_limit_problems, usual_front
from ..workers.cluster import own_pool, pool_problems
from .orders import Order, carry_out
from .runs import Run
from .variants import combinations, unused_keys


def sweep(
    study: Study,
    vary: Mapping[str, Sequence[Any]],
    *,
    against: Against | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    time_limit: float | None = None,
    on_run: Callable[[Run], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> list[Run]:
    """Solve the study for every combination of the values in `vary`, the last key changing fastest.

    Args:
        study: The study, which is not changed.
        vary: Lists of values by key, such as {"demand": [80, 100]}. Flows are per period. docs/what-if.md has the keys.
        against: Each front's second objective, "segregation" or "tail". By default it is segregation, unless suppliers
            lack the places for it.
        scheduler: The address of a Dask scheduler to run on, in place of local processes.
        workers: The number of local processes; by default one for each core.
        time_limit: Seconds for each run.
        on_run: Is given each run as it finishes.
        should_stop: Once it returns True, the finished runs are kept and the others are returned as `partial`.

    Returns:
        A Run for each combination. If the cluster is lost on the way, the unfinished ones are `failed`.

    Raises:
        InputError: For bad keys and values, before any run; or if the cluster cannot be reached.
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
    if unused := unused_keys(study, vary):
        warnings.warn("\n".join(map(str, unused)), stacklevel=2)
    orders = [(study, Order(run.settings, time_limit=time_limit, against=against)) for run in runs]
    with (
        own_pool(workers, scheduler) as pool,
        closing(carry_out(orders, pool, should_stop or (lambda: False))) as answers,
    ):
        for position, run in answers:
            runs[position] = run
            if on_run is not None:
                on_run(run)
    return runs
