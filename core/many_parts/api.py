"""Every part of a table, for programs."""

import warnings
from collections.abc import Callable
from typing import Any

from ..files.parts.loading import Where, load_parts
from ..workers.background import Step
from .results import PartResult
from .solving import solve_parts


def parts(
    path: Where,
    *,
    scheduler: str | None = None,
    workers: int | None = None,
    time_limit: float | None = None,
    on_progress: Callable[[Step], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    **reading: Any,
) -> list[PartResult]:
    """Solve each part of a bid sheet or an order history on its own, and give the results in the file's order.

    It takes `load`'s keywords, of which `merge` may be a list. The parts go to `workers` local processes, by default
    one for each core, or to the Dask `scheduler`. `time_limit` is in seconds for each part. Once `should_stop()` is
    true, finished parts are kept and the others are `partial`. How the file was read is given as one UserWarning.
    """
    found = load_parts(path, **reading)
    if found.notes:
        warnings.warn("\n".join(map(str, found.notes)), stacklevel=2)
    return solve_parts(
        found,
        scheduler=scheduler,
        workers=workers,
        time_limit=time_limit,
        on_progress=on_progress,
        should_stop=should_stop,
    )
