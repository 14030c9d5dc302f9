"""The public function `award`."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any

from ..files.loading import load_parts
from ..files.source import Given
from ..study.parts import edits
from ..workers.background import Step
from ..workers.cluster import check_pool_options, own_pool
from .repricing import award_work
from .result import Award
from .solving import GAP


def award(
    path: Given,
    *,
    gap: float = GAP,
    limits: Mapping[str, Any] | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    time_limit: float | None = None,
    on_progress: Callable[[Step], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    **reading: Any,
) -> Award:
    """Award all parts together, under shared capacity, qualification costs, price breaks, rebates and limits.

    Args:
        path: A table of parts, as a file or a DataFrame, or a saved set. How it was read is given as one
            UserWarning.
        gap: The search may end once the award is proved to be within this part of the best possible.
        limits: Replace the set's `budget`, `stock_budget` (both money), `max_sites` or `spend_shares`.
        scheduler: The address of a Dask scheduler.
        workers: The number of local processes, by default one for each core.
        time_limit: Seconds for the whole award, 600 by default. The best award so far is then returned.
        on_progress: Is called as the work goes on.
        should_stop: Once it returns true, the best award so far is returned.
        reading: The keywords of `load`, of which `merge` may be a list.

    Returns:
        The award, with its `status`, `total_cost`, `lower_bound`, and each part's `plan`.

    Raises:
        InputError: If the file or an option cannot be used, or the limits cannot hold together. A fault in one part
            is reported in that part's `problems`, and the others are awarded without it.
    """
    parts = load_parts(path, **reading)
    if parts.notes:
        warnings.warn("\n".join(map(str, parts.notes)), stacklevel=2)
    check_pool_options(workers, scheduler, time_limit)
    work = award_work(edits.change_limits(parts, limits) if limits else parts, gap)
    with own_pool(workers, scheduler) as pool:
        for step in work.steps(pool, should_stop or (lambda: False), time_limit):
            if on_progress:
                on_progress(step)
    return work.award()
