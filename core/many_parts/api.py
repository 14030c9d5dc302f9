"""The public function `parts`."""

import warnings
from collections.abc import Callable
from typing import Any

from ..files.loading import load_parts
from ..files.source import Given
from ..workers.background import Step
from .results import PartResult
from .solving import solve_parts


def parts(
    path: Given,
    *,
    scheduler: str | None = None,
    workers: int | None = None,
    time_limit: float | None = None,
    on_progress: Callable[[Step], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    **reading: Any,
) -> list[PartResult]:
    """Solve each part of a bid sheet or an order history on its own, and return the results in the file's order.

    Args:
        path: A table of parts, or a saved set. How it was read is given as one UserWarning.
        scheduler: The address of a Dask scheduler. If it is lost, finished parts are kept and the others are `failed`.
        workers: The number of local processes, by default one for each core.
        time_limit: Seconds for each part.
        on_progress: Is called whenever a part has finished.
        should_stop: Once it returns true, finished parts are kept and the others are `partial`.
        reading: The keywords of `load`, of which `merge` may be a list.

    Returns:
        For each part, its `status`, `today`'s award, the cheapest `plan`, the `recommended` plan and any `problems`.

    Raises:
        InputError: If the file or an option cannot be used. A fault in one part is reported in that part's result.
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
